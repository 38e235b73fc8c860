/* Fragments, pages, trailers and damaged frames. The audit's side is in conformance/tests. */
#include "stories.h"
#include "tshark.h"

/* Frames that ask for an ACK, from router `from` to router `to`. */
#define FRAME(time, mac_seq, from, to) "@" #time " 6198" #mac_seq "cdab" #to "00" #from "00 "

/* RFC 6282: an in-line Hop Limit, fe80::ff:fe00:1 to fe80::ff:fe00:7, and the hop-by-hop header. */
#define IPHC_DFF(limit, seq) "7822 00" #limit "0001 0007  1100 ee03 00" #seq "00 "

/* RFC 4944: a datagram of 64 octets, of which the first fragment holds 56. */
#define FIRST(tag, limit, seq) "c040" #tag IPHC_DFF(limit, seq) "f0b0 f0b1 0010 beef"
#define LAST(tag) "e040" #tag "07 0102030405060708"

static void test_fragments(void)
{
    const char *capture = CAPTURE(LINK_WPAN, FRAME(0, 01, 01, 02) FIRST(0001, 40, 0005), ACK(1, 01),
                                  FRAME(5, 02, 01, 02) LAST(0001), ACK(6, 02),
                                  /* The rest of this one is never sent. */
                                  FRAME(10, 01, 02, 04) FIRST(0001, 3f, 0005),
                                  /* Nor does any journey claim a stray fragment. */
                                  FRAME(20, 01, 03, 05) LAST(0009));
    const char *fields = "frame.number dff.seq dff.stream dff.journey.hops udp.dstport";
    const char *expected = "1|5|0|1|\n3|5|0|1|61617\n5|5|0|2|\n";
    assert_fields(capture, "-Y dff", fields, expected);
    assert_fields(capture, "-2 -Y dff -d wpan.panid==0xabcd,6lowpan", fields, expected);

    g_autofree char *statistics = tshark_with_plugin(capture, "-q -z dff,tree");
    g_assert_true(g_regex_match_simple("\nTransmissions +2 ", statistics, 0, 0));
}

/* Plain 6LoWPAN comes first, which puts its heuristic ahead of ours. */
static void test_first_fragment_uses_contexts(void)
{
    assert_fields(CAPTURE(LINK_WPAN, MAC IPHC_UDP,
                          MAC "c040 0001 7866 00 40 0001 0007 1100 ee03 00 0005 00"
                              "f0b0 f0b1 0010 beef"),
                  "-o 6lowpan.context0:2001:db8::/64", "dff.originator dff.stream",
                  "|\n2001:db8::ff:fe00:1|0\n");
}

#define WITH_UDP(seq) IPHC_DFF(40, seq) UDP
/* 802.15.4-2015 with Header Termination 1, then an MPX IE with Wi-SUN's id and sub-id 1. */
#define WISUN(length) "41aa 2a cdab 0403 0201  003f " length "98 00 0200 01"

static void test_pages_and_wisun(void)
{
    assert_fields(CAPTURE(LINK_WPAN, MAC "f0" WITH_UDP(0001), MAC "f1 830501" WITH_UDP(0002),
                          MAC "f0" MESH_UNDER,
                          MAC "c040 0001 f1 830501" IPHC_DFF(40, 0003) "f0b0 f0b1 0010 beef",
                          WISUN("20") FIRST(0002, 40, 0004), WISUN("16") MESH "43 00 0009" IPHC_UDP,
                          /* Nothing says that these are 6LoWPAN. */
                          MAC "f1 830501" IPHC_UDP, MAC "f0 0102030405060708"),
                  "", "dff.seq dff.stream udp.dstport",
                  "1|0|61617\n2|1|61617\n4660|2|61617\n3|3|\n4|4|\n9|5|61617\n||\n||\n");
}

/* A QoS data frame with the A-MSDU bit. A subframe of 66 octets needs no padding. */
#define AGGREGATE(to, from) "8800 0000 0200000000" #to "0200000000" #from "0200000000ff 3012 8000"
#define SUBFRAME(to, from, seq)                                                                    \
    "0200000000" #to "0200000000" #from "0042 aaaa03 000000 86dd" WITH_OPTIONS("ee03 00" #seq "0"  \
                                                                               "0")

static void test_aggregate(void)
{
    const char *capture =
        CAPTURE(LINK_WLAN, AGGREGATE(04, 02) SUBFRAME(04, 02, 0001) SUBFRAME(04, 02, 0002),
                AGGREGATE(05, 04) SUBFRAME(05, 04, 0002) SUBFRAME(05, 04, 0001));
    assert_fields(capture, "-2", "dff.stream dff.journey.frames", "0,1|2,2\n1,0|2,2\n");
}

