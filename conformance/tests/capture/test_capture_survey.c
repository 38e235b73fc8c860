/* Files that say the wrong thing of their 802.15.4 frames, and true ones that only look so. */
#include "reading.h"

#define HOP MAC MESH_UNDER
#define KEPT_FCS "the sniffer kept the FCS"
#define KEPT_TI "the sniffer added a TI trailer"

static void test_kept_fcs(void)
{
    check_capture(CAPTURE(LINK_WPAN, "[" HOP "]"), NULL, MESH_HOP, KEPT_FCS);
    check_capture(CAPTURE(LINK_WPAN, "{" HOP "}", "{" ACK "}", "[" ACK "]"), NULL,
                  MESH_HOP "\nack 42\nack 42", KEPT_FCS);
    check_capture(CAPTURE(LINK_WPAN, HOP "1234", HOP "5678", "[" ACK "]", "[" HOP "]", HOP "|0000"),
                  NULL, BAD_FCS "\n" BAD_FCS "\nack 42\n" MESH_HOP "\n" MESH_HOP, KEPT_FCS);
}

static void test_kept_fcs_after_much_damage(void)
{
    const char *frames[304] = {[300] = ("[" ACK "]"), "[0200 2b]", ("[" HOP "]")};
    g_autoptr(GString) lines = g_string_new("");
    for (int i = 0; i < 300; i++) {
        frames[i] = HOP "1234";
        g_string_append(lines, BAD_FCS "\n");
    }
    g_string_append(lines, "ack 42\nack 43\n" MESH_HOP);
    check_capture(capture_of(LINK_WPAN, 0, frames), NULL, lines->str, KEPT_FCS);
}

#define RELAYED(sender, hops, end)                                                                 \
    "4198 2a cdab 0403" sender "01 bf" hops "0010 0a0b" DFF IPHC_UDP end
#define RELAYED_LINE(sender, hops, digest)                                                         \
    "mesh 0x0010>0x0a0b 4660 " hops " by 0x01" sender ">0x0304 42 " digest

static void test_kept_ti_trailer(void)
{
    /* It shows in the length of an ACK, in IPv6's length, or by changing from hop to hop. */
    check_capture(CAPTURE(LINK_WPAN, HOP "d06a", HOP "d0ea", ACK "c8eb"), NULL,
                  BAD_FCS "\n" MESH_HOP "\nack 42", KEPT_TI);
    check_capture(CAPTURE(LINK_WPAN, MAC "41" ROUTE_OVER "d0ea"), NULL, ROUTE_PACKET BY_MAC "hi",
                  KEPT_TI);
    check_capture(CAPTURE(LINK_WPAN, RELAYED("01", "40", "d0ea"), RELAYED("02", "3f", "c1ea"),
                          RELAYED("03", "3e", "d4e9"), RELAYED("04", "3d", "d0ec")),
                  NULL,
                  RELAYED_LINE("01", "64", "hi\n") RELAYED_LINE("02", "63", "hi\n")
                      RELAYED_LINE("03", "62", "hi\n") RELAYED_LINE("04", "61", "hi"),
                  KEPT_TI);
}

static void test_true_files_are_left_alone(void)
{
    /* Payloads that end like a TI trailer, and one router that changes them. */
    check_capture(CAPTURE(LINK_WPAN, RELAYED("01", "40", "d0ea"), RELAYED("02", "3f", "c1ea"),
                          RELAYED("03", "3e", "c1ea"), RELAYED("04", "3d", "c1ea")),
                  NULL,
                  RELAYED_LINE("01", "64", "other\n") RELAYED_LINE("02", "63", "other\n")
                      RELAYED_LINE("03", "62", "other\n") RELAYED_LINE("04", "61", "other"),
                  NULL);
    /* A payload that ends with the frame's CRC by chance, sent twice. */
    check_capture(CAPTURE(LINK_WPAN, "[" HOP "]", "[" HOP "]", ACK), NULL,
                  MESH_PACKET BY_MAC "other\n" MESH_PACKET BY_MAC "other\nack 42", NULL);
    check_capture(CAPTURE(LINK_WPAN, "0000 00 0000"), NULL, "802.15.4 beacons", NULL);
}

/* Table 2a of 802.15.4e-2012: the destination's PAN id alone, or with compression none. */
static void test_pan_ids_of_2012(void)
{
    static const CaptureSettings told = {.dispatch = DFF_DISPATCH, .has_2012_pans = true};
    const char *plain = "01a8 2a cdab 0403 0201" IPHC_UDP;
    check_capture(CAPTURE(LINK_WPAN, plain, "01a8 2a cdab 0403 0201" MESH_UNDER), NULL,
                  "6LoWPAN without DFF\n" MESH_HOP, "are as in 802.15.4e-2012");
    check_capture(CAPTURE(LINK_WPAN_FCS, "[41a8 2a 0403 0201" COMPRESSED "]"), NULL, LOCAL_HOP,
                  "are as in 802.15.4e-2012");
    check_capture(CAPTURE(LINK_WPAN, "01a8 2a cdab 0403 cdab 0201" MESH_UNDER), NULL, MESH_HOP,
                  NULL);
    check_capture(CAPTURE(LINK_WPAN, plain), NULL, FOREIGN, "try --pan-ids-2012");
    check_capture(CAPTURE(LINK_WPAN, plain), &told, "6LoWPAN without DFF", NULL);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/survey/kept-fcs", test_kept_fcs);
    g_test_add_func("/survey/after-much-damage", test_kept_fcs_after_much_damage);
    g_test_add_func("/survey/kept-ti-trailer", test_kept_ti_trailer);
    g_test_add_func("/survey/true-files", test_true_files_are_left_alone);
    g_test_add_func("/survey/pan-ids-of-2012", test_pan_ids_of_2012);
    return g_test_run();
}
