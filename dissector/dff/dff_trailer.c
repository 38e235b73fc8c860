/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "dff_trailer.h"

#include "wire_mac.h"

#include <glib.h>
#include <wsutil/crc32.h>

enum {
    SHORT_SIZE = 2,
    LONG_SIZE = 4,
    IMMEDIATE_ACK_SIZE = 3,
    TYPE_MASK = 0x07,
    TI_CRC_OK = 0x80,
    TI_WEAKEST_RSSI = -110,
    TI_STRONGEST_RSSI = 80, /* some sniffers leave the radio's offset in */
    MEMORY_FRAMES = 256,
    ZEROED_LEAST_FRAMES = 3,
    /* So few frames could all be damaged, and say nothing of a sniffer. */
    TELLING_FRAMES = 4,
};

static bool is_crc32(WireSpan frame)
{
    if (frame.length < IMMEDIATE_ACK_SIZE + LONG_SIZE) {
        return false;
    }
    uint32_t sent;
    memcpy(&sent, frame.data + frame.length - LONG_SIZE, sizeof sent);
    return crc32_ccitt(frame.data, (unsigned)frame.length - LONG_SIZE) == GUINT32_FROM_LE(sent);
}

/* The size of the FCS if it is right, or 0. A CRC-32 now and then ends with a right CRC-16. */
static uint8_t right_fcs_size(const TrailerHabit *habit, WireSpan frame)
{
    if (habit->fcs_size == LONG_SIZE && is_crc32(frame)) {
        return LONG_SIZE;
    }
    if (frame.length >= IMMEDIATE_ACK_SIZE + SHORT_SIZE && wire_wpan_fcs(frame) == 0) {
        return SHORT_SIZE;
    }
    return is_crc32(frame) ? LONG_SIZE : 0;
}

static bool has_crc_ok_bit(WireSpan frame)
{
    return frame.length > SHORT_SIZE && frame.data[frame.length - 1] & TI_CRC_OK;
}

static bool is_like_ti(WireSpan frame)
{
    if (!has_crc_ok_bit(frame)) {
        return false;
    }
    int rssi = frame.data[frame.length - SHORT_SIZE];
    return rssi <= TI_STRONGEST_RSSI || rssi - 256 >= TI_WEAKEST_RSSI;
}

static bool is_zeroed(WireSpan frame)
{
    return frame.length > SHORT_SIZE && !frame.data[frame.length - 1] &&
           !frame.data[frame.length - 2];
}

/* Returns whether the frame has a right FCS. */
static bool learn(TrailerHabit *habit, WireSpan frame)
{
    if (habit->frames == MEMORY_FRAMES) {
        habit->frames /= 2;
        habit->right /= 2;
        habit->zeroed /= 2;
        habit->like_ti /= 2;
    }
    habit->frames++;
    uint8_t size = right_fcs_size(habit, frame);
    if (size) {
        habit->right++;
        habit->fcs_size = size;
    } else {
        habit->zeroed += is_zeroed(frame);
        habit->like_ti += is_like_ti(frame);
    }
    return size != 0;
}

static bool writes_ti(const TrailerHabit *habit)
{
    return habit->like_ti * 3 >= habit->frames * 2 && habit->right * 64 < habit->like_ti;
}

/* Some zero only what their own radio sent. A rare zero is a frame that faded out. */
static bool writes_zeros(const TrailerHabit *habit)
{
    return habit->zeroed * 2 > habit->frames ||
           (habit->zeroed >= ZEROED_LEAST_FRAMES && habit->zeroed * 8 >= habit->frames);
}

static bool has_type(WireSpan frame, unsigned type)
{
    return frame.length && (frame.data[0] & TYPE_MASK) == type;
}

Trailer trailer_of_fcs(TrailerHabit *habit, WireSpan frame, size_t cut)
{
    bool is_right = cut || learn(habit, frame);
    Trailer trailer = {.size = MAX(habit->fcs_size, SHORT_SIZE)};
    if (is_right) {
        return trailer;
    }
    if (writes_ti(habit)) {
        return trailer_of_ti(frame, cut);
    }
    /* Wireshark hands on such a data frame only if the user has said not to mind the FCS. */
    bool is_excused = has_type(frame, WIRE_WPAN_DATA) && (is_zeroed(frame) || habit->right == 0);
    trailer.is_damaged = !is_excused && !(is_zeroed(frame) && writes_zeros(habit));
    return trailer;
}

Trailer trailer_of_long_fcs(WireSpan frame, size_t cut)
{
    return (Trailer){.size = LONG_SIZE, .is_damaged = !cut && !is_crc32(frame)};
}

Trailer trailer_of_ti(WireSpan frame, size_t cut)
{
    return (Trailer){
        .size = SHORT_SIZE, .is_ti = true, .is_damaged = !cut && !has_crc_ok_bit(frame)};
}

/* An Imm-Ack has one length, so it shows a trailer of any kind. */
static void learn_from_ack(TrailerHabit *habit, WireSpan frame)
{
    if (frame.length >= IMMEDIATE_ACK_SIZE && frame.length <= IMMEDIATE_ACK_SIZE + LONG_SIZE &&
        frame.data[0] % 16 == WIRE_WPAN_ACK && (frame.data[1] & ~0x10) == 0) {
        habit->has_ack = true;
        habit->ack_surplus = (uint8_t)(frame.length - IMMEDIATE_ACK_SIZE);
    }
}

static Trailer judge_bare(TrailerHabit *habit, WireSpan frame, size_t cut)
{
    bool is_right = true;
    if (!cut) {
        learn_from_ack(habit, frame);
        if (habit->has_ack && habit->ack_surplus == 0 && habit->right == 0) {
            return (Trailer){0}; /* as declared, and so worth no CRC */
        }
        is_right = learn(habit, frame);
    }
    if (habit->right && habit->right * 2 >= habit->frames) {
        return (Trailer){.size = habit->fcs_size, .is_damaged = !is_right};
    }
    if (habit->ack_surplus == SHORT_SIZE && writes_ti(habit)) {
        return trailer_of_ti(frame, cut);
    }
    if (habit->ack_surplus == SHORT_SIZE && writes_zeros(habit)) {
        return (Trailer){.size = SHORT_SIZE};
    }
    /* With no Imm-Ack, only a payload that ends alike every time looks like a TI trailer. */
    bool may_be_ti = writes_ti(habit) || (habit->frames <= TELLING_FRAMES && is_like_ti(frame));
    return (Trailer){.is_unsure = may_be_ti || habit->ack_surplus != 0 || is_right};
}

Trailer trailer_of_bare(TrailerHabit *habit, WireSpan frame, size_t cut)
{
    Trailer trailer = judge_bare(habit, frame, cut);
    trailer.is_first = trailer.size && !habit->has_kept;
    habit->has_kept |= trailer.is_first;
    return trailer;
}
