/* Ethernet and the link types that stand in for it. */
#include "capture_decoder.h"

enum {
    MAX_8023_LENGTH = 1500,
    ETHERTYPE_IPV4 = 0x0800,
    ETHERTYPE_BRIDGED = 0x6558,
    ETHERTYPE_WPAN = 0x809A, /* unassigned; sniffers and Wireshark agree on it */
    ETHERTYPE_IPV6 = 0x86DD,
    ETHERTYPE_LOWPAN = 0xA0ED, /* RFC 7973 */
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
    case ETHERTYPE_LOWPAN:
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
    WireMacFrame frame;
    WireSpan bytes = decoder->in.rest;
    if (!wire_mac_read(WIRE_FRAMING_ETHERNET, bytes, &frame)) {
        return capture_end_short(decoder);
    }
    capture_begin_link(decoder);
    decoder->hop->sender = frame.source;
    decoder->hop->receiver = frame.destination;
    decoder->in.rest = frame.payload;
    return frame.ethertype <= MAX_8023_LENGTH ? capture_peel_snap(decoder)
                                              : capture_follow_ethertype(decoder, frame.ethertype);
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
