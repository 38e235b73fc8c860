#include "manglings.h"
#include "wire_dff.h"

enum {
    FRAGMENT_ROOM = 72,
    FRAGMENTED_PAYLOAD = 120,
    SUN_PADDING = 700,
    ETHERNET_LEAST_FRAME = 60,
    MOST_ROUTERS = 16,
    MOST_FRAGMENTS = 8,
};

#define SUN_ACK_DELAY (125 * G_TIME_SPAN_MILLISECOND)

static const WireFormat mesh_under = {.mode = WIRE_MESH_UNDER, .dispatch = DFF_DISPATCH};

static WireDff read_packet(const WireMacFrame *mac)
{
    WireDff dff;
    const char *defect;
    g_assert_cmpint(wire_dff_read(&mesh_under, mac->payload, &dff, &defect), ==, WIRE_DFF_OK);
    return dff;
}

static unsigned router_number(const DffAddress *address)
{
    unsigned number = address->octets[address->length - 1];
    g_assert_cmpuint(number, <, MOST_ROUTERS);
    return number;
}

/* The same packet in IPv6, with its old body and `padding` zeros in a UDP datagram. */
static void write_route_over(const WireMacFrame *mac, size_t padding, WireBuffer *ipv6)
{
    DffAddress prefix = {16, {0x20, 0x01, 0x0D, 0xB8, (uint8_t)(mac->pan >> 8), (uint8_t)mac->pan}};
    WireDff dff = read_packet(mac);
    DffPacket *packet = &dff.packet;
    packet->originator = wire_address_to_ipv6(&prefix, &packet->originator);
    packet->destination = wire_address_to_ipv6(&prefix, &packet->destination);
    WireBuffer data = {0}, udp = {0};
    wire_put_span(&data, dff.body);
    wire_put_zeros(&data, padding);
    wire_message_write(&WIRE_TEST_MESSAGE(wire_buffer_span(&data)), &packet->originator,
                       &packet->destination, &udp);
    dff.body = wire_buffer_span(&udp);
    dff.next_header = WIRE_NEXT_UDP;
    wire_dff_write(&(WireFormat){.mode = WIRE_ROUTE_OVER}, &dff, ipv6);
}

static void write_compressed(const WireMacFrame *mac, size_t padding, WireBuffer *out)
{
    WireBuffer ipv6 = {0};
    write_route_over(mac, padding, &ipv6);
    WireLowpanLink link = {.source = mac->source, .destination = mac->destination};
    wire_lowpan_write(wire_buffer_span(&ipv6), WIRE_COMPRESSION_IPHC, &link, out);
}

static void rewrite_payloads(Recording *recording,
                             void (*write)(const WireMacFrame *, WireBuffer *))
{
    g_autoptr(GArray) records = recording_take(recording);
    FOR_EACH_RECORD (record, records) {
        WireMacFrame mac = record_wpan(record);
        if (mac.kind == WIRE_MAC_ACK) {
            recording_add_ack(recording, record->time, mac.sequence);
            continue;
        }
        WireBuffer payload = {0};
        write(&mac, &payload);
        mac.payload = wire_buffer_span(&payload);
        recording_add_mac(recording, record->time, &mac);
    }
}

static void write_whole(const WireMacFrame *mac, WireBuffer *out)
{
    write_compressed(mac, 0, out);
}

void reframe_route_over(Recording *recording)
{
    rewrite_payloads(recording, write_whole);
}

/* Some routers switch to page 0, and the others to page 1, with an RPI-6LoRH. */
static void write_paged(const WireMacFrame *mac, WireBuffer *out)
{
    if (router_number(&mac->source) % 2) {
        wire_put_u8(out, 0xF0);
    } else {
        wire_put(out, (const uint8_t[]){0xF1, 0x83, 0x05, 0x01}, 4);
    }
    write_compressed(mac, 0, out);
}

void reframe_paged(Recording *recording)
{
    rewrite_payloads(recording, write_paged);
}

static void write_long(const WireMacFrame *mac, WireBuffer *out)
{
    write_compressed(mac, SUN_PADDING, out);
}

/* Only some ACKs are late, or a journey would outlast the hold time. */
void reframe_long_and_slow(Recording *recording)
{
    rewrite_payloads(recording, write_long);
    gint64 delay = 0;
    FOR_EACH_RECORD (record, recording->records) {
        bool is_late = record_wpan(record).kind == WIRE_MAC_ACK &&
                       g_rand_int_range(recording->random, 0, 3) == 0;
        delay += is_late ? SUN_ACK_DELAY : 0;
        record->time += delay;
    }
}

typedef size_t Fragmenter(const WireMacFrame *mac, uint8_t tag, WireBuffer *pieces);

static size_t cut_plain(const WireMacFrame *mac, uint8_t tag, WireBuffer *pieces)
{
    WireBuffer ipv6 = {0};
    write_route_over(mac, FRAGMENTED_PAYLOAD, &ipv6);
    WireFragmenter fragmenter = {
        .ipv6 = wire_buffer_span(&ipv6),
        .compression =
            router_number(&mac->source) % 2 ? WIRE_COMPRESSION_IPHC : WIRE_COMPRESSION_NONE,
        .link = {.source = mac->source, .destination = mac->destination},
        .tag = tag,
    };
    size_t count = 0;
    while (wire_fragmenter_next(&fragmenter, FRAGMENT_ROOM, &pieces[count])) {
        count++;
    }
    return count;
}

