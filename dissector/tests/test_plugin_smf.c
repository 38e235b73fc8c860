/* SMF's option, the identity of each kind of packet, and what RFC 6621 forbids. */
#include "smf_frames.h"

#define OPTION_HEADER(next) FROM(a) MULTICAST6("40", "00") next
#define WITH_OPTION(header) OPTION_HEADER("11") header UDP
#define MALFORMED "Malformed SMF_DPD option: "
#define FORBIDDEN "SMF must not forward a packet with "

static void test_option(void)
{
    rows_check(
        LINK_ETHERNET, "",
        "smf.flood smf.identified_by smf.tagger smf.identifier smf.tagger.unassigned "
        "ipv6.opt.smf_dpd.ident",
        ROWS({WITH_OPTION("00 0804 00 123456"), "0|option||123456||123456"},
             {WITH_OPTION("00 0804 11 abcd 07"), "1|option|abcd|07||07"},
             {WITH_OPTION("01 0807 23 c0000209 0007  0103000000"), "2|option|192.0.2.9|0007||0007"},
             /* Another gateway's identifier 7 is another packet. */
             {WITH_OPTION("01 0807 23 c0000208 0007  0103000000"), "3|option|192.0.2.8|0007||0007"},
             {WITH_OPTION("02 0814 3f" ADDRESS_7 "000007"), "4|option|2001:db8::7|000007||000007"},
             {WITH_OPTION("00 0804 40 ab 0007"), "5|option|ab|0007|1|0007"},
             {WITH_OPTION("01 05020000 00 0804 00 654321 010100"), "6|option||654321||654321"},
             {WITH_OPTION("00 0804 80 000001"), "7|hash"},
             {WITH_OPTION("00 0804 80 000002"), "8|hash"},
             {FROM(b) MULTICAST6("3f", "00") HASH_ASSIST("11", "01") UDP, "7|hash"},
             /* Section 5 rule 1: unicast is not flooded. */
             {ETHERNET("86dd") WITH_OPTIONS("0804 00 123456"), "|option||123456||123456"}));
}

static void test_faults(void)
{
    const char *capture = rows_capture(
        LINK_ETHERNET,
        ROWS({WITH_OPTION("00 0804 01 123456"), ""}, {WITH_OPTION("00 0804 21 c000 07"), ""},
             {WITH_OPTION("01 0807 33 c0000209 0007  0103000000"), ""},
             {WITH_OPTION("00 0804 13 abcdef"), ""}, {WITH_OPTION("00 0804 12 abcdef"), ""},
             {WITH_OPTION("00 0801 00 010100"), ""}, {WITH_OPTION("00 0800 01020000"), ""},
             {WITH_OPTION("00 0805 00 123456"), ""}, {OPTION_HEADER("11") "00 0804 00", ""},
             {OPTION_HEADER(DPD("2c", "01")) FRAGMENT("0001", "01"), ""},
             {OPTION_HEADER(DPD("32", "02")) ESP("00", "01"), ""},
             {OPTION_HEADER(DPD("33", "03")) AH("00", "01"), ""},
             {OPTION_HEADER(DPD("3c", "04")) "2c 00 0104 00000000" FRAGMENT("0008", "02"), ""},
             {FROM(a) MULTICAST4("0001", "6000", "40", "11") UDP, ""},
             {FROM(a) MULTICAST4("0002", "4001", "40", "11") UDP, ""},
             /* These are in order: H-DPD has no table 2, and a snapshot length is no fault. */
             {OPTION_HEADER(HASH_ASSIST("2c", "01")) FRAGMENT("0001", "03"), ""},
             {OPTION_HEADER(HASH_ASSIST("32", "01")) ESP("00", "02"), ""},
             {FROM(a) MULTICAST4("0003", "4000", "40", "11") UDP, ""},
             {WITH_OPTION("00 0804 00 12|3456"), ""}, {WITH_OPTION("00 08|04 00 123456"), ""}));
    assert_fields(capture, UNMARKED_TOO "-Y 'smf && !smf.malformed && !smf.forbidden'",
                  "frame.number smf.flood", "16|0\n17|1\n18|2\n19|\n20|\n");
    g_autofree char *printed =
        tshark_with_plugin(capture, UNMARKED_TOO "-Y '!smf.flood' -Tfields -e _ws.expert.message");
    g_auto(GStrv) lines = g_strsplit(printed, "\n", 0);
    const char *const *expected = STRINGS(
        MALFORMED "TidLen must be 0", MALFORMED "TidLen must be 3", MALFORMED "TidLen must be 15",
        MALFORMED "the TaggerId runs past", MALFORMED "it has no identifier",
        MALFORMED "it has no identifier", MALFORMED "it has no identifier",
        MALFORMED "the hop-by-hop header ends", MALFORMED "the packet ends",
        FORBIDDEN "an I-DPD option and a Fragment", FORBIDDEN "an I-DPD option and an IPsec",
        FORBIDDEN "an I-DPD option and an IPsec", FORBIDDEN "an I-DPD option and a Fragment",
        FORBIDDEN "DF and MF", FORBIDDEN "DF and a fragment offset");
    g_assert_cmpuint(g_strv_length(lines), ==, 18);
    for (int i = 0; expected[i]; i++) {
        assert_contains(lines[i], expected[i]);
    }
}

