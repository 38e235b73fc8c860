/* One packet in every wrapping that a sniffer or a network may put around it. */
#include "reading.h"

#define ROUTE_HOP ROUTE_PACKET BY_ETHERNET "hi"
#define BARE_HOP ROUTE_PACKET BY_NOBODY "hi"
#define COOKED_HOP ROUTE_PACKET "by 02:00:00:00:00:02> -1 hi"
#define WIFI_HOP ROUTE_PACKET "by 02:00:00:00:00:02>02:00:00:00:00:04 291 hi"

/* 24 octets, and 26 with the FCS. */
#define WPAN MAC COMPRESSED
#define ZEP_1(mode) "4558 01 0b 0001 " mode " ff 00000000000000 1a "
#define ZEP_2(mode)                                                                                \
    "4558 02 01 0b 0001 " mode " ff 0000000000000000 00000001 00000000000000000000 1a "
#define UDP_TO_ZEP(length) "c000 455a " length " 0000 "
#define IPV4_ZEP_2(mode) IPV4("0056", "11") UDP_TO_ZEP("0042") ZEP_2(mode)

#define SENDER "020000000002 "
#define RECEIVER "020000000004 "
#define RELAY "0200000000aa "
#define SNAP "aaaa 03 000000 86dd "
#define AD_HOC "0800 0000 " RECEIVER SENDER RELAY "3012 " SNAP ROUTE_OVER
#define RADIOTAP(flags) "0000 0900 02000000 " flags " "

