#include "wire_fragment.h"

#include "wire_iphc.h"

#include <string.h>

/* The first two octets of a fragment header. */
enum {
    DISPATCH_MASK = 0xF800,
    DISPATCH_FIRST = 0xC000,
    DISPATCH_SUBSEQUENT = 0xE000,
    SIZE_MASK = 0x07FF,
};

enum {
    FIRST_HEADER_SIZE = 4,
    SUBSEQUENT_HEADER_SIZE = 5,
    UNIT = 8, /* of datagram_offset */
};

/* No datagram reaches the last octet of a slot's data. It says that the UDP checksum was elided. */
#define CHECKSUM_ELIDED_AT SIZE_MASK
_Static_assert(CHECKSUM_ELIDED_AT < WIRE_BUFFER_SIZE, "a slot holds any datagram and that octet");

typedef struct {
    uint16_t size;
    uint16_t tag;
    size_t offset;
    WireSpan share; /* uncompressed */
    bool checksum_elided;
} Fragment;

/*
 * Appends as much of the packet from `offset` on as keeps the piece that began at `start` within
 * `room`. Returns the new offset, or 0 if the piece would not fit or bring anything.
 */
static size_t put_share(const WireFragmenter *fragmenter, size_t offset, size_t start, size_t room,
                        WireBuffer *out)
{
    size_t used = out->length - start;
    if (used > room) {
        return 0;
    }
    WireSpan share = wire_span_skip(fragmenter->ipv6, offset);
    if (share.length > room - used) {
        share.length = (room - used) / UNIT * UNIT;
    }
    wire_put_span(out, share);
    return offset + share.length > fragmenter->offset ? offset + share.length : 0;
}

static size_t put_whole(const WireFragmenter *fragmenter, size_t room, WireBuffer *out)
{
    size_t start = out->length;
    size_t covered = wire_lowpan_write_headers(fragmenter->ipv6, fragmenter->compression,
                                               &fragmenter->link, SIZE_MAX, out);
    if (out->length - start + fragmenter->ipv6.length - covered > room) {
        out->length = start;
        return 0;
    }
    return put_share(fragmenter, covered, start, room, out);
}

static size_t put_fragment(const WireFragmenter *fragmenter, size_t room, WireBuffer *out)
{
    size_t start = out->length;
    size_t offset = fragmenter->offset;
    if (fragmenter->ipv6.length > SIZE_MASK || room <= SUBSEQUENT_HEADER_SIZE) {
        return 0;
    }
    unsigned dispatch = offset ? DISPATCH_SUBSEQUENT : DISPATCH_FIRST;
    wire_put_be16(out, dispatch | (unsigned)fragmenter->ipv6.length);
    wire_put_be16(out, fragmenter->tag);
    if (offset) {
        wire_put_u8(out, (unsigned)(offset / UNIT));
    } else { /* RFC 6282 section 2: only headers within the first fragment may be compressed */
        offset = wire_lowpan_write_headers(fragmenter->ipv6, fragmenter->compression,
                                           &fragmenter->link, room - FIRST_HEADER_SIZE, out);
    }
    return put_share(fragmenter, offset, start, room, out);
}

bool wire_fragmenter_next(WireFragmenter *fragmenter, size_t room, WireBuffer *out)
{
    if (fragmenter->offset >= fragmenter->ipv6.length) {
        return false;
    }
    size_t start = out->length;
    size_t reached = fragmenter->offset == 0 ? put_whole(fragmenter, room, out) : 0;
    if (reached == 0) {
        reached = put_fragment(fragmenter, room, out);
    }
    if (reached == 0 || out->overflowed) {
        out->length = start;
        return false;
    }
    fragmenter->offset = reached;
    return true;
}

bool wire_is_fragment(WireSpan lowpan)
{
    unsigned dispatch = lowpan.length ? (unsigned)lowpan.data[0] << 8 & DISPATCH_MASK : 0;
    return dispatch == DISPATCH_FIRST || dispatch == DISPATCH_SUBSEQUENT;
}

static bool is_packet(WireLowpanResult result)
{
    return result == WIRE_LOWPAN_OK || result == WIRE_LOWPAN_UNKNOWN_CONTEXT;
}

