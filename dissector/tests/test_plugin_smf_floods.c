/* Floods, and a packet that is relayed twice beside everything that only looks like one. */
#include "smf_frames.h"

/* Flood, relays, earlier frame, and then the one event that the frame has. */
#define VERDICT                                                                                    \
    "smf.flood smf.relay_count smf.analysis.earlier_frame smf.analysis.relayed_twice "             \
    "smf.analysis.duplicate_frame smf.analysis.greater_hop_limit smf.analysis.identifier_reused"
#define TWICE "|1"
#define DUPLICATE "||1"
#define GREATER "|||1"
#define REUSED "||||1"

static void test_links_between_frames(void)
{
    rows_check(
        LINK_ETHERNET, "-2",
        "smf.flood smf.sender smf.relay_count smf.flood.hops smf.flood.time "
        "smf.flood.first_frame smf.flood.previous_frame smf.flood.next_frame "
        "smf.flood.last_frame smf.flood.frames smf.flood.relays",
        ROWS({FROM(a) MARKED("40", "01"), "0|02:00:00:00:00:0a|0|0|0.000000000|1||3|5|4|2"},
             {FROM(a) MARKED("40", "02"), "1|02:00:00:00:00:0a|0|0|0.000000000|2|||2|1|0"},
             {FROM(b) MARKED("3f", "01"), "0|02:00:00:00:00:0b|1|1|2.000000000|1|1|4|5|4|2"},
             {FROM(c) MARKED("3e", "01"), "0|02:00:00:00:00:0c|2|2|3.000000000|1|3|5|5|4|2"},
             {FROM(b) MARKED("3d", "01"), "0|02:00:00:00:00:0b|2|3|4.000000000|1|4||5|4|2"}));
}

#define UP_TO_UDP(hop_limit, id) MULTICAST6(hop_limit, "00") DPD("11", id)
#define IN_GRE(gateway) "0800 4500" IPV4_LENGTH "0000 0000 402f 0000 c0000201 c00002" gateway "0000"

static const Row on_ethernet[] = {
    {"@0 " FROM(a) MARKED("40", "01"), "0|0"},
    {"@10 " FROM(b) MARKED("3f", "01"), "0|1"},
    {"@15 " FROM(b) MARKED("3f", "01"), "0|1|2" DUPLICATE},
    {"@16 " FROM(b) MARKED("3f", "01"), "0|1|2" TWICE},
    {"@17 " FROM(b) MARKED("3d", "01"), "0|1|2" TWICE},
    {"@30 " FROM(a) MARKED("3e", "01"), "0|1|1" TWICE},
    /* 7: section 5's answer to pre-play raises the bar for the next copy. */
    {"@40 " FROM(c) MARKED("02", "01"), "0|2"},
    {"@50 " FROM(c) MARKED("3e", "01"), "0|2|7" GREATER},
    {"@60 " FROM(c) MARKED("3d", "01"), "0|2|8" TWICE},
    /* 10: a copy for each neighbour, and for each VLAN. */
    {"@70 " FROM_TO(d, 1) MARKED("3e", "01"), "0|3"},
    {"@80 " FROM_TO(d, 2) MARKED("3e", "01"), "0|3"},
    {"@90 " FROM_TO(d, 1) MARKED("3e", "01"), "0|3|10" TWICE},
    {"@100 " FROM(b) "8100 0005" MARKED("3f", "01"), "0|3"},
    /* 14: the same identifier with other content, and both packets under way at once. */
    {"@110 " FROM(a) UP_TO_UDP("40", "01") OTHER_UDP, "1|0|1" REUSED},
    {"@120 " FROM(b) UP_TO_UDP("3f", "01") OTHER_UDP, "1|1"},
    {"@130 " FROM(e) MARKED("3d", "01"), "0|4"},
    /* 17: the end of the lifetime. */
    {"@5000 " FROM(e) MARKED("3d", "01"), "0|4|16" TWICE},
    {"@5200 " FROM(a) MARKED("40", "01"), "2|0"},
    {"@5210 " FROM(b) MARKED("3f", "01"), "2|1"},
    /* 20: what the snapshot length cut off may differ. */
    {"@6000 " FROM(a) UP_TO_UDP("40", "02") "f0b0|f0b1 000a beef 6869", "3|0"},
    {"@6010 " FROM(a) MARKED("40", "02"), "3|0"},
    {"@6020 " FROM(b) MARKED("3f", "02"), "3|1"},
    {"@6030 " FROM(b) UP_TO_UDP("3f", "02") "f0b0|f0b1 000a beef 686f", "3|1"},
    /* 24: the source's capture is from before its card fills in the UDP checksum. */
    {"@7000 " FROM(a) UP_TO_UDP("40", "03") "f0b0 f0b1 000a 0123 6869", "4|0"},
    {"@7010 " FROM(b) MARKED("3f", "03"), "4|1"},
    {"@7020 " FROM(a) MARKED("40", "03"), "4|1"},
    /* 27: two tunnels through one gateway. */
    {"@8000 " FROM_TO(a, 1) IN_GRE("08") MARKED("40", "04"), "5|0"},
    {"@8010 " FROM_TO(a, 1) IN_GRE("09") MARKED("40", "04"), "5|0"},
    {NULL, NULL},
};

static void test_ethernet(void)
{
    rows_check(LINK_ETHERNET, "", VERDICT, on_ethernet);
    rows_check(LINK_ETHERNET, "-2", VERDICT, on_ethernet);
}

