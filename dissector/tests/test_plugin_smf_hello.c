/* SMF_TYPE and SMF_NBR_TYPE, from RFC 6621 tables 14 to 17 and figures 6 to 10. */
#include "loadng_frames.h"
#include "smf_frames.h"

#define ON_PORTS(ports) PACKET6("01", "11", ALL_NODES) ports UDP_LENGTH "beef 00 "
#define MANET ON_PORTS("010d 010d")
/* A HELLO with IPv4 addresses, up to the length of its TLV block. */
#define HELLO_WITH MANET "00 03" MESSAGE_SIZE
/* 192.0.2.1 to 192.0.2.3, up to the length of their TLV block. */
#define NEIGHBORS HELLO_WITH "0000  03 80 03 c00002 01 02 03 "
#define ALL_THREE "192.0.2.1,192.0.2.2,192.0.2.3"
#define NOT_PERMITTED(octets) "A value of " #octets " octets is not permitted: the length must be "
#define RESERVED "Reserved bits are not zero"

static const Row message_tlvs[] = {
    {HELLO_WITH "0002 80 00", "0"},
    {HELLO_WITH "0003 80 80 01", "1|64"},
    {HELLO_WITH "0005 80 90 01 01 00", "1|0"},
    {HELLO_WITH "0005 80 90 02 01 00", "2|0"},
    {HELLO_WITH "0009 01 10 01 64  80 90 03 01 7f", "3|127"},
    {HELLO_WITH "0004 80 90 02 00", "2|64"},
    {HELLO_WITH "0005 80 90 02 01 85", "2|5||" RESERVED},
    {HELLO_WITH "0006 80 90 02 02 0506", "2||0506|" NOT_PERMITTED(2) "0 or 1"},
    {HELLO_WITH "0006 80 90 04 02 0506", "4||0506"},
    {HELLO_WITH "0005 80 90 f0 01 85", "240||85"},
    /* Type 128 is something else in a LOADng RREQ, and in any other message. */
    {MANET RREQ_15, ""},
    {MANET "01 03 000b 0005 80 90 02 01 05", ""},
    {MANET RREQ_15 "00 03 000b 0005 80 90 02 01 05", "2|5"},
    {NULL, NULL},
};

static void test_message_tlv(void)
{
    rows_check(LINK_IPV6, TYPES_15,
               "smf.type.algorithm smf.type.priority smf.tlv.value _ws.expert.message",
               message_tlvs);
}

static void test_names(void)
{
    g_autofree char *printed =
        tshark_with_plugin(rows_capture(LINK_IPV6, message_tlvs), TYPES_15 "-PV -O smf");
    for (const char *const *text =
             STRINGS("[SMF CF]", "[SMF S-MPR Priority=64 (default)]",
                     "[SMF S-MPR Priority=0 (NEVER)]", "[SMF E-CDS Priority=0]",
                     "SMF_TYPE: MPR-CDS, Priority: 127 (ALWAYS)", "Algorithm: Unassigned (4)",
                     "Algorithm: Experimental (240)", "Hops=2 [SMF E-CDS Priority=5]");
         *text; text++) {
        assert_contains(printed, *text);
    }
}

static void test_address_tlv(void)
{
    rows_check(LINK_IPV6, "",
               "smf.nbr_type.algorithm smf.nbr_type.addr smf.nbr_type.priority smf.nbr_type.mpr "
               "_ws.expert.message",
               ROWS({NEIGHBORS "0003 80 80 02", "2|" ALL_THREE "|64,64,64"},
                    {NEIGHBORS "0005 80 90 02 01 07", "2|" ALL_THREE "|7,7,7"},
                    {NEIGHBORS "0008 80 b4 02 01 02 02 097f", "2|192.0.2.2,192.0.2.3|9,127"},
                    {NEIGHBORS "0003 80 80 01", "1|" ALL_THREE "||0,0,0"},
                    {NEIGHBORS "0006 80 d0 01 01 01 80", "1|192.0.2.2||1"},
                    {NEIGHBORS "0007 80 94 03 03 800080", "3|" ALL_THREE "||1,0,1"},
                    {NEIGHBORS "0006 80 d0 01 00 01 81", "1|192.0.2.1||1|" RESERVED},
                    {NEIGHBORS "0002 80 00", "0|" ALL_THREE},
                    {NEIGHBORS "0006 80 90 02 02 0102",
                     "2|" ALL_THREE "|||" NOT_PERMITTED(2) "0, 1 or one for each address"},
                    {NEIGHBORS "0007 80 90 01 03 800080",
                     "1|" ALL_THREE "|||" NOT_PERMITTED(3) "0 or 1 without the multivalue flag"},
                    {NEIGHBORS "0008 80 c0 02 00  80 c0 02 03",
                     "2|192.0.2.1|64||Malformed HELLO: a TLV's index is outside its address block"},
                    {NEIGHBORS "0008 80 c0 02 00  80 c0|02 01", "2|192.0.2.1|64"},
                    /* IPv6, with a head and a tail of zeros. */
                    {MANET "00 0f" MESSAGE_SIZE "0000  02 a0 04 20010db8 0b 01 02  0003 80 80 02",
                     "2|2001:db8:100::,2001:db8:200::|64,64"}));
}

/* 17 TLVs about 255 addresses each, on a port that Decode As gives to packetbb. */
static void test_many_neighbors(void)
{
    g_autoptr(GString) frame =
        g_string_new(ON_PORTS("1234 1234") "00 03" MESSAGE_SIZE "0000  ff 20 04  0022");
    for (int i = 0; i < 17; i++) {
        g_string_append(frame, "8000");
    }
    rows_check(LINK_IPV6, "-d udp.port==4660,packetbb -Y 'count(smf.nbr_type.addr) == 4096'",
               "smf.tlv.too_many", ROWS({frame->str, "1"}));
}

int main(int argc, char **argv)
{
    tshark_test_init(&argc, &argv);
    g_test_add_func("/hello/message-tlv", test_message_tlv);
    g_test_add_func("/hello/names", test_names);
    g_test_add_func("/hello/address-tlv", test_address_tlv);
    g_test_add_func("/hello/many-neighbors", test_many_neighbors);
    return g_test_run();
}