/* tshark finds the option in each of these too. */
static const FrameCase wrappings[] = {
    {LINK_WPAN, WPAN, LOCAL_HOP},
    {LINK_WPAN_FCS, "[" WPAN "]", LOCAL_HOP},
    {LINK_WPAN_PHY, "00000000 a7 1a [" WPAN "]", LOCAL_HOP},
    {LINK_WPAN_TAP, "0000 0400" WPAN, LOCAL_HOP},
    {LINK_WPAN_TAP, "0000 1400 0300 0300 0b000000 0000 0100 01000000 [" WPAN "]", LOCAL_HOP},
    {LINK_WPAN_TAP, "0000 0c00 0000 0100 02000000 {" WPAN "}", LOCAL_HOP},
    {LINK_COOKED, "0003 0324 0000 0000000000000000 00f6 [" WPAN "]", LOCAL_HOP},
    {LINK_COOKED_2, "00f6 0000 00000001 0324 03 00 0000000000000000 [" WPAN "]", LOCAL_HOP},
    {LINK_ETHERNET, ETHERNET("809a") "[" WPAN "]", LOCAL_HOP},
    {LINK_ETHERNET, ETHERNET("0800") IPV4_ZEP_2("01") "[" WPAN "] 0000", LOCAL_HOP},
    {LINK_RAW, IPV4_ZEP_2("00") WPAN "d8 ea", LOCAL_HOP},
    {LINK_RAW, IPV6("0032", "11") UDP_TO_ZEP("0032") ZEP_1("01") "[" WPAN "]", LOCAL_HOP},
    {LINK_RAW, IPV6("0032", "11") UDP_TO_ZEP("0032") ZEP_1("00") WPAN "d8 ea", LOCAL_HOP},

    /* 2015: a header IE; a payload IE; no sequence number; an MPX IE with the LoWPAN EtherType */
    {LINK_WPAN, "41aa 2a cdab 0403 0201  040d 10002000  803f" COMPRESSED, LOCAL_HOP},
    {LINK_WPAN, "41aa 2a cdab 0403 0201  003f  0390 000002  00f8" COMPRESSED, LOCAL_HOP},
    {LINK_WPAN, "41a9 cdab 0403 0201" COMPRESSED, LOCAL_PACKET "by 0x0102>0x0304 -1 hi"},
    {LINK_WPAN, "41aa 2a cdab 0403 0201  003f  3e98 00 eda0 41" ROUTE_OVER,
     ROUTE_PACKET BY_MAC "hi"},

    {LINK_ETHERNET, ETHERNET("86dd") ROUTE_OVER, ROUTE_HOP},
    {LINK_ETHERNET, ETHERNET("86dd") ROUTE_OVER "0102030405060708090a", ROUTE_HOP},
    {LINK_ETHERNET, ETHERNET("8100") "0005 86dd" ROUTE_OVER, ROUTE_HOP},
    {LINK_ETHERNET, ETHERNET("88a8") "0005 8100 0006 86dd" ROUTE_OVER, ROUTE_HOP},
    {LINK_ETHERNET, ETHERNET("0042") SNAP ROUTE_OVER, ROUTE_HOP},
    {LINK_COOKED, "0000 0001 0006" SENDER "0000 86dd" ROUTE_OVER, COOKED_HOP},
    {LINK_COOKED, "0000 0001 0006" SENDER "0000 8100 0005 86dd" ROUTE_OVER, COOKED_HOP},
    {LINK_COOKED_2, "86dd 0000 00000002 0001 00 06" SENDER "0000" ROUTE_OVER, COOKED_HOP},
    {LINK_RAW, ROUTE_OVER, BARE_HOP},
    {LINK_IPV6, ROUTE_OVER, BARE_HOP},
    {LINK_NULL, "1e000000" ROUTE_OVER, BARE_HOP},
    {LINK_LOOP, "00000018" ROUTE_OVER, BARE_HOP},

    /* Tunnels: IPv4, GRE with a key, IPv6, and VXLAN, whose inner Ethernet names the routers. */
    {LINK_ETHERNET, ETHERNET("0800") IPV4("004e", "29") ROUTE_OVER, ROUTE_HOP},
    {LINK_ETHERNET, ETHERNET("0800") IPV4("0056", "2f") "2000 86dd 00000007" ROUTE_OVER, ROUTE_HOP},
    {LINK_ETHERNET, ETHERNET("86dd") IPV6("003a", "29") ROUTE_OVER, ROUTE_HOP},
    {LINK_RAW,
     IPV4("006c", "11") "c000 12b5 0058 0000  08000000 00000100" ETHERNET("86dd") ROUTE_OVER,
     ROUTE_HOP},

    {LINK_WIFI, AD_HOC, WIFI_HOP},
    {LINK_RADIOTAP, "0000 0800 00000000" AD_HOC, WIFI_HOP},
    {LINK_RADIOTAP, RADIOTAP("10") "{" AD_HOC "}", WIFI_HOP},
    {LINK_RADIOTAP, RADIOTAP("10") AD_HOC "00000000", WIFI_HOP},
    /* To and from an access point; QoS with HT Control; QoS padded; 802.11s with Mesh Control */
    {LINK_WIFI, "0801 0000" RELAY SENDER RECEIVER "3012" SNAP ROUTE_OVER, WIFI_HOP},
    {LINK_WIFI, "0802 0000" RECEIVER RELAY SENDER "3012" SNAP ROUTE_OVER, WIFI_HOP},
    {LINK_WIFI, "8880 0000" RECEIVER SENDER RELAY "3012 0000 00000000" SNAP ROUTE_OVER, WIFI_HOP},
    {LINK_RADIOTAP,
     RADIOTAP("20") "8800 0000" RECEIVER SENDER RELAY "3012 0000 0000" SNAP ROUTE_OVER, WIFI_HOP},
    {LINK_WIFI,
     "8803 0000" RELAY RELAY RECEIVER "3012" SENDER "0001 00 1f 01000000" SNAP ROUTE_OVER,
     WIFI_HOP},
};

static void test_wrappings(void)
{
    CHECK_CASES(wrappings, NULL);
}