static void test_times(void)
{
    rows_check(LINK_ETHERNET, "-o smf.packet_lifetime:100 -o smf.duplicate_time:50", VERDICT,
               ROWS({"@1000 " FROM(a) MARKED("40", "01"), "0|0"},
                    {"@1050 " FROM(a) MARKED("40", "01"), "0|0|1" DUPLICATE},
                    {"@960 " FROM(a) MARKED("40", "01"), "0|0|1" DUPLICATE},
                    {"@1101 " FROM(a) MARKED("40", "01"), "1|0"}));
}

static void test_interfaces(void)
{
    const char *one = rows_capture(LINK_ETHERNET, ROWS({"@0 " FROM(b) MARKED("3f", "01"), ""}));
    const char *other = rows_capture(LINK_ETHERNET, ROWS({"@100 " FROM(b) MARKED("3f", "01"), ""},
                                                         {"@200 " FROM(b) MARKED("3f", "01"), ""}));
    const char *both = support_scratch_path("both.pcapng");
    g_autoptr(SupportRun) merge = SUPPORT_RUN("mergecap", "-I", "none", "-w", both, one, other);
    g_assert_cmpint(merge->status, ==, 0);
    assert_fields(both, "", "smf.flood smf.analysis.earlier_frame smf.analysis.relayed_twice",
                  "0||\n0||\n0|2|1\n");
}

#define BROADCAST(seq, router) "4198" seq "cdab ffff 0" #router "00 "
/* RFC 6282: the hop limit and the source inline, 32 bits of the group, and NHC for the rest. */
#define IPHC(hop_limit) "7c0a" hop_limit ADDRESS_1 "05 010005 "
#define NHC_DPD "e1 06 0804 00 000001 "
#define NHC_UDP "f3 01 beef 6869"

static void test_6lowpan(void)
{
    rows_check(LINK_WPAN, UNMARKED_TOO, VERDICT,
               ROWS({BROADCAST("01", a) "41" PACKET6("40", "00", GROUP) DPD("11", "01") UDP, "0|0"},
                    {BROADCAST("07", b) IPHC("3f") NHC_DPD NHC_UDP, "0|1"},
                    {BROADCAST("07", b) IPHC("3f") NHC_DPD NHC_UDP, "0|1|2" DUPLICATE},
                    /* However soon it comes, another MAC sequence number is another frame. */
                    {"@1001 " BROADCAST("08", b) IPHC("3f") NHC_DPD NHC_UDP, "0|1|2" TWICE},
                    {BROADCAST("08", b) IPHC("3f") NHC_DPD NHC_UDP, "0|1|4" DUPLICATE},
                    {BROADCAST("02", a) "41" PACKET6("40", "11", GROUP) UDP, "1|0"},
                    {BROADCAST("09", b) IPHC("3f") NHC_UDP, "1|1"}));
}

#define ACCESS_POINT "0200000000ff "
#define AD_HOC(flags, seq) "08" flags "0000" FROM(a) ACCESS_POINT seq "aaaa03 000000"

static void test_wlan(void)
{
    rows_check(
        LINK_WLAN, "", VERDICT,
        ROWS({AD_HOC("00", "1000") MARKED("40", "01"), "0|0"},
             {AD_HOC("08", "1000") MARKED("40", "01"), "0|0|1" DUPLICATE},
             {AD_HOC("00", "2000") MARKED("40", "01"), "0|0|1" TWICE},
             /* An access point repeats a station's multicast, with the station as its source. */
             {"0801 0000" ACCESS_POINT
              "02000000000a 333300010005 3000 aaaa03 000000" MARKED("40", "02"),
              "1|0"},
             {"0802 0000 333300010005" ACCESS_POINT
              "02000000000a 9009 aaaa03 000000" MARKED("40", "02"),
              "1|0"}));
}

#define COOKED "0004 0001 0006 02000000000b0000"

static void test_missing_addresses(void)
{
    rows_check(LINK_LINUX_COOKED, "", VERDICT,
               ROWS({COOKED MARKED("3f", "01"), "0|0"}, {COOKED MARKED("3f", "01"), "0|0"},
                    {COOKED MARKED("3d", "01"), "0|0|1" TWICE}));
    rows_check(LINK_IPV6, "", VERDICT,
               ROWS({PACKET6("40", "00", GROUP) DPD("11", "01") UDP, "0"},
                    {PACKET6("3f", "00", GROUP) DPD("11", "01") UDP, "0"}));
}

static void test_profile(void)
{
    tshark_install_profile();
    rows_check(LINK_ETHERNET, "-C DFF --color", "frame.coloring_rule.name _ws.col.Info",
               ROWS({FROM(a) MARKED("40", "01"), "SMF|61616 → 61617 Len=2 [SMF Flood=0]"},
                    {FROM(a) MARKED("40", "01"), "SMF trouble|61616 → 61617 Len=2 [SMF Flood=0] "
                                                 "[Relayed twice (suspected)]"}));
    g_autofree char *columns = tshark_with_plugin(
        rows_capture(LINK_ETHERNET, ROWS({FROM(a) MARKED("40", "01"), ""})), "-C DFF");
    assert_contains(columns, " 02:00:00:00:00:0a ");
}

int main(int argc, char **argv)
{
    tshark_test_init(&argc, &argv);
    g_test_add_func("/floods/links-between-frames", test_links_between_frames);
    g_test_add_func("/floods/ethernet", test_ethernet);
    g_test_add_func("/floods/times", test_times);
    g_test_add_func("/floods/interfaces", test_interfaces);
    g_test_add_func("/floods/6lowpan", test_6lowpan);
    g_test_add_func("/floods/wlan", test_wlan);
    g_test_add_func("/floods/missing-addresses", test_missing_addresses);
    g_test_add_func("/floods/profile", test_profile);
    return g_test_run();
}
