/* The DFF header in each mode, and what only looks like one. */
#include "reading.h"

#define SHORT_MESH "b5 0010 0a0b "
#define WITH_OPTIONS(options) IPV6("0012", "00") "11 00 " options " " UDP
#define PLAIN_MESH "6LoWPAN with a mesh header but no DFF header"
#define ENDS_EARLY "unread: malformed: the packet ends inside the DFF header"
#define LATER_FRAGMENT "fragments after the first"
#define BAD_COMPRESSION "unread: with 6LoWPAN compression that is broken or not read"

static void test_mesh_under(void)
{
    static const FrameCase cases[] = {
        {LINK_WPAN, MAC MESH_UNDER, MESH_HOP},
        {LINK_WPAN, MAC MESH "43 20 1234" IPHC_UDP, MESH_PACKET "dup " BY_MAC "hi"},
        {LINK_WPAN, MAC MESH "43 10 1234" IPHC_UDP, MESH_PACKET "ret " BY_MAC "hi"},
        {LINK_WPAN, MAC MESH "43 45 1234" IPHC_UDP,
         MESH_PACKET "version 1 reserved 5 " BY_MAC "hi"},
        {LINK_WPAN, MAC SHORT_MESH DFF IPHC_UDP, "mesh 0x0010>0x0a0b 4660 5 short " BY_MAC "hi"},
        {LINK_WPAN, MAC "9f 40 1112131415161718 0a0b" DFF IPHC_UDP,
         "mesh 11:12:13:14:15:16:17:18>0x0a0b 4660 64 " BY_MAC "hi"},
        {LINK_WPAN, MAC MESH DFF "e050 0007 05 0102", MESH_PACKET BY_MAC "other"}, /* a fragment */
        {LINK_WPAN, MAC MESH DFF "|" IPHC_UDP, MESH_PACKET BY_MAC "unknown"},
        {LINK_WPAN_FCS, "[" MAC MESH_UNDER "|]", MESH_HOP},
        {LINK_WPAN, MAC MESH "43 00 12|34" IPHC_UDP, CUT},
        {LINK_WPAN, MAC MESH "|" DFF IPHC_UDP, CUT},
        {LINK_WPAN, MAC MESH "43 00 12", ENDS_EARLY},
        {LINK_WPAN, MAC MESH IPHC_UDP, PLAIN_MESH},
    };
    CHECK_CASES(cases, NULL);
}

static void test_lookalikes(void)
{
    static const FrameCase cases[] = {
        {LINK_WPAN, MAC "4802 0000 0201 1e 43 00 1234", FOREIGN},
        /* Green Power's frame control, 0x8c, reads as a mesh header with two EUI-64s. */
        {LINK_WPAN, "0108 2a ffff ffff 8c 3011223344000000 0000000000000000" DFF IPHC_UDP, FOREIGN},
        {LINK_WPAN, "4198 2a cdab ffff 0201" SHORT_MESH DFF IPHC_UDP, FOREIGN},
        {LINK_WPAN, MAC SHORT_MESH DFF "0102", FOREIGN},
        {LINK_WPAN, MAC SHORT_MESH "43 00", FOREIGN},
        {LINK_WPAN, MAC DFF IPHC_UDP, FOREIGN},
        {LINK_WPAN, MAC SHORT_MESH "e050 4300 05 1234", LATER_FRAGMENT}, /* as Thread sends */
        {LINK_WPAN, MAC IPHC_UDP, "6LoWPAN without DFF"},
        {LINK_IPV6, WITH_OPTIONS("6304 ee03 0000"), "IPv6 without DFF"},
        {LINK_IPV6, IPV6("0012", "3c") "11 00" OPTION "00" UDP, "IPv6 without DFF"},
    };
    CHECK_CASES(cases, NULL);
}

static void test_draft_03(void)
{
    static const FrameCase own_dispatch[] = {
        {LINK_WPAN, MAC MESH "47 9234" IPHC_UDP, MESH_PACKET "dup draft " BY_MAC "hi"},
        {LINK_WPAN, MAC MESH_UNDER, MESH_HOP},
        {LINK_WPAN, MAC COMPRESSED, LOCAL_HOP},
    };
    static const FrameCase same_dispatch[] = {
        {LINK_WPAN, MAC MESH "43 5234" IPHC_UDP, MESH_PACKET "ret draft " BY_MAC "hi"},
        {LINK_WPAN, MAC MESH "47 9234" IPHC_UDP,
         "unread: with an unknown dispatch after the mesh header"},
    };
    CaptureSettings settings = {.profile = DFF_PROFILE_DRAFT03, .dispatch = 0x47};
    CHECK_CASES(own_dispatch, &settings);
    settings.dispatch = DFF_DISPATCH;
    CHECK_CASES(same_dispatch, &settings);
}

