/* Bounded writing and reading of octets. An overrun is remembered, and checked once at the end. */
#ifndef WIRE_BUFFER_H
#define WIRE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Above an Ethernet frame, and the greatest datagram that 6LoWPAN can fragment. */
#define WIRE_BUFFER_SIZE 2048

typedef struct {
    size_t length;
    bool overflowed;
    uint8_t data[WIRE_BUFFER_SIZE];
} WireBuffer;

/* Octets that somebody else owns. */
typedef struct {
    const uint8_t *data;
    size_t length;
} WireSpan;

typedef struct {
    WireSpan rest;
    bool overrun; /* a read went past the end, and gave zeros or an empty span */
} WireReader;

void wire_buffer_clear(WireBuffer *buffer);
void wire_put(WireBuffer *buffer, const void *data, size_t length);
void wire_put_span(WireBuffer *buffer, WireSpan span);
void wire_put_u8(WireBuffer *buffer, unsigned value);
void wire_put_be16(WireBuffer *buffer, unsigned value);
void wire_put_le16(WireBuffer *buffer, unsigned value);
void wire_put_be32(WireBuffer *buffer, uint32_t value);
void wire_put_zeros(WireBuffer *buffer, size_t count);
WireSpan wire_buffer_span(const WireBuffer *buffer);

bool wire_span_equal(WireSpan a, WireSpan b);
/* What follows the first `count` octets; empty if there are no more. */
WireSpan wire_span_skip(WireSpan span, size_t count);

WireSpan wire_take(WireReader *reader, size_t length);
uint8_t wire_take_u8(WireReader *reader);
uint16_t wire_take_be16(WireReader *reader);
uint16_t wire_take_le16(WireReader *reader);
uint32_t wire_take_be32(WireReader *reader);

#endif
