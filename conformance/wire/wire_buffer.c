#include "wire_buffer.h"

#include <string.h>

void wire_put_be32(WireBuffer *buffer, uint32_t value)
{
    wire_put_be16(buffer, value >> 16);
    wire_put_be16(buffer, value);
}

void wire_put_zeros(WireBuffer *buffer, size_t count)
{
    uint8_t *place = wire_extend(buffer, count);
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
