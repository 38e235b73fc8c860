/* 802.15.4 frames in ZEP version 2 data datagrams, CRC mode. */
#ifndef WIRE_ZEP_H
#define WIRE_ZEP_H

#include "wire_buffer.h"

/* Appends the datagram for `frame`, and adds the FCS. Over 125 octets of frame is an overflow. */
void wire_zep_write(WireSpan frame, uint32_t sequence, WireBuffer *out);
/* Gives the frame without its FCS and returns NULL, or says what is wrong with the datagram. */
const char *wire_zep_read(WireSpan datagram, WireSpan *frame);

typedef struct {
    uint16_t device;
    bool has_fcs;        /* CRC mode; in LQI mode the frame ends with a TI CC24xx trailer */
    size_t frame_length; /* with those two octets */
} WireZepHeader;

/* For an observer: takes the header of a data datagram of any version. False if there is none. */
bool wire_zep_take_header(WireReader *reader, WireZepHeader *header);

#endif