/* A first fragment's share is decompressed into `scratch`. */
static bool read_fragment(WireSpan lowpan, const WireLowpanLink *link, WireBuffer *scratch,
                          Fragment *fragment)
{
    WireReader reader = {.rest = lowpan};
    unsigned first_word = wire_take_be16(&reader);
    *fragment = (Fragment){.size = first_word & SIZE_MASK, .tag = wire_take_be16(&reader)};
    if (fragment->size < WIRE_IPV6_HEADER_SIZE) {
        return false;
    }
    if ((first_word & DISPATCH_MASK) == DISPATCH_FIRST) {
        wire_buffer_clear(scratch);
        if (!is_packet(wire_lowpan_expand(reader.rest, link, fragment->size,
                                          &fragment->checksum_elided, scratch))) {
            return false;
        }
        fragment->share = wire_buffer_span(scratch);
    } else {
        fragment->offset = (size_t)UNIT * wire_take_u8(&reader);
        fragment->share = reader.rest;
        if (fragment->offset == 0) {
            return false;
        }
    }
    size_t end = fragment->offset + fragment->share.length;
    return fragment->share.length &&
           (end == fragment->size || (end < fragment->size && end % UNIT == 0));
}

static WireReassemblySlot *find_slot(WireReassembly *reassembly, const WireLowpanLink *link,
                                     const Fragment *fragment)
{
    WireReassemblySlot *vacant = NULL;
    for (size_t i = 0; i < WIRE_REASSEMBLY_SLOTS; i++) {
        WireReassemblySlot *slot = &reassembly->slots[i];
        if (slot->size == fragment->size && slot->tag == fragment->tag &&
            dff_address_equal(&slot->source, &link->source) &&
            dff_address_equal(&slot->destination, &link->destination)) {
            return slot;
        }
        if (slot->size == 0 && !vacant) {
            vacant = slot;
        }
    }
    if (!vacant) {
        vacant = &reassembly->slots[reassembly->next_slot++ % WIRE_REASSEMBLY_SLOTS];
    }
    vacant->source = link->source;
    vacant->destination = link->destination;
    vacant->tag = fragment->tag;
    vacant->size = fragment->size;
    memset(vacant->has_unit, 0, sizeof vacant->has_unit);
    return vacant;
}

static bool contradicts(const WireReassemblySlot *slot, const Fragment *fragment)
{
    for (size_t done = 0; done < fragment->share.length; done += UNIT) {
        size_t at = fragment->offset + done;
        size_t left = fragment->share.length - done;
        if (slot->has_unit[at / UNIT] &&
            memcmp(slot->data + at, fragment->share.data + done, left < UNIT ? left : UNIT) != 0) {
            return true;
        }
    }
    return false;
}

static size_t units_in(size_t length)
{
    return (length + UNIT - 1) / UNIT;
}

static void store(WireReassemblySlot *slot, const Fragment *fragment)
{
    if (contradicts(slot, fragment)) { /* the tag has been used again, for another datagram */
        memset(slot->has_unit, 0, sizeof slot->has_unit);
    }
    memcpy(slot->data + fragment->offset, fragment->share.data, fragment->share.length);
    memset(slot->has_unit + fragment->offset / UNIT, true, units_in(fragment->share.length));
    if (fragment->offset == 0) {
        slot->data[CHECKSUM_ELIDED_AT] = fragment->checksum_elided;
    }
}

bool wire_reassemble(WireReassembly *reassembly, WireSpan lowpan, const WireLowpanLink *link,
                     WireBuffer *out)
{
    if (!wire_is_fragment(lowpan)) {
        return is_packet(wire_lowpan_read(lowpan, link, 0, out));
    }
    WireBuffer scratch;
    Fragment fragment;
    if (!read_fragment(lowpan, link, &scratch, &fragment)) {
        return false;
    }
    WireReassemblySlot *slot = find_slot(reassembly, link, &fragment);
    store(slot, &fragment);
    if (memchr(slot->has_unit, false, units_in(slot->size))) {
        return false;
    }
    slot->size = 0;
    WireSpan datagram = {slot->data, fragment.size};
    WireIpv6 packet;
    if (!wire_ipv6_read(datagram, &packet)) {
        return false;
    }
    if (slot->data[CHECKSUM_ELIDED_AT]) {
        wire_iphc_restore_checksum(slot->data, datagram.length);
    }
    wire_put_span(out, datagram);
    return !out->overflowed;
}
