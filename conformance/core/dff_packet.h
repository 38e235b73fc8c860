/* SPDX-License-Identifier: MIT */
/* What DFF reads in a packet (RFC 6971 section 7), and its encodings (section 13). */
#ifndef DFF_PACKET_H
#define DFF_PACKET_H

#include "dff_base.h"

DFF_BEGIN_DECLS

#define DFF_OPTION_TYPE 0xEE /* IP_DFF */
#define DFF_DISPATCH 0x43    /* LOWPAN_DFF */

/* The octets after the option length or the dispatch. Section 13.1.2 says 2; erratum 3937, 3. */
#define DFF_FIELDS_SIZE 3
#define DFF_UNCORRECTED_OPTION_LENGTH 2
#define DFF_DRAFT03_FIELDS_SIZE 2

#define DFF_ADDRESS_MAX 16

typedef enum {
    DFF_PROFILE_RFC6971,
    DFF_PROFILE_DRAFT03, /* draft-cardenas-dff-03: mesh-under only, 13-bit sequence numbers */
} DffProfile;

/* A short address (2 octets), an EUI-64 (8) or an IPv6 address (16), in network order. */
typedef struct {
    uint8_t length;
    uint8_t octets[DFF_ADDRESS_MAX];
} DffAddress;

typedef struct {
    uint8_t version;
    bool dup;
    bool ret;
    uint8_t reserved;
    uint16_t seq;
} DffHeader;

typedef struct {
    DffAddress originator;
    DffAddress destination;
    uint8_t hop_limit;
    DffHeader header;
} DffPacket;

bool dff_address_equal(const DffAddress *a, const DffAddress *b);

/* The greatest sequence number that the profile's header can hold. */
uint16_t dff_sequence_max(DffProfile profile);

/*
 * Each reader returns the octets that it used, or 0 if `data` is too short or is not that header.
 * Each writer returns the octets that it wrote, or 0 if `capacity` is too small.
 */

/* Flags and sequence number alone, for a stack that handles option type or dispatch itself. */
size_t dff_fields_read(DffProfile profile, const uint8_t *data, size_t length, DffHeader *header);
size_t dff_fields_write(DffProfile profile, const DffHeader *header, uint8_t *out, size_t capacity);

/* Route-over: the hop-by-hop option from its type octet on. Any data length but 3 is refused. */
size_t dff_option_read(const uint8_t *data, size_t length, DffHeader *header);
size_t dff_option_write(const DffHeader *header, uint8_t *out, size_t capacity);

/* Mesh-under: the LoWPAN header from its dispatch octet on. */
size_t dff_lowpan_read(const uint8_t *data, size_t length, DffHeader *header);
size_t dff_lowpan_write(const DffHeader *header, uint8_t *out, size_t capacity);

DFF_END_DECLS
#endif
