/* SPDX-License-Identifier: MIT */
#include "headroom.h"

#include <string.h>

enum {
    FRAG1 = 0xC0,
    FRAG1_SIZE = 4,
    FRAGN = 0xE0,
    FRAGN_SIZE = 5,
    TAG_AT = 2,
    OFFSET_AT = 4,
    UNIT = 8, /* of an offset */
};

static void write_size(Piece *piece, uint8_t dispatch, uint16_t size)
{
    piece->octets[0] = (uint8_t)(dispatch | size >> 8);
    piece->octets[1] = (uint8_t)size;
}

static void make_first_fragment(Piece *piece, uint16_t size)
{
    memmove(piece->octets + FRAG1_SIZE, piece->octets, piece->length);
    piece->length += FRAG1_SIZE;
    write_size(piece, FRAG1, size);
}

/* Moves the end of a piece to a new one after it. */
static void cut(Datagram *datagram, size_t index, size_t room)
{
    Piece *head = &datagram->pieces[index];
    Piece *tail = head + 1;
    size_t later = datagram->count++ - index - 1;

    /* Offsets count uncompressed octets, so they are worked out from the end. */
    size_t end = later > 0 ? (size_t)tail->octets[OFFSET_AT] * UNIT : datagram->size;
    size_t offset = (end - (head->length - room)) / UNIT;
    size_t moved = end - offset * UNIT;

    memmove(tail + 1, tail, later * sizeof *tail);
    head->length -= moved;
    write_size(tail, FRAGN, datagram->size);
    tail->octets[OFFSET_AT] = (uint8_t)offset;
    memcpy(tail->octets + FRAGN_SIZE, head->octets + head->length, moved);
    tail->length = FRAGN_SIZE + moved;
}

bool headroom_make(Datagram *datagram, size_t room)
{
    /* lwIP gives no tag to a packet that it left whole, so all tags come from here. */
    static uint16_t tag;

    if (datagram->count == 1) {
        if (datagram->pieces[0].length <= room) {
            return true;
        }
        make_first_fragment(&datagram->pieces[0], datagram->size);
    }
    tag++;
    for (size_t i = 0; i < datagram->count; i++) {
        Piece *piece = &datagram->pieces[i];
        piece->octets[TAG_AT] = (uint8_t)(tag >> 8);
        piece->octets[TAG_AT + 1] = (uint8_t)tag;
        if (piece->length > room) {
            if (datagram->count == PIECES_MAX) {
                return false;
            }
            cut(datagram, i, room);
        }
    }
    return true;
}
