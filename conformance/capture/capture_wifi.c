/* 802.11 data frames, and the radiotap header before them. */
#include "capture_decoder.h"

enum {
    RADIOTAP_HAS_TIMER = 0x01,
    RADIOTAP_HAS_FLAGS = 0x02,
    RADIOTAP_MORE_PRESENCE = 0x8000, /* in the upper half of a presence word */
    RADIOTAP_TIMER_SIZE = 8,
    RADIOTAP_FCS_AT_END = 0x10,
    RADIOTAP_PADDED = 0x20,
    RADIOTAP_BAD_FCS = 0x40,
};

/* Frame Control, then Sequence Control, QoS Control and Mesh Control. */
enum {
    VERSION_AND_TYPE = 0x000F,
    TYPE_DATA = 0x0008,
    SUBTYPE_NO_DATA = 0x0040,
    SUBTYPE_QOS = 0x0080,
    TO_DS = 0x0100,
    FROM_DS = 0x0200,
    PROTECTED = 0x4000,
    HAS_HT_CONTROL = 0x8000,
    HT_CONTROL_SIZE = 4,
    MORE_FRAGMENTS = 0x0400,
    FRAGMENT_NUMBER = 0x000F,
    SEQUENCE_SHIFT = 4,
    QOS_AGGREGATE = 0x0080,
    QOS_HAS_MESH_CONTROL = 0x0100,
    MESH_MOST_ADDRESSES = 2,
    MESH_CONTROL_SIZE = 6,
    SUBFRAME_HEADER_SIZE = 14,
};

/* The first two addresses are the radios'. The IP hop is between source and destination. */
static unsigned take_addresses(CaptureDecoder *decoder, unsigned control)
{
    WireReader *in = &decoder->in;
    JourneyHop *hop = decoder->hop;
    hop->receiver = wire_take_address(in, WIRE_ETHERNET_SIZE);
    hop->sender = wire_take_address(in, WIRE_ETHERNET_SIZE);
    DffAddress third = wire_take_address(in, WIRE_ETHERNET_SIZE);
    unsigned sequence_control = wire_take_le16(in);
    if (control & TO_DS) {
        hop->receiver = third;
    }
    if (control & FROM_DS) {
        hop->sender = control & TO_DS ? wire_take_address(in, WIRE_ETHERNET_SIZE) : third;
    }
    return sequence_control;
}

/* Outside a mesh that QoS bit means something else, and SNAP's 0xAA comes next. */
static CaptureLayer peel_packet(CaptureDecoder *decoder, bool may_have_mesh_control)
{
    WireReader *in = &decoder->in;
    if (may_have_mesh_control && in->rest.length && in->rest.data[0] <= MESH_MOST_ADDRESSES) {
        wire_take(in, MESH_CONTROL_SIZE + (size_t)in->rest.data[0] * WIRE_ETHERNET_SIZE);
    }
    return capture_peel_snap(decoder);
}

/* IEEE 802.11-2020 section 9.3.2.2: each but the last is padded to a multiple of four octets. */
CaptureLayer capture_peel_subframe(CaptureDecoder *decoder)
{
    Aggregate *aggregate = &decoder->aggregate;
    WireReader *in = &decoder->in;
    *in = (WireReader){aggregate->rest, false};
    decoder->missing = aggregate->missing;
    decoder->hop->mac_sequence = aggregate->sequence;
    decoder->hop->receiver = wire_take_address(in, WIRE_ETHERNET_SIZE);
    decoder->hop->sender = wire_take_address(in, WIRE_ETHERNET_SIZE);
    size_t length = wire_take_be16(in);
    size_t padding = -(SUBFRAME_HEADER_SIZE + length) % 4;
    aggregate->rest = wire_span_skip(in->rest, length + padding);
    if (aggregate->rest.length <= TRAILER_LONG_SIZE && !aggregate->missing) {
        aggregate->rest.length = 0; /* an FCS that the file does not declare */
    }
    if (in->overrun || length > in->rest.length + decoder->missing) {
        return capture_end_short(decoder);
    }
    capture_limit(decoder, length);
    return peel_packet(decoder, aggregate->may_have_mesh_control);
}

