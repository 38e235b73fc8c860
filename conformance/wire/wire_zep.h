/* 802.15.4 frames in ZEP version 2 data datagrams. */
#ifndef WIRE_ZEP_H
#define WIRE_ZEP_H

#include "wire_buffer.h"

#define WIRE_ZEP_CHANNEL 11 /* the usual one */

typedef struct {
    WireSpan frame; /* without its FCS */
    uint8_t channel;
    bool is_lqi_mode;  /* a TI CC24xx trailer stands in place of the FCS */
    uint32_t sequence; /* of the datagram */
} WireZep;

/* Appends the datagram, with the FCS or trailer. Over 125 octets of frame is an overflow. */
void wire_zep_write(const WireZep *zep, WireBuffer *out);
/* Returns NULL, or says what is wrong with the datagram. */
const char *wire_zep_read(WireSpan datagram, WireZep *zep);
bool wire_zep_is_version_2(WireSpan datagram);
/* Whether it is a version 2 datagram that holds no frame, such as ZEP's own acknowledgement. */
bool wire_zep_is_other_type(WireSpan datagram);

typedef struct {
    uint16_t device;
    bool has_fcs;        /* CRC mode; in LQI mode the frame ends with a TI CC24xx trailer */
    size_t frame_length; /* with those two octets */
} WireZepHeader;

/* For an observer: takes the header of a data datagram of any version. False if there is none. */
bool wire_zep_take_header(WireReader *reader, WireZepHeader *header);

#endif