/* The FCS of each was worked out apart, with the generator polynomial of 802.15.4. */
#define TO_7(time, mac_seq, seq, fcs)                                                              \
    FRAME(time, mac_seq, 01, 07) "bf 40 0001 0007 4300" #seq IPHC_UDP fcs

static void test_ack_with_bad_fcs(void)
{
    const char *capture = CAPTURE(
        LINK_WPAN_FCS, TO_7(0, 01, 0000, "2ca5"), TO_7(5, 01, 0000, "2ca5"), ACK(6, 01) "31a4",
        TO_7(100, 02, 0001, "5ce4"), TO_7(105, 02, 0001, "5ce4"), ACK(106, 02) "ab96");
    assert_fields(capture, "-2 -Y dff.journey.origination", "dff.journey.outcome", "1\n0\n");
}

/* The same packet on two hops, with a trailer that differs. */
static void test_kept_trailer(void)
{
    const char *capture = CAPTURE(LINK_WPAN, HOP(0, 01, 01, 02, 40, PLAIN, 0000) "d8ea",
                                  ACK(1, 01) "d0e9", HOP(5, 01, 02, 07, 3f, PLAIN, 0000) "c4e1");
    assert_fields(capture, "-2 -o dff.complete:TRUE", "dff.finding dff.note.trailer dff.stream",
                  "||0\n|1|\n||0\n");
}

#define PADDED(from, to, limit, padding)                                                           \
    "0200000000" #to "0200000000" #from "a0ed bf" #limit "0001 0007 43 00 0000" IPHC_UDP padding   \
    "000000000000000000000000000000000000000000000000"

/* Router 2 changes the last octets: of padding in a frame of 60, and of payload in one of 61. */
static void test_padding(void)
{
    assert_fields(
        CAPTURE(LINK_ETHERNET, PADDED(01, 02, 40, "11111111"), PADDED(02, 07, 3f, "22222222"),
                "@60000 " PADDED(01, 02, 40, "1111111111"),
                "@60010 " PADDED(02, 07, 3f, "2222222222")),
        "-o dff.complete:TRUE", "frame.len dff.finding.kind", "60|\n60|\n61|\n61|violation\n");
}

/* The clock is set back by a minute, and there are too few frames left for a single pass. */
static void test_note(void)
{
    const char *capture = CAPTURE(
        LINK_WPAN, HOP(90000, 01, 01, 02, 40, PLAIN, 0000), HOP(90010, 01, 02, 04, 3f, PLAIN, 0000),
        HOP(30020, 01, 04, 05, 3e, PLAIN, 0000), HOP(30030, 01, 05, 07, 3d, PLAIN, 0000));
    g_autofree char *notes =
        tshark_fields(capture, "-2 -Y dff.note", "frame.number dff.stream _ws.expert.message");
    assert_contains(notes, "4|0|The capture's clock steps or wraps at frame 3.");
}

#define IN_OTHER_PAN(time, mac_seq, from, to, limit)                                               \
    "@" #time " 4198" #mac_seq "3412" #to "00" #from "00 bf" #limit "0001 0007 43 00 "             \
    "0000" IPHC_UDP

/* In the first PAN two copies reach 7, which is heard to acknowledge one. */
static void test_statistics(void)
{
    g_autofree char *statistics = tshark_with_plugin(
        CAPTURE(LINK_WPAN, DUPLICATED, ACK(331, 10), IN_OTHER_PAN(400, 01, 01, 07, 40)),
        "-q -z dff,tree");
    const char *const *rows = STRINGS("\nPackets +2 ", "\n 0x0001 +2 ",
                                      "\n 0x0001 in PAN 0x1234 +1 ", "\n  Duplicates, at most +1 ");
    for (; *rows; rows++) {
        g_assert_true(g_regex_match_simple(*rows, statistics, 0, 0));
    }
    assert_lacks(statistics, "Duplicates, at least");
}

int main(int argc, char **argv)
{
    tshark_test_init(&argc, &argv);
    g_test_add_func("/sniffers/fragments", test_fragments);
    g_test_add_func("/sniffers/first-fragment-uses-contexts", test_first_fragment_uses_contexts);
    g_test_add_func("/sniffers/pages-and-wi-sun", test_pages_and_wisun);
    g_test_add_func("/sniffers/aggregate", test_aggregate);
    g_test_add_func("/sniffers/ack-with-bad-fcs", test_ack_with_bad_fcs);
    g_test_add_func("/sniffers/kept-trailer", test_kept_trailer);
    g_test_add_func("/sniffers/padding", test_padding);
    g_test_add_func("/sniffers/note", test_note);
    g_test_add_func("/sniffers/statistics", test_statistics);
    return g_test_run();
}
