/* SPDX-License-Identifier: MIT */
#include "loadng_packet.h"

enum {
    HEADER_SIZE = 2,
    TLV_HEADER_SIZE = 3,
    NIBBLE = 0x0F,
    HALF_MAXVALUE = 0xFFFF / 2,
};

/* Section 8.2, by type: the octets before the addresses, and the number of addresses. */
static const struct {
    uint8_t fixed;
    uint8_t addresses;
} layouts[] = {
    [LOADNG_RREQ] = {5, 2},
    [LOADNG_RREP] = {5, 2},
    [LOADNG_RERR] = {1, 2},
    [LOADNG_RREP_ACK] = {2, 1},
};

static size_t message_size(uint8_t type, size_t address_length)
{
    return layouts[type].fixed + layouts[type].addresses * address_length;
}

static uint8_t *copy(uint8_t *out, const uint8_t *data, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        out[i] = data[i];
    }
    return out + length;
}

/* The size of the TLV at `offset`, or 0 if it does not end within `length`. */
static size_t tlv_size(const uint8_t *data, size_t length, size_t offset)
{
    if (length - offset < TLV_HEADER_SIZE) {
        return 0;
    }
    size_t size = TLV_HEADER_SIZE + (size_t)data[offset + 2];
    return size <= length - offset ? size : 0;
}

static void read_message(const uint8_t *data, uint8_t address_length, LoadngPacket *packet)
{
    if (packet->type == LOADNG_RERR) {
        packet->error_code = data[0];
    } else {
        packet->seq = (uint16_t)(data[0] << 8 | data[1]);
    }
    if (packet->type <= LOADNG_RREP) {
        packet->metric = data[2];
        packet->flags = data[3] >> 4;
        packet->weak_links = data[3] & NIBBLE;
        packet->hop_count = data[4];
    }
    data += layouts[packet->type].fixed;
    packet->originator.length = address_length;
    copy(packet->originator.octets, data, address_length);
    if (packet->type != LOADNG_RREP_ACK) {
        packet->destination.length = address_length;
        copy(packet->destination.octets, data + address_length, address_length);
    }
}

LoadngReadResult loadng_packet_read(const uint8_t *data, size_t length, LoadngPacket *packet)
{
    *packet = (LoadngPacket){0};
    if (length < HEADER_SIZE) {
        return LOADNG_READ_CUT_SHORT;
    }
    packet->type = data[0];
    uint8_t address_length = (uint8_t)((data[1] >> 4) + 1);
    uint8_t tlv_count = data[1] & NIBBLE;
    size_t offset = HEADER_SIZE;
    for (unsigned i = 0; i < tlv_count; i++) {
        size_t size = tlv_size(data, length, offset);
        if (!size) {
            return LOADNG_READ_CUT_SHORT;
        }
        offset += size;
    }
    packet->tlvs =
        (LoadngTlvBlock){data + HEADER_SIZE, (uint16_t)(offset - HEADER_SIZE), tlv_count, 0};
    if (packet->type > LOADNG_RREP_ACK) {
        return LOADNG_READ_UNKNOWN_TYPE;
    }
    size_t size = message_size(packet->type, address_length);
    if (length - offset < size) {
        return LOADNG_READ_CUT_SHORT;
    }
    read_message(data + offset, address_length, packet);
    return length - offset == size ? LOADNG_READ_OK : LOADNG_READ_TRAILING;
}

static bool fits_format(const LoadngPacket *packet)
{
    uint8_t length = packet->originator.length;
    return packet->type <= LOADNG_RREP_ACK && length >= 1 && length <= DFF_ADDRESS_MAX &&
           (packet->type == LOADNG_RREP_ACK || packet->destination.length == length) &&
           (packet->flags | packet->weak_links | packet->tlvs.count) <= NIBBLE;
}

static void write_message(const LoadngPacket *packet, uint8_t *out)
{
    if (packet->type == LOADNG_RERR) {
        *out++ = packet->error_code;
    } else {
        *out++ = (uint8_t)(packet->seq >> 8);
        *out++ = (uint8_t)packet->seq;
    }
    if (packet->type <= LOADNG_RREP) {
        *out++ = packet->metric;
        *out++ = (uint8_t)(packet->flags << 4 | packet->weak_links);
        *out++ = packet->hop_count;
    }
    out = copy(out, packet->originator.octets, packet->originator.length);
    if (packet->type != LOADNG_RREP_ACK) {
        copy(out, packet->destination.octets, packet->destination.length);
    }
}

size_t loadng_packet_write(const LoadngPacket *packet, uint8_t *out, size_t capacity)
{
    if (!fits_format(packet)) {
        return 0;
    }
    const LoadngTlvBlock *block = &packet->tlvs;
    size_t message = message_size(packet->type, packet->originator.length);
    if (capacity < HEADER_SIZE + message) {
        return 0;
    }
    size_t written = HEADER_SIZE;
    size_t offset = 0;
    unsigned kept = 0;
    for (unsigned i = 0; i < block->count; i++) {
        size_t size = tlv_size(block->octets, block->length, offset);
        if (!size) {
            return 0;
        }
        if (!(block->removed >> i & 1)) {
            if (size > capacity - message - written) {
                return 0;
            }
            copy(out + written, block->octets + offset, size);
            written += size;
            kept++;
        }
        offset += size;
    }
    out[0] = packet->type;
    out[1] = (uint8_t)((packet->originator.length - 1U) << 4 | kept);
    write_message(packet, out + written);
    return written + message;
}

bool loadng_tlv_at(const LoadngTlvBlock *block, unsigned index, LoadngTlv *tlv)
{
    size_t offset = 0;
    for (unsigned i = 0; i < block->count; i++) {
        size_t size = tlv_size(block->octets, block->length, offset);
        if (size && i == index) {
            const uint8_t *start = block->octets + offset;
            *tlv = (LoadngTlv){start[0], start[1], start[2], start + TLV_HEADER_SIZE};
            return true;
        }
        offset += size;
    }
    return false;
}

bool loadng_tlv_append(LoadngTlvBlock *block, const LoadngTlv *tlv, uint8_t *room, size_t capacity)
{
    size_t end = (size_t)block->length + TLV_HEADER_SIZE + tlv->length;
    if (block->count >= LOADNG_MAX_TLVS || end > capacity) {
        return false;
    }
    const uint8_t header[] = {tlv->type, tlv->flags, tlv->length};
    copy(copy(room + block->length, header, sizeof header), tlv->value, tlv->length);
    block->octets = room;
    block->length = (uint16_t)end;
    block->count++;
    return true;
}

bool loadng_seq_greater(uint16_t s1, uint16_t s2)
{
    return (s2 < s1 && s1 - s2 <= HALF_MAXVALUE) || (s1 < s2 && s2 - s1 > HALF_MAXVALUE);
}
