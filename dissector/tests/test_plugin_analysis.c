/* Journeys, events and findings, and the preferences that bear on them. */
#include "stories.h"
#include "tshark.h"

#define PAST_FIELDS                                                                                \
    "dff.stream dff.journey.origination dff.journey.delivery dff.journey.hops dff.journey.time "   \
    "dff.journey.status dff.journey.first_frame dff.journey.previous_frame "                       \
    "dff.journey.cause_frame"
#define FUTURE_FIELDS                                                                              \
    "dff.journey.next_frame dff.journey.last_frame dff.journey.frames dff.journey.outcome "        \
    "dff.journey.last_router dff.journey.path_length dff.journey.delay"
#define EVENT_FIELDS                                                                               \
    "dff.analysis.mac_retry dff.analysis.reroute dff.analysis.failed_next_hop "                    \
    "dff.analysis.return dff.analysis.loop dff.analysis.duplicate_branch "                         \
    "dff.analysis.duplicate_delivery dff.analysis.not_captured"
#define FINDING_FIELDS                                                                             \
    "dff.violation dff.suspect dff.finding.kind dff.finding.requirement dff.finding.section "      \
    "dff.finding.level"

/* The first two journeys cross, so that the previous frame of each is not the one before. */
static void test_links(void)
{
    const char *capture =
        CAPTURE(LINK_WPAN, HOP(0, 01, 01, 02, 40, PLAIN, ffff), HOP(5, 02, 01, 03, 40, PLAIN, 0000),
                HOP(10, 03, 02, 04, 3f, PLAIN, ffff), HOP(20, 03, 02, 04, 3f, PLAIN, ffff),
                HOP(30, 04, 02, 05, 3f, DUP, ffff), HOP(45, 05, 03, 01, 3f, RET, 0000),
                HOP(50, 06, 05, 07, 3e, DUP, ffff));
    assert_fields(capture, "", PAST_FIELDS " dff.journey.next_frame dff.journey.outcome",
                  "0|1||1|0.000000000|0|1||||\n"
                  "1|1||1|0.000000000|0|2||||\n"
                  "0|||2|0.010000000|0|1|1|1||\n"
                  "0|||2|0.020000000|0|1|3|3||\n"
                  "0|||2|0.030000000|0|1|4|3||\n"
                  "1|||2|0.040000000|3|2|2|2||\n"
                  "0||1|3|0.050000000|1|1|5|5||\n");
    assert_fields(capture, "-2", FUTURE_FIELDS,
                  "3|7|5|1||3|0.050000000\n"
                  "6|6|2|3|0x0001||\n"
                  "4|7|5|1||3|0.050000000\n"
                  "5|7|5|1||3|0.050000000\n"
                  "7|7|5|1||3|0.050000000\n"
                  "|6|2|3|0x0001||\n"
                  "|7|5|1||3|0.050000000\n");
}

static void test_outcomes(void)
{
    g_autofree char *trees =
        tshark_with_plugin(CAPTURE(LINK_WPAN, REROUTED, RETURNED, LOOPED, OUT_OF_HOPS),
                           "-2 -Y dff.journey.origination -O dff");
    assert_contains(trees, "[Stream Index: 0]\n    [Journey: Delivered after 3 hops]");
    assert_contains(trees, "[Stream Index: 1]\n    [Journey: Returned to originator 0x0001]");
    assert_contains(trees, "[Stream Index: 2]\n    [Journey: Last seen at 0x0004]");
    assert_contains(trees, "[Stream Index: 3]\n    [Journey: Hop limit used up at 0x0004]");
}

static void test_events(void)
{
    assert_fields(CAPTURE(LINK_WPAN, ALL_STORIES), "-Y 'dff.analysis && frame.number <= 21'",
                  "frame.number " EVENT_FIELDS,
                  "3|1|||||||\n"
                  "4||1|0x0004|||||\n"
                  "8||||1||||\n"
                  "9||||1||||\n"
                  "13|||||1|||\n"
                  "15||1|0x0003|||||\n"
                  "16||||||1||\n"
                  "17|||||||1|\n"
                  "21||||||||1\n");
}