static void test_other_option_type(void)
{
    rows_check(LINK_ETHERNET, "-o smf.option_type:2",
               "smf.option.type smf.flood ipv6.opt.smf_dpd.hash_bit ipv6.opt.smf_dpd.tid_type "
               "ipv6.opt.smf_dpd.tid_len ipv6.opt.smf_dpd.tagger_id ipv6.opt.smf_dpd.ident "
               "ipv6.opt.smf_dpd.hav",
               ROWS({WITH_OPTION("00 0204 11 abcd 07"), "2|0|0|1|1|abcd|07"},
                    {WITH_OPTION("00 0204 80 000001"), "2|1|1|||||80000001"},
                    {WITH_OPTION("00 0804 00 123456"), "||0|0|0||123456"}));
}

static void test_impossible_option_type(void)
{
    const char *script = SOURCE_DIR "/scripts/tshark-dff";
    const char *capture = rows_capture(LINK_ETHERNET, ROWS({FROM(a) MARKED("40", "01"), ""}));
    g_autoptr(SupportRun) run =
        SUPPORT_RUN(script, "-r", capture, "-o", "smf.option_type:1", "-Tfields", "-esmf.flood");
    assert_contains(run->err, "smf.option_type is 1, but it must be from 2 to 255");
    g_assert_cmpstr(run->out, ==, "0\n");
}

#define QUOTED(packet) ETHERNET("86dd") PACKET6("40", "3a", ADDRESS_7) "0402 0000 0000002a" packet

