/* SPDX-License-Identifier: MIT */
/* 802.15.4-2006 data frames and ACKs, without the FCS and without security. */
#ifndef FRAME_H
#define FRAME_H

#include <dff_packet.h>

#define FRAME_MAX 125
#define FRAME_ACK_SIZE 3
#define FRAME_BROADCAST ((DffAddress){2, {0xFF, 0xFF}})

typedef struct {
    bool wants_ack;
    uint8_t seq;
    uint16_t pan;
    DffAddress to;
    DffAddress from;
    const uint8_t *payload;
    size_t length;
} Frame;

/* False unless it is a data frame with both addresses. The payload points into `data`. */
bool frame_read(const uint8_t *data, size_t length, Frame *frame);
/* `out` holds FRAME_MAX octets. Returns the length, or 0 if the frame would be longer. */
size_t frame_write(const Frame *frame, uint8_t *out);
/* The longest payload between addresses of these lengths. */
size_t frame_room(size_t to_length, size_t from_length);

bool frame_is_ack(const uint8_t *data, size_t length, uint8_t seq);
void frame_write_ack(uint8_t seq, uint8_t *out);

#endif
