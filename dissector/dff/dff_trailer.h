/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The end of an 802.15.4 frame, judged by what its sniffer has written there so far. */
#ifndef DFF_TRAILER_H
#define DFF_TRAILER_H

#include "wire_buffer.h"

typedef struct {
    uint8_t size;
    bool is_ti; /* RSSI, then the CRC-OK bit and correlation */
    bool is_damaged;
    bool is_unsure; /* the last two octets may yet prove to be a trailer */
    bool is_first;  /* that this sniffer has kept against its word */
} Trailer;

/* Counts of recent frames. Starts as zeros. */
typedef struct {
    unsigned frames;
    unsigned right;
    unsigned zeroed;
    unsigned like_ti;
    uint8_t fcs_size;    /* of the last that was right */
    uint8_t ack_surplus; /* of the last Imm-Ack */
    bool has_ack;
    bool has_kept;
} TrailerHabit;

/* By what is declared to end the frame. `cut` more octets were sent, and not captured. */
Trailer trailer_of_fcs(TrailerHabit *habit, WireSpan frame, size_t cut);
Trailer trailer_of_long_fcs(WireSpan frame, size_t cut);
Trailer trailer_of_ti(WireSpan frame, size_t cut);
Trailer trailer_of_bare(TrailerHabit *habit, WireSpan frame, size_t cut);

#endif