static void test_info_and_expert_information(void)
{
    g_autofree char *text = tshark_with_plugin(CAPTURE(LINK_WPAN, ALL_STORIES), "-z expert");
    const char *const *parts = STRINGS(
        "Len=2 [DFF Seq=0]\n", "Len=2 [DFF Seq=0] [MAC retry]\n", "Seq=0 DUP] [Link failure]\n",
        "Seq=1 RET] [Return]\n", "Seq=2 RET] [Loop]\n", "Seq=3] [Duplicate branch]\n",
        "Seq=3 DUP] [Duplicate delivery]\n", "Seq=5] [Frame not captured]\n",
        "Seq=6] [Suspect: DFF-9.2-3]\n", "Seq=7] [Violation: DFF-11-SELF]\n", "Errors (1)",
        "DFF  DFF-11-SELF (section 11): ", "Warns (2)",
        "DFF  DFF-9.2-3 (section 9.2): ", "DFF  Loop: ", "Notes (7)",
        "DFF  Link failure: ", "Chats (1)", "DFF  MAC retry");
    for (; *parts; parts++) {
        assert_contains(text, *parts);
    }
}

/* A missed frame could excuse the Hop Limit, but nothing excuses a frame to oneself. */
static void test_findings(void)
{
    const char *capture = CAPTURE(LINK_WPAN, REROUTED, LOOPED, NO_DECREMENT, TO_ITSELF);
    assert_fields(capture, "-Y dff.finding", "frame.number " FINDING_FIELDS,
                  "11||1|suspect|DFF-9.2-3|9.2|MUST\n13|1||violation|DFF-11-SELF|11|MUST\n");
    assert_fields(
        capture, "-Y dff.finding -o dff.complete:TRUE", FINDING_FIELDS " dff.finding.rule",
        "1||violation|DFF-9.2-3|9.2|MUST|Each reception takes one from the Hop Limit.\n"
        "1||violation|DFF-11-SELF|11|MUST|The router's own addresses are no candidates.\n");
}

/* A cut snapshot says nothing about the payload; a changed octet does. */
static void test_mesh_payload(void)
{
    const char *capture = CAPTURE(LINK_WPAN, HOP(0, 01, 01, 02, 40, PLAIN, 0000),
                                  HOP_WITH(10, 02, 02, 04, 3f, PLAIN, 0000, "7e33 f301beef 68|69"),
                                  HOP(20, 03, 04, 05, 3e, PLAIN, 0000),
                                  HOP_WITH(30, 04, 05, 07, 3d, PLAIN, 0000, "7e33 f301beef 686a"),
                                  "@40 4198 05 cdab 0200 0100 b5 0001 0007 43 00 0001" IPHC_UDP);
    assert_fields(capture, "", "dff.finding.requirement",
                  "\n\n\nDFF-13.2.2-LOWPAN\nDFF-13.2.2-FIELDS\n");
}

#define ROUTED(time, from, to, length, next_header, limit)                                         \
    "@" #time " 0200000000" #to "0200000000" #from                                                 \
    "86dd 60000000" length next_header #limit ADDRESS_1 ADDRESS_7

/* Neither link padding nor the hop-by-hop header's own padding is payload. */
static void test_route_over_payload(void)
{
    const char *capture = CAPTURE(
        LINK_ETHERNET, ROUTED(0, 01, 02, "0012", "00", 40) "11 00 ee03 00 0000 00" UDP,
        ROUTED(10, 02, 03, "0012", "00", 3f) "11 00 ee03 00 0000 00" UDP "0102",
        ROUTED(20, 03, 04, "001a", "00", 3e) "11 01 ee03 00 0000 0107 00000000000000" UDP,
        ROUTED(30, 04, 05, "0012", "00", 3d) "11 00 ee03 00 0000 00 f0b0 f0b1 000a beef 686a",
        ROUTED(40, 05, 06, "0012", "00", 3c) "11 00 ee02 00 0000 00 f0b0 f0b1 000a beef 686a");
    assert_fields(capture, "", "dff.stream dff.journey.hops dff.finding.requirement",
                  "0|1|\n0|2|\n0|3|\n0|4|DFF-13.1.2-IPV6\n0|5|DFF-13.1.2-LENGTH\n");
}

/* A tunnel, a tunnel with a malformed outer header, a quoted header, then the inner packet alone.
 */
static void test_outermost_header_only(void)
{
    const char *capture = CAPTURE(
        LINK_ETHERNET, ROUTED(0, 01, 02, "0042", "00", 40) "29 00 ee03 00 0001 00" ROUTE_OVER,
        ROUTED(10, 01, 02, "0042", "00", 40) "29 00 ee04 00 0002 00" ROUTE_OVER,
        ROUTED(20, 01, 02, "0042", "3a", 40) "0402 0000 0000002a" ROUTE_OVER,
        "@30 " ETHERNET("86dd") ROUTE_OVER);
    assert_fields(capture, "-2", "dff.seq dff.stream dff.journey.frames",
                  "1,4660|0|1\n4660||\n||\n4660|1|1\n");
}

