/* Decompression of LOWPAN_HC1 and HC_UDP (RFC 4944 section 10). */
#include "wire_iphc.h"

enum {
    HC1_SOURCE_SHIFT = 6,
    HC1_DESTINATION_SHIFT = 4,
    HC1_PREFIX_ELIDED = 2,
    HC1_IDENTIFIER_ELIDED = 1,
    HC1_TRAFFIC_ELIDED = 0x08,
    HC1_NEXT_SHIFT = 1,
    HC1_HAS_HC2 = 0x01,
    HC_UDP_SHORT_SOURCE = 0x80,
    HC_UDP_SHORT_DESTINATION = 0x40,
    HC_UDP_LENGTH_ELIDED = 0x20,
    NEXT_TCP = 6,
};

/* The fields are packed with no regard to octets, and padded only at the end. */
typedef struct {
    WireReader in;
    uint8_t octet;
    unsigned bits_left;
} BitReader;

static uint32_t take_bits(BitReader *reader, unsigned count)
{
    uint32_t value = 0;
    while (count-- > 0) {
        if (reader->bits_left == 0) {
            reader->octet = wire_take_u8(&reader->in);
            reader->bits_left = 8;
        }
        value = value << 1 | ((unsigned)reader->octet >> --reader->bits_left & 1U);
    }
    return value;
}

static DffAddress take_address(WireReader *in, unsigned mode, const DffAddress *link_address,
                               uint16_t head)
{
    DffAddress address = wire_address_to_ipv6_in_pan(NULL, link_address, head);
    size_t end = mode & HC1_IDENTIFIER_ELIDED ? 8 : WIRE_IPV6_SIZE;
    for (size_t i = mode & HC1_PREFIX_ELIDED ? 8 : 0; i < end; i++) {
        address.octets[i] = wire_take_u8(in);
    }
    in->overrun |= mode & HC1_IDENTIFIER_ELIDED && link_address->length == 0;
    return address;
}

static unsigned take_port(BitReader *reader, bool is_short)
{
    return is_short ? NHC_UDP_4_BIT_PORTS | take_bits(reader, 4) : take_bits(reader, 16);
}

WireLowpanResult wire_hc1_read(WireSpan lowpan, const WireLowpanLink *link, size_t datagram_size,
                               WireBuffer *out)
{
    static const uint8_t protocols[] = {0, WIRE_NEXT_UDP, WIRE_NEXT_ICMPV6, NEXT_TCP};
    BitReader reader = {.in = {wire_span_skip(lowpan, 1), false}};
    WireReader *in = &reader.in;
    unsigned hc1 = wire_take_u8(in);
    unsigned hc2 = hc1 & HC1_HAS_HC2 ? wire_take_u8(in) : 0;
    WireIpv6 header = {.next_header = protocols[hc1 >> HC1_NEXT_SHIFT & 3],
                       .hop_limit = wire_take_u8(in)};
    bool is_unreadable = hc1 & HC1_HAS_HC2 && header.next_header != WIRE_NEXT_UDP;
    header.source = take_address(in, hc1 >> HC1_SOURCE_SHIFT, &link->source, link->head);
    header.destination =
        take_address(in, hc1 >> HC1_DESTINATION_SHIFT, &link->destination, link->head);
    if (!(hc1 & HC1_TRAFFIC_ELIDED)) {
        header.traffic_class = (uint8_t)take_bits(&reader, 8);
        header.flow_label = take_bits(&reader, 20);
    }
    if (header.next_header == 0) {
        header.next_header = (uint8_t)take_bits(&reader, 8);
    }
    size_t start = out->length;
    wire_ipv6_write(&header, out);
    if (hc1 & HC1_HAS_HC2) {
        wire_put_be16(out, take_port(&reader, hc2 & HC_UDP_SHORT_SOURCE));
        wire_put_be16(out, take_port(&reader, hc2 & HC_UDP_SHORT_DESTINATION));
        wire_put_be16(out, hc2 & HC_UDP_LENGTH_ELIDED ? 0 : take_bits(&reader, 16));
        wire_put_be16(out, take_bits(&reader, 16));
    }
    wire_put_span(out, in->rest);
    size_t size = datagram_size ? datagram_size : out->length - start;
    if (is_unreadable || in->overrun || out->overflowed || size < out->length - start) {
        out->length = start;
        return WIRE_LOWPAN_MALFORMED;
    }
    wire_set_be16(out->data + start + LENGTH_OFFSET, size - WIRE_IPV6_HEADER_SIZE);
    if (hc2 & HC_UDP_LENGTH_ELIDED) {
        wire_set_be16(out->data + start + WIRE_IPV6_HEADER_SIZE + LENGTH_OFFSET,
                      size - WIRE_IPV6_HEADER_SIZE);
    }
    return WIRE_LOWPAN_OK;
}
