/* Whatever is encoded decodes to the same, for random values from a fixed seed. */
#include "wire_dff.h"
#include "wire_zep.h"

#include <glib.h>

enum {
    ROUNDS = 3000
};

static GRand *random_source;

static unsigned below(unsigned limit)
{
    return g_rand_int(random_source) % limit;
}

static WireSpan any_octets(size_t length, WireBuffer *room)
{
    wire_buffer_clear(room);
    while (room->length < length) {
        wire_put_u8(room, below(256));
    }
    return wire_buffer_span(room);
}

static DffAddress any_address(uint8_t length)
{
    WireBuffer room;
    return wire_take_address(&(WireReader){any_octets(length, &room), false}, length);
}

static DffAddress any_wpan_address(void)
{
    return any_address(below(2) ? WIRE_SHORT_SIZE : WIRE_EUI64_SIZE);
}

/* Each form that IPHC shortens, and near misses of them. */
static DffAddress any_ip(const DffAddress *link_address, bool may_be_group)
{
    DffAddress other = any_wpan_address();
    DffAddress ip = any_address(WIRE_IPV6_SIZE);
    switch (below(may_be_group ? 5 : 4)) {
    case 0:
        ip = wire_address_to_ipv6(NULL, link_address);
        break;
    case 1:
        ip = wire_address_to_ipv6(NULL, &other);
        break;
    case 2:
        memset(ip.octets, 0, WIRE_IPV6_SIZE);
        break;
    case 3:
        ip.octets[0] = 0x20;
        break;
    default:
        ip.octets[0] = 0xFF;
        ip.octets[1] = below(2) ? 2 : ip.octets[1];
        memset(ip.octets + 2, 0, 8 + below(6));
    }
    ip.octets[1 + below(WIRE_IPV6_SIZE - 1)] ^= below(4) == 0;
    return ip;
}

static DffHeader any_header(DffProfile profile)
{
    DffHeader header = {.dup = below(2), .ret = below(2)};
    header.seq = (uint16_t)below(dff_sequence_max(profile) + 1U);
    if (profile == DFF_PROFILE_RFC6971) {
        header.version = (uint8_t)below(4);
        header.reserved = (uint8_t)below(16);
    }
    return header;
}

static void assert_same_header(const DffHeader *a, const DffHeader *b)
{
    g_assert_true(a->version == b->version && a->dup == b->dup && a->ret == b->ret);
    g_assert_true(a->reserved == b->reserved && a->seq == b->seq);
}

static void assert_same_octets(WireSpan a, WireSpan b)
{
    g_assert_true(wire_span_equal(a, b));
}

static void core_headers(void)
{
    DffProfile profile = below(2) ? DFF_PROFILE_RFC6971 : DFF_PROFILE_DRAFT03;
    DffHeader header = any_header(profile);
    DffHeader read;
    uint8_t octets[8];
    size_t size = dff_fields_write(profile, &header, octets, sizeof octets);
    g_assert_cmpuint(size, ==, profile == DFF_PROFILE_RFC6971 ? 3 : 2);
    g_assert_cmpuint(dff_fields_write(profile, &header, octets, size - 1), ==, 0);
    g_assert_cmpuint(dff_fields_read(profile, octets, size - 1, &read), ==, 0);
    g_assert_cmpuint(dff_fields_read(profile, octets, size, &read), ==, size);
    assert_same_header(&read, &header);

    header = any_header(DFF_PROFILE_RFC6971);
    g_assert_cmpuint(dff_option_write(&header, octets, below(5)), ==, 0);
    g_assert_cmpuint(dff_option_write(&header, octets, 5), ==, 5);
    g_assert_cmpuint(dff_option_read(octets, below(5), &read), ==, 0);
    g_assert_cmpuint(dff_lowpan_read(octets, 5, &read), ==, 0);
    g_assert_cmpuint(dff_option_read(octets, 5, &read), ==, 5);
    assert_same_header(&read, &header);

    header = any_header(DFF_PROFILE_RFC6971);
    g_assert_cmpuint(dff_lowpan_write(&header, octets, below(4)), ==, 0);
    g_assert_cmpuint(dff_lowpan_write(&header, octets, 4), ==, 4);
    g_assert_cmpuint(dff_lowpan_read(octets, below(4), &read), ==, 0);
    g_assert_cmpuint(dff_option_read(octets, 5, &read), ==, 0);
    g_assert_cmpuint(dff_lowpan_read(octets, 4, &read), ==, 4);
    assert_same_header(&read, &header);
}

