/* Headers that are wrong, and headers that the capture cut short. */
#include "frames.h"
#include "tshark.h"

#define EXPERT_FIELDS                                                                              \
    "dff.seq dff.malformed dff.flags.reserved.set dff.version.unknown dff.option.length.erratum"

static void test_reserved_bits_and_versions(void)
{
    const char *capture =
        CAPTURE(LINK_WPAN, MAC MESH "43 30 0001" IPHC_UDP, MAC MESH "43 01 0002" IPHC_UDP,
                MAC MESH "43 40 0003" IPHC_UDP, MAC MESH "43 cf 0004" IPHC_UDP,
                MAC "41" WITH_OPTIONS("ee03 30 0005 00"), MAC "41" WITH_OPTIONS("ee03 08 0006 00"),
                MAC "41" WITH_OPTIONS("ee03 80 0007 00"));
    assert_fields(capture, "", EXPERT_FIELDS " udp.dstport",
                  "1|||||61617\n2||1|||61617\n3|||1||61617\n4|||1||61617\n"
                  "5|||||61617\n6||1|||61617\n7|||1||61617\n");

    g_autofree char *summary = tshark_with_plugin(capture, NO_ANALYSIS " -q -z expert");
    assert_contains(summary, "Warns (5)");
    assert_contains(summary, "DFF  Reserved bits are not zero");
    assert_contains(summary, "DFF  Version is not 0");
}

static void test_option_length_2(void)
{
    const char *capture = CAPTURE(LINK_IPV6, WITH_OPTIONS("ee02 20 1234 00"));
    assert_fields(capture, "", EXPERT_FIELDS " dff.flags.dup udp.dstport", "4660||||1|1|61617\n");

    g_autofree char *summary = tshark_with_plugin(capture, "-q -z expert");
    assert_contains(summary, "DFF  Option length is 2: RFC 6971 erratum 3937");
}

static void test_malformed_mesh_under(void)
{
    const char *capture = CAPTURE(LINK_WPAN, MAC MESH "43", MAC MESH "43 20 12");
    assert_fields(capture, "", EXPERT_FIELDS " dff.originator _ws.expert.message",
                  "|1||||0x0010|Malformed DFF header: the frame ends inside it\n"
                  "|1||||0x0010|Malformed DFF header: the frame ends inside it\n");

    g_autofree char *columns = tshark_with_plugin(capture, "");
    assert_contains(columns, "[Malformed DFF]\n");
}

static void test_malformed_route_over(void)
{
    const char *capture =
        CAPTURE(LINK_IPV6, WITH_OPTIONS("ee00 01020000"), WITH_OPTIONS("ee04 00 1234 00"),
                WITH_OPTIONS("0100 ee03 00 12"), WITH_OPTIONS("0103000000 ee"),
                IPV6("0005", "00") "11 00 ee03 00");
    assert_fields(capture, "", EXPERT_FIELDS " dff.option.length dff.hop_limit",
                  "|1||||0|64\n|1||||4|64\n|1||||3|64\n|1|||||64\n|1||||3|64\n");

    g_autofree char *details = tshark_with_plugin(capture, "-P -V");
    assert_contains(details, "Malformed DFF header: the option length is 0, not 3");
    assert_contains(details, "Malformed DFF header: the option length is 4, not 3");
    assert_contains(details, "Malformed DFF header: the hop-by-hop header ends inside it");
    assert_contains(details, "Malformed DFF header: the packet ends inside it");
    assert_contains(details, "Len=2 [Malformed DFF]\n");
}

/*
 * Cuts a sound frame after each of its octets. DFF must show from the header's first octet on, its
 * sequence number from the last, and nothing may be called malformed.
 */
static void check_every_snapshot(LinkType link, const char *frame, gsize header, gsize size)
{
    g_autoptr(GString) hex = g_string_new(frame);
    g_string_replace(hex, " ", "", 0);
    g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) expected = g_string_new("");
    for (gsize kept = header; kept < hex->len / 2; kept++) {
        g_ptr_array_add(frames,
                        g_strdup_printf("%.*s|%s", (int)kept * 2, hex->str, hex->str + kept * 2));
        g_string_append_printf(expected, "%s|%s|\n", kept > header ? "64" : "",
                               kept >= header + size ? "4660" : "");
    }
    g_ptr_array_add(frames, NULL);
    const char *capture = capture_write(link, (const char *const *)frames->pdata);
    assert_fields(capture, "", "dff.hop_limit dff.seq dff.malformed", expected->str);

    g_autofree char *columns = tshark_with_plugin(capture, "-Y 'dff && !udp'");
    g_auto(GStrv) lines = g_strsplit(g_strchomp(columns), "\n", 0);
    g_assert_cmpuint(g_strv_length(lines), >=, size);
    for (char **line = lines; *line; line++) {
        assert_contains(*line, "[Packet size limited during capture]");
        assert_lacks(*line, "Malformed");
    }
}

static void test_cut_mesh_under(void)
{
    check_every_snapshot(LINK_WPAN, MAC MESH DFF "41" IPV6("000a", "11") UDP, 15, 4);
    check_every_snapshot(LINK_WPAN, MAC MESH_UNDER, 15, 4);
}

static void test_cut_after_short_hops_left(void)
{
    const char *capture = CAPTURE(LINK_WPAN, MAC "b5 0010 0a0b 43 00|1234" IPHC_UDP,
                                  MAC "b5 0010 0a0b" DFF "|" IPHC_UDP);
    assert_fields(capture, "", "dff.hop_limit dff.seq dff.malformed", "5||\n5|4660|\n");
}

static void test_cut_route_over(void)
{
    check_every_snapshot(LINK_IPV6, ROUTE_OVER, 42, 5);
}

int main(int argc, char **argv)
{
    tshark_test_init(&argc, &argv);
    g_test_add_func("/expert/reserved-bits-and-versions", test_reserved_bits_and_versions);
    g_test_add_func("/expert/option-length-2", test_option_length_2);
    g_test_add_func("/expert/malformed-mesh-under", test_malformed_mesh_under);
    g_test_add_func("/expert/malformed-route-over", test_malformed_route_over);
    g_test_add_func("/snapshot/mesh-under", test_cut_mesh_under);
    g_test_add_func("/snapshot/short-hops-left", test_cut_after_short_hops_left);
    g_test_add_func("/snapshot/route-over", test_cut_route_over);
    return g_test_run();
}