static void test_route_over(void)
{
    static const FrameCase cases[] = {
        {LINK_IPV6, WITH_OPTIONS("00 ee03 30 1234"), ROUTE_PACKET "dup ret " BY_NOBODY "hi"},
        {LINK_IPV6, WITH_OPTIONS("ee02 00 1234 00"), ROUTE_PACKET "length-2 " BY_NOBODY "hi"},
        {LINK_IPV6, IPV6("001a", "00") "11 01 6304 00000000" OPTION "0101 00" UDP,
         ROUTE_PACKET BY_NOBODY "hi"},
        {LINK_IPV6, IPV6("0012", "00") "11 00" OPTION "|00" UDP, ROUTE_PACKET BY_NOBODY "unknown"},
        {LINK_IPV6, IPV6("0012", "00") "11 00 ee03 00 12|34 00" UDP, CUT},
        {LINK_IPV6, WITH_OPTIONS("ee04 00 1234 00"),
         "unread: malformed: the DFF option's length is neither 3 nor 2"},
        {LINK_IPV6, WITH_OPTIONS("0100 ee03 00 12"),
         "unread: malformed: the DFF option runs past the hop-by-hop header"},
        {LINK_IPV6, IPV6("0005", "00") "11 00" OPTION "00" UDP, ENDS_EARLY},
    };
    CHECK_CASES(cases, NULL);
}

static void test_only_the_outermost_header_counts(void)
{
    static const FrameCase cases[] = {
        {LINK_IPV6, IPV6("0042", "3a") "0402 0000 0000002a" ROUTE_OVER,
         "ICMPv6 errors that quote a DFF packet"},
        {LINK_IPV6, IPV6("004a", "00") "3a 00 ee03 00 0001 00  0300 0000 00000000" ROUTE_OVER,
         "route 2001:db8::1>2001:db8::7 1 64 " BY_NOBODY "other"},
        {LINK_IPV6, IPV6("0042", "00") "29 00 ee03 00 0002 00" ROUTE_OVER,
         "route 2001:db8::1>2001:db8::7 2 64 " BY_NOBODY "other"},
        {LINK_WPAN, MAC MESH DFF COMPRESSED, MESH_PACKET BY_MAC "other"},
    };
    CHECK_CASES(cases, NULL);
}

static void test_route_over_in_6lowpan(void)
{
    static const FrameCase cases[] = {
        {LINK_WPAN, MAC "41" ROUTE_OVER, ROUTE_PACKET BY_MAC "hi"},
        {LINK_WPAN, MAC "7a33 00 11 00" OPTION "00" UDP, LOCAL_HOP},
        {LINK_WPAN, MAC "7e33 e0 11 06" OPTION "00" UDP, LOCAL_HOP},
        {LINK_WPAN, MAC "7e33" NHC_OPTION "|" NHC_UDP, LOCAL_PACKET BY_MAC "unknown"},
        {LINK_WPAN, MAC "7e33 f3|01 beef 6869", "6LoWPAN without DFF"},
        {LINK_WPAN, MAC "7e33 e1 20" OPTION, BAD_COMPRESSION},
        {LINK_WPAN, MAC "42 f8 40 00 11 00" OPTION "00" UDP, BAD_COMPRESSION}, /* HC1 */
        /* The elided addresses are the mesh header's. */
        {LINK_WPAN, MAC MESH COMPRESSED,
         "route fe80::ff:fe00:10>fe80::ff:fe00:a0b 4660 64 " BY_MAC "hi"},
        /* RFC 8138: page 1, RPL's packet information, and an elective header */
        {LINK_WPAN, MAC "f1 83 05 01 a1 07 00" COMPRESSED, LOCAL_HOP},
    };
    CHECK_CASES(cases, NULL);
}

