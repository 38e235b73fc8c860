/* Pieces of frames, in hex, written from the figures of the specifications named. */
#ifndef FRAMES_H
#define FRAMES_H

/* 802.15.4-2006 data frame, sequence number 42, PAN 0xabcd, from 0x0102 to 0x0304. */
#define MAC "4198 2a cdab 0403 0201 "

/* RFC 4944 section 5.2: Deep Hops Left 64, originator 0x0010, final destination 0x0a0b. */
#define MESH "bf 40 0010 0a0b "

/* RFC 6971 figure 3: version 0, no flags, sequence number 4660. */
#define DFF "43 00 1234 "

/* From port 61616 to port 61617, carrying "hi": 10 octets. */
#define UDP "f0b0 f0b1 000a beef 6869 "

/* RFC 6282: both addresses elided, to be derived from the header before; then the same UDP. */
#define IPHC_UDP "7e33 f3 01 beef 6869 "

/* 18 octets; 27 with the MAC header. */
#define MESH_UNDER MESH DFF IPHC_UDP

#define ETHERNET(type) "020000000004 020000000002 " type " "

#define ADDRESS_1 "20010db8000000000000000000000001 "
#define ADDRESS_7 "20010db8000000000000000000000007 "

/* Hop Limit 64, from 2001:db8::1 to 2001:db8::7. */
#define IPV6(payload_length, next_header)                                                          \
    "60000000 " payload_length next_header "40 " ADDRESS_1 ADDRESS_7

/* From 192.0.2.1 to 192.0.2.2. tshark does not check the checksum. */
#define IPV4(total_length, protocol)                                                               \
    "4500 " total_length "0000 0000 40" protocol "0000 c0000201 c0000202 "

/* An IPv6 packet of 58 octets whose hop-by-hop header holds these six octets of options. */
#define WITH_OPTIONS(options) IPV6("0012", "00") "11 00 " options " " UDP

/* RFC 6971 figure 1 with erratum 3937: version 0, no flags, sequence number 4660. */
#define ROUTE_OVER WITH_OPTIONS("ee03 00 1234 00")

/* UDP to port 17754, then a ZEP version 2 data header in CRC mode: 40 octets. */
#define UDP_ZEP(udp_length, frame_length)                                                          \
    "455a 455a " udp_length "0000 4558 02 01 0b 0001 01 ff 0000000000000000 00000001 "             \
    "00000000000000000000 " frame_length " "

#endif
