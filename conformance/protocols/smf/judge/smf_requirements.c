#include "smf_requirements.h"

#include <stddef.h>

enum {
    SMF_TRAIT_ALL = 0,
    SMF_TRAIT_IPV6_ID = SMF_TRAIT_IPV6 | SMF_TRAIT_IDENTIFIER,
    SMF_TRAIT_IPV6_HASHED = SMF_TRAIT_IPV6 | SMF_TRAIT_HASH,
    SMF_TRAIT_IPV4_ID = SMF_TRAIT_IPV4 | SMF_TRAIT_IDENTIFIER,
    SMF_TRAIT_IPV4_HASHED = SMF_TRAIT_IPV4 | SMF_TRAIT_HASH,
};

#define UNSEEN(name, section, end, level, whom, rule, why)                                         \
    [SREQ_##name] = {"SMF-" section "-" end,    section, LEVEL_##level, rule, why,                 \
                     .traits = SMF_TRAIT_##whom},
#define RULE(name, section, end, level, whom, rule)                                                \
    UNSEEN(name, section, end, level, whom, rule, NULL)
static const Requirement requirements[SREQ_COUNT] = {
#include "smf_requirements.def"
};

static const SectionTitle titles[] = {
    {"5", .title = "SMF Packet Processing and Forwarding"},
    {"6", .title = "SMF Duplicate Packet Detection"},
    {"6.1", .title = "IPv6 Duplicate Packet Detection"},
    {"6.1.1", .title = "IPv6 SMF_DPD Option Header"},
    {"6.1.2", .title = "IPv6 Identification-Based DPD"},
    {"6.1.3", .title = "IPv6 Hash-Based DPD"},
    {"6.2.1", .title = "IPv4 Identification-Based DPD"},
    {"6.2.2", .title = "IPv4 Hash-Based DPD"},
    {"7.1", .title = "Non-Reduced Relay Set Forwarding"},
    {"7.2", .title = "Reduced Relay Set Forwarding"},
    {"8.1", .title = "SMF Relay Algorithm TLV Types"},
    {"9.4", .title = "Multiple Border Routers"},
    {"A.2", .title = "E-CDS Forwarding Rules"},
    {"A.4", .title = "E-CDS Selection Algorithm"},
    {"B.2", .title = "S-MPR Forwarding Rules"},
    {"B.4", .title = "S-MPR Selection Algorithm"},
    {"C.2", .title = "MPR-CDS Forwarding Rules"},
    {"C.4", .title = "MPR-CDS Selection Algorithm"},
    {0},
};

static const Consequences consequences[] = {
    /* These say when else a packet is forwarded. */
    {"SMF-5-FORWARD", "SMF-5-GROUPS SMF-7.1-CF SMF-?.2-RELAY SMF-B.2-SELECTOR"},
    /* One look at a group's scope serves both. */
    {"SMF-5-LINK-LOCAL", "SMF-5-SCOPE"},
    {0},
};

const Catalogue smf_catalogue = {"RFC 6621", requirements, SREQ_COUNT, titles, false, consequences};
const Catalogue smf_draft_catalogue = {
    "draft-ietf-manet-smf-11", requirements, SREQ_COUNT, titles, false, consequences};
