/* SPDX-License-Identifier: MIT */
#include "smf_identity.h"

#define OPTION_MAY_CHANGE 0x20 /* in an IPv6 option's type */

/* Table 2. */
static SmfBasis ipv6_basis(const SmfPacket *packet)
{
    if (packet->is_fragment || packet->ipsec) {
        return packet->has_option ? SMF_INVALID : packet->ipsec ? SMF_BY_IPSEC : SMF_BY_FRAGMENT;
    }
    if (!packet->has_option) {
        return SMF_UNMARKED;
    }
    return packet->option.defect || packet->option.is_hash_assist ? SMF_UNUSABLE : SMF_BY_OPTION;
}

/* Table 4. */
static SmfBasis ipv4_basis(const SmfPacket *packet, SmfProfile profile)
{
    if (packet->is_fragment) {
        return packet->dont_fragment ? SMF_INVALID : SMF_BY_FRAGMENT;
    }
    if (packet->ipsec) {
        return SMF_BY_IPSEC;
    }
    return profile == SMF_PROFILE_DRAFT11 ? SMF_BY_IDENTIFICATION : SMF_BY_HASH;
}

SmfBasis smf_basis(const SmfPacket *packet, SmfDpdMode mode, SmfProfile profile)
{
    if (mode == SMF_DPD_HASH) {
        return SMF_BY_HASH;
    }
    return packet->version == 6 ? ipv6_basis(packet) : ipv4_basis(packet, profile);
}

/* Hands a packet to the hash from front to back. */
typedef struct {
    const SmfHash *hash;
    const uint8_t *done;
} Feeder;

static void feed_up_to(Feeder *feeder, const uint8_t *end)
{
    feeder->hash->add(feeder->hash->context, feeder->done, (size_t)(end - feeder->done));
    feeder->done = end;
}

/* Feeds all before `start`, and then `count` octets with only the bits of `mask`. */
static void feed_masked(Feeder *feeder, const uint8_t *start, size_t count, uint8_t mask)
{
    feed_up_to(feeder, start);
    for (size_t i = 0; i < count; i++) {
        uint8_t octet = *feeder->done++ & mask;
        feeder->hash->add(feeder->hash->context, &octet, 1);
    }
}

static void feed_ipv6_headers(Feeder *feeder, const SmfPacket *packet)
{
    const uint8_t *data = packet->octets.data;
    feed_masked(feeder, data, 1, 0xF0); /* Traffic Class and Flow Label */
    feed_masked(feeder, data + 1, 3, 0);
    feed_masked(feeder, data + 7, 1, 0); /* Hop Limit */
    uint8_t kind = data[6];
    const uint8_t *header = data + SMF_IPV6_HEADER_SIZE;
    while (header < data + packet->payload_at && kind != SMF_NEXT_FRAGMENT) {
        SmfSpan options = smf_header_options(header);
        SmfHeaderOption option;
        while (kind != SMF_NEXT_ROUTING && smf_take_option(&options, &option)) {
            if (option.type & OPTION_MAY_CHANGE) {
                feed_masked(feeder, option.data.data, option.data.length, 0);
            }
        }
        kind = header[0];
        header = options.data + options.length;
    }
}

/* RFC 4302 appendix A1: the three security options, Router Alert, and multi-destination delivery.
 */
static bool is_immutable_ipv4_option(uint8_t type)
{
    return type == 130 || type == 133 || type == 134 || type == 148 || type == 149;
}

static void feed_ipv4_header(Feeder *feeder, const SmfPacket *packet)
{
    enum {
        END_OF_OPTIONS,
        NO_OPERATION
    };
    const uint8_t *data = packet->octets.data;
    feed_masked(feeder, data + 1, 1, 0);    /* Type of Service */
    feed_masked(feeder, data + 6, 1, 0x3F); /* DF */
    feed_masked(feeder, data + 8, 1, 0);    /* TTL */
    feed_masked(feeder, data + 10, 2, 0);   /* Header Checksum */
    size_t at = SMF_IPV4_HEADER_SIZE;
    while (at < packet->payload_at && data[at] != END_OF_OPTIONS) {
        size_t left = packet->payload_at - at;
        if (data[at] == NO_OPERATION) {
            at++;
            continue;
        }
        size_t length =
            left >= 2 && data[at + 1] >= 2 && data[at + 1] <= left ? data[at + 1] : left;
        if (!is_immutable_ipv4_option(data[at])) {
            feed_masked(feeder, data + at, length, 0);
        }
        at += length;
    }
}

void smf_add_immutable(const SmfPacket *packet, const SmfHash *hash)
{
    Feeder feeder = {hash, packet->octets.data};
    if (packet->version == 6) {
        feed_ipv6_headers(&feeder, packet);
    } else {
        feed_ipv4_header(&feeder, packet);
    }
    feed_up_to(&feeder, packet->octets.data + packet->octets.length);
}

static void put(SmfIdentity *identity, const uint8_t *data, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        identity->octets[identity->length++] = data[i];
    }
}

static void put_number(SmfIdentity *identity, uint32_t value, unsigned length)
{
    while (length--) {
        identity->octets[identity->length++] = (uint8_t)(value >> 8 * length);
    }
}

static void put_digest(SmfIdentity *identity, const SmfHash *hash)
{
    uint8_t digest[SMF_DIGEST_MAX];
    put(identity, digest, hash->finish(hash->context, digest));
}

/* Its data is the TaggerId's type and length, the TaggerId and the Identifier. */
static bool put_option(SmfIdentity *identity, SmfSpan data, const SmfHash *hash)
{
    put_number(identity, (uint32_t)data.length, 1);
    if (identity->length + data.length <= SMF_IDENTITY_MAX) {
        put(identity, data.data, data.length);
        return true;
    }
    if (!hash->add) {
        return false;
    }
    hash->add(hash->context, data.data, data.length);
    put_digest(identity, hash);
    return true;
}

bool smf_identify(const SmfPacket *packet, SmfBasis basis, const SmfHash *hash,
                  SmfIdentity *identity)
{
    identity->length = 0;
    put_number(identity, (uint32_t)packet->version << 4 | basis, 1);
    put(identity, packet->source.octets, packet->source.length);
    put(identity, packet->destination.octets, packet->destination.length);
    if (packet->version == 4) {
        put_number(identity, packet->protocol, 1);
    }
    switch (basis) {
    case SMF_BY_FRAGMENT:
    case SMF_BY_IDENTIFICATION:
        put_number(identity, packet->fragment_offset, 2);
        put_number(identity, packet->identification, 4);
        return true;
    case SMF_BY_IPSEC:
        put_number(identity, packet->ipsec, 1);
        put_number(identity, packet->spi, 4);
        put_number(identity, packet->sequence, 4);
        return true;
    case SMF_BY_OPTION:
        return put_option(identity, packet->option.data, hash);
    case SMF_BY_HASH:
        if (!hash->add) {
            return false;
        }
        put_number(identity, packet->identification, 2); /* 6.2.2 */
        smf_add_immutable(packet, hash);
        put_digest(identity, hash);
        return true;
    default:
        return false;
    }
}

bool smf_identity_equal(const SmfIdentity *a, const SmfIdentity *b)
{
    if (a->length != b->length) {
        return false;
    }
    /* From the end, where two packets of one flow differ. */
    uint8_t left = a->length;
    while (left && a->octets[left - 1] == b->octets[left - 1]) {
        left--;
    }
    return left == 0;
}