/* RFC 8931 figure 1. */
static size_t cut_recoverable(const WireMacFrame *mac, uint8_t tag, WireBuffer *pieces)
{
    WireBuffer datagram = {0};
    write_compressed(mac, FRAGMENTED_PAYLOAD, &datagram);
    size_t count = 0;
    for (size_t offset = 0; offset < datagram.length; offset += FRAGMENT_ROOM, count++) {
        size_t length = MIN(FRAGMENT_ROOM, datagram.length - offset);
        wire_put_be16(&pieces[count], 0xE800U | tag);
        wire_put_be16(&pieces[count], (unsigned)(count << 10 | length));
        wire_put_be16(&pieces[count], (unsigned)(offset ? offset : datagram.length));
        wire_put(&pieces[count], datagram.data + offset, length);
    }
    return count;
}

/* The last fragment meets the whole frame's fate, and the others arrive at once. */
static void fragment(Recording *recording, Fragmenter *cut)
{
    struct {
        const Record *previous;
        uint8_t sequence;
    } senders[MOST_ROUTERS] = {0};
    uint8_t awaited = 0;
    g_autoptr(GArray) records = recording_take(recording);
    FOR_EACH_RECORD (record, records) {
        WireMacFrame mac = record_wpan(record);
        if (mac.kind == WIRE_MAC_ACK) {
            recording_add_ack(recording, record->time, awaited);
            continue;
        }
        WireBuffer pieces[MOST_FRAGMENTS] = {0};
        size_t count = cut(&mac, mac.sequence, pieces);
        unsigned sender = router_number(&mac.source);
        const Record *previous = senders[sender].previous;
        bool is_retry = previous && wire_span_equal(record_span(previous), record_span(record));
        senders[sender].previous = record;
        for (size_t i = is_retry ? count - 1 : 0; i < count; i++) {
            awaited = mac.sequence = senders[sender].sequence += !is_retry;
            mac.payload = wire_buffer_span(&pieces[i]);
            recording_add_mac(recording, record->time, &mac);
            if (i + 1 < count) {
                recording_add_ack(recording, record->time, awaited);
            }
        }
    }
}

void reframe_in_fragments(Recording *recording)
{
    fragment(recording, cut_plain);
}

void reframe_in_recoverable_fragments(Recording *recording)
{
    fragment(recording, cut_recoverable);
}

/* RFC 7973. Odd routers send short packets, which get whatever was in the buffer as padding. */
void reframe_on_padded_ethernet(Recording *recording)
{
    g_autoptr(GArray) records = recording_take(recording);
    FOR_EACH_RECORD (record, records) {
        WireMacFrame mac = record_wpan(record);
        if (mac.kind == WIRE_MAC_ACK) {
            continue;
        }
        WireBuffer frame = {0};
        for (int i = 0; i < 2; i++) {
            wire_put(&frame, (const uint8_t[]){0x02, 0xA0, 0xED, 0x00, 0x00}, 5);
            wire_put_u8(&frame, router_number(i ? &mac.source : &mac.destination));
        }
        wire_put_be16(&frame, 0xA0ED);
        WireDff dff = read_packet(&mac);
        dff.body.length = router_number(&dff.packet.originator) % 2 ? 8 : dff.body.length;
        wire_dff_write(&mesh_under, &dff, &frame);
        while (frame.length < ETHERNET_LEAST_FRAME) {
            wire_put_u8(&frame, g_rand_int(recording->random));
        }
        recording_add(recording, record->time, wire_buffer_span(&frame));
    }
    recording->link = LINK_ETHERNET;
}

static DffAddress device_of(const Recording *recording, unsigned number)
{
    return (DffAddress){8, {0x02, 0x1E, 0, 0, 0, (uint8_t)recording->pan, 0, (uint8_t)number}};
}

static DffAddress lease_of(unsigned number, unsigned round)
{
    return (DffAddress){2, {0x00, (uint8_t)((number + round) % MOST_ROUTERS)}};
}

static void add_association_responses(Recording *recording, gint64 time, unsigned round)
{
    for (unsigned number = 0; number < MOST_ROUTERS; number++) {
        const uint8_t response[] = {0x02, lease_of(number, round).octets[1], 0x00, 0x00};
        WireMacFrame mac = {.source = device_of(recording, 0xC0),
                            .destination = device_of(recording, number),
                            .pan = recording->pan,
                            .sequence = (uint8_t)number,
                            .payload = {response, sizeof response}};
        recording_add_mac(recording, time, &mac)->octets->data[0] |= WIRE_WPAN_COMMAND;
    }
}

/* The traffic twice, and between the two every device gets its neighbour's short address. */
void reframe_with_leases(Recording *recording)
{
    g_autoptr(GArray) records = recording_take(recording);
    for (unsigned round = 0; round < 2; round++) {
        gint64 delay = round * G_TIME_SPAN_MINUTE;
        add_association_responses(recording, g_array_index(records, Record, 0).time + delay, round);
        FOR_EACH_RECORD (record, records) {
            WireMacFrame mac = record_wpan(record);
            if (mac.kind == WIRE_MAC_ACK) {
                recording_add_ack(recording, record->time + delay, mac.sequence);
                continue;
            }
            WireDff dff = read_packet(&mac);
            dff.packet.originator = device_of(recording, router_number(&dff.packet.originator));
            dff.packet.destination = device_of(recording, router_number(&dff.packet.destination));
            WireBuffer payload = {0};
            wire_dff_write(&mesh_under, &dff, &payload);
            mac.payload = wire_buffer_span(&payload);
            mac.source = lease_of(router_number(&mac.source), round);
            mac.destination = lease_of(router_number(&mac.destination), round);
            recording_add_mac(recording, record->time + delay, &mac);
        }
    }
}
