#include "wire_zep.h"

#include "wire_mac.h"

enum {
    PREAMBLE = 'E' << 8 | 'X',
    VERSION = 2,
    TYPE_DATA = 1,
    DEVICE_ID = 1,
    MODE_LQI = 0,
    MODE_CRC = 1,
    BEST_LINK_QUALITY = 255,
    VERSION_1_RESERVED_SIZE = 7,
    SEQUENCE_SIZE = 4,
    TIMESTAMP_SIZE = 8,
    RESERVED_SIZE = 10,
    LENGTH_MASK = 0x7F,
};

enum {
    TYPE_OFFSET = 3,
    CHANNEL_OFFSET = 4,
    MODE_OFFSET = 7,
    SEQUENCE_OFFSET = 17,
    LENGTH_OFFSET = 31,
    HEADER_SIZE = 32,
    FCS_SIZE = 2,
    TRAILER_CRC_OK = 0x8000,
    TRAILER_GOOD_SIGNAL = 0x6ED0, /* the best correlation, and -48 dBm */
};

void wire_zep_write(const WireZep *zep, WireBuffer *out)
{
    WireSpan frame = zep->frame;
    wire_put_be16(out, PREAMBLE);
    wire_put_u8(out, VERSION);
    wire_put_u8(out, TYPE_DATA);
    wire_put_u8(out, zep->channel);
    wire_put_be16(out, DEVICE_ID);
    wire_put_u8(out, zep->is_lqi_mode ? MODE_LQI : MODE_CRC);
    wire_put_u8(out, BEST_LINK_QUALITY);
    wire_put_zeros(out, TIMESTAMP_SIZE);
    wire_put_be32(out, zep->sequence);
    wire_put_zeros(out, RESERVED_SIZE);
    wire_put_u8(out, (unsigned)frame.length + FCS_SIZE);
    wire_put_span(out, frame);
    wire_put_le16(out,
                  zep->is_lqi_mode ? TRAILER_CRC_OK | TRAILER_GOOD_SIGNAL : wire_wpan_fcs(frame));
    if (frame.length > WIRE_WPAN_MAX_FRAME) {
        out->overflowed = true;
    }
}

const char *wire_zep_read(WireSpan datagram, WireZep *zep)
{
    WireReader header = {.rest = datagram};
    if (wire_take_be16(&header) != PREAMBLE) {
        return "not a ZEP datagram";
    }
    if (wire_take_u8(&header) != VERSION) {
        return "not ZEP version 2";
    }
    if (wire_take_u8(&header) != TYPE_DATA) {
        return "not a ZEP data datagram";
    }
    if (datagram.length < HEADER_SIZE + FCS_SIZE) {
        return "too short for a ZEP header and an FCS";
    }
    WireReader body = {.rest = wire_span_skip(datagram, HEADER_SIZE)};
    if (body.rest.length > WIRE_WPAN_MAX_FRAME + FCS_SIZE) {
        return "the frame is longer than 127 octets";
    }
    if ((datagram.data[LENGTH_OFFSET] & LENGTH_MASK) != body.rest.length) {
        return "the ZEP length field is not the length of the frame";
    }
    WireSpan content = wire_take(&body, body.rest.length - FCS_SIZE);
    uint16_t trailer = wire_take_le16(&body);
    bool is_lqi_mode = datagram.data[MODE_OFFSET] == MODE_LQI;
    /* A simulated radio may leave the trailer blank, or put the FCS there all the same. */
    bool is_vouched_for = is_lqi_mode && (trailer & TRAILER_CRC_OK || trailer == 0);
    if (!is_vouched_for && trailer != wire_wpan_fcs(content)) {
        return is_lqi_mode ? "its LQI trailer says that the frame had a wrong FCS"
                           : "the frame has a wrong FCS";
    }
    WireReader sequence = {.rest = wire_span_skip(datagram, SEQUENCE_OFFSET)};
    *zep =
        (WireZep){content, datagram.data[CHANNEL_OFFSET], is_lqi_mode, wire_take_be32(&sequence)};
    return NULL;
}

bool wire_zep_is_version_2(WireSpan datagram)
{
    WireReader header = {.rest = datagram};
    return wire_take_be16(&header) == PREAMBLE && wire_take_u8(&header) == VERSION;
}

bool wire_zep_is_other_type(WireSpan datagram)
{
    return wire_zep_is_version_2(datagram) && datagram.length > TYPE_OFFSET &&
           datagram.data[TYPE_OFFSET] != TYPE_DATA;
}

bool wire_zep_take_header(WireReader *reader, WireZepHeader *header)
{
    if (wire_take_be16(reader) != PREAMBLE) {
        return false;
    }
    bool is_version_1 = wire_take_u8(reader) == 1;
    if (!is_version_1 && wire_take_u8(reader) != TYPE_DATA) {
        return false;
    }
    wire_take_u8(reader); /* the channel */
    header->device = wire_take_be16(reader);
    header->has_fcs = wire_take_u8(reader) != MODE_LQI;
    wire_take_u8(reader); /* the link quality */
    wire_take(reader, is_version_1 ? VERSION_1_RESERVED_SIZE
                                   : TIMESTAMP_SIZE + SEQUENCE_SIZE + RESERVED_SIZE);
    header->frame_length = wire_take_u8(reader) & LENGTH_MASK;
    return !reader->overrun;
}
