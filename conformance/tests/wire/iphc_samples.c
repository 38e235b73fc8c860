#include "iphc_samples.h"

#include "fixtures.h"

#define NODE_1 "fe80::ff:fe00:1"
#define NODE_2 "fe80::ff:fe00:2"
#define GLOBAL_A "20010db8 00000000 00000000 0000000a"
#define GLOBAL_B "20010db8 00000000 00000000 0000000b"
#define EMPTY "60000000 0000 3b 40" /* No Next Header, hop limit 64 */

/* bb09 is the checksum of "hi" from NODE_1, port f0b0, to NODE_2, port f0b1. */
const IphcSample iphc_samples[] = {
    {"tf-00", true, "6233 6e0abcde 3b", "6b9abcde 0000 3b 40", NODE_1, NODE_2, "", ""},
    {"tf-01", true, "6a33 8abcde 3b", "602abcde 0000 3b 40", NODE_1, NODE_2, "", ""},
    {"tf-10", true, "7233 6e 3b", "6b900000 0000 3b 40", NODE_1, NODE_2, "", ""},
    {"all-elided", true, "7a33 3b", EMPTY, NODE_1, NODE_2, "", ""},
    {"hlim-00", true, "7833 3b 07", "60000000 0000 3b 07", NODE_1, NODE_2, "", ""},
    {"hlim-01", true, "7933 3b", "60000000 0000 3b 01", NODE_1, NODE_2, "", ""},
    {"hlim-11", true, "7b33 3b", "60000000 0000 3b ff", NODE_1, NODE_2, "", ""},

    {"stateless-128", true, "7a00 3b" GLOBAL_A GLOBAL_B, EMPTY, "2001:db8::a", "2001:db8::b", "",
     ""},
    {"stateless-64", true, "7a11 3b 0001000200030004 0005000600070008", EMPTY, "fe80::1:2:3:4",
     "fe80::5:6:7:8", "", ""},
    {"stateless-16", true, "7a22 3b 1234 5678", EMPTY, "fe80::ff:fe00:1234", "fe80::ff:fe00:5678",
     "", ""},
    /* RFC 4944 section 10. In the last, the flow label and a port share an octet. */
    {"hc1-in-line", false, "4208 40" GLOBAL_A GLOBAL_B "3b", EMPTY, "2001:db8::a", "2001:db8::b",
     "", ""},
    {"hc1-udp", false, "42abe0 40 000000fffe000001 000000fffe000002 01 bb09", "60000000 000a 11 40",
     NODE_1, NODE_2, "f0b0 f0b1 000a bb09", "6869"},
    {"hc1-unaligned", false, "42a380 40 000000fffe000001 000000fffe000002 b9abcde0 f0b1 000a bb09",
     "6b9abcde 000a 11 40", NODE_1, NODE_2, "f0b0 f0b1 000a bb09", "6869"},
    {"unspecified", true, "7a43 3b", EMPTY, "::", NODE_2, "", ""},
    {"stateful-64", false, "7a55 3b 0001000200030004 0005000600070008", EMPTY,
     "2001:db8:0:1:1:2:3:4", "2001:db8:0:1:5:6:7:8", "", ""},
    {"stateful-16", false, "7a66 3b 1234 5678", EMPTY, "2001:db8:0:1:0:ff:fe00:1234",
     "2001:db8:0:1:0:ff:fe00:5678", "", ""},
    {"stateful-0", false, "7a77 3b", EMPTY, "2001:db8:0:1:0:ff:fe00:1", "2001:db8:0:1:0:ff:fe00:2",
     "", ""},
    {"contexts-of-44-and-112-bits", false, "7af7 12 3b", EMPTY, "2001:db8:fff0::ff:fe00:1",
     "2001:db8:2:3:4:5:6:2", "", ""},

    {"multicast-128", true, "7a38 3b ff020000 00000000 00000102 03040506", EMPTY, NODE_1,
     "ff02::102:304:506", "", ""},
    {"multicast-48", true, "7a39 3b 02 01ff123456", EMPTY, NODE_1, "ff02::1:ff12:3456", "", ""},
    {"multicast-32", true, "7a3a 3b 05 010003", EMPTY, NODE_1, "ff05::1:3", "", ""},
    {"multicast-32-not-link-local", true, "7a3a 3b 03 0000fc", EMPTY, NODE_1, "ff03::fc", "", ""},
    {"multicast-8", true, "7a3b 3b 1a", EMPTY, NODE_1, "ff02::1a", "", ""},
    {"multicast-stateful", false, "7a3c 3b 3e00 12345678", EMPTY, NODE_1,
     "ff3e:40:2001:db8:0:1:1234:5678", "", ""},

    {"udp-16-16", true, "7e33 f0 c234 d678 03bf", "60000000 000a 11 40", NODE_1, NODE_2,
     "c234 d678 000a 03bf", "6869"},
    {"udp-16-8", true, "7e33 f1 c234 78 e9be", "60000000 000a 11 40", NODE_1, NODE_2,
     "c234 f078 000a e9be", "6869"},
    {"udp-8-16", true, "7e33 f2 34 d678 d5be", "60000000 000a 11 40", NODE_1, NODE_2,
     "f034 d678 000a d5be", "6869"},
    {"udp-4-4", true, "7e33 f3 01 bb09", "60000000 000a 11 40", NODE_1, NODE_2,
     "f0b0 f0b1 000a bb09", "6869"},
    {"udp-checksum-elided", false, "7e33 f7 01", "60000000 000a 11 40", NODE_1, NODE_2,
     "f0b0 f0b1 000a bb09", "6869"},
    {"udp-wrong-length", true, "7a33 11", "60000000 000a 11 40", NODE_1, NODE_2, "",
     "f0b0 f0b1 0009 bb09 6869"},

    {"hop-by-hop", true, "7e33 e1 06 ee0330123400 f3 01 bb09", "60000000 0012 00 40", NODE_1,
     NODE_2, "11 00 ee0330123400 f0b0 f0b1 000a bb09", "6869"},
    {"pad1-elided", false, "7e33 e0 3b 05 ee03301234", "60000000 0008 00 40", NODE_1, NODE_2,
     "3b 00 ee03301234 00", ""},
    {"padn-elided", false, "7e33 e6 3b 03 1e01aa", "60000000 0008 3c 40", NODE_1, NODE_2,
     "3b 00 1e01aa 010100", ""},
    {"destination-options", true, "7e33 e6 3b 06 1e04aabbccdd", "60000000 0008 3c 40", NODE_1,
     NODE_2, "3b 00 1e04aabbccdd", ""},
    {"option-overruns-its-header", true, "7e33 e0 3b 06 ee0930123400", "60000000 0008 00 40",
     NODE_1, NODE_2, "3b 00 ee0930123400", ""},
    {"header-overruns-the-packet", true, "7a33 00", "60000000 0008 00 40", NODE_1, NODE_2, "",
     "3b 01 ee0330123400"},
    /* An RPL source route that ends at fe80::ff:fe00:3, which the checksum has to cover. */
    {"routing", false, "7e33 e3 0e 0301ff700000 03 00000000000000 f7 01", "60000000 001a 2b 40",
     NODE_1, NODE_2, "11 01 0301ff700000 03 00000000000000 f0b0 f0b1 000a bb08", "6869"},
    {"fragment-header", false, "7e33 e4 3b 00 0000 12345678", "60000000 0008 2c 40", NODE_1, NODE_2,
     "3b 00 0000 12345678", ""},
    {"mobility", false, "7e33 e8 3b 06 0000 0000 0000", "60000000 0008 87 40", NODE_1, NODE_2,
     "3b 00 0000 0000 0000", ""},
    /* The inner addresses come from the outer header, not from the link. */
    {"tunnel", false, "7e00" GLOBAL_A GLOBAL_B "e1 06 ee0330123400 ee 7f33 f7 01",
     "60000000 003a 00 40", "2001:db8::a", "2001:db8::b",
     "29 00 ee0330123400 60000000 000a 11 ff fe800000 00000000 00000000 0000000a"
     "fe800000 00000000 00000000 0000000b f0b0 f0b1 000a b8f7",
     "6869"},
};

const size_t iphc_sample_count = G_N_ELEMENTS(iphc_samples);

WireLowpanLink iphc_sample_link(void)
{
    static WireContext contexts[WIRE_LOWPAN_CONTEXTS];
    contexts[0] = (WireContext){address("2001:db8:0:1::"), 64};
    contexts[1] = (WireContext){address("2001:db8:ffff::"), 44};
    contexts[2] = (WireContext){address("2001:db8:2:3:4:5:6:7"), 112};
    return (WireLowpanLink){address("0x0001"), address("0x0002"), .contexts = contexts};
}

WireSpan iphc_sample_lowpan(const IphcSample *sample)
{
    g_autofree char *digits = g_strconcat(sample->compressed, sample->data, NULL);
    return hex(digits);
}

WireSpan iphc_sample_ipv6(const IphcSample *sample)
{
    DffAddress source = address(sample->source);
    DffAddress destination = address(sample->destination);
    WireBuffer packet = {0};
    wire_put_span(&packet, hex(sample->header));
    wire_put_address(&packet, &source);
    wire_put_address(&packet, &destination);
    wire_put_span(&packet, hex(sample->more_headers));
    wire_put_span(&packet, hex(sample->data));
    return copy_of(wire_buffer_span(&packet));
}
