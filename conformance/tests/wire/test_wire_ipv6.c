#include "fixtures.h"
#include "wire_nd.h"

#define ADDRESSES "fe800000 00000000 000000ff fe000001 fe800000 00000000 000000ff fe000002"
#define UDP_HI "f0b0 f0b1 000a bb09 6869"
#define UDP_PACKET "6b9abcde 000a 11 07" ADDRESSES UDP_HI
#define ECHO_PACKET "6b9abcde 0009 3a 07" ADDRESSES "80 00 23b4 0001 0002 61"

#define ASKER "fe800000 00000000 00000000 00000001"
#define TARGET "fe800000 00000000 00000000 00123456"
#define SOLICITATION                                                                               \
    "3333ff123456 020000000001 86dd 60000000 0020 3a ff" ASKER                                     \
    "ff020000 00000000 00000001 ff123456 87 00 11cb 00000000" TARGET "01 01 020000000001"
#define ADVERTISEMENT                                                                              \
    "020000000001 020000000002 86dd 60000000 0020 3a ff" TARGET ASKER "88 00 2f4d e0000000" TARGET \
    "02 01 020000000002"

static WireIpv6 read_packet(const char *digits)
{
    WireIpv6 packet;
    g_assert_true(wire_ipv6_read(hex(digits), &packet));
    return packet;
}

static void test_header(void)
{
    WireIpv6 packet = read_packet(UDP_PACKET "0000"); /* with link padding */
    g_assert_cmphex(packet.traffic_class, ==, 0xB9);
    g_assert_cmphex(packet.flow_label, ==, 0xABCDE);
    g_assert_cmpuint(packet.next_header, ==, WIRE_NEXT_UDP);
    g_assert_cmpuint(packet.hop_limit, ==, 7);
    assert_address(&packet.source, "fe80::ff:fe00:1");
    assert_address(&packet.destination, "fe80::ff:fe00:2");
    assert_octets(packet.payload, hex(UDP_HI));

    WireBuffer out = {0};
    wire_ipv6_write(&packet, &out);
    assert_written(&out, UDP_PACKET);
}

static void test_bad_headers(void)
{
    WireSpan whole = hex(UDP_PACKET);
    WireIpv6 packet;
    g_assert_false(wire_ipv6_read(with_octet(whole, 0, 0x45), &packet));
    for (size_t length = 0; length < whole.length; length++) {
        g_assert_false(wire_ipv6_read(first_octets(whole, length), &packet));
    }
}

static void test_udp(void)
{
    WireIpv6 packet = read_packet(UDP_PACKET);
    WireMessage message;
    g_assert_true(wire_message_read(&packet, &message));
    g_assert_cmpuint(message.protocol, ==, WIRE_NEXT_UDP);
    g_assert_cmpuint(message.source_port, ==, 61616);
    g_assert_cmpuint(message.destination_port, ==, 61617);
    assert_octets(message.data, hex("6869"));

    WireBuffer out = {0};
    wire_ipv6_write_message(&packet, &message, &out);
    assert_written(&out, UDP_PACKET);

    message.data = hex("2373"); /* makes the checksum zero, which UDP sends as all ones */
    wire_buffer_clear(&out);
    wire_message_write(&message, &packet.source, &packet.destination, &out);
    assert_written(&out, "f0b0 f0b1 000a ffff 2373");
}

static void test_icmp(void)
{
    WireIpv6 packet = read_packet(ECHO_PACKET);
    WireMessage message;
    g_assert_true(wire_message_read(&packet, &message));
    g_assert_cmpuint(message.protocol, ==, WIRE_NEXT_ICMPV6);
    g_assert_cmpuint(message.type, ==, WIRE_ICMP_ECHO_REQUEST);
    g_assert_cmphex(message.parameter, ==, 0x00010002);
    assert_octets(message.data, hex("61"));

    WireBuffer out = {0};
    packet.next_header = WIRE_NEXT_HOP_BY_HOP;
    wire_ipv6_write_message(&packet, &message, &out);
    assert_written(&out, ECHO_PACKET);

    out.length = WIRE_BUFFER_SIZE - 1;
    wire_message_write(&message, &packet.source, &packet.destination, &out);
    g_assert_true(out.overflowed);
}

static void test_extensions(void)
{
    WireSpan chain = hex("2b00 ee0330123400  3c01 0300ff700000 0300000000000000"
                         "1100 010400000000" UDP_HI);
    WireIpv6 packet = {.next_header = WIRE_NEXT_HOP_BY_HOP, .payload = chain};
    WireMessage message;
    g_assert_true(wire_message_read(&packet, &message));
    assert_octets(message.data, hex("6869"));
    for (size_t length = 0; length < chain.length; length++) {
        packet = (WireIpv6){.payload = first_octets(chain, length)};
        g_assert_false(wire_message_read(&packet, &message));
        g_assert_cmpint(wire_ipv6_skip_extensions(&packet), ==, length >= 32);
    }
    g_assert_cmpuint(packet.next_header, ==, WIRE_NEXT_UDP);
}

