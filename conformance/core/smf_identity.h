/* SPDX-License-Identifier: MIT */
/* What makes two packets the same to duplicate packet detection (RFC 6621 section 6). */
#ifndef SMF_IDENTITY_H
#define SMF_IDENTITY_H

#include "smf_packet.h"

DFF_BEGIN_DECLS

#define SMF_DIGEST_MAX 20
#define SMF_IDENTITY_MAX 63

typedef enum {
    SMF_PROFILE_RFC6621,
    SMF_PROFILE_DRAFT11, /* draft-ietf-manet-smf-11: I-DPD trusts the IPv4 Identification */
} SmfProfile;

typedef enum {
    SMF_DPD_IDENTIFIER, /* I-DPD */
    SMF_DPD_HASH,       /* H-DPD */
} SmfDpdMode;

/* The row of table 2 or 4 that a packet falls in. */
typedef enum {
    SMF_BY_FRAGMENT,
    SMF_BY_IPSEC,
    SMF_BY_OPTION,
    SMF_BY_IDENTIFICATION, /* the draft only */
    SMF_BY_HASH,
    SMF_UNMARKED, /* it needs the option; this and the next two give no identity */
    SMF_UNUSABLE, /* its option is defective, or a hash assist value */
    SMF_INVALID,
} SmfBasis;

SmfBasis smf_basis(const SmfPacket *packet, SmfDpdMode mode, SmfProfile profile);

/* The caller's hash: SHA-1 for the RFC, or the last 8 octets of MD5 for the draft. */
typedef struct {
    void (*add)(void *context, const uint8_t *data, size_t length);
    /* Returns the digest's length, and makes ready for the next packet. */
    size_t (*finish)(void *context, uint8_t digest[SMF_DIGEST_MAX]);
    void *context;
} SmfHash;

/* The context and the identifier of tables 3 and 5, or of a hash. */
typedef struct {
    uint8_t length;
    uint8_t octets[SMF_IDENTITY_MAX];
} SmfIdentity;

/*
 * False if the basis gives none. An option too long for an identity is hashed. `hash->add` may be
 * NULL, and then whatever needs a hash has no identity either.
 */
bool smf_identify(const SmfPacket *packet, SmfBasis basis, const SmfHash *hash,
                  SmfIdentity *identity);
bool smf_identity_equal(const SmfIdentity *a, const SmfIdentity *b);

/*
 * Gives `hash->add` the packet, with zeros for what may change en route (RFC 4302 3.3.3.1). An IPv4
 * fragment keeps MF and its offset, or two parts with the same octets would be taken for one.
 */
void smf_add_immutable(const SmfPacket *packet, const SmfHash *hash);

DFF_END_DECLS
#endif