static void mac_frames(void)
{
    bool is_wpan = below(2);
    WireFraming framing = is_wpan ? WIRE_FRAMING_WPAN : WIRE_FRAMING_ETHERNET;
    WireBuffer payload;
    WireMacFrame frame = {.has_pan = true, .payload = any_octets(below(100), &payload)};
    frame.source = is_wpan ? any_wpan_address() : any_address(WIRE_ETHERNET_SIZE);
    frame.destination = is_wpan ? any_wpan_address() : any_address(WIRE_ETHERNET_SIZE);
    frame.pan = (uint16_t)below(0x10000);
    frame.sequence = (uint8_t)below(256);
    frame.ack_request = below(2);
    WireBuffer out = {0};
    wire_mac_write(framing, &frame, &out);

    WireMacFrame read;
    size_t header_size = out.length - payload.length;
    g_assert_false(wire_mac_read(framing, (WireSpan){out.data, header_size - 1}, &read));
    g_assert_true(wire_mac_read(framing, wire_buffer_span(&out), &read));
    g_assert_cmpint(read.kind, ==, WIRE_MAC_DATA);
    g_assert_true(dff_address_equal(&read.source, &frame.source));
    g_assert_true(dff_address_equal(&read.destination, &frame.destination));
    assert_same_octets(read.payload, frame.payload);
    g_assert_true(!is_wpan || (read.pan == frame.pan && read.sequence == frame.sequence &&
                               read.ack_request == frame.ack_request));
}

static uint16_t any_port(void)
{
    static const unsigned bases[] = {0xF0B0, 0xF000, 0xF0A8, 0};
    return (uint16_t)(bases[below(4)] + below(below(2) ? 16 : 512));
}

/* UDP or ICMPv6, perhaps after options headers with any content. */
static WireSpan any_ipv6(const WireLowpanLink *link, unsigned most_data, WireBuffer *out)
{
    static const uint8_t hop_limits[] = {0, 1, 2, 64, 255};
    WireIpv6 ip = {.hop_limit = hop_limits[below(sizeof hop_limits)]};
    ip.traffic_class = (uint8_t)(below(2) ? 0 : below(below(2) ? 4 : 256));
    ip.flow_label = below(2) ? 0 : below(1 << 20);
    ip.source = any_ip(&link->source, false);
    ip.destination = any_ip(&link->destination, true);
    WireBuffer room;
    WireBuffer payload = {0};
    WireMessage message = {.protocol = below(4) ? WIRE_NEXT_UDP : WIRE_NEXT_ICMPV6};
    message.source_port = any_port();
    message.destination_port = any_port();

    uint8_t *next_header = &ip.next_header;
    for (unsigned i = 0, count = below(3); i < count; i++) {
        *next_header = i == 0 && below(2) ? WIRE_NEXT_HOP_BY_HOP : WIRE_NEXT_DESTINATION_OPTIONS;
        next_header = wire_extend(&payload, 1);
        unsigned units = below(2);
        unsigned data_length = below(units * 8 + 5);
        unsigned padding = units * 8 + 4 - data_length;
        wire_put_u8(&payload, units);
        wire_put_u8(&payload, below(256));
        wire_put_u8(&payload, below(8) ? data_length : below(256));
        wire_put_span(&payload, any_octets(data_length, &room));
        if (padding > 1) {
            wire_put_be16(&payload, 0x0100 + padding - 2);
        }
        wire_put_zeros(&payload, padding > 1 ? padding - 2 : padding);
    }
    *next_header = message.protocol;
    message.data = any_octets(below(most_data), &room);
    wire_message_write(&message, &ip.source, &ip.destination, &payload);
    ip.payload = wire_buffer_span(&payload);
    wire_buffer_clear(out);
    wire_ipv6_write(&ip, out);
    return wire_buffer_span(out);
}

static WireLowpanLink any_link(void)
{
    WireLowpanLink link = {.source = any_wpan_address()};
    link.destination = any_wpan_address();
    return link;
}

static void iphc(void)
{
    WireLowpanLink link = any_link();
    WireBuffer room;
    WireSpan ipv6 = any_ipv6(&link, 60, &room);
    WireBuffer packed = {0};
    WireBuffer read = {0};
    wire_lowpan_write(ipv6, WIRE_COMPRESSION_IPHC, &link, &packed);
    g_assert_cmpuint(packed.length, <=, ipv6.length + 1);
    g_assert_cmpint(wire_lowpan_read(wire_buffer_span(&packed), &link, 0, &read), ==,
                    WIRE_LOWPAN_OK);
    assert_same_octets(wire_buffer_span(&read), ipv6);
}

