/* Private to this folder: the encodings of RFC 6282, and what fragmentation needs of them. */
#ifndef WIRE_IPHC_H
#define WIRE_IPHC_H

#include "wire_ipv6.h"
#include "wire_lowpan.h"

#define LENGTH_OFFSET 4 /* in IPv6 and UDP headers alike */

/* The two octets of LOWPAN_IPHC (section 3.1.1). */
enum {
    IPHC_DISPATCH_MASK = 0xE000,
    IPHC_DISPATCH = 0x6000,
    IPHC_TRAFFIC_SHIFT = 11,
    IPHC_NEXT_COMPRESSED = 0x0400,
    IPHC_HOP_LIMIT_SHIFT = 8,
    IPHC_CONTEXT_IDS = 0x0080,
    IPHC_SOURCE_STATEFUL = 0x0040,
    IPHC_SOURCE_MODE_SHIFT = 4,
    IPHC_MULTICAST = 0x0008,
    IPHC_DESTINATION_STATEFUL = 0x0004,
};

/* TF: what is carried in line. */
enum {
    IPHC_TRAFFIC_CLASS_AND_FLOW,
    IPHC_TRAFFIC_ECN_AND_FLOW,
    IPHC_TRAFFIC_CLASS,
    IPHC_TRAFFIC_ELIDED,
};

/* SAM and DAM. */
enum {
    IPHC_ADDRESS_IN_LINE,
    IPHC_UNICAST_64_BITS,
    IPHC_UNICAST_16_BITS,
    IPHC_UNICAST_ELIDED,
    IPHC_MULTICAST_48_BITS = 1,
    IPHC_MULTICAST_32_BITS,
    IPHC_MULTICAST_8_BITS,
};

/* By HLIM; 0 is carried in line. */
static const uint8_t iphc_hop_limits[4] = {0, 1, 64, 255};
/* By SAM or DAM: how many of the last octets of an address are carried in line. */
static const uint8_t iphc_unicast_tails[4] = {16, 8, 2, 0};
static const uint8_t iphc_multicast_tails[4] = {16, 5, 3, 1};

/* LOWPAN_NHC for extension headers (section 4.2). */
enum {
    NHC_EXTENSION_MASK = 0xF0,
    NHC_EXTENSION = 0xE0,
    NHC_EXTENSION_ID_SHIFT = 1,
    NHC_NEXT_COMPRESSED = 0x01,
};

enum {
    NHC_ID_HOP_BY_HOP,
    NHC_ID_ROUTING,
    NHC_ID_FRAGMENT,
    NHC_ID_DESTINATION_OPTIONS,
    NHC_ID_MOBILITY,
    NHC_ID_IPV6 = 7,
};

/* LOWPAN_NHC for UDP (section 4.3.3). */
enum {
    NHC_UDP_MASK = 0xF8,
    NHC_UDP = 0xF0,
    NHC_UDP_CHECKSUM_ELIDED = 0x04,
    NHC_UDP_SHORT_SOURCE = 0x02,
    NHC_UDP_SHORT_DESTINATION = 0x01,
    NHC_UDP_SHORT_PORTS = 0x03,
    NHC_UDP_8_BIT_PORTS = 0xF000,
    NHC_UDP_4_BIT_PORTS = 0xF0B0,
};

/*
 * Appends IPHC, and NHC for as many further headers as keep the total within `room`. Returns how
 * many octets of the packet they stand for, a multiple of 8.
 */
size_t wire_iphc_write(const WireIpv6 *packet, const WireLowpanLink *link, size_t room,
                       WireBuffer *out);

/* As wire_lowpan_read, but an elided UDP checksum is left zero and sets `*checksum_elided`. */
WireLowpanResult wire_iphc_read(WireSpan lowpan, const WireLowpanLink *link, size_t datagram_size,
                                bool *checksum_elided, WireBuffer *out);

/* As wire_lowpan_read, for the older compression of RFC 4944. */
WireLowpanResult wire_hc1_read(WireSpan lowpan, const WireLowpanLink *link, size_t datagram_size,
                               WireBuffer *out);

/* Fills in the checksum of the UDP datagram that ends a whole packet's chain of headers. */
void wire_iphc_restore_checksum(uint8_t *packet, size_t length);

/* As wire_iphc_write and wire_iphc_read, for any dispatch. */
size_t wire_lowpan_write_headers(WireSpan ipv6, WireCompression compression,
                                 const WireLowpanLink *link, size_t room, WireBuffer *out);
WireLowpanResult wire_lowpan_expand(WireSpan lowpan, const WireLowpanLink *link,
                                    size_t datagram_size, bool *checksum_elided, WireBuffer *out);

#endif
