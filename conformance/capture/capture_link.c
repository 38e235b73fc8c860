/* Ethernet and the link types that stand in for it. */
#include "capture_decoder.h"

enum {
    MAX_8023_LENGTH = 1500,
    ETHERTYPE_IPV4 = 0x0800,
    ETHERTYPE_BRIDGED = 0x6558,
    ETHERTYPE_WPAN = 0x809A, /* unassigned; sniffers and Wireshark agree on it */
    ETHERTYPE_IPV6 = 0x86DD,
    ETHERTYPE_PPPOE = 0x8864,
    ETHERTYPE_LOWPAN = 0xA0ED, /* RFC 7973 */
};

enum {
    ETHERNET_LEAST_FRAME = 60, /* without its FCS */
    ETHERNET_LEAST_PAYLOAD = 46,
    PPP_ADDRESS_AND_CONTROL = 0xFF03,
    PPP_IPV4 = 0x21,
    PPP_IPV6 = 0x57,
    PPPOE_SESSION_DATA = 0x1100,
};

enum {
    COOKED_ADDRESS_SIZE = 8,
    COOKED_PROTOCOL_LLC = 0x0004,
    COOKED_PROTOCOL_WPAN = 0x00F6,
    COOKED_DEVICE_RADIOTAP = 803,
    LOOPBACK_HEADER_SIZE = 4,
    SNAP_ADDRESSES = 0xAAAA,
    SNAP_CONTROL = 0x03000000, /* and the zero OUI that announces an EtherType */
};

CaptureLayer capture_follow_ethertype(CaptureDecoder *decoder, unsigned type)
{
    type = wire_take_vlan_tags(&decoder->in, type);
    if (decoder->in.overrun) {
        return capture_end_short(decoder);
    }
    switch (type) {
    case ETHERTYPE_IPV6:
        return LAYER_IPV6;
    case ETHERTYPE_IPV4:
        return LAYER_IP;
    case ETHERTYPE_BRIDGED:
        return LAYER_ETHERNET;
    case ETHERTYPE_WPAN:
        return LAYER_WPAN_WITH_FCS;
    case ETHERTYPE_PPPOE:
        return LAYER_PPPOE;
    case ETHERTYPE_LOWPAN: /* IPHC has no length that would tell the payload from padding */
        decoder->may_be_padded = decoder->is_long_enough_for_padding &&
                                 decoder->in.rest.length <= ETHERNET_LEAST_PAYLOAD;
        decoder->plain_sort = SORT_LOWPAN;
        return LAYER_LOWPAN;
    default:
        return capture_end(decoder, decoder->plain_sort);
    }
}

CaptureLayer capture_peel_snap(CaptureDecoder *decoder)
{
    WireReader *in = &decoder->in;
    if (wire_take_be16(in) == SNAP_ADDRESSES && wire_take_be32(in) == SNAP_CONTROL) {
        return capture_follow_ethertype(decoder, wire_take_be16(in));
    }
    return capture_go_on(decoder, capture_end(decoder, SORT_NOT_IP));
}

CaptureLayer capture_peel_ethernet(CaptureDecoder *decoder)
{
    WireSpan bytes = decoder->in.rest;
    WireReader in = {bytes, false};
    WireReader addresses = {wire_take(&in, 2 * (size_t)WIRE_ETHERNET_SIZE), false};
    unsigned type = wire_take_vlan_tags(&in, wire_take_be16(&in));
    if (in.overrun) {
        return capture_end_short(decoder);
    }
    if (decoder->depth) {
        capture_begin_link(decoder);
    }
    wire_take_address_to(&addresses, WIRE_ETHERNET_SIZE, &decoder->hop->receiver);
    wire_take_address_to(&addresses, WIRE_ETHERNET_SIZE, &decoder->hop->sender);
    decoder->in.rest = in.rest;
    if (type == ETHERTYPE_LOWPAN && !decoder->missing && trailer_is_crc32(bytes)) {
        capture_drop_trailer(decoder, TRAILER_LONG_SIZE); /* an FCS that nothing declared */
        bytes.length -= TRAILER_LONG_SIZE;
    }
    if (type > MAX_8023_LENGTH) {
        decoder->is_long_enough_for_padding = bytes.length >= ETHERNET_LEAST_FRAME;
        return capture_follow_ethertype(decoder, type);
    }
    if (type && type < in.rest.length) {
        capture_limit(decoder, type);
    }
    return capture_peel_snap(decoder);
}

