/* PPP, PPPoE, PPI, exported PDUs, page switches and A-MSDUs. */
#include "reading.h"

#define WIFI(qos) "8800 0000 020000000004 020000000002 0200000000aa 3012" qos
#define SNAP "aaaa 03 000000 86dd "
#define BY_WIFI "by 02:00:00:00:00:02>02:00:00:00:00:04 291 "
#define SUBFRAME(sender) "020000000004 0200000000" sender "0042" SNAP ROUTE_OVER
#define PPI_WIFI(flags) "0000 2000 69000000 0200 1400 0000000000000000" flags "00000000000000000000"
#define PDU(length, name) "000c" length name "0000 0000"
#define DAMAGED "unread: that the file marks as damaged"

static void test_point_to_point(void)
{
    static const FrameCase cases[] = {
        {LINK_PPP, "ff03 0057" ROUTE_OVER, ROUTE_PACKET BY_NOBODY "hi"},
        {LINK_PPP, "57" ROUTE_OVER, ROUTE_PACKET BY_NOBODY "hi"},
        {LINK_PPP, "ff03 c021 09010004", "ARP or other protocols that are not IP"},
        {LINK_ETHERNET, ETHERNET("8864") "1100 000c 003c 0057" ROUTE_OVER,
         ROUTE_PACKET BY_ETHERNET "hi"},
        {LINK_ETHERNET, ETHERNET("8100") "0007 8864 1100 000c 003b 57" ROUTE_OVER,
         ROUTE_PACKET BY_ETHERNET "hi"},
        {LINK_ETHERNET, ETHERNET("8864") "1100|000c", CUT},
    };
    CHECK_CASES(cases, NULL);
}

static void test_ppi(void)
{
    static const FrameCase cases[] = {
        {LINK_PPI, "0000 0800 69000000" WIFI("0000") SNAP ROUTE_OVER, ROUTE_PACKET BY_WIFI "hi"},
        {LINK_PPI, "0000 0800 e6000000" MAC MESH_UNDER, MESH_HOP},
        {LINK_PPI, PPI_WIFI("0100") "{" WIFI("0000") "aaaa 03 000000 a0ed" MESH_UNDER "}",
         MESH_PACKET BY_WIFI "hi"},
        {LINK_PPI, PPI_WIFI("0500") WIFI("0000") SNAP ROUTE_OVER "00000000", DAMAGED},
        {LINK_PPI, "0000 0800 0a000000 50", "unread: of a link type that is not read"},
        {LINK_PPI, "0000 ff00 69000000", BROKEN},
    };
    CHECK_CASES(cases, NULL);
}

static void test_exported_pdus(void)
{
    static const FrameCase cases[] = {
        {LINK_EXPORTED, PDU("000c", "7770616e5f6e6f6663730000") MAC MESH_UNDER,
         MESH_HOP}, /* wpan_nofcs */
        {LINK_EXPORTED, "001e 0004 00000007" PDU("0004", "7770616e") "[" MAC MESH_UNDER "]",
         MESH_HOP},                                                                       /* wpan */
        {LINK_EXPORTED, PDU("0004", "69707636") ROUTE_OVER, ROUTE_PACKET BY_NOBODY "hi"}, /* ipv6 */
        {LINK_EXPORTED, PDU("0004", "68747470") "4745",
         "unread: of a link type that is not read"}, /* http */
        {LINK_EXPORTED, "000c 0004 7770", BROKEN},
    };
    CHECK_CASES(cases, NULL);
}

static void test_page_switches(void)
{
    static const FrameCase cases[] = {
        {LINK_WPAN, MAC "f0" COMPRESSED, LOCAL_HOP},
        {LINK_WPAN, MAC "f0" MESH_UNDER, MESH_HOP},
        {LINK_WPAN, MAC "f1 8305 01 f0 41" ROUTE_OVER, ROUTE_PACKET BY_MAC "hi"},
        {LINK_WPAN, MAC "c0c8 0007 f0" COMPRESSED, LOCAL_PACKET BY_MAC "unknown"},
        {LINK_WPAN, MAC "f2" COMPRESSED, FOREIGN},
    };
    CHECK_CASES(cases, NULL);
}

static void test_each_packet_of_an_a_msdu(void)
{
    /* The first subframe has 23 octets, and so one of padding. */
    g_autoptr(CaptureReader) reader = reader_of(
        CAPTURE(LINK_WIFI,
                WIFI("8000") "020000000004 020000000001 0009 aaaa 03 000000 0806 00 00" SUBFRAME(
                    "02") SUBFRAME("03"),
                WIFI("0000") SNAP ROUTE_OVER),
        NULL);
    static const struct {
        guint64 frame;
        SniffedKind kind;
        uint8_t sender;
    } expected[] = {
        {1, SNIFFED_OTHER, 1}, {1, SNIFFED_HOP, 2}, {1, SNIFFED_HOP, 3}, {2, SNIFFED_HOP, 2}};
    CaptureFrame frame;
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        g_assert_true(capture_reader_next(reader, &frame));
        g_assert_cmpuint(frame.sniffed.hop.frame, ==, expected[i].frame);
        g_assert_cmpint(frame.sniffed.kind, ==, expected[i].kind);
        g_assert_cmpuint(frame.sniffed.hop.sender.octets[5], ==, expected[i].sender);
        g_assert_cmpint(frame.sniffed.hop.mac_sequence, ==, 291);
    }
    g_assert_false(capture_reader_next(reader, &frame));

    check_capture(CAPTURE(LINK_WIFI, WIFI("8000") SUBFRAME("02") "020000000004 02|0000000003 0042"),
                  NULL, ROUTE_PACKET BY_WIFI "hi\n" CUT, NULL);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/wrappers/point-to-point", test_point_to_point);
    g_test_add_func("/wrappers/ppi", test_ppi);
    g_test_add_func("/wrappers/exported-pdus", test_exported_pdus);
    g_test_add_func("/wrappers/page-switches", test_page_switches);
    g_test_add_func("/wrappers/a-msdu", test_each_packet_of_an_a_msdu);
    return g_test_run();
}
