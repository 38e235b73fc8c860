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

/* The readers are inline because a capture calls them for every field of every frame. */

/* What follows the first `count` octets; empty if there are no more. */
static inline WireSpan wire_span_skip(WireSpan span, size_t count)
{
    if (count >= span.length) {
        return (WireSpan){span.data, 0};
    }
    return (WireSpan){span.data + count, span.length - count};
}

static inline WireSpan wire_take(WireReader *reader, size_t length)
{
    WireSpan taken = {reader->rest.data, length};
    if (length > reader->rest.length) {
        reader->overrun = true;
        taken.length = 0;
    }
    reader->rest = wire_span_skip(reader->rest, length);
    return taken;
}

static inline uint8_t wire_take_u8(WireReader *reader)
{
    WireSpan octet = wire_take(reader, 1);
    return octet.length ? octet.data[0] : 0;
}

static inline uint16_t wire_take_be16(WireReader *reader)
{
    unsigned high = wire_take_u8(reader);
    return (uint16_t)(high << 8 | wire_take_u8(reader));
}

static inline uint16_t wire_take_le16(WireReader *reader)
{
    unsigned low = wire_take_u8(reader);
    return (uint16_t)(low | (unsigned)wire_take_u8(reader) << 8);
}

static inline uint32_t wire_take_be32(WireReader *reader)
{
    uint32_t high = wire_take_be16(reader);
    return high << 16 | wire_take_be16(reader);
}

#endif