/* Between unspecified addresses the pseudo-header is the length and the protocol alone. */
static void test_intact(void)
{
    static const struct {
        const char *payload;
        uint8_t next_header;
        bool is_intact;
    } rows[] = {
        {"8000 7fbd 0000 0000", WIRE_NEXT_ICMPV6, true},
        {"8000 7fbc 0000 0000", WIRE_NEXT_ICMPV6, false},
        {"8000 0000 7fbd 0000", WIRE_NEXT_ICMPV6, true}, /* both forms of zero */
        {"8000 ffff 7fbd 0000", WIRE_NEXT_ICMPV6, true},
        {"ffde 0000 0008 ffff", WIRE_NEXT_UDP, true},
        {"ffde 0000 0008 0000", WIRE_NEXT_UDP, false}, /* which says that there is none */
        {"0000 0000 0008 ffde fffb 0000", WIRE_NEXT_UDP, true},
        {"1100 0000 00000001 0000 0000 0008 ffde", WIRE_NEXT_FRAGMENT, true},
        {"1100 0001 00000001 0000 0000 0008 ffde", WIRE_NEXT_FRAGMENT, false},
        {"1102 0000 00000100 00000001 aabbccdd 0000 0000 0008 ffde", WIRE_NEXT_AUTHENTICATION,
         true},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        WireIpv6 packet = {.next_header = rows[i].next_header, .payload = hex(rows[i].payload)};
        g_assert_cmpint(wire_message_is_intact(&packet), ==, rows[i].is_intact);
    }
}

static void test_no_message(void)
{
    const WireIpv6 packets[] = {
        {.next_header = 6, .payload = hex(UDP_HI)},
        {.next_header = WIRE_NEXT_UDP, .payload = hex("f0b0 f0b1 0007 bb09")},
        {.next_header = WIRE_NEXT_ICMPV6, .payload = hex("80 00 23b4 0001 00")},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(packets); i++) {
        WireMessage message;
        g_assert_false(wire_message_read(&packets[i], &message));
    }
}

static void test_address_resolution(void)
{
    WireNd message;
    g_assert_true(wire_nd_read(hex(SOLICITATION), &message));
    g_assert_true(message.is_solicitation);
    assert_address(&message.source_mac, "02:00:00:00:00:01");
    assert_address(&message.source_ip, "fe80::1");
    assert_address(&message.target, "fe80::12:3456");

    WireBuffer out = {0};
    DffAddress target_mac = address("02:00:00:00:00:02");
    wire_nd_write_solicitation(&message.source_mac, &message.source_ip, &message.target, &out);
    wire_nd_write_advertisement(&message, &target_mac, &out);
    assert_written(&out, SOLICITATION ADVERTISEMENT);

    g_assert_true(wire_nd_read(hex(ADVERTISEMENT), &message));
    g_assert_false(message.is_solicitation);
    assert_address(&message.source_mac, "02:00:00:00:00:02");
}

/* The solicitation has no option; the answer goes to all nodes, with Solicited clear. */
static void test_duplicate_address_detection(void)
{
    WireNd message = {true, address("02:00:00:00:00:01"), address("::"), address("fe80::12:3456")};
    DffAddress target_mac = address("02:00:00:00:00:02");
    WireBuffer out = {0};
    wire_nd_write_solicitation(&message.source_mac, &message.source_ip, &message.target, &out);
    assert_written(&out, "3333ff123456 020000000001 86dd 60000000 0018 3a ff"
                         "00000000 00000000 00000000 00000000 ff020000 00000000 00000001 ff123456"
                         "87 00 1357 00000000" TARGET);
    wire_buffer_clear(&out);
    wire_nd_write_advertisement(&message, &target_mac, &out);
    assert_written(&out, "333300000001 020000000002 86dd 60000000 0020 3a ff" TARGET
                         "ff020000 00000000 00000000 00000001 88 00 6ecb a0000000" TARGET
                         "02 01 020000000002");
}

static void test_not_nd(void)
{
    static const unsigned changes[][2] = {
        {12, 0x08}, /* EtherType */
        {19, 23},   /* a Payload Length that ends inside the target */
        {20, 6},    /* Next Header */
        {21, 254},  /* from beyond the link */
        {54, 134},  /* a Router Advertisement */
        {55, 1},    /* code */
        {62, 0xFF}, /* a multicast target */
    };
    WireSpan frame = hex(SOLICITATION);
    WireNd message;
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        g_assert_false(wire_nd_read(with_octet(frame, changes[i][0], changes[i][1]), &message));
    }
    for (size_t length = 0; length < frame.length; length++) {
        g_assert_false(wire_nd_read(first_octets(frame, length), &message));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/ipv6/header", test_header);
    g_test_add_func("/ipv6/bad-headers", test_bad_headers);
    g_test_add_func("/ipv6/udp", test_udp);
    g_test_add_func("/ipv6/icmp", test_icmp);
    g_test_add_func("/ipv6/extensions", test_extensions);
    g_test_add_func("/ipv6/intact", test_intact);
    g_test_add_func("/ipv6/no-message", test_no_message);
    g_test_add_func("/nd/address-resolution", test_address_resolution);
    g_test_add_func("/nd/duplicate-address-detection", test_duplicate_address_detection);
    g_test_add_func("/nd/other-frames", test_not_nd);
    return g_test_run();
}
