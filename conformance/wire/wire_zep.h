/* 802.15.4 frames in ZEP version 2 data datagrams, CRC mode. */
#ifndef WIRE_ZEP_H
#define WIRE_ZEP_H

#include "wire_buffer.h"

/* Appends the datagram for `frame`, and adds the FCS. Over 125 octets of frame is an overflow. */
void wire_zep_write(WireSpan frame, uint32_t sequence, WireBuffer *out);
/* Gives the frame without its FCS and returns NULL, or says what is wrong with the datagram. */
const char *wire_zep_read(WireSpan datagram, WireSpan *frame);

#endif
