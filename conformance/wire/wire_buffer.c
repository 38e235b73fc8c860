#include "wire_buffer.h"

#include <string.h>

void wire_buffer_clear(WireBuffer *buffer)
{
    buffer->length = 0;
    buffer->overflowed = false;
}

static uint8_t *extend(WireBuffer *buffer, size_t length)
{
    if (length > WIRE_BUFFER_SIZE - buffer->length) {
        buffer->overflowed = true;
        return NULL;
    }
    buffer->length += length;
    return buffer->data + buffer->length - length;
}

void wire_put(WireBuffer *buffer, const void *data, size_t length)
{
    uint8_t *place = extend(buffer, length);
    if (place && length) {
        memcpy(place, data, length);
    }
}

void wire_put_span(WireBuffer *buffer, WireSpan span)
{
    wire_put(buffer, span.data, span.length);
}

void wire_put_u8(WireBuffer *buffer, unsigned value)
{
    uint8_t octet = (uint8_t)value;
    wire_put(buffer, &octet, 1);
}

void wire_put_be16(WireBuffer *buffer, unsigned value)
{
    wire_put_u8(buffer, value >> 8);
    wire_put_u8(buffer, value);
}

void wire_put_le16(WireBuffer *buffer, unsigned value)
{
    wire_put_u8(buffer, value);
    wire_put_u8(buffer, value >> 8);
}

void wire_put_be32(WireBuffer *buffer, uint32_t value)
{
    wire_put_be16(buffer, value >> 16);
    wire_put_be16(buffer, value);
}

void wire_put_zeros(WireBuffer *buffer, size_t count)
{
    uint8_t *place = extend(buffer, count);
    if (place) {
        memset(place, 0, count);
    }
}

WireSpan wire_buffer_span(const WireBuffer *buffer)
{
    return (WireSpan){buffer->data, buffer->length};
}

bool wire_span_equal(WireSpan a, WireSpan b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}