/* Tables 3 and 5. */
static const Row unmarked[] = {
    {FROM(a) MULTICAST6("40", "2c") FRAGMENT("0001", "07"), "0|0|fragment|0x7 offset 0"},
    {FROM(a) MULTICAST6("40", "2c") FRAGMENT("0009", "07"), "1|0|fragment|0x7 offset 8"},
    {FROM(b) MULTICAST6("3f", "2c") FRAGMENT("0001", "07"), "0|1|fragment|0x7 offset 0"},
    {FROM(b) MULTICAST6("3f", "2c") FRAGMENT("0001", "07"), "0|1|fragment|0x7 offset 0|1"},
    {FROM(a) MULTICAST6("40", "32") ESP("00", "09"), "2|0|ipsec|ESP SPI 0x00000100 sequence 9"},
    {FROM(a) MULTICAST6("40", "33") AH("00", "09"), "3|0|ipsec|AH SPI 0x00000100 sequence 9"},
    {FROM(b) MULTICAST6("3f", "32") ESP("00", "09"), "2|1|ipsec|ESP SPI 0x00000100 sequence 9"},
    {FROM(a) MULTICAST6("40", "11") UDP, "4|0|hash"},
    {FROM(a) MULTICAST6("40", "11") OTHER_UDP, "5|0|hash"},
    /* Traffic Class and Flow Label may change on the way. */
    {FROM(b) "86dd 6fffffff" IPV6_LENGTH "11 3f" ADDRESS_1 GROUP UDP, "4|1|hash"},
    {FROM(a) MULTICAST4("0007", "2001", "40", "11") UDP, "6|0|fragment|0x7 offset 8"},
    {FROM(b) MULTICAST4("0007", "2001", "3f", "11") UDP, "6|1|fragment|0x7 offset 8"},
    {FROM(a) MULTICAST4("0008", "4000", "40", "32") ESP("01", "09"),
     "7|0|ipsec|ESP SPI 0x00000101 sequence 9"},
    {FROM(a) MULTICAST4("0009", "0000", "40", "11") UDP, "8|0|hash"},
    /* With Ethernet's padding. */
    {FROM(b) "0800 4500 001e 0009 0000 3f11 0000 c0000201 e00001ba" UDP
             "00000000000000000000000000000000",
     "8|1|hash"},
    {FROM(b) MULTICAST4("0009", "0000", "3d", "11") UDP, "8|1|hash||1"},
    /* The source sends the same again, which is no relay's fault. */
    {FROM(a) MULTICAST4("0009", "0000", "40", "11") UDP, "9|0|hash|||1"},
    {FROM(a) MULTICAST4("000a", "0000", "40", "11") UDP, "10|0|hash"},
    {FROM(a) MULTICAST4("000a", "0000", "40", "11") "f0b0 f0b1 000a beef|6869", "||hash"},
    /* Link-local groups, unicast and quotations are not SMF's. */
    {FROM(a) "86dd" PACKET6("ff", "11", ALL_NODES) UDP, ""},
    {FROM(a) "0800 4500 001e 0000 0000 ff11 0000 c0000201 e00000fb" UDP, ""},
    {ETHERNET("0800") IPV4("001e", "11") UDP, ""},
    {QUOTED(PACKET6("40", "11", GROUP) UDP), ""},
    {QUOTED(PACKET6("40", "00", GROUP) DPD("11", "01") UDP), ""},
    {FROM(a) "86dd" PACKET6("01", "00", ALL_NODES) "11 00 05020000 0100" UDP, ""},
    {NULL, NULL},
};

static void test_unmarked(void)
{
    const char *fields = "smf.flood smf.relay_count smf.identified_by smf.identifier "
                         "smf.analysis.relayed_twice smf.analysis.sent_again";
    rows_check(LINK_ETHERNET, UNMARKED_TOO, fields, unmarked);
    rows_check(LINK_ETHERNET, UNMARKED_TOO "-2", fields, unmarked);
}

static void check_no_smf(const Row *rows, const char *options)
{
    const char *capture = rows_capture(LINK_ETHERNET, rows);
    g_autofree char *all = g_strconcat("-PV ", options, NULL);
    g_autofree char *ours = tshark_with_plugin(capture, all);
    assert_contains(ours, "ipv6.hopopts");
    assert_lacks(ours, "Simplified");
    assert_lacks(ours, ":smf");
    assert_lacks(ours, "[SMF");
}

static void test_left_alone(void)
{
    check_no_smf(unmarked, "");
    check_no_smf(ROWS({FROM(a) MARKED("40", "01"), ""}, {FROM(a) MULTICAST6("40", "11") UDP, ""}),
                 UNMARKED_TOO "--disable-protocol smf");
}

static void test_beside_dff(void)
{
    rows_check(
        LINK_ETHERNET, "-o smf.analyze:FALSE", "frame.protocols dff.seq smf.identifier smf.flood",
        ROWS({FROM(a) MARKED("40", "01"), "eth:ethertype:ipv6:ipv6.hopopts:udp:data:smf||000001"},
             {WITH_OPTION("01 0804 00 000002 ee03 00 1234 010100"),
              "eth:ethertype:ipv6:ipv6.hopopts:udp:data:dff:smf|4660|000002"}));
}

int main(int argc, char **argv)
{
    tshark_test_init(&argc, &argv);
    g_test_add_func("/smf/option", test_option);
    g_test_add_func("/smf/faults", test_faults);
    g_test_add_func("/smf/other-option-type", test_other_option_type);
    g_test_add_func("/smf/impossible-option-type", test_impossible_option_type);
    g_test_add_func("/smf/unmarked", test_unmarked);
    g_test_add_func("/smf/left-alone", test_left_alone);
    g_test_add_func("/smf/beside-dff", test_beside_dff);
    return g_test_run();
}
