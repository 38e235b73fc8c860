#include "fixtures.h"
#include "iphc_samples.h"

#define ADDRESSES "fe800000 00000000 000000ff fe000001 fe800000 00000000 000000ff fe000002"

static WireLowpanResult read_result(WireSpan lowpan, size_t datagram_size)
{
    WireLowpanLink link = iphc_sample_link();
    WireBuffer out = {.length = 3};
    WireLowpanResult result = wire_lowpan_read(lowpan, &link, datagram_size, &out);
    if (result == WIRE_LOWPAN_MALFORMED || result == WIRE_LOWPAN_NOT_IPV6) {
        g_assert_cmpuint(out.length, ==, 3);
    } else if (datagram_size == 0) {
        WireIpv6 packet;
        g_assert_true(wire_ipv6_read(wire_span_skip(wire_buffer_span(&out), 3), &packet));
    }
    return result;
}

/* Returns the length of the compressed headers. Both buffers start part full. */
static size_t assert_round_trip(WireSpan ipv6, WireCompression compression,
                                const WireLowpanLink *link)
{
    WireBuffer out = {.length = 5};
    size_t header_length = wire_lowpan_write(ipv6, compression, link, &out);
    WireSpan lowpan = copy_of(wire_span_skip(wire_buffer_span(&out), 5));
    WireSpan tail = wire_span_skip(lowpan, header_length);
    assert_octets(tail, wire_span_skip(ipv6, ipv6.length - tail.length));

    out.length = 3;
    g_assert_cmpint(wire_lowpan_read(lowpan, link, 0, &out), ==, WIRE_LOWPAN_OK);
    assert_octets(wire_span_skip(wire_buffer_span(&out), 3), ipv6);
    return header_length;
}

static void test_sample(const void *data)
{
    const IphcSample *sample = data;
    WireLowpanLink link = iphc_sample_link();
    WireSpan lowpan = iphc_sample_lowpan(sample);
    WireSpan ipv6 = iphc_sample_ipv6(sample);
    size_t header_length = hex(sample->compressed).length;
    WireBuffer out = {0};
    g_assert_cmpint(wire_lowpan_read(lowpan, &link, 0, &out), ==, WIRE_LOWPAN_OK);
    assert_octets(wire_buffer_span(&out), ipv6);

    for (size_t length = 0; length < header_length; length++) {
        g_assert_cmpint(read_result(first_octets(lowpan, length), 0), ==, WIRE_LOWPAN_MALFORMED);
    }
    for (size_t room = 0; room < ipv6.length; room++) {
        out = (WireBuffer){.length = WIRE_BUFFER_SIZE - room};
        g_assert_cmpint(wire_lowpan_read(lowpan, &link, 0, &out), ==, WIRE_LOWPAN_MALFORMED);
    }
    assert_round_trip(ipv6, WIRE_COMPRESSION_IPHC, &link);
    if (sample->is_written) {
        wire_buffer_clear(&out);
        g_assert_cmpuint(wire_lowpan_write(ipv6, WIRE_COMPRESSION_IPHC, &link, &out), ==,
                         header_length);
        assert_octets(wire_buffer_span(&out), lowpan);
    }
}

static void test_uncompressed(void)
{
    WireLowpanLink link = iphc_sample_link();
    WireBuffer out = {0};
    wire_lowpan_write(hex("60000000 0001 3b 40" ADDRESSES "aa"), WIRE_COMPRESSION_NONE, &link,
                      &out);
    assert_written(&out, "41 60000000 0001 3b 40" ADDRESSES "aa");
    for (size_t length = 0; length < out.length; length++) {
        WireSpan cut = first_octets(wire_buffer_span(&out), length);
        g_assert_cmpint(read_result(cut, 0), ==, WIRE_LOWPAN_MALFORMED);
    }
}

static void test_what_iphc_cannot_say(void)
{
    static const char *const packets[] = {
        "6000",
        "50000000 0000 3b 40" ADDRESSES,
        "60000000 0001 3b 40" ADDRESSES,
        "60000000 0000 3b 40" ADDRESSES "aa",
    };
    WireLowpanLink link = iphc_sample_link();
    for (size_t i = 0; i < G_N_ELEMENTS(packets); i++) {
        g_autofree char *expected = g_strconcat("41", packets[i], NULL);
        WireBuffer out = {0};
        wire_lowpan_write(hex(packets[i]), WIRE_COMPRESSION_IPHC, &link, &out);
        assert_written(&out, expected);
    }
}

