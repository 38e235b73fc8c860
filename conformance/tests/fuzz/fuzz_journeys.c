/*
 * The hops, ACKs and aliases of a capture, as the plugin and the audit pass them on. An input is an
 * octet of settings, then Records. A second reading without the ACKs must find the same.
 */
#include "capture_reader.h"
#include "fuzz.h"

enum {
    RECORDS_IN_A_SEED = 40,
    FLAG_DUP = 1 << 0,
    FLAG_RET = 1 << 1,
    FLAG_VERSION = 1 << 2,
    FLAG_RESERVED = 1 << 3,
    FLAG_ODD_FORM = 1 << 4,
    FLAG_ACK = 1 << 5,
    FLAG_ALIAS = 1 << 6,
    FLAG_EARLIER = 1 << 7,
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
    gint64 pause = (gint64)1 << record->pause % 56;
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

static void end_journey(Journey *journey, gpointer open)
{
    g_assert_true(g_hash_table_remove(open, journey));
    g_assert_cmpuint(journey->first_frame, <=, journey->last_frame);
    g_assert_cmpuint(journey->transmissions, <=, journey->frames);
    g_assert_cmpint(journey->outcome == JOURNEY_DELIVERED, ==, journey->deliveries > 0);
}

static void add_hop(Journeys *with_acks, Journeys *without, const JourneyHop *hop, GHashTable *open)
{
    HopAnalysis one;
    HopAnalysis other;
    journeys_add(with_acks, hop, &one);
    journeys_add(without, hop, &other);
    g_hash_table_add(open, one.journey);
    g_assert_cmpuint(one.previous_frame, <, hop->frame);
    g_assert_cmpuint(one.cause_frame, <, hop->frame);
    g_assert_true(!(one.flags & HOP_MAC_RETRY) || one.flags == HOP_MAC_RETRY);
    if (one.sender != NO_ROUTER) {
        RouterId sender = journeys_router_resolve(with_acks, one.sender);
        g_assert_cmpuint(journeys_router_address(with_acks, sender)->length, >, 0);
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
    JourneySettings settings = {choices & 1 ? 5 * G_TIME_SPAN_SECOND : 0, choices & 2, NULL, open};
    Journeys *without = journeys_new(&settings);
    settings.on_end = end_journey;
    Journeys *with_acks = journeys_new(&settings);
    JourneyHop hop = {.route_over = choices & 4,
                      .profile = (choices & 12) == 8 ? DFF_PROFILE_DRAFT03 : DFF_PROFILE_RFC6971};

    while (in.rest.length >= sizeof(Record)) {
        const Record *record = (const Record *)wire_take(&in, sizeof(Record)).data;
        hop = next_hop(&hop, record);
        if (record->flags & FLAG_ACK) {
            journeys_add_ack(with_acks, (uint8_t)hop.mac_sequence, hop.time);
        } else if (record->flags & FLAG_ALIAS) {
            journeys_alias(with_acks, &hop.sender, &hop.receiver);
            journeys_alias(without, &hop.sender, &hop.receiver);
        } else {
            add_hop(with_acks, without, &hop, open);
        }
    }
    journeys_free(without);
    journeys_free(with_acks);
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
                          (uint8_t)hop->payload_digest};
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
