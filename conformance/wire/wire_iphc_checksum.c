/* The UDP checksum that a compressor left out (RFC 6282 section 4.3.2). */
#include "wire_iphc.h"

#include <string.h>

enum {
    ROUTING_SOURCE_ROUTE = 0,
    ROUTING_MOBILE_IPV6 = 2,
    ROUTING_RPL = 3,
    UDP_CHECKSUM_OFFSET = 6,
};

/* The checksum covers the last address of a route (RFC 2460 section 8.1). */
static void follow_route(WireSpan header, DffAddress *destination)
{
    uint8_t type = header.data[2];
    uint8_t segments_left = header.data[3];
    size_t elided = 0;
    size_t padding = 0;
    if (type == ROUTING_RPL) { /* RFC 6554 section 3: CmprE and Pad */
        elided = header.data[4] & 0x0FU;
        padding = header.data[5] >> 4;
    } else if (type != ROUTING_SOURCE_ROUTE && type != ROUTING_MOBILE_IPV6) {
        return;
    }
    size_t carried = WIRE_IPV6_SIZE - elided;
    if (segments_left && header.length >= 8 + carried + padding) {
        memcpy(destination->octets + elided, header.data + header.length - padding - carried,
               carried);
    }
}

static bool step_over_header(WireIpv6 *packet)
{
    if (packet->next_header == WIRE_NEXT_IPV6) {
        return wire_ipv6_read(packet->payload, packet);
    }
    WireSpan rest = packet->payload;
    if (rest.length < 8) {
        return false;
    }
    WireSpan header = {rest.data, 8 + (size_t)8 * rest.data[1]};
    if (header.length > rest.length) {
        return false;
    }
    if (packet->next_header == WIRE_NEXT_ROUTING) {
        follow_route(header, &packet->destination);
    }
    packet->next_header = header.data[0];
    packet->payload = wire_span_skip(rest, header.length);
    return true;
}

void wire_iphc_restore_checksum(uint8_t *packet, size_t length)
{
    WireIpv6 inner = {.next_header = WIRE_NEXT_IPV6, .payload = {packet, length}};
    while (inner.next_header != WIRE_NEXT_UDP) {
        if (!step_over_header(&inner)) {
            return;
        }
    }
    if (inner.payload.length >= WIRE_TRANSPORT_HEADER_SIZE) {
        uint16_t checksum =
            wire_ipv6_checksum(&inner.source, &inner.destination, WIRE_NEXT_UDP, inner.payload);
        wire_set_be16(packet + (inner.payload.data - packet) + UDP_CHECKSUM_OFFSET, checksum);
    }
}
