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

WireSpan wire_span_skip(WireSpan span, size_t count)
{
    if (count >= span.length) {
        return (WireSpan){span.data, 0};
    }
    return (WireSpan){span.data + count, span.length - count};
}

WireSpan wire_take(WireReader *reader, size_t length)
{
    WireSpan taken = {reader->rest.data, length};
    if (length > reader->rest.length) {
        reader->overrun = true;
        taken.length = 0;
    }
    reader->rest = wire_span_skip(reader->rest, length);
    return taken;
}

uint8_t wire_take_u8(WireReader *reader)
{
    WireSpan octet = wire_take(reader, 1);
    return octet.length ? octet.data[0] : 0;
}

uint16_t wire_take_be16(WireReader *reader)
{
    unsigned high = wire_take_u8(reader);
    return (uint16_t)(high << 8 | wire_take_u8(reader));
}

uint16_t wire_take_le16(WireReader *reader)
{
    unsigned low = wire_take_u8(reader);
    return (uint16_t)(low | (unsigned)wire_take_u8(reader) << 8);
}

uint32_t wire_take_be32(WireReader *reader)
{
    uint32_t high = wire_take_be16(reader);
    return high << 16 | wire_take_be16(reader);
}