/* In any order; only the last to arrive completes the packet. */
static void fragments(void)
{
    static WireBuffer pieces[WIRE_IPV6_MIN_MTU / 64];
    static WireReassembly reassembly;
    WireBuffer room;
    WireFragmenter fragmenter = {.link = any_link(), .tag = (uint16_t)below(0x10000)};
    fragmenter.compression = below(2) ? WIRE_COMPRESSION_IPHC : WIRE_COMPRESSION_NONE;
    fragmenter.ipv6 = any_ipv6(&fragmenter.link, below(4) ? 300 : 1200, &room);
    size_t most = 90 + below(30);
    unsigned count = 0;
    for (wire_buffer_clear(pieces); wire_fragmenter_next(&fragmenter, most, &pieces[count]);
         wire_buffer_clear(&pieces[++count])) {
        g_assert_cmpuint(pieces[count].length, <=, most);
    }
    WireBuffer read = {0};
    while (count > 0) {
        WireBuffer *piece = &pieces[below(count--)];
        bool is_whole =
            wire_reassemble(&reassembly, wire_buffer_span(piece), &fragmenter.link, &read);
        g_assert_cmpint(is_whole, ==, count == 0);
        *piece = pieces[count];
    }
    assert_same_octets(wire_buffer_span(&read), fragmenter.ipv6);
}

static void dff_packets(void)
{
    static const uint8_t router_alert[] = {5, 2, 0, 0};
    bool is_mesh = below(2);
    WireFormat format = {.mode = is_mesh ? WIRE_MESH_UNDER : WIRE_ROUTE_OVER};
    format.profile = is_mesh && below(2) ? DFF_PROFILE_DRAFT03 : DFF_PROFILE_RFC6971;
    format.dispatch = DFF_DISPATCH;
    WireBuffer body;
    WireDff dff = {.has_header = true, .body = any_octets(below(80), &body)};
    dff.packet.originator = is_mesh ? any_wpan_address() : any_address(WIRE_IPV6_SIZE);
    dff.packet.destination = is_mesh ? any_wpan_address() : any_address(WIRE_IPV6_SIZE);
    dff.packet.hop_limit = (uint8_t)below(below(2) ? 17 : 256);
    dff.packet.header = any_header(format.profile);
    dff.short_hops = is_mesh && below(2);
    if (!is_mesh) {
        dff.traffic_class = (uint8_t)below(256);
        dff.flow_label = below(1 << 20);
        dff.next_header = WIRE_NEXT_UDP;
        dff.options_before = (WireSpan){router_alert, below(2) * sizeof router_alert};
        dff.options_after = (WireSpan){router_alert, below(2) * sizeof router_alert};
    }
    WireBuffer out = {0};
    wire_dff_write(&format, &dff, &out);

    WireDff read;
    const char *defect = NULL;
    g_assert_cmpint(wire_dff_read(&format, wire_buffer_span(&out), &read, &defect), ==,
                    WIRE_DFF_OK);
    g_assert_true(read.has_header);
    g_assert_true(dff_address_equal(&read.packet.originator, &dff.packet.originator));
    g_assert_true(dff_address_equal(&read.packet.destination, &dff.packet.destination));
    g_assert_cmpuint(read.packet.hop_limit, ==, dff.packet.hop_limit);
    assert_same_header(&read.packet.header, &dff.packet.header);
    assert_same_octets(read.body, dff.body);
    WireBuffer again = {0};
    wire_dff_write(&format, &read, &again);
    assert_same_octets(wire_buffer_span(&again), wire_buffer_span(&out));
}

/* The FCS notices any one bit that changes. */
static void zep(void)
{
    WireBuffer room;
    WireSpan frame = any_octets(3 + below(WIRE_WPAN_MAX_FRAME - 2), &room);
    WireBuffer out = {0};
    WireZep read;
    wire_zep_write(&(WireZep){.frame = frame, .sequence = g_rand_int(random_source)}, &out);
    g_assert_null(wire_zep_read(wire_buffer_span(&out), &read));
    assert_same_octets(read.frame, frame);
    g_assert_nonnull(wire_zep_read((WireSpan){out.data, below((unsigned)out.length)}, &read));
    uint8_t bit = (uint8_t)(1 << below(8));
    out.data[out.length - 1 - below((unsigned)frame.length + 2)] ^= bit;
    g_assert_nonnull(wire_zep_read(wire_buffer_span(&out), &read));
}

typedef struct {
    const char *path;
    void (*check)(void);
} Property;

static void test_property(gconstpointer data)
{
    const Property *property = data;
    random_source = g_rand_new_with_seed(6971);
    for (int i = 0; i < ROUNDS; i++) {
        property->check();
    }
    g_rand_free(random_source);
}

int main(int argc, char **argv)
{
    static const Property properties[] = {
        {"/properties/core-headers", core_headers},
        {"/properties/mac-frames", mac_frames},
        {"/properties/iphc", iphc},
        {"/properties/fragments", fragments},
        {"/properties/dff-packets", dff_packets},
        {"/properties/zep", zep},
    };
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(properties); i++) {
        g_test_add_data_func(properties[i].path, &properties[i], test_property);
    }
    return g_test_run();
}