static CaptureLayer peel_frame(CaptureDecoder *decoder, bool is_padded)
{
    WireReader *in = &decoder->in;
    size_t length = in->rest.length;
    unsigned control = wire_take_le16(in);
    if ((control & VERSION_AND_TYPE) != TYPE_DATA || control & SUBTYPE_NO_DATA) {
        return capture_go_on(decoder, capture_end(decoder, SORT_WIFI_NO_DATA));
    }
    if (control & PROTECTED) {
        return capture_end(decoder, UNREAD_WIFI_PROTECTED);
    }
    wire_take(in, 2); /* Duration */
    unsigned sequence_control = take_addresses(decoder, control);
    decoder->hop->mac_sequence = (int)(sequence_control >> SEQUENCE_SHIFT);
    unsigned qos = 0;
    if (control & SUBTYPE_QOS) {
        qos = wire_take_le16(in);
        wire_take(in, control & HAS_HT_CONTROL ? HT_CONTROL_SIZE : 0);
    }
    if (sequence_control & FRAGMENT_NUMBER) {
        return capture_end(decoder, SORT_LATER_FRAGMENT);
    }
    wire_take(in, is_padded ? (length - in->rest.length) % 4 : 0); /* the header's size is even */
    if (!(qos & QOS_AGGREGATE)) {
        return peel_packet(decoder, qos & QOS_HAS_MESH_CONTROL);
    }
    if (control & MORE_FRAGMENTS) {
        return capture_end(decoder, UNREAD_PACKING);
    }
    decoder->aggregate = (Aggregate){in->rest, decoder->missing, decoder->hop->mac_sequence,
                                     qos & QOS_HAS_MESH_CONTROL, false};
    return LAYER_SUBFRAME;
}

CaptureLayer capture_peel_wifi(CaptureDecoder *decoder)
{
    return peel_frame(decoder, false);
}

static unsigned radiotap_flags(WireSpan header)
{
    WireReader reader = {wire_span_skip(header, 4), false};
    unsigned present = wire_take_le16(&reader);
    while (wire_take_le16(&reader) & RADIOTAP_MORE_PRESENCE) {
        wire_take(&reader, 2);
    }
    if (present & RADIOTAP_HAS_TIMER) { /* aligned to its size; the offset is a multiple of 4 */
        size_t offset = header.length - reader.rest.length;
        wire_take(&reader, offset % RADIOTAP_TIMER_SIZE + RADIOTAP_TIMER_SIZE);
    }
    return present & RADIOTAP_HAS_FLAGS ? wire_take_u8(&reader) : 0;
}

/* Drivers write zeros for the frames that they send themselves. */
static bool has_wrong_fcs(WireSpan frame)
{
    WireReader fcs = {wire_span_skip(frame, frame.length - MIN(frame.length, TRAILER_LONG_SIZE)),
                      false};
    return wire_take_be32(&fcs) != 0 && !trailer_is_crc32(frame);
}

CaptureLayer capture_peel_radiotap(CaptureDecoder *decoder)
{
    WireReader length_field = {wire_span_skip(decoder->in.rest, 2), false};
    unsigned flags = radiotap_flags(wire_take(&decoder->in, wire_take_le16(&length_field)));
    if (length_field.overrun || decoder->in.overrun) {
        return capture_end_short(decoder);
    }
    bool is_padded = flags & RADIOTAP_PADDED;
    bool can_check = flags & RADIOTAP_FCS_AT_END && !is_padded && !decoder->missing;
    if (flags & RADIOTAP_BAD_FCS || (can_check && has_wrong_fcs(decoder->in.rest))) {
        return capture_end(decoder, UNREAD_BAD_FCS);
    }
    capture_drop_trailer(decoder, flags & RADIOTAP_FCS_AT_END ? TRAILER_LONG_SIZE : 0);
    return peel_frame(decoder, is_padded);
}
