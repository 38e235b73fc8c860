/* SPDX-License-Identifier: MIT */
/* What Simplified Multicast Forwarding (RFC 6621) reads and changes in an IPv6 or IPv4 packet. */
#ifndef SMF_PACKET_H
#define SMF_PACKET_H

#include "dff_packet.h"

DFF_BEGIN_DECLS

#define SMF_OPTION_TYPE 0x08 /* SMF_DPD; nrlsmf uses 2 */

enum {
    SMF_IPV4_ADDRESS_SIZE = 4,
    SMF_IPV6_ADDRESS_SIZE = 16,
    SMF_IPV4_HEADER_SIZE = 20, /* without options */
    SMF_IPV6_HEADER_SIZE = 40,
};

/* Next Header, or Protocol. */
enum {
    SMF_NEXT_HOP_BY_HOP = 0,
    SMF_NEXT_ROUTING = 43,
    SMF_NEXT_FRAGMENT = 44,
    SMF_NEXT_ESP = 50,
    SMF_NEXT_AH = 51,
    SMF_NEXT_DESTINATION_OPTIONS = 60,
};

/* SL-MANET-ROUTERS: ff05::1:5 and 224.0.1.186. */
DffAddress smf_routers_group(uint8_t version);

/* Octets that somebody else owns. */
typedef struct {
    const uint8_t *data;
    size_t length;
} SmfSpan;

/* TidTy (table 1). The values 4 to 7 are unassigned. */
enum {
    SMF_TAGGER_NULL,
    SMF_TAGGER_DEFAULT,
    SMF_TAGGER_IPV4,
    SMF_TAGGER_IPV6,
};

typedef enum {
    SMF_OPTION_SOUND,
    SMF_OPTION_TAGGER_LENGTH, /* TidLen is not what table 1 gives for TidTy */
    SMF_OPTION_TAGGER_CUT,    /* the TaggerId runs past the option */
    SMF_OPTION_NO_IDENTIFIER,
} SmfOptionDefect;

/* The SMF_DPD option (section 6.1.1). */
typedef struct {
    SmfSpan data; /* all that follows Opt. Data Len */
    SmfOptionDefect defect;
    bool is_hash_assist; /* H; the value is then `data`, and the fields below are empty */
    uint8_t tagger_type;
    SmfSpan tagger;
    SmfSpan identifier;
} SmfOption;

SmfOption smf_option_read(SmfSpan data);

/* Its spans point into the octets that were read. */
typedef struct {
    SmfSpan octets;  /* without any padding that the link added */
    uint8_t version; /* 4 or 6 */
    uint8_t hop_limit;
    uint8_t protocol; /* IPv6: what follows the extension headers that were read */
    DffAddress source;
    DffAddress destination;
    size_t payload_at; /* past the IPv4 header, or past those extension headers */

    bool is_fragment; /* IPv6: it has a Fragment header. IPv4: MF is set, or the offset is not 0. */
    bool dont_fragment; /* IPv4 */
    bool more_fragments;
    uint16_t fragment_offset; /* in units of 8 octets */
    uint32_t identification;  /* of the IPv4 header, or of the Fragment header */

    uint8_t ipsec; /* SMF_NEXT_AH or SMF_NEXT_ESP, whichever is first; 0 if none, or a fragment */
    uint32_t spi;
    uint32_t sequence;

    bool has_option; /* in the hop-by-hop header; of several, the first counts */
    SmfOption option;
} SmfPacket;

/* False if it is no IP packet, or a header is cut short. The IPv4 checksum is not looked at. */
bool smf_packet_read(SmfSpan octets, uint8_t option_type, SmfPacket *packet);

enum {
    SMF_PAD1,
    SMF_PADN,
};

/* One option of a hop-by-hop or destination options header. Pad1 has type 0 and no data. */
typedef struct {
    uint8_t type;
    SmfSpan data;
} SmfHeaderOption;

/* The options of such a header, which must be whole. */
SmfSpan smf_header_options(const uint8_t *header);
/* Takes the first off `options`. False at their end, or at one that is cut short. */
bool smf_take_option(SmfSpan *options, SmfHeaderOption *option);

bool smf_address_is_multicast(const DffAddress *ip);
/* Unicast or multicast, and with the scopes that are narrower still. */
bool smf_address_is_link_local(const DffAddress *ip);

/* The rest take a packet that smf_packet_read has accepted. */

/* Whether an IPv4 header adds up. True for IPv6. */
bool smf_packet_checksum_is_good(const uint8_t *packet);
/* Keeps the IPv4 checksum good. */
void smf_packet_set_hop_limit(uint8_t *packet, uint8_t hop_limit);
/*
 * Puts an option with `data` into an IPv6 packet's hop-by-hop header, which it adds if need be.
 * Returns the new length; or 0, with nothing changed, if there is no room.
 */
size_t smf_packet_add_option(uint8_t *packet, size_t capacity, uint8_t type, SmfSpan data);

DFF_END_DECLS
#endif