static void test_tshark_agrees_on_one_mixed_file(void)
{
    const char *mixed = support_scratch_path("mixed.pcapng");
    g_autoptr(GPtrArray) command = g_ptr_array_new();
    g_autoptr(GString) lines = g_string_new("");
    g_autoptr(GString) numbers = g_string_new("");
    g_ptr_array_add(command, (gpointer) "mergecap");
    g_ptr_array_add(command, (gpointer) "-aw");
    g_ptr_array_add(command, (gpointer)mixed);
    for (size_t i = 0; i < G_N_ELEMENTS(wrappings); i++) {
        g_ptr_array_add(command, (gpointer)CAPTURE(wrappings[i].link, wrappings[i].frame));
        g_string_append_printf(lines, "%s%s", i ? "\n" : "", wrappings[i].line);
        g_string_append_printf(numbers, "%zu\t4660\t6869\n", i + 1);
    }
    g_ptr_array_add(command, NULL);
    g_autoptr(SupportRun) merge = support_run((const char *const *)command->pdata);
    g_assert_cmpint(merge->status, ==, 0);

    /* Without Decode As, later releases take some of these frames for RF4CE. */
    g_autoptr(SupportRun) tshark = SUPPORT_RUN(
        "tshark", "-nr", mixed, "-dwpan.panid==0xabcd,6lowpan", "-Tfields", "-Eoccurrence=l",
        "-eframe.number", "-eipv6.opt.dff.sequence_number", "-eudp.payload");
    g_assert_cmpstr(tshark->out, ==, numbers->str);
    g_autoptr(CaptureReader) reader = reader_of(mixed, NULL);
    g_autofree char *read = read_lines(reader);
    g_assert_cmpstr(read, ==, lines->str);
}

static void test_mesh_under_links(void)
{
    static const FrameCase cases[] = {
        {LINK_WPAN_FCS, "[" MAC MESH_UNDER "]", MESH_HOP},
        {LINK_ETHERNET, ETHERNET("a0ed") MESH_UNDER, MESH_PACKET BY_ETHERNET "hi"},
        {LINK_WPAN, "41aa 2a cdab 0403 0201  003f  1598 00 eda0" MESH_UNDER "00f8", MESH_HOP},
        {LINK_WPAN, "41aa 2a cdab 0403 0201  003f  1498 11 01" MESH_UNDER, MESH_HOP}, /* Wi-SUN */
        {LINK_WPAN, "41dc 2a cdab 2827262524232221 1817161514131211" MESH_UNDER,
         MESH_PACKET "by 11:12:13:14:15:16:17:18>21:22:23:24:25:26:27:28 42 hi"},
        /* With no MAC source, the Ethernet one under ZEP must not stand in. */
        {LINK_ETHERNET,
         ETHERNET("0800") IPV4("0047", "11")
             UDP_TO_ZEP("0033") "4558 01 0b 0001 01 ff"
                                "00000000000000 1b [0118 2a cdab 0403" MESH_UNDER "]",
         MESH_PACKET "by >0x0304 42 hi"},
    };
    CHECK_CASES(cases, NULL);
}

static void test_zep_on_another_port(void)
{
    static const FrameCase cases[] = {
        {LINK_RAW, IPV4("0056", "11") "c000 c001 0042 0000" ZEP_2("01") "[" WPAN "]", LOCAL_HOP},
        {LINK_RAW, IPV4("0057", "11") "c000 c001 0043 0000" ZEP_2("01") "[" WPAN "] 00", "IPv4"},
        {LINK_RAW, IPV4("0024", "11") UDP_TO_ZEP("0010") "4558 02 02 00000001",
         "IPv4"}, /* an ACK */
    };
    CHECK_CASES(cases, NULL);
}

static void test_damage_is_no_hop(void)
{
    static const FrameCase cases[] = {
        {LINK_WPAN_PHY, "00000000 a7 1a" WPAN "1234", BAD_FCS},
        {LINK_WPAN_PHY, "00000000 a7 1b [" WPAN "]", BROKEN},
        {LINK_WPAN_TAP, "0000 0c00 0000 0100 01000000" WPAN "1234", BAD_FCS},
        {LINK_WPAN_TAP, "0000 0c00 0000 0100 02000000" WPAN "12345678", BAD_FCS},
        {LINK_WPAN_TAP, "0000 0c00 0000 0900 01000000" WPAN, BROKEN},
        {LINK_RAW, IPV4_ZEP_2("01") WPAN "1234", BAD_FCS},
        {LINK_RAW, IPV4_ZEP_2("00") WPAN "d8 6a", BAD_FCS},
        {LINK_RADIOTAP, RADIOTAP("40") AD_HOC, BAD_FCS},
        {LINK_RADIOTAP, RADIOTAP("10") AD_HOC "12345678", BAD_FCS},
        /* A second presence word, so the timer needs padding before the flags are reached. */
        {LINK_RADIOTAP, "0000 1900 03000080 00000000 00000000 0000000000000000 40" AD_HOC, BAD_FCS},
        {LINK_WPAN, "4198 2a cdab 04", BROKEN},
        {LINK_ETHERNET, "0200", BROKEN},
    };
    CHECK_CASES(cases, NULL);
}

