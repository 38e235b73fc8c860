/* SPDX-License-Identifier: MIT */
#include "mesh_header.h"

#include <string.h>

enum {
    DISPATCH_MASK = 0xC0,
    DISPATCH = 0x80,
    SHORT_ORIGINATOR = 0x20,  /* V */
    SHORT_DESTINATION = 0x10, /* F */
    HOPS_LEFT = 0x0F,         /* all set: Deep Hops Left follows */
    DFF_SIZE = 1 + DFF_FIELDS_SIZE,
};

bool mesh_header_present(const uint8_t *data, size_t length)
{
    return length > 0 && (data[0] & DISPATCH_MASK) == DISPATCH;
}

size_t mesh_header_read(const uint8_t *data, size_t length, DffPacket *packet)
{
    if (!mesh_header_present(data, length)) {
        return 0;
    }
    *packet = (DffPacket){
        .originator.length = data[0] & SHORT_ORIGINATOR ? 2 : 8,
        .destination.length = data[0] & SHORT_DESTINATION ? 2 : 8,
    };
    bool deep = (data[0] & HOPS_LEFT) == HOPS_LEFT;
    size_t originator_at = deep ? 2 : 1;
    size_t destination_at = originator_at + packet->originator.length;
    size_t dff_at = destination_at + packet->destination.length;
    if (length < dff_at || dff_lowpan_read(data + dff_at, length - dff_at, &packet->header) == 0) {
        return 0;
    }
    packet->hop_limit = deep ? data[1] : data[0] & HOPS_LEFT;
    memcpy(packet->originator.octets, data + originator_at, packet->originator.length);
    memcpy(packet->destination.octets, data + destination_at, packet->destination.length);
    return dff_at + DFF_SIZE;
}

size_t mesh_header_size(const DffAddress *originator, const DffAddress *destination)
{
    return 2U + originator->length + destination->length + DFF_SIZE;
}

size_t mesh_header_write(const DffPacket *packet, uint8_t *out)
{
    size_t at = 0;
    out[at++] = DISPATCH | HOPS_LEFT | (packet->originator.length == 2 ? SHORT_ORIGINATOR : 0) |
                (packet->destination.length == 2 ? SHORT_DESTINATION : 0);
    out[at++] = packet->hop_limit;
    memcpy(out + at, packet->originator.octets, packet->originator.length);
    at += packet->originator.length;
    memcpy(out + at, packet->destination.octets, packet->destination.length);
    at += packet->destination.length;
    return at + dff_lowpan_write(&packet->header, out + at, DFF_SIZE);
}
