/*
 * The frames of a capture, as the plugin and the audit pass them on. An input is an octet of
 * settings, then Records. A second reading, in which the ACKs are noise, must find the same.
 */
#include "capture_reader.h"
#include "fuzz.h"

enum {
    RECORDS_IN_A_SEED = 40,
    PROMPT_PAUSE = 20,
    FLAG_DUP = 1 << 0,
    FLAG_RET = 1 << 1,
    FLAG_VERSION = 1 << 2,
    FLAG_RESERVED = 1 << 3,
    FLAG_ODD_FORM = 1 << 4,
    FLAG_ACK = 1 << 5,
    FLAG_ALIAS = 1 << 6,
    FLAG_EARLIER = 1 << 7,
    LINK_PANS = 3, /* two bits */
    LINK_INTER_PAN = 1 << 2,
    LINK_FRAGMENT = 1 << 3,
    LINK_OTHER = 1 << 4, /* a later fragment, a frame with no DFF, or an alias by a lease */
    LINK_EDFE = 1 << 5,
    LINK_SCRIPTED = 1 << 6,
    LINK_ENHANCED = 1 << 7,
};

typedef struct {
    uint8_t flags;
    uint8_t pause; /* the bits of its length in microseconds */
    uint8_t sender;
    uint8_t receiver;
    uint8_t originator;
    uint8_t destination;
    uint8_t seq;
    uint8_t hop_limit;
    uint8_t mac_sequence;
    uint8_t digest;
    uint8_t link;
    uint8_t fragment; /* its tag, offset and kind */
} Record;

/* What a capture's nanoseconds can hold. */
#define LAST_TIME (G_MAXINT64 / 1000)

static DffAddress link_address(uint8_t number)
{
    if (number & 0x80) {
        return number == 0xFF ? (DffAddress){WIRE_SHORT_SIZE, {0xFF, 0xFF}}
                              : (DffAddress){WIRE_EUI64_SIZE, {2, [7] = number & 0x7F}};
    }
    return (DffAddress){number ? WIRE_SHORT_SIZE : 0, {0, number}};
}

static DffAddress dff_address(uint8_t number, bool route_over)
{
    DffAddress address = link_address(number ? number : 1);
    return route_over ? wire_address_to_ipv6(NULL, &address) : address;
}

static JourneyHop next_hop(const JourneyHop *last, const Record *record)
{
    gint64 pause = ((gint64)1 << record->pause % 56) - 1;
    bool is_odd = record->flags & FLAG_ODD_FORM;
    JourneyHop hop = *last;
    hop.frame++;
    hop.time += record->flags & FLAG_EARLIER ? -pause : pause;
    hop.time = CLAMP(hop.time, -LAST_TIME, LAST_TIME);
    hop.packet = (DffPacket){dff_address(record->originator, hop.route_over),
                             dff_address(record->destination, hop.route_over),
                             record->hop_limit,
                             {(record->flags & FLAG_VERSION) != 0, record->flags & FLAG_DUP,
                              record->flags & FLAG_RET, (record->flags & FLAG_RESERVED) != 0,
                              (uint16_t)(record->seq - 2) & dff_sequence_max(hop.profile)}};
    hop.sender = link_address(record->sender);
    hop.receiver = link_address(record->receiver);
    hop.mac_sequence = record->mac_sequence - 1;
    hop.short_hops = is_odd && !hop.route_over;
    hop.option_length_2 = is_odd && hop.route_over;
    hop.payload_digest = record->digest;
    return hop;
}

static SniffedFrame frame_of(const JourneyHop *hop, const Record *record)
{
    static const int pans[] = {NO_PAN, 1, 2, 0xFFFF};
    bool is_other = record->link & LINK_OTHER;
    SniffedFrame frame = {
        .hop = *hop,
        .kind = is_other ? SNIFFED_OTHER : SNIFFED_HOP,
        .pan = pans[record->link & LINK_PANS],
        .receiver_pan = 2,
        .lease = record->originator,
        .length = 100,
        .is_wpan = true,
        .is_inter_pan = record->link & LINK_INTER_PAN,
        .wants_ack = true,
        .is_edfe = record->link & LINK_EDFE,
        .is_scripted = record->link & LINK_SCRIPTED,
    };
    if (record->flags & FLAG_ACK) {
        frame.kind = SNIFFED_ACK;
        frame.is_nack = is_other;
        if (!(record->link & LINK_ENHANCED)) {
            frame.hop.sender = frame.hop.receiver = (DffAddress){0};
        }
    } else if (record->flags & FLAG_ALIAS) {
        frame.kind = SNIFFED_LEASE;
    } else if (record->link & LINK_FRAGMENT) {
        frame.kind = is_other ? SNIFFED_FRAGMENT : SNIFFED_HOP;
        frame.fragment = (SniffedFragment){
            record->fragment & 7, 32, is_other ? record->fragment & 24 : 0, 8, true,
            record->fragment & 32};
    } else if (record->link & LINK_ENHANCED && hop->sender.length == WIRE_SHORT_SIZE) {
        frame.sender_eui64 = link_address(0x80 | (record->fragment & 0x3F));
    }
    return frame;
}

static void end_journey(Journey *journey, gpointer open)
{
    g_assert_true(g_hash_table_remove(open, journey));
    g_assert_cmpuint(journey->first_frame, <=, journey->last_frame);
    g_assert_cmpuint(journey->transmissions, <=, journey->frames);
    g_assert_cmpint(journey->outcome == JOURNEY_DELIVERED, ==, journey->deliveries > 0);
    g_assert_cmpuint(journey->confirmed_deliveries, <=, journey->transmissions);
}