static void test_fragments(void)
{
    static const FrameCase cases[] = {
        {LINK_WPAN, MAC "c0c8 0007" COMPRESSED, LOCAL_PACKET BY_MAC "unknown"},
        {LINK_WPAN, MAC "c03a 0007" COMPRESSED, LOCAL_PACKET BY_MAC "unknown"}, /* all 58 octets */
        {LINK_WPAN, MAC "c03a 0007 41" IPV6("0012", "00") "11 00" OPTION "00",
         ROUTE_PACKET BY_MAC "unknown"},
        {LINK_WPAN, MAC "c03a 0007 41" IPV6("0012", "00"), CUT},
        {LINK_WPAN, MAC "e03a 0007 06" UDP, LATER_FRAGMENT},
        /* RFC 8931: the first of a datagram of 100 compressed octets, then the second */
        {LINK_WPAN, MAC "e8 07 000f 0064" COMPRESSED, LOCAL_PACKET BY_MAC "unknown"},
        {LINK_WPAN, MAC "e8 07 040f 000f" COMPRESSED, LATER_FRAGMENT},
    };
    CHECK_CASES(cases, NULL);
}

/* Contexts 1 and 2, each before the 16-bit address from the MAC header. */
#define STATEFUL "7ef7 12 " NHC_OPTION

static void test_contexts(void)
{
    CaptureSettings settings = {.dispatch = DFF_DISPATCH};
    g_assert_true(wire_address_parse("2001:db8:1::", true, &settings.contexts[1].prefix));
    g_assert_true(wire_address_parse("2001:db8:2::", true, &settings.contexts[2].prefix));
    settings.contexts[1].prefix_bits = settings.contexts[2].prefix_bits = 64;
    const char *path = CAPTURE(LINK_WPAN, MAC STATEFUL NHC_UDP, MAC STATEFUL "f7 01 6869");

    g_autoptr(CaptureReader) told = reader_of(path, &settings);
    g_autofree char *told_lines = read_lines(told);
    g_autofree char *told_notes = read_notes(told);
    g_assert_cmpstr(told_lines, ==,
                    "route 2001:db8:1::ff:fe00:102>2001:db8:2::ff:fe00:304 4660 64 " BY_MAC "hi\n"
                    "route 2001:db8:1::ff:fe00:102>2001:db8:2::ff:fe00:304 4660 64 " BY_MAC
                    "other");
    g_assert_cmpstr(told_notes, ==, "");

    /* Without the prefixes the elided checksum cannot be rebuilt, so the payload is not known. */
    g_autoptr(CaptureReader) untold = reader_of(path, NULL);
    g_autofree char *lines = read_lines(untold);
    g_autofree char *notes = read_notes(untold);
    g_assert_cmpstr(lines, ==,
                    "route ::ff:fe00:102>::ff:fe00:304 4660 64 " BY_MAC "hi\n"
                    "route ::ff:fe00:102>::ff:fe00:304 4660 64 " BY_MAC "unknown");
    assert_contains(notes, "in 2 frames an IPHC context is not known");
}

#define RESPONSE_TO(eui64) "63cc 2a cdab " eui64 " 2827262524232221 02 "
#define RESPONSE RESPONSE_TO("1817161514131211")
#define COMMAND "802.15.4 MAC commands"

static void test_aliases(void)
{
    static const FrameCase cases[] = {
        {LINK_WPAN, RESPONSE "0201 00", "alias 0x0102>11:12:13:14:15:16:17:18"},
        {LINK_WPAN, RESPONSE "0201 01", COMMAND}, /* the PAN is full */
        {LINK_WPAN, RESPONSE "feff 00", COMMAND}, /* "use your EUI-64" */
        {LINK_WPAN, RESPONSE "0201", COMMAND},
        {LINK_WPAN, "6398 2a cdab 0403 0000 02 0201 00", COMMAND},
    };
    CHECK_CASES(cases, NULL);
}

static void test_every_lease_is_given(void)
{
    g_autoptr(CaptureReader) reader = reader_of(
        CAPTURE(LINK_WPAN, RESPONSE "0201 00", RESPONSE_TO("3837363534333231") "0201 00"), NULL);
    g_autofree char *lines = read_lines(reader);
    g_assert_cmpstr(lines, ==,
                    "alias 0x0102>11:12:13:14:15:16:17:18\n"
                    "alias 0x0102>31:32:33:34:35:36:37:38");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/packets/mesh-under", test_mesh_under);
    g_test_add_func("/packets/lookalikes", test_lookalikes);
    g_test_add_func("/packets/draft-03", test_draft_03);
    g_test_add_func("/packets/route-over", test_route_over);
    g_test_add_func("/packets/only-the-outermost", test_only_the_outermost_header_counts);
    g_test_add_func("/packets/route-over-in-6lowpan", test_route_over_in_6lowpan);
    g_test_add_func("/packets/fragments", test_fragments);
    g_test_add_func("/packets/contexts", test_contexts);
    g_test_add_func("/packets/aliases", test_aliases);
    g_test_add_func("/packets/reused-short-address", test_every_lease_is_given);
    return g_test_run();
}
