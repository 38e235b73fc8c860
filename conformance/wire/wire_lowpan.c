#include "wire_lowpan.h"

#include "wire_iphc.h"

#define DISPATCH_IPV6 0x41
#define DISPATCH_HC1 0x42

size_t wire_lowpan_write_headers(WireSpan ipv6, WireCompression compression,
                                 const WireLowpanLink *link, size_t room, WireBuffer *out)
{
    /* IPHC has no place for a wrong version or Payload Length. */
    WireIpv6 packet;
    if (compression == WIRE_COMPRESSION_IPHC && wire_ipv6_read(ipv6, &packet) &&
        ipv6.length == WIRE_IPV6_HEADER_SIZE + packet.payload.length) {
        return wire_iphc_write(&packet, link, room, out);
    }
    wire_put_u8(out, DISPATCH_IPV6);
    return 0;
}

size_t wire_lowpan_write(WireSpan ipv6, WireCompression compression, const WireLowpanLink *link,
                         WireBuffer *out)
{
    size_t start = out->length;
    size_t covered = wire_lowpan_write_headers(ipv6, compression, link, SIZE_MAX, out);
    size_t header_length = out->length - start;
    wire_put_span(out, wire_span_skip(ipv6, covered));
    return header_length;
}

static WireLowpanResult read_uncompressed(WireSpan ipv6, size_t datagram_size, WireBuffer *out)
{
    WireIpv6 packet;
    if (datagram_size ? ipv6.length > datagram_size : !wire_ipv6_read(ipv6, &packet)) {
        return WIRE_LOWPAN_MALFORMED;
    }
    wire_put_span(out, ipv6);
    return out->overflowed ? WIRE_LOWPAN_MALFORMED : WIRE_LOWPAN_OK;
}

WireLowpanResult wire_lowpan_expand(WireSpan lowpan, const WireLowpanLink *link,
                                    size_t datagram_size, bool *checksum_elided, WireBuffer *out)
{
    *checksum_elided = false;
    if (lowpan.length == 0 || datagram_size > WIRE_BUFFER_SIZE || out->overflowed) {
        return WIRE_LOWPAN_MALFORMED;
    }
    if (lowpan.data[0] == DISPATCH_IPV6) {
        return read_uncompressed(wire_span_skip(lowpan, 1), datagram_size, out);
    }
    if (lowpan.data[0] == DISPATCH_HC1) {
        return wire_hc1_read(lowpan, link, datagram_size, out);
    }
    if ((lowpan.data[0] << 8 & IPHC_DISPATCH_MASK) == IPHC_DISPATCH) {
        return wire_iphc_read(lowpan, link, datagram_size, checksum_elided, out);
    }
    return WIRE_LOWPAN_NOT_IPV6;
}

WireLowpanResult wire_lowpan_read(WireSpan lowpan, const WireLowpanLink *link, size_t datagram_size,
                                  WireBuffer *out)
{
    size_t start = out->length;
    bool checksum_elided;
    WireLowpanResult result =
        wire_lowpan_expand(lowpan, link, datagram_size, &checksum_elided, out);
    if (checksum_elided && (datagram_size == 0 || datagram_size == out->length - start)) {
        wire_iphc_restore_checksum(out->data + start, out->length - start);
    }
    return result;
}
