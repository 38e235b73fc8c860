/* Frames in hex, captures made of them, and what the reader says of each as a line of text. */
#ifndef READING_H
#define READING_H

#include "capture_reader.h"
#include "support.h"

/* The LINKTYPE values of the pcap format. */
enum {
    LINK_NULL = 0,
    LINK_ETHERNET = 1,
    LINK_PPP = 9,
    LINK_FDDI = 10,
    LINK_RAW = 12, /* libpcap writes it as 101 */
    LINK_WIFI = 105,
    LINK_LOOP = 108,
    LINK_COOKED = 113,
    LINK_RADIOTAP = 127,
    LINK_PPI = 192,
    LINK_WPAN_FCS = 195,
    LINK_WPAN_PHY = 215,
    LINK_IPV6 = 229,
    LINK_WPAN = 230,
    LINK_EXPORTED = 252,
    LINK_COOKED_2 = 276,
    LINK_WPAN_TAP = 283,
};

/* 802.15.4-2006 data, sequence number 42, PAN 0xabcd, from 0x0102 to 0x0304. */
#define MAC "4198 2a cdab 0403 0201 "
#define ACK "0200 2a "
#define ETHERNET(type) "020000000004 020000000002 " type " "

/* RFC 4944 section 5.2, with Deep Hops Left 64; RFC 6971 figure 3, with sequence number 4660. */
#define MESH "bf 40 0010 0a0b "
#define DFF "43 00 1234 "
#define UDP "f0b0 f0b1 000a beef 6869 "
#define NHC_UDP "f3 01 beef 6869 "
#define IPHC_UDP "7e33 " NHC_UDP
#define MESH_UNDER MESH DFF IPHC_UDP

/* RFC 6971 figure 1 with erratum 3937. ROUTE_OVER has 58 octets, and COMPRESSED 15. */
#define OPTION "ee03 00 1234 "
#define ADDRESSES "20010db8000000000000000000000001 20010db8000000000000000000000007 "
#define IPV6(length, next_header) "60000000 " length next_header "40 " ADDRESSES
#define IPV4(length, protocol) "4500 " length "0000 0000 40" protocol "0000 c0000201 c0000202 "
#define ROUTE_OVER IPV6("0012", "00") "11 00 " OPTION "00 " UDP
#define NHC_OPTION "e1 05 " OPTION
#define COMPRESSED "7e33 " NHC_OPTION NHC_UDP

/*
 * A hop reads: mode, originator>destination, sequence number, hop limit, any flags, then
 * sender>receiver, the MAC sequence number, and "hi" if the digest is that of the payload above.
 */
#define MESH_PACKET "mesh 0x0010>0x0a0b 4660 64 "
#define ROUTE_PACKET "route 2001:db8::1>2001:db8::7 4660 64 "
#define LOCAL_PACKET "route fe80::ff:fe00:102>fe80::ff:fe00:304 4660 64 "
#define BY_MAC "by 0x0102>0x0304 42 "
#define BY_ETHERNET "by 02:00:00:00:00:02>02:00:00:00:00:04 -1 "
#define BY_NOBODY "by > -1 "
#define MESH_HOP MESH_PACKET BY_MAC "hi"
#define LOCAL_HOP LOCAL_PACKET BY_MAC "hi"

#define BAD_FCS "unread: with a bad FCS"
#define BROKEN "unread: with a broken link-layer or IP header"
#define CUT "unread: cut off before any DFF header ends"
#define FOREIGN "Zigbee or other 802.15.4 data"

/*
 * In a frame's hex, [ ] and { } enclose octets that get a CRC-16 or a CRC-32 after them, and the
 * snapshot ends at a |.
 */
GByteArray *frame_octets(const char *hex, guint *captured);
/* A pcap file, with frame n at `first_second` + n seconds. The list ends with NULL. */
const char *capture_of(int link, int first_second, const char *const *frames);
#define CAPTURE(link, ...) capture_of(link, 0, (const char *const[]){__VA_ARGS__, NULL})

/* With NULL for `settings`, the defaults. */
CaptureReader *reader_of(const char *path, const CaptureSettings *settings);
/* A line for each frame that is left. One that is not DFF is named by the count that it raised. */
char *read_lines(CaptureReader *reader);
char *read_notes(const CaptureReader *reader);

/* The lines, and a part of the notes; or NULL if there must be none. */
void check_capture(const char *path, const CaptureSettings *settings, const char *lines,
                   const char *note);

typedef struct {
    int link;
    const char *frame;
    const char *line;
} FrameCase;

/* Reads each frame from a file of its own. */
void check_cases(const FrameCase *cases, size_t count, const CaptureSettings *settings);
#define CHECK_CASES(cases, settings) check_cases(cases, G_N_ELEMENTS(cases), settings)

#endif