typedef struct {
    Journeys *with_acks;
    Journeys *without;
    GHashTable *open;
    /* An ACK may show that the clock has stepped, or that a late frame is no retry. */
    bool may_differ;
} Readings;

static void take(Readings *readings, const SniffedFrame *frame)
{
    HopAnalysis one;
    HopAnalysis other;
    SniffedFrame muted = *frame;
    muted.kind = frame->kind == SNIFFED_ACK ? SNIFFED_NOISE : frame->kind;
    bool other_belongs = journeys_take(readings->without, &muted, &other);
    if (!journeys_take(readings->with_acks, frame, &one)) {
        g_assert_cmpint(frame->kind, !=, SNIFFED_HOP);
        return;
    }
    g_hash_table_add(readings->open, one.journey);
    g_assert_cmpuint(one.previous_frame, <, frame->hop.frame);
    g_assert_cmpuint(one.cause_frame, <, frame->hop.frame);
    g_assert_true(!(one.flags & HOP_MAC_RETRY) || one.flags == HOP_MAC_RETRY);
    g_assert_cmpint(one.flags == HOP_FRAGMENT, ==, frame->kind == SNIFFED_FRAGMENT);
    g_assert_true(one.finding_count == 0 || (frame->kind == SNIFFED_HOP && !frame->is_scripted));
    if (one.sender != NO_ROUTER) {
        RouterId sender = journeys_router_resolve(readings->with_acks, one.sender);
        g_assert_cmpuint(journeys_router_address(readings->with_acks, sender)->length, >, 0);
    }
    readings->may_differ |= !other_belongs || one.journey->stream != other.journey->stream;
    if (readings->may_differ) {
        return;
    }
    g_assert_cmpuint(one.finding_count, ==, other.finding_count);
    for (guint i = 0; i < one.finding_count; i++) {
        g_assert_cmpstr(one.findings[i].message, !=, "");
        g_assert_cmpstr(one.findings[i].message, ==, other.findings[i].message);
        g_assert_cmpint(one.findings[i].is_violation, ==, other.findings[i].is_violation);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    WireReader in = {{data, size}, false};
    unsigned choices = wire_take_u8(&in);
    g_autoptr(GHashTable) open = g_hash_table_new(NULL, NULL);
    JourneySettings settings = {.hold_time = choices & 1 ? 5 * G_TIME_SPAN_SECOND : 0,
                                .complete = choices & 2,
                                .context = open};
    Readings readings = {.without = journeys_new(&settings), .open = open};
    settings.on_end = end_journey;
    readings.with_acks = journeys_new(&settings);
    JourneyHop hop = {.route_over = choices & 4,
                      .profile = (choices & 12) == 8 ? DFF_PROFILE_DRAFT03 : DFF_PROFILE_RFC6971};

    while (in.rest.length >= sizeof(Record)) {
        const Record *record = (const Record *)wire_take(&in, sizeof(Record)).data;
        hop = next_hop(&hop, record);
        SniffedFrame frame = frame_of(&hop, record);
        readings.may_differ |= frame.kind == SNIFFED_ACK &&
                               (record->pause % 56 > PROMPT_PAUSE || record->link & LINK_ENHANCED);
        if (frame.kind == SNIFFED_LEASE && !(record->link & LINK_OTHER)) {
            journeys_alias(readings.with_acks, &hop.sender, &hop.receiver);
            journeys_alias(readings.without, &hop.sender, &hop.receiver);
        } else {
            take(&readings, &frame);
        }
    }
    g_ptr_array_unref(journeys_notes(readings.with_acks));
    journeys_free(readings.without);
    journeys_free(readings.with_acks);
    g_assert_cmpuint(g_hash_table_size(open), ==, 0);
    return 0;
}

static uint8_t number_of(const DffAddress *address)
{
    return address->length ? address->octets[address->length - 1] : 0;
}

static Record record_of(const CaptureFrame *frame)
{
    const JourneyHop *hop = &frame->sniffed.hop;
    Record record = {FLAG_ACK, 9, .mac_sequence = (uint8_t)(hop->mac_sequence + 1)};
    if (frame->sniffed.kind == SNIFFED_HOP) {
        const DffHeader *header = &hop->packet.header;
        record = (Record){(uint8_t)(header->dup * FLAG_DUP | header->ret * FLAG_RET),
                          12,
                          number_of(&hop->sender),
                          number_of(&hop->receiver),
                          number_of(&hop->packet.originator),
                          number_of(&hop->packet.destination),
                          (uint8_t)(header->seq + 2),
                          hop->packet.hop_limit,
                          record.mac_sequence,
                          (uint8_t)hop->payload_digest,
                          1,
                          0};
    }
    return record;
}

void fuzz_add_seeds(GPtrArray *seeds)
{
    g_auto(GStrv) paths = fuzz_find("pcaps/*.pcap*");
    for (GStrv path = paths; *path; path++) {
        g_autoptr(CaptureReader) reader =
            capture_reader_open((const char *const[]){*path, NULL}, &(CaptureSettings){0}, NULL);
        g_assert_nonnull(reader);
        WireBuffer seed = {.length = 1};
        CaptureFrame frame;
        for (int i = 0; i < RECORDS_IN_A_SEED && capture_reader_next(reader, &frame); i++) {
            Record record = record_of(&frame);
            wire_put(&seed, &record, sizeof record);
        }
        for (seed.data[0] = 0; seed.data[0] < 12; seed.data[0]++) {
            g_ptr_array_add(seeds, g_bytes_new(seed.data, seed.length));
        }
    }
}