static void test_other_frames(void)
{
    static const FrameCase cases[] = {
        {LINK_WPAN, ACK, "ack 42"},
        {LINK_WPAN, "0222 2a 020f 0000", "ack 42"},
        {LINK_WPAN, "0221", "ack -1"}, /* an ACK with no number */
        {LINK_WPAN, "0080 2a cdab 0201 ffcf 0000", "802.15.4 beacons"},
        {LINK_WPAN, "6398 2a cdab 0403 0201 04", "802.15.4 MAC commands"},
        {LINK_WPAN, MAC, "other 802.15.4 frames with no data"},
        {LINK_ETHERNET, ETHERNET("0806") "0001 0800", "ARP or other protocols that are not IP"},
        {LINK_RAW, IPV6("000a", "11") UDP, "IPv6 without DFF"},
        {LINK_RAW, "4500 004e 0000 0010 4029 0000 c0000201 c0000202" ROUTE_OVER, "IPv4"},
        {LINK_WIFI, "8000 0000" RECEIVER SENDER RELAY "3012", "802.11 frames with no data"},
        {LINK_WIFI, "0800 0000" RECEIVER SENDER RELAY "3112" SNAP ROUTE_OVER,
         "fragments after the first"},
        {LINK_WIFI, "0840 0000" RECEIVER SENDER RELAY "3012" SNAP ROUTE_OVER,
         "unread: encrypted by 802.11"},
    };
    CHECK_CASES(cases, NULL);
}

/* Wherever the snapshot ends, a hop is the right one or there is none, and it claims no digest. */
static void test_every_snapshot_length(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(wrappings); i++) {
        guint length;
        g_autoptr(GByteArray) octets = frame_octets(wrappings[i].frame, &length);
        g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_free);
        for (guint kept = 0; kept < length; kept++) {
            GString *hex = g_string_new("");
            for (guint at = 0; at < length; at++) {
                g_string_append_printf(hex, "%s%02x", at == kept ? "|" : "", octets->data[at]);
            }
            g_ptr_array_add(frames, g_string_free(hex, FALSE));
        }
        g_ptr_array_add(frames, NULL);
        const char *path = capture_of(wrappings[i].link, 0, (const char *const *)frames->pdata);
        g_autoptr(CaptureReader) reader = reader_of(path, NULL);
        g_autofree char *text = read_lines(reader);
        g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
        g_autoptr(GString) cut_hop = g_string_new(wrappings[i].line);
        g_string_replace(cut_hop, " hi", " unknown", 1);

        const char *const stages[] = {CUT, cut_hop->str, wrappings[i].line};
        guint stage = 0;
        for (guint kept = 0; kept < length; kept++) {
            stage += stage < 2 && g_str_equal(lines[kept], stages[stage + 1]);
            if (!g_str_equal(lines[kept], stages[stage])) {
                g_test_message("%s: %s", (const char *)frames->pdata[kept], lines[kept]);
                g_test_fail();
            }
        }
        g_assert_cmpuint(stage, >, 0);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/links/wrappings", test_wrappings);
    g_test_add_func("/links/tshark-agrees-on-one-mixed-file", test_tshark_agrees_on_one_mixed_file);
    g_test_add_func("/links/mesh-under", test_mesh_under_links);
    g_test_add_func("/links/zep-on-another-port", test_zep_on_another_port);
    g_test_add_func("/links/damage-is-no-hop", test_damage_is_no_hop);
    g_test_add_func("/links/other-frames", test_other_frames);
    g_test_add_func("/links/every-snapshot-length", test_every_snapshot_length);
    return g_test_run();
}