/* NHC counts a header's options in one octet. */
static void test_longest_options_header(void)
{
    WireLowpanLink link = iphc_sample_link();
    static const size_t size_and_compressed[][2] = {{256, 2 + 3 + 254}, {264, 2 + 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(size_and_compressed); i++) {
        size_t size = size_and_compressed[i][0];
        uint8_t options[264] = {59, (uint8_t)(size / 8 - 1)};
        WireIpv6 packet = {.hop_limit = 64,
                           .source = address("fe80::ff:fe00:1"),
                           .destination = address("fe80::ff:fe00:2"),
                           .payload = {options, size}};
        WireBuffer ipv6 = {0};
        wire_ipv6_write(&packet, &ipv6);
        g_assert_cmpuint(assert_round_trip(wire_buffer_span(&ipv6), WIRE_COMPRESSION_IPHC, &link),
                         ==, size_and_compressed[i][1]);
    }
}

static void test_link_addresses(void)
{
    WireLowpanLink link = {address("00:11:22:33:44:55:66:77"), address("0x0002"), .contexts = NULL};
    WireBuffer out = {0};
    g_assert_cmpint(wire_lowpan_read(hex("7a73 3b"), &link, 0, &out), ==,
                    WIRE_LOWPAN_UNKNOWN_CONTEXT);
    assert_written(&out, "60000000 0000 3b 40 00000000 00000000 02112233 44556677"
                         "fe800000 00000000 000000ff fe000002");
    g_assert_cmpint(read_result(hex("7ab7 09 3b"), 0), ==, WIRE_LOWPAN_UNKNOWN_CONTEXT);

    link.source.length = 0;
    g_assert_cmpint(wire_lowpan_read(hex("7a33 3b"), &link, 0, &out), ==, WIRE_LOWPAN_MALFORMED);
    assert_round_trip(hex("60000000 0000 3b 40 fe800000 00000000 00000000 00000000"
                          "fe800000 00000000 000000ff fe000002"),
                      WIRE_COMPRESSION_IPHC, &link);
}

/* In PAN 0xabcd, RFC 4944 section 6 gives 0x0001 the identifier a9cd:00ff:fe00:0001. */
static void test_pan_in_identifiers(void)
{
    const char *packet = "60000000 0000 3b 40 fe800000 00000000 a9cd00ff fe000001"
                         "fe800000 00000000 a9cd00ff fe000002";
    WireLowpanLink link = iphc_sample_link();
    link.head = wire_pan_head(0xABCD);
    static const char *const elided[] = {"7a33 3b", "42f8 40 3b"};
    WireBuffer out = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(elided); i++) {
        wire_buffer_clear(&out);
        g_assert_cmpint(wire_lowpan_read(hex(elided[i]), &link, 0, &out), ==, WIRE_LOWPAN_OK);
        assert_written(&out, packet);
    }
    wire_buffer_clear(&out);
    wire_lowpan_write(hex(packet), WIRE_COMPRESSION_IPHC, &link, &out);
    assert_written(&out, "7a11 3b a9cd00fffe000001 a9cd00fffe000002");
}

static void test_refusals(void)
{
    static const char *const malformed[] = {
        "7a34 3b 20010db8 00000000 00000000 0000000b", /* the reserved destination modes */
        "7a3d 3b 3e00 12345678",
        "7a3e 3b 3e00 12345678",
        "7a3f 3b 3e00 12345678",
        "7e33 ea 3b 06 000000000000", /* the reserved extension ids */
        "7e33 ec 3b 06 000000000000",
        "7e33 f8 c234 d678 0000",   /* no NHC */
        "7e33 e2 3b 05 0300000000", /* a routing header cannot be padded */
        "7e33 ee 5a33 3b",          /* a tunnel without IPHC */
        "42fd 00 40",               /* HC2 is defined for UDP alone */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(malformed); i++) {
        g_assert_cmpint(read_result(hex(malformed[i]), 0), ==, WIRE_LOWPAN_MALFORMED);
    }
    static const char *const others[] = {"00", "40 01", "43 000001", "80", "c050 0001"};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        g_assert_cmpint(read_result(hex(others[i]), 0), ==, WIRE_LOWPAN_NOT_IPV6);
    }
}

