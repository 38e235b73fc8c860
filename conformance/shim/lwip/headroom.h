/* SPDX-License-Identifier: MIT */
/*
 * lwIP fills each frame to the brim, and has no option to leave room for the mesh and DFF headers.
 * So what does not fit of a frame moves to a further fragment (RFC 4944 section 5.3).
 */
#ifndef HEADROOM_H
#define HEADROOM_H

#include "frame.h"

/* lwIP makes up to 13 frames of 1280 octets, and each may become two. */
#define PIECES_MAX 26

/* What follows the MAC header in one frame. */
typedef struct {
    size_t length;
    uint8_t octets[FRAME_MAX];
} Piece;

/* One IPv6 packet in 6LoWPAN form, in order. */
typedef struct {
    uint16_t size; /* before compression */
    size_t count;
    Piece pieces[PIECES_MAX];
} Datagram;

/*
 * Makes every piece `room` octets long at most. `room` is 80 or more, which leaves the compressed
 * headers in the first. False if that would take more than PIECES_MAX.
 */
bool headroom_make(Datagram *datagram, size_t room);

#endif
