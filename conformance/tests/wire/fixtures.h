/* Octets, addresses and random packets for the tests of the wire formats. */
#ifndef FIXTURES_H
#define FIXTURES_H

#include "support.h"
#include "wire_ipv6.h"
#include "wire_lowpan.h"

/*
 * These three give an allocation of exactly that size, so that the sanitizer sees any read past
 * its end. It lives until the program ends.
 */
WireSpan hex(const char *digits);
WireSpan copy_of(WireSpan octets);
WireSpan first_octets(WireSpan octets, size_t count);

WireSpan with_octet(WireSpan octets, size_t offset, unsigned value);
DffAddress address(const char *text);
char *digits_of(WireSpan octets);

#define assert_octets(actual, expected)                                                            \
    do {                                                                                           \
        g_autofree char *actual_ = digits_of(actual);                                              \
        g_autofree char *expected_ = digits_of(expected);                                          \
        g_assert_cmpstr(actual_, ==, expected_);                                                   \
    } while (0)
#define assert_written(buffer, digits) assert_octets(wire_buffer_span(buffer), hex(digits))
#define assert_address(actual, expected)                                                           \
    do {                                                                                           \
        WireAddressText actual_ = wire_address_text(actual);                                       \
        g_assert_cmpstr(actual_.text, ==, expected);                                               \
    } while (0)

typedef struct {
    WireLowpanLink link;
    WireIpv6 header;
    WireMessage message;
    WireSpan octets;
} RandomPacket;

/* From 0 to `limit` - 1. */
unsigned random_below(GRand *random, size_t limit);
/* A valid packet, whose fields favour the values that IPHC treats specially. */
RandomPacket random_packet(GRand *random, size_t most_data);

#endif
