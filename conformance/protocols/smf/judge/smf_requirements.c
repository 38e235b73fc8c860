#include "smf_requirements.h"

#include <glib.h>

enum {
    SMF_TRAIT_ALL = 0,
    SMF_TRAIT_IPV6_ID = SMF_TRAIT_IPV6 | SMF_TRAIT_IDENTIFIER,
    SMF_TRAIT_IPV6_HASHED = SMF_TRAIT_IPV6 | SMF_TRAIT_HASH,
    SMF_TRAIT_IPV4_ID = SMF_TRAIT_IPV4 | SMF_TRAIT_IDENTIFIER,
    SMF_TRAIT_IPV4_HASHED = SMF_TRAIT_IPV4 | SMF_TRAIT_HASH,
};

#define UNSEEN(name, section, end, level, whom, rule, why)                                         \
    [SREQ_##name] = {{"SMF-" section "-" end, section, LEVEL_##level, rule, why}, SMF_TRAIT_##whom},
#define RULE(name, section, end, level, whom, rule)                                                \
    UNSEEN(name, section, end, level, whom, rule, NULL)
static const struct {
    Requirement requirement;
    unsigned traits;
} catalogue[SREQ_COUNT] = {
#include "smf_requirements.def"
};

Requirement smf_requirement(SmfRequirement number)
{
    return catalogue[number].requirement;
}

unsigned smf_requirement_traits(SmfRequirement number)
{
    return catalogue[number].traits;
}

const char *smf_section_title(const char *section)
{
    static const SectionTitle titles[] = {
        {"5", "SMF Packet Processing and Forwarding"},
        {"6", "SMF Duplicate Packet Detection"},
        {"6.1", "IPv6 Duplicate Packet Detection"},
        {"6.1.1", "IPv6 SMF_DPD Option Header"},
        {"6.1.2", "IPv6 Identification-Based DPD"},
        {"6.1.3", "IPv6 Hash-Based DPD"},
        {"6.2.1", "IPv4 Identification-Based DPD"},
        {"6.2.2", "IPv4 Hash-Based DPD"},
        {"7.1", "Non-Reduced Relay Set Forwarding"},
        {"7.2", "Reduced Relay Set Forwarding"},
        {"8.1", "SMF Relay Algorithm TLV Types"},
        {"9.4", "Multiple Border Routers"},
        {"A.2", "E-CDS Forwarding Rules"},
        {"A.4", "E-CDS Selection Algorithm"},
        {"B.2", "S-MPR Forwarding Rules"},
        {"B.4", "S-MPR Selection Algorithm"},
        {"C.2", "MPR-CDS Forwarding Rules"},
        {"C.4", "MPR-CDS Selection Algorithm"},
    };
    return section_title_among(titles, G_N_ELEMENTS(titles), section);
}
