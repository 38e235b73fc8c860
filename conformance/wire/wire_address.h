/* Addresses as text, in ranges, and as 6LoWPAN maps them to interface identifiers. */
#ifndef WIRE_ADDRESS_H
#define WIRE_ADDRESS_H

#include "dff_packet.h"
#include "wire_buffer.h"

/* DffAddress.length tells the kinds apart; 0 is no address. */
enum {
    WIRE_SHORT_SIZE = 2,
    WIRE_ETHERNET_SIZE = 6,
    WIRE_EUI64_SIZE = 8,
    WIRE_IPV6_SIZE = 16,
};

typedef struct {
    char text[48];
} WireAddressText;

/* From `first` to `last`, both included and of one kind. */
typedef struct {
    DffAddress first;
    DffAddress last;
} WireRange;

/*
 * Reads 0x0010, an IPv6 address, or six or eight octets in hex: 02:00:..., 02-00-..., 0200.0000...,
 * 0200... or 0x0200.... Eight pairs with colons are an EUI-64 unless `prefer_ipv6`.
 */
bool wire_address_parse(const char *text, bool prefer_ipv6, DffAddress *address);
/* As a device file writes it: 0x0010, 02:00:00:00:00:10, 2001:db8::10. */
WireAddressText wire_address_text(const DffAddress *address);

/* Reads an address, FIRST-LAST, or IPV6/LENGTH (host bits are ignored). */
bool wire_range_parse(const char *text, bool prefer_ipv6, WireRange *range);
bool wire_range_contains(const WireRange *range, const DffAddress *address);
bool wire_range_overlaps(const WireRange *a, const WireRange *b);

/* Broadcast, multicast, and the short addresses that RFC 4944 section 12 keeps from unicast. */
bool wire_address_is_group(const DffAddress *address);

void wire_put_address(WireBuffer *buffer, const DffAddress *address);

static inline void wire_take_address_to(WireReader *reader, size_t length, DffAddress *address)
{
    WireSpan octets = wire_take(reader, length);
    memset(address, 0, sizeof *address);
    if (length > DFF_ADDRESS_MAX) {
        reader->overrun = true;
    } else if (octets.length) {
        address->length = (uint8_t)length;
        memcpy(address->octets, octets.data, length);
    }
}

/* Slower, as the processor must wait for the stores before it can copy the result. */
static inline DffAddress wire_take_address(WireReader *reader, size_t length)
{
    DffAddress address;
    wire_take_address_to(reader, length, &address);
    return address;
}

/*
 * The first 64 bits of `prefix` (fe80:: if NULL), then the interface identifier of a short
 * address (RFC 6282 section 3.2.2), an EUI-64 or an Ethernet address.
 */
DffAddress wire_address_to_ipv6(const DffAddress *prefix, const DffAddress *link_address);
/* The 802.15.4 address, short or EUI-64, that an IPv6 address's interface identifier names. */
DffAddress wire_address_from_ipv6(const DffAddress *ipv6);

/*
 * RFC 4944 section 6 may begin a short address's identifier with the PAN id. These take those first
 * 16 bits as `head`; with 0 they are the two above.
 */
DffAddress wire_address_to_ipv6_in_pan(const DffAddress *prefix, const DffAddress *link_address,
                                       uint16_t head);
DffAddress wire_address_from_ipv6_in_pan(const DffAddress *ipv6, uint16_t head);
/* The head for a PAN: its id, with the universal/local bit cleared. */
uint16_t wire_pan_head(uint16_t pan);

#endif