static void test_deep_tunnels(void)
{
    WireBuffer lowpan = {0};
    WireLowpanLink link = iphc_sample_link();
    for (size_t headers = 1; headers < 100; headers++) {
        size_t start = lowpan.length;
        wire_put_span(&lowpan, hex("7a33 3b"));
        WireBuffer out = {0};
        bool fits = headers * WIRE_IPV6_HEADER_SIZE <= WIRE_BUFFER_SIZE;
        g_assert_cmpint(wire_lowpan_read(wire_buffer_span(&lowpan), &link, 0, &out), ==,
                        fits ? WIRE_LOWPAN_OK : WIRE_LOWPAN_MALFORMED);
        lowpan.length = start;
        wire_put_span(&lowpan, hex("7e33 ee"));
    }
}

static void test_first_fragment(void)
{
    WireLowpanLink link = iphc_sample_link();
    WireSpan lowpan = hex("7e33 f3 01 1234 0001020304050607");
    WireBuffer out = {0};
    g_assert_cmpint(wire_lowpan_read(lowpan, &link, 1280, &out), ==, WIRE_LOWPAN_OK);
    assert_written(&out, "60000000 04d8 11 40" ADDRESSES "f0b0 f0b1 04d8 1234 0001020304050607");
    g_assert_cmpint(read_result(lowpan, 56), ==, WIRE_LOWPAN_OK);
    g_assert_cmpint(read_result(lowpan, 55), ==, WIRE_LOWPAN_MALFORMED);
    g_assert_cmpint(read_result(hex("41 60000000 04d8 11 40"), 1280), ==, WIRE_LOWPAN_OK);
    g_assert_cmpint(read_result(hex("41 60000000 04d8 11 40"), 7), ==, WIRE_LOWPAN_MALFORMED);
}

static void test_random_round_trips(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(6282);
    for (int i = 0; i < 5000; i++) {
        RandomPacket packet = random_packet(random, 40);
        assert_round_trip(packet.octets, WIRE_COMPRESSION_NONE, &packet.link);
        assert_round_trip(packet.octets, WIRE_COMPRESSION_IPHC, &packet.link);
        size_t offset = WIRE_IPV6_HEADER_SIZE + random_below(random, 8);
        assert_round_trip(with_octet(packet.octets, offset, random_below(random, 256)),
                          WIRE_COMPRESSION_IPHC, &packet.link);
    }
}

/* read_result requires either a sound packet or an untouched buffer. */
static void test_every_flipped_bit(void)
{
    for (size_t i = 0; i < iphc_sample_count; i++) {
        WireSpan lowpan = iphc_sample_lowpan(&iphc_samples[i]);
        for (size_t bit = 0; bit < 8 * lowpan.length; bit++) {
            read_result(with_octet(lowpan, bit / 8, lowpan.data[bit / 8] ^ 1U << bit % 8), 0);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < iphc_sample_count; i++) {
        g_autofree char *path = g_strconcat("/lowpan/sample/", iphc_samples[i].name, NULL);
        g_test_add_data_func(path, &iphc_samples[i], test_sample);
    }
    g_test_add_func("/lowpan/uncompressed", test_uncompressed);
    g_test_add_func("/lowpan/what-iphc-cannot-say", test_what_iphc_cannot_say);
    g_test_add_func("/lowpan/longest-options-header", test_longest_options_header);
    g_test_add_func("/lowpan/link-addresses", test_link_addresses);
    g_test_add_func("/lowpan/pan-in-identifiers", test_pan_in_identifiers);
    g_test_add_func("/lowpan/refusals", test_refusals);
    g_test_add_func("/lowpan/deep-tunnels", test_deep_tunnels);
    g_test_add_func("/lowpan/first-fragment", test_first_fragment);
    g_test_add_func("/lowpan/random-round-trips", test_random_round_trips);
    g_test_add_func("/lowpan/every-flipped-bit", test_every_flipped_bit);
    return g_test_run();
}
