#include "fixtures.h"
#include "wire_mac.h"
#include "wire_zep.h"

#define EUI_A "02:00:00:00:00:00:00:0a"
#define EUI_B "02:00:00:00:00:00:00:0b"
#define SENT_A "0a00000000000002"
#define SENT_B "0b00000000000002"
#define NO_PAN (-1)

/* The acknowledgement whose FCS the standard works out, in a ZEP datagram. */
#define ZEP_ACK                                                                                    \
    "4558 02 01 0b 0001 01 ff 0000000000000000 01020304 00000000000000000000 05 02006a e479"

static WireMacFrame read_frame(WireFraming framing, const char *digits)
{
    WireMacFrame frame;
    g_assert_true(wire_mac_read(framing, hex(digits), &frame));
    return frame;
}

static void assert_every_cut_is_refused(WireFraming framing, WireSpan header)
{
    for (size_t length = 0; length < header.length; length++) {
        WireMacFrame frame;
        g_assert_false(wire_mac_read(framing, first_octets(header, length), &frame));
    }
}

static void test_addressing(void)
{
    static const struct {
        const char *header;
        int pan;
        const char *destination;
        const char *source;
    } cases[] = {
        /* 2003 and 2006 */
        {"4188 07 cdab 0200 0100", 0xABCD, "0x0002", "0x0001"},
        {"0198 07 cdab 0200 3412 0100", 0xABCD, "0x0002", "0x0001"},
        {"41dc 07 cdab" SENT_B SENT_A, 0xABCD, EUI_B, EUI_A},
        {"0190 07 3412 0100", 0x1234, "", "0x0001"},
        {"0118 07 cdab 0200", 0xABCD, "0x0002", ""},
        /* The rows of table 7-2 of 2015 */
        {"0120 07", NO_PAN, "", ""},
        {"4120 07 cdab", 0xABCD, "", ""},
        {"0128 07 cdab 0200", 0xABCD, "0x0002", ""},
        {"4128 07 0200", NO_PAN, "0x0002", ""},
        {"01a0 07 3412 0100", 0x1234, "", "0x0001"},
        {"41a0 07 0100", NO_PAN, "", "0x0001"},
        {"01ec 07 cdab" SENT_B SENT_A, 0xABCD, EUI_B, EUI_A},
        {"41ec 07" SENT_B SENT_A, NO_PAN, EUI_B, EUI_A},
        {"01a8 07 cdab 0200 3412 0100", 0xABCD, "0x0002", "0x0001"},
        {"01e8 07 cdab 0200 3412" SENT_A, 0xABCD, "0x0002", EUI_A},
        {"01ac 07 cdab" SENT_B "3412 0100", 0xABCD, EUI_B, "0x0001"},
        {"41e8 07 cdab 0200" SENT_A, 0xABCD, "0x0002", EUI_A},
        {"41ac 07 cdab" SENT_B "0100", 0xABCD, EUI_B, "0x0001"},
        {"41a8 07 cdab 0200 0100", 0xABCD, "0x0002", "0x0001"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *digits = g_strconcat(cases[i].header, "beef", NULL);
        WireMacFrame frame = read_frame(WIRE_FRAMING_WPAN, digits);
        g_assert_cmpint(frame.kind, ==, WIRE_MAC_DATA);
        g_assert_cmpuint(frame.sequence, ==, 7);
        g_assert_false(frame.ack_request);
        g_assert_cmpint(frame.has_pan ? frame.pan : NO_PAN, ==, cases[i].pan);
        assert_address(&frame.destination, cases[i].destination);
        assert_address(&frame.source, cases[i].source);
        assert_octets(frame.payload, hex("beef"));
        assert_every_cut_is_refused(WIRE_FRAMING_WPAN, hex(cases[i].header));
    }
}

static void test_kinds_and_payloads(void)
{
    static const struct {
        const char *frame;
        WireMacKind kind;
        const char *payload;
    } cases[] = {
        {"0200 6a", WIRE_MAC_ACK, ""},
        {"4998 07 cdab 0200 0100 0d 01000000 01 beef", WIRE_MAC_SECURED, ""},
        {"4398 07 cdab 0200 0100 04", WIRE_MAC_OTHER, "04"},
        {"0500 beef", WIRE_MAC_OTHER, ""},
        /* No sequence number; the same bits before 2015, when they were reserved */
        {"41a9 cdab 0200 0100 beef", WIRE_MAC_DATA, "beef"},
        {"419b 07 cdab 0200 0100 beef", WIRE_MAC_DATA, "beef"},
        /* Header elements alone; before a payload; before payload elements */
        {"0222 07 020f 0000", WIRE_MAC_ACK, ""},
        {"41aa 07 cdab 0200 0100 020f 0000 803f beef", WIRE_MAC_DATA, "beef"},
        {"41aa 07 cdab 0200 0100 003f 0390 aabbcc 00f8 beef", WIRE_MAC_DATA, "beef"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        WireMacFrame frame = read_frame(WIRE_FRAMING_WPAN, cases[i].frame);
        g_assert_cmpint(frame.kind, ==, cases[i].kind);
        assert_octets(frame.payload, hex(cases[i].payload));
    }
}

static void test_impossible(void)
{
    static const char *const frames[] = {
        "41b8 07 cdab 0200 0100",                /* version 3 */
        "4194 07 cdab 0200 0100",                /* destination mode 1 */
        "4158 07 cdab 0200 0100",                /* source mode 1 */
        "4118 07 cdab 0200",                     /* 2006: compression needs both addresses */
        "41aa 07 cdab 0200 0100 020f 00",        /* a header element cut short */
        "41aa 07 cdab 0200 0100 003f 0390 aabb", /* a payload element cut short */
        "41aa 07 cdab 0200 0100 0090",           /* a payload element among header elements */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(frames); i++) {
        WireMacFrame frame;
        g_assert_false(wire_mac_read(WIRE_FRAMING_WPAN, hex(frames[i]), &frame));
    }
}

static void test_write(void)
{
    WireMacFrame frame = {.source = address(EUI_A),
                          .destination = address("0x0102"),
                          .pan = 0xABCD,
                          .sequence = 7,
                          .ack_request = true,
                          .payload = hex("beef")};
    WireBuffer out = {0};
    wire_mac_write(WIRE_FRAMING_WPAN, &frame, &out);
    wire_wpan_write_ack(0x6A, &out);
    assert_written(&out, "61d8 07 cdab 0201" SENT_A "beef 0200 6a");
    g_assert_true(read_frame(WIRE_FRAMING_WPAN, "61d8 07 cdab 0201" SENT_A).ack_request);

    wire_buffer_clear(&out);
    frame.source.length = 0;
    frame.ack_request = false;
    wire_mac_write(WIRE_FRAMING_WPAN, &frame, &out);
    assert_written(&out, "0118 07 cdab 0201 beef");
}

static void test_ethernet(void)
{
    const char *tagged = "02000000000b 02000000000a 88a8 0001 8100 0002 86dd beef";
    WireMacFrame frame = read_frame(WIRE_FRAMING_ETHERNET, tagged);
    g_assert_cmpint(frame.kind, ==, WIRE_MAC_DATA);
    assert_address(&frame.source, "02:00:00:00:00:0a");
    assert_address(&frame.destination, "02:00:00:00:00:0b");
    assert_every_cut_is_refused(WIRE_FRAMING_ETHERNET, first_octets(hex(tagged), 22));

    WireBuffer out = {0};
    wire_mac_write(WIRE_FRAMING_ETHERNET, &frame, &out);
    assert_written(&out, "02000000000b 02000000000a 86dd beef");
    frame = read_frame(WIRE_FRAMING_ETHERNET, "02000000000b 02000000000a 0806");
    g_assert_cmpint(frame.kind, ==, WIRE_MAC_OTHER);
}

static void test_fcs(void)
{
    g_assert_cmphex(wire_wpan_fcs(hex("02006a")), ==, 0x79E4);
    /* The check value of CRC-16/KERMIT, which is the same CRC. */
    g_assert_cmphex(wire_wpan_fcs(hex("313233343536373839")), ==, 0x2189);
}

static void test_zep(void)
{
    WireBuffer out = {0};
    WireZep zep;
    wire_zep_write(&(WireZep){hex("02006a"), 11, false, 0x01020304}, &out);
    assert_written(&out, ZEP_ACK);
    g_assert_null(wire_zep_read(with_octet(hex(ZEP_ACK), 4, 26), &zep));
    assert_octets(zep.frame, hex("02006a"));
    g_assert_cmpuint(zep.channel, ==, 26);
    g_assert_cmphex(zep.sequence, ==, 0x01020304);
}

/* The last two octets are RSSI, and then the CRC-OK bit over seven bits of link quality. */
static void test_zep_lqi_mode(void)
{
    WireSpan with_fcs = with_octet(hex(ZEP_ACK), 7, 0);
    WireSpan blank = with_octet(with_octet(with_fcs, 35, 0), 36, 0);
    WireZep zep;
    g_assert_null(wire_zep_read(with_fcs, &zep));
    g_assert_null(wire_zep_read(blank, &zep));
    g_assert_null(wire_zep_read(with_octet(blank, 36, 0x80 | 106), &zep));
    assert_octets(zep.frame, hex("02006a"));
    g_assert_true(zep.is_lqi_mode);
    assert_contains(wire_zep_read(with_octet(blank, 36, 106), &zep), "wrong FCS");
}

/* IEEE 802.15.4-2015 section 7.3.3, and table 7-2 for the PAN ids. */
static void test_ack_for(void)
{
    static const char *const rows[][2] = {
        {"6198 6a cdab 0100 1000", "0200 6a"},
        {"61a8 6a cdab 0100 1000", "42a8 6a cdab 1000 0100"},
        {"61aa 6a cdab 0100 1000 803f", "42a8 6a cdab 1000 0100"},
        {"61a9 cdab 0100 1000", "42a9 cdab 1000 0100"},
        {"21a8 6a cdab 0100 cdab 1000", "02a8 6a cdab 1000 cdab 0100"},
        {"61ec 6a 0102030405060708 1112131415161718", "42ec 6a 1112131415161718 0102030405060708"},
        {"61ac 6a cdab 0102030405060708 1000", "42e8 6a cdab 1000 0102030405060708"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        WireBuffer out = {0};
        WireMacFrame frame;
        g_assert_true(wire_mac_read(WIRE_FRAMING_WPAN, hex(rows[i][0]), &frame));
        wire_wpan_write_ack_for(&frame, &out);
        assert_written(&out, rows[i][1]);
    }
}

static void test_zep_refusals(void)
{
    static const struct {
        size_t offset;
        unsigned value;
        const char *problem;
    } cases[] = {
        {0, 'e', "not a ZEP"}, {2, 1, "version"},       {3, 2, "data"},
        {31, 4, "length"},     {34, 0x6B, "wrong FCS"},
    };
    WireSpan datagram = hex(ZEP_ACK);
    WireZep frame;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        WireSpan changed = with_octet(datagram, cases[i].offset, cases[i].value);
        assert_contains(wire_zep_read(changed, &frame), cases[i].problem);
    }
    for (size_t length = 0; length < datagram.length; length++) {
        g_assert_nonnull(wire_zep_read(first_octets(datagram, length), &frame));
    }
}

static void test_zep_longest_frame(void)
{
    static const uint8_t octets[WIRE_WPAN_MAX_FRAME + 1];
    WireBuffer out = {0};
    WireZep frame;
    wire_zep_write(&(WireZep){.frame = {octets, WIRE_WPAN_MAX_FRAME}}, &out);
    g_assert_false(out.overflowed);
    g_assert_null(wire_zep_read(wire_buffer_span(&out), &frame));

    wire_buffer_clear(&out);
    wire_zep_write(&(WireZep){.frame = {octets, sizeof octets}}, &out);
    g_assert_true(out.overflowed);
    assert_contains(wire_zep_read(wire_buffer_span(&out), &frame), "127");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/wpan/addressing", test_addressing);
    g_test_add_func("/wpan/kinds-and-payloads", test_kinds_and_payloads);
    g_test_add_func("/wpan/impossible", test_impossible);
    g_test_add_func("/wpan/write", test_write);
    g_test_add_func("/wpan/fcs", test_fcs);
    g_test_add_func("/ethernet/read-and-write", test_ethernet);
    g_test_add_func("/zep/read-and-write", test_zep);
    g_test_add_func("/wpan/ack-for", test_ack_for);
    g_test_add_func("/zep/lqi-mode", test_zep_lqi_mode);
    g_test_add_func("/zep/refusals", test_zep_refusals);
    g_test_add_func("/zep/longest-frame", test_zep_longest_frame);
    return g_test_run();
}
