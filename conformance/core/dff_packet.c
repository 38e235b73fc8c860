/* SPDX-License-Identifier: MIT */
#include "dff_packet.h"

bool dff_address_equal(const DffAddress *a, const DffAddress *b)
{
    if (a->length != b->length) {
        return false;
    }
    for (size_t i = a->length; i-- > 0;) { /* from the end, since addresses share prefixes */
        if (a->octets[i] != b->octets[i]) {
            return false;
        }
    }
    return true;
}

uint16_t dff_sequence_max(DffProfile profile)
{
    return profile == DFF_PROFILE_DRAFT03 ? 0x1FFF : 0xFFFF;
}

static size_t fields_size(DffProfile profile)
{
    return profile == DFF_PROFILE_DRAFT03 ? DFF_DRAFT03_FIELDS_SIZE : DFF_FIELDS_SIZE;
}

size_t dff_fields_read(DffProfile profile, const uint8_t *data, size_t length, DffHeader *header)
{
    if (length < fields_size(profile)) {
        return 0;
    }
    if (profile == DFF_PROFILE_DRAFT03) { /* D R x, sequence number */
        header->version = 0;
        header->dup = data[0] & 0x80;
        header->ret = data[0] & 0x40;
        header->reserved = data[0] >> 5 & 1;
        header->seq = (uint16_t)((data[0] & 0x1F) << 8 | data[1]);
    } else { /* VER D R 0 0 0 0, sequence number */
        header->version = data[0] >> 6;
        header->dup = data[0] & 0x20;
        header->ret = data[0] & 0x10;
        header->reserved = data[0] & 0x0F;
        header->seq = (uint16_t)(data[1] << 8 | data[2]);
    }
    return fields_size(profile);
}

size_t dff_fields_write(DffProfile profile, const DffHeader *header, uint8_t *out, size_t capacity)
{
    if (capacity < fields_size(profile)) {
        return 0;
    }
    if (profile == DFF_PROFILE_DRAFT03) {
        out[0] = (uint8_t)(header->dup << 7 | header->ret << 6 | (header->reserved & 1) << 5 |
                           (header->seq >> 8 & 0x1F));
        out[1] = (uint8_t)header->seq;
    } else {
        out[0] = (uint8_t)(header->version << 6 | header->dup << 5 | header->ret << 4 |
                           (header->reserved & 0x0F));
        out[1] = (uint8_t)(header->seq >> 8);
        out[2] = (uint8_t)header->seq;
    }
    return fields_size(profile);
}

size_t dff_option_read(const uint8_t *data, size_t length, DffHeader *header)
{
    if (length < 2 + DFF_FIELDS_SIZE || data[0] != DFF_OPTION_TYPE || data[1] != DFF_FIELDS_SIZE) {
        return 0;
    }
    return 2 + dff_fields_read(DFF_PROFILE_RFC6971, data + 2, DFF_FIELDS_SIZE, header);
}

size_t dff_option_write(const DffHeader *header, uint8_t *out, size_t capacity)
{
    if (capacity < 2 + DFF_FIELDS_SIZE) {
        return 0;
    }
    out[0] = DFF_OPTION_TYPE;
    out[1] = DFF_FIELDS_SIZE;
    return 2 + dff_fields_write(DFF_PROFILE_RFC6971, header, out + 2, DFF_FIELDS_SIZE);
}

size_t dff_lowpan_read(const uint8_t *data, size_t length, DffHeader *header)
{
    if (length < 1 + DFF_FIELDS_SIZE || data[0] != DFF_DISPATCH) {
        return 0;
    }
    return 1 + dff_fields_read(DFF_PROFILE_RFC6971, data + 1, DFF_FIELDS_SIZE, header);
}

size_t dff_lowpan_write(const DffHeader *header, uint8_t *out, size_t capacity)
{
    if (capacity < 1 + DFF_FIELDS_SIZE) {
        return 0;
    }
    out[0] = DFF_DISPATCH;
    return 1 + dff_fields_write(DFF_PROFILE_RFC6971, header, out + 1, DFF_FIELDS_SIZE);
}
