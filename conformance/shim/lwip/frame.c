/* SPDX-License-Identifier: MIT */
#include "frame.h"

#include <string.h>

/* The Frame Control field. */
enum {
    TYPE_MASK = 0x0007,
    TYPE_DATA = 0x0001,
    TYPE_ACK = 0x0002,
    SECURED = 0x0008,
    ACK_REQUEST = 0x0020,
    ONE_PAN = 0x0040,
    AFTER_2006 = 0x2000,
    TO_MODE_SHIFT = 10,
    FROM_MODE_SHIFT = 14,
    MODE_SHORT = 2,
    MODE_LONG = 3,
};

enum {
    FIXED_SIZE = 5
}; /* Frame Control, sequence number, PAN id */

static uint8_t length_of_mode(unsigned mode)
{
    return mode == MODE_LONG ? 8 : mode == MODE_SHORT ? 2 : 0;
}

static unsigned mode_of(const DffAddress *address)
{
    return address->length == 8 ? MODE_LONG : MODE_SHORT;
}

/* The MAC header has addresses with their last octet first. */
static void copy_reversed(uint8_t *out, const uint8_t *in, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        out[i] = in[length - 1 - i];
    }
}

bool frame_read(const uint8_t *data, size_t length, Frame *frame)
{
    if (length < FIXED_SIZE) {
        return false;
    }
    unsigned control = data[0] | (unsigned)data[1] << 8;
    *frame = (Frame){
        .wants_ack = control & ACK_REQUEST,
        .seq = data[2],
        .pan = (uint16_t)(data[3] | data[4] << 8),
        .to.length = length_of_mode(control >> TO_MODE_SHIFT & 3),
        .from.length = length_of_mode(control >> FROM_MODE_SHIFT & 3),
    };
    size_t from_at = FIXED_SIZE + frame->to.length + (control & ONE_PAN ? 0U : 2U);
    size_t payload_at = from_at + frame->from.length;
    if ((control & (TYPE_MASK | SECURED | AFTER_2006)) != TYPE_DATA || frame->to.length == 0 ||
        frame->from.length == 0 || length < payload_at) {
        return false;
    }
    copy_reversed(frame->to.octets, data + FIXED_SIZE, frame->to.length);
    copy_reversed(frame->from.octets, data + from_at, frame->from.length);
    frame->payload = data + payload_at;
    frame->length = length - payload_at;
    return true;
}

size_t frame_room(size_t to_length, size_t from_length)
{
    return FRAME_MAX - FIXED_SIZE - to_length - from_length;
}

size_t frame_write(const Frame *frame, uint8_t *out)
{
    if (frame->length > frame_room(frame->to.length, frame->from.length)) {
        return 0;
    }
    unsigned control = TYPE_DATA | ONE_PAN | (frame->wants_ack ? ACK_REQUEST : 0U) |
                       mode_of(&frame->to) << TO_MODE_SHIFT |
                       mode_of(&frame->from) << FROM_MODE_SHIFT;
    out[0] = (uint8_t)control;
    out[1] = (uint8_t)(control >> 8);
    out[2] = frame->seq;
    out[3] = (uint8_t)frame->pan;
    out[4] = (uint8_t)(frame->pan >> 8);
    size_t at = FIXED_SIZE;
    copy_reversed(out + at, frame->to.octets, frame->to.length);
    at += frame->to.length;
    copy_reversed(out + at, frame->from.octets, frame->from.length);
    at += frame->from.length;
    if (frame->length > 0) {
        memcpy(out + at, frame->payload, frame->length);
    }
    return at + frame->length;
}

bool frame_is_ack(const uint8_t *data, size_t length, uint8_t seq)
{
    return length == FRAME_ACK_SIZE && (data[0] & TYPE_MASK) == TYPE_ACK && data[2] == seq;
}

void frame_write_ack(uint8_t seq, uint8_t *out)
{
    out[0] = TYPE_ACK;
    out[1] = 0;
    out[2] = seq;
}