/* Each packet is sent twice. Only the first is acknowledged, so the second got no further. */
static void test_acks(void)
{
    const char *capture = CAPTURE(LINK_WPAN, HOP(0, 01, 01, 07, 40, PLAIN, 0000),
                                  HOP(10, 01, 01, 07, 40, PLAIN, 0000), ACK(11, 01),
                                  HOP(20, 02, 01, 07, 40, PLAIN, 0001),
                                  HOP(30, 02, 01, 07, 40, PLAIN, 0001), ACK(31, 63));
    assert_fields(capture, "-2", "dff.journey.outcome dff.journey.last_router frame.protocols",
                  "1||wpan:dff:6lowpan:ipv6:udp:data\n1||wpan:dff:6lowpan:ipv6:udp:data\n||wpan\n"
                  "0|0x0001|wpan:dff:6lowpan:ipv6:udp:data\n"
                  "0|0x0001|wpan:dff:6lowpan:ipv6:udp:data\n||wpan\n");
}

/* Only the table of addresses shows that router 2 sends to itself, at its EUI-64. */
static void test_static_address(void)
{
    const char *capture =
        CAPTURE(LINK_WPAN, HOP(0, 01, 01, 02, 40, PLAIN, 0000),
                "@10 419c 02 cdab 0807060504030201 0200 bf 3f 0001 0007 43 00 0000" IPHC_UDP);
    assert_fields(capture, "-o 'uat:802154_addresses:\"0002\",\"abcd\",0102030405060708'",
                  "dff.finding.requirement", "\nDFF-11-SELF\n");
}

/* Another reading with the same number, after 3 seconds and again after a minute. */
static void test_hold_time(void)
{
    const char *capture = CAPTURE(LINK_WPAN, HOP(0, 01, 01, 07, 40, PLAIN, 0000),
                                  HOP_WITH(3000, 02, 01, 07, 40, PLAIN, 0000, IPHC_UDP "01"),
                                  HOP_WITH(63000, 03, 01, 07, 40, PLAIN, 0000, IPHC_UDP "02"));
    const char *fields = "dff.stream dff.finding.requirement";
    assert_fields(capture, "-2 -o dff.hold_time:2000", fields, "0|\n1|\n2|\n");
    assert_fields(capture, "-2 -o dff.hold_time:10000", fields, "0|\n0|DFF-12-UNIQUE\n1|\n");
}

static void test_analysis_off(void)
{
    g_autofree char *text =
        tshark_with_plugin(CAPTURE(LINK_WPAN, ALL_STORIES), NO_ANALYSIS " -P -O dff");
    assert_contains(text, "Len=2 [DFF Seq=2 RET]\n");
    assert_lacks(text, "Stream Index");
    assert_lacks(text, "Expert Info");
}

static void test_passes_agree(void)
{
    const char *capture = CAPTURE(LINK_WPAN, ALL_STORIES);
    const char *fields = PAST_FIELDS " " EVENT_FIELDS " " FINDING_FIELDS " _ws.col.Info";
    g_autofree char *one_pass = tshark_fields(capture, "", fields);
    assert_contains(one_pass, "DFF-11-SELF");
    assert_fields(capture, "-2", fields, one_pass);
}

int main(int argc, char **argv)
{
    tshark_test_init(&argc, &argv);
    g_test_add_func("/journeys/links", test_links);
    g_test_add_func("/journeys/outcomes", test_outcomes);
    g_test_add_func("/journeys/outermost-header-only", test_outermost_header_only);
    g_test_add_func("/journeys/acks", test_acks);
    g_test_add_func("/journeys/passes-agree", test_passes_agree);
    g_test_add_func("/analysis/events", test_events);
    g_test_add_func("/analysis/info-and-expert", test_info_and_expert_information);
    g_test_add_func("/findings/complete-or-not", test_findings);
    g_test_add_func("/findings/mesh-payload", test_mesh_payload);
    g_test_add_func("/findings/route-over-payload", test_route_over_payload);
    g_test_add_func("/findings/static-address", test_static_address);
    g_test_add_func("/preferences/hold-time", test_hold_time);
    g_test_add_func("/preferences/analysis-off", test_analysis_off);
    return g_test_run();
}
