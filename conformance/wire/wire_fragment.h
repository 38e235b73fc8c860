/* 6LoWPAN fragmentation and reassembly (RFC 4944 section 5.3). */
#ifndef WIRE_FRAGMENT_H
#define WIRE_FRAGMENT_H

#include "wire_lowpan.h"

typedef struct {
    WireSpan ipv6;
    WireCompression compression;
    WireLowpanLink link;
    uint16_t tag;
    size_t offset; /* how much of `ipv6` has been written; start at 0 */
} WireFragmenter;

/*
 * Appends the next piece, of at most `room` octets: the whole packet with no fragment header if it
 * fits, or else a fragment. False when nothing is left or `room` is too small to go on.
 */
bool wire_fragmenter_next(WireFragmenter *fragmenter, size_t room, WireBuffer *out);

/* Whether these octets begin with a FRAG1 or FRAGN header. */
bool wire_is_fragment(WireSpan lowpan);

#define WIRE_REASSEMBLY_SLOTS 4

typedef struct {
    DffAddress source;
    DffAddress destination;
    uint16_t tag;
    uint16_t size; /* 0 in a free slot */
    bool has_unit[WIRE_BUFFER_SIZE / 8];
    uint8_t data[WIRE_BUFFER_SIZE];
} WireReassemblySlot;

/* Starts as all zeros. With every slot in use, a further datagram takes them over in turn. */
typedef struct {
    WireReassemblySlot slots[WIRE_REASSEMBLY_SLOTS];
    unsigned next_slot;
} WireReassembly;

/*
 * Takes a fragment, in any order and repeats allowed, or a whole packet. True when that completes
 * an IPv6 packet, which is then appended to `out`.
 */
bool wire_reassemble(WireReassembly *reassembly, WireSpan lowpan, const WireLowpanLink *link,
                     WireBuffer *out);

#endif