/* Some cards write anything there, so a wrong FCS means damage only where others are right. */
static bool is_damaged(CaptureDecoder *decoder)
{
    Sniffer *sniffer = trailers_sniffer(&decoder->trailers, &decoder->sniffer);
    WireSpan frame = decoder->in.rest;
    if (trailer_is_crc32(frame)) {
        sniffer->has_right_link_fcs = true;
        return false;
    }
    WireReader fcs = {wire_span_skip(frame, frame.length - MIN(frame.length, TRAILER_LONG_SIZE)),
                      false};
    return sniffer->has_right_link_fcs && wire_take_be32(&fcs) != 0;
}

CaptureLayer capture_pass_declared_fcs(CaptureDecoder *decoder, CaptureLayer layer, size_t size)
{
    if (size && layer == LAYER_WPAN_NO_FCS) {
        return LAYER_WPAN_WITH_FCS;
    }
    if (size && (layer == LAYER_ETHERNET || layer == LAYER_WIFI || layer == LAYER_PPP)) {
        if (size == TRAILER_LONG_SIZE && !decoder->missing && is_damaged(decoder)) {
            return capture_end(decoder, UNREAD_BAD_FCS);
        }
        capture_drop_trailer(decoder, size);
    }
    return layer;
}

/* RFC 1661 and 1662: address and control may be left out, and the protocol's first octet too. */
CaptureLayer capture_peel_ppp(CaptureDecoder *decoder)
{
    WireReader *in = &decoder->in;
    WireReader framed = *in;
    if (wire_take_be16(&framed) == PPP_ADDRESS_AND_CONTROL) {
        *in = framed;
    }
    unsigned protocol = wire_take_u8(in);
    protocol = protocol & 1 ? protocol : protocol << 8 | wire_take_u8(in);
    bool is_ip = protocol == PPP_IPV4 || protocol == PPP_IPV6;
    return capture_go_on(decoder, is_ip ? LAYER_IP : capture_end(decoder, SORT_NOT_IP));
}

/* RFC 2516. */
CaptureLayer capture_peel_pppoe(CaptureDecoder *decoder)
{
    WireReader *in = &decoder->in;
    bool is_data = wire_take_be16(in) == PPPOE_SESSION_DATA;
    wire_take(in, 4); /* the session, and a length that IP has too */
    return capture_go_on(decoder, is_data ? LAYER_PPP : capture_end(decoder, SORT_NOT_IP));
}

/* A cooked header names the sender alone. */
static void take_cooked_address(CaptureDecoder *decoder, unsigned length)
{
    WireReader field = {wire_take(&decoder->in, COOKED_ADDRESS_SIZE), false};
    if (length == WIRE_ETHERNET_SIZE) {
        decoder->hop->sender = wire_take_address(&field, length);
    }
}

static CaptureLayer follow_cooked(CaptureDecoder *decoder, unsigned device, unsigned protocol)
{
    if (device == COOKED_DEVICE_RADIOTAP) {
        return capture_go_on(decoder, LAYER_RADIOTAP);
    }
    decoder->is_long_enough_for_padding = decoder->in.rest.length >= ETHERNET_LEAST_PAYLOAD;
    if (protocol == COOKED_PROTOCOL_WPAN) {
        return capture_go_on(decoder, LAYER_WPAN_WITH_FCS);
    }
    return protocol == COOKED_PROTOCOL_LLC ? capture_peel_snap(decoder)
                                           : capture_follow_ethertype(decoder, protocol);
}

CaptureLayer capture_peel_cooked(CaptureDecoder *decoder)
{
    WireReader *in = &decoder->in;
    wire_take(in, 2); /* the direction */
    unsigned device = wire_take_be16(in);
    take_cooked_address(decoder, wire_take_be16(in));
    return follow_cooked(decoder, device, wire_take_be16(in));
}

CaptureLayer capture_peel_cooked_2(CaptureDecoder *decoder)
{
    WireReader *in = &decoder->in;
    unsigned protocol = wire_take_be16(in);
    wire_take(in, 6); /* reserved, and the interface */
    unsigned device = wire_take_be16(in);
    wire_take(in, 1); /* the direction */
    take_cooked_address(decoder, wire_take_u8(in));
    return follow_cooked(decoder, device, protocol);
}

/* The number and byte order of its address family vary by system, so the IP version decides. */
CaptureLayer capture_peel_loopback(CaptureDecoder *decoder)
{
    wire_take(&decoder->in, LOOPBACK_HEADER_SIZE);
    return capture_go_on(decoder, LAYER_IP);
}
