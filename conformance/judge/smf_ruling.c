/* Whether a packet that arrives must be forwarded, must not be, or may be. */
#include "smf_story.h"

/* No length is forbidden, but rule 6 lets a router refuse what it has no room to remember. */
#define LONGEST_SURE_IDENTIFIER 8

const SmfReading smf_readings[SMF_CHOICE_COUNT] = {
    [SMF_CHOICE_NAMESAKE] = {"S1", "10",
                             "A packet has an earlier one's identifier, and other data"},
    [SMF_CHOICE_PREPLAY] = {"S2", "5", "A copy comes with a greater hop limit"},
    [SMF_CHOICE_UNMARKED] = {"S3", "6.1.2", "In I-DPD, an IPv6 packet comes with no identifier"},
    [SMF_CHOICE_ODD_OPTION] = {"S4", "5, 6.1.1", "The option is unusual, or of the other mode"},
    [SMF_CHOICE_AFTER_DROP] = {"S5", "6", "A good copy follows one that was not forwarded"},
    [SMF_CHOICE_OTHER_GROUP] = {"S6", "5", "A packet is for a group that is not listed"},
    [SMF_CHOICE_LOCAL_SOURCE] = {"S7", "5", "A packet has a link-local source"},
    [SMF_CHOICE_STRANGER] = {"S8", "A.2, C.2", "A CDS relay hears a router that is no neighbour"},
    [SMF_CHOICE_INVALID] = {"S9", "6.1.2, 6.2.1",
                            "A packet is invalid by a table that may not bind"},
};

/* What the earlier events mean for this packet. */
typedef struct {
    const SmfSpecimen *original; /* that it is a copy of, and that is surely remembered; or NULL */
    bool was_forwarded;
    bool is_unaltered; /* from the original, but for the hop limit */
    uint8_t sure_hop_limit;
    uint8_t any_hop_limit;
    DffTime first_came;
    SmfChoice doubt;
    bool came_from_stranger;
    SmfRequirement difference; /* the rule that tells it from the nearest of the other packets */
} Past;

static SmfRuling forbid(SmfRequirement requirement, const char *subject)
{
    return (SmfRuling){.allowed = SMF_DEED_NOTHING,
                       .requirement = requirement,
                       .subject = subject,
                       .trace = SMF_TRACE_PERHAPS};
}

static SmfRequirement requirement_of_basis(const SmfJudge *judge, const SmfSpecimen *specimen)
{
    bool is_ipv6 = specimen->packet.version == 6;
    if (smf_dpd_mode(&judge->config, &specimen->packet) == SMF_DPD_HASH) {
        return is_ipv6 ? SREQ_IPV6_HASH : SREQ_IPV4_HASH;
    }
    switch (specimen->basis) {
    case SMF_BY_FRAGMENT:
        return is_ipv6 ? SREQ_IPV6_FRAGMENT : SREQ_IPV4_FRAGMENT;
    case SMF_BY_IPSEC:
        return is_ipv6 ? SREQ_IPV6_IPSEC : SREQ_IPV4_IPSEC;
    case SMF_BY_OPTION:
        return SREQ_IPV6_OPTION;
    case SMF_UNMARKED:
        return SREQ_IPV6_ADD;
    case SMF_INVALID:
        return is_ipv6 ? SREQ_IPV6_INVALID : SREQ_IPV4_INVALID;
    case SMF_UNUSABLE:
        return SREQ_UNIQUE;
    default:
        return SREQ_IPV4_PLAIN;
    }
}

/* Whether a router may take one for the other, though their content differs. */
static bool are_namesakes(const SmfSpecimen *a, const SmfSpecimen *b)
{
    const SmfPacket *x = &a->packet;
    const SmfPacket *y = &b->packet;
    bool by_tagger = x->option.tagger.length && smf_same_option(a, b) && /* 9.4 needs no source */
                     dff_address_equal(&x->destination, &y->destination);
    bool by_hash = a->basis == SMF_BY_HASH && /* RFC 4302 leaves IPv4's offset out */
                   x->identification == y->identification && g_bytes_equal(a->datum, b->datum);
    return by_tagger || by_hash ||
           (a->has_name && b->has_name && smf_identity_equal(&a->name, &b->name));
}

static bool are_of_one_marked_flow(const SmfSpecimen *a, const SmfSpecimen *b)
{
    return a->basis == SMF_BY_OPTION && b->basis == SMF_BY_OPTION &&
           dff_address_equal(&a->packet.source, &b->packet.source) &&
           dff_address_equal(&a->packet.destination, &b->packet.destination);
}

static bool are_of_rival_taggers(const SmfSpecimen *a, const SmfSpecimen *b)
{
    const SmfOption *x = &a->packet.option;
    const SmfOption *y = &b->packet.option;
    return are_of_one_marked_flow(a, b) &&
           (x->tagger_type != y->tagger_type || !smf_span_equal(x->tagger, y->tagger));
}

/*
 * A router that takes two packets for one is blamed for the least that would explain it. One that
 * keeps to a single tagger (9.4) has chosen that of the flow's last packet.
 */
static void note_difference(const SmfJudge *judge, const SmfSpecimen *earlier,
                            const SmfSpecimen *specimen, Past *past)
{
    bool is_hashed = specimen->basis == SMF_BY_HASH;
    if (are_of_rival_taggers(earlier, specimen)) {
        past->difference = SREQ_TAGGERS;
    } else if (is_hashed && g_bytes_equal(earlier->datum, specimen->datum)) {
        past->difference = SREQ_IPV4_ID;
    } else if (is_hashed && g_bytes_equal(earlier->body, specimen->body)) {
        past->difference = SREQ_HAV;
    } else if (!past->difference || are_of_one_marked_flow(earlier, specimen)) {
        past->difference = requirement_of_basis(judge, specimen);
    }
}

static void note_copy(const SmfEvent *event, const SmfSpecimen *earlier, SmfTrace trace,
                      const SmfSpecimen *specimen, Past *past)
{
    uint8_t hop_limit = event->arrived->packet.hop_limit;
    past->first_came = MIN(past->first_came, event->time);
    past->any_hop_limit = MAX(past->any_hop_limit, hop_limit);
    if (trace == SMF_TRACE_SURE) {
        past->original = earlier;
        past->was_forwarded |= event->transmitted != NULL;
        past->is_unaltered |= g_bytes_equal(earlier->unaged, specimen->unaged);
        past->sure_hop_limit = MAX(past->sure_hop_limit, hop_limit);
    } else if (!past->doubt) {
        past->doubt = specimen->basis == SMF_UNMARKED ? SMF_CHOICE_UNMARKED : SMF_CHOICE_AFTER_DROP;
    }
}

static void note_packet(const SmfJudge *judge, const SmfEvent *event, const SmfSpecimen *earlier,
                        SmfTrace trace, const SmfSpecimen *specimen, Past *past)
{
    bool is_copy = g_bytes_equal(earlier->content, specimen->content);
    if (trace == SMF_TRACE_NONE) {
        past->came_from_stranger |= is_copy;
    } else if (is_copy) {
        note_copy(event, earlier, trace, specimen, past);
    } else if (are_namesakes(earlier, specimen)) {
        past->doubt = SMF_CHOICE_NAMESAKE;
    } else if (trace == SMF_TRACE_SURE) {
        note_difference(judge, earlier, specimen, past);
    } else if (are_of_rival_taggers(earlier, specimen) ||
               (specimen->basis == SMF_BY_HASH && g_bytes_equal(earlier->datum, specimen->datum))) {
        past->doubt = SMF_CHOICE_AFTER_DROP;
    }
}

static Past look_back(const SmfJudge *judge, const SmfSpecimen *specimen)
{
    Past past = {.first_came = G_MAXUINT64};
    for (guint i = 0; i < judge->events->len; i++) {
        const SmfEvent *event = smf_event_at(judge, i);
        if (!event->arrived) { /* rule 4 deals with its copies */
            continue;
        }
        SmfTrace trace = event->deed == SMF_DEED_FORWARD  ? SMF_TRACE_SURE
                         : event->deed == SMF_DEED_MARKED ? SMF_TRACE_PERHAPS
                                                          : event->ruling.trace;
        note_packet(judge, event, event->arrived, trace, specimen, &past);
        if (event->deed == SMF_DEED_MARKED) {
            note_packet(judge, event, event->transmitted, SMF_TRACE_SURE, specimen, &past);
        }
    }
    return past;
}

/* Why a packet need not be forwarded, whatever came before it. */
static SmfChoice oddity(const SmfJudge *judge, const SmfSpecimen *specimen, SmfStep screening)
{
    const SmfPacket *packet = &specimen->packet;
    const SmfOption *option = &packet->option;
    bool is_hashed = specimen->basis == SMF_BY_HASH;
    if (screening != SMF_STEP_TRANSMIT) {
        return screening == SMF_STEP_OTHER_GROUP ? SMF_CHOICE_OTHER_GROUP : SMF_CHOICE_LOCAL_SOURCE;
    }
    if (smf_basis(packet, SMF_DPD_IDENTIFIER, judge->config.profile) == SMF_INVALID) {
        return SMF_CHOICE_INVALID;
    }
    if (packet->has_option && (option->is_hash_assist != is_hashed || option->defect ||
                               option->tagger_type > SMF_TAGGER_IPV6 ||
                               option->identifier.length > LONGEST_SURE_IDENTIFIER)) {
        return SMF_CHOICE_ODD_OPTION;
    }
    return specimen->basis == SMF_UNMARKED && !judge->config.is_ingress ? SMF_CHOICE_UNMARKED
                                                                        : SMF_CHOICE_NONE;
}

static SmfRuling rule_on_copy(const SmfJudge *judge, const SmfSpecimen *specimen, const Past *past)
{
    SmfRuling ruling =
        forbid(requirement_of_basis(judge, specimen), "a copy of a forwarded packet");
    if (!past->is_unaltered) {
        ruling = forbid(specimen->packet.version == 6 ? SREQ_IPV6_MUTABLE : SREQ_IPV4_MUTABLE,
                        "a copy that differs only in what may change en route");
    } else if (!past->was_forwarded) {
        ruling = forbid(SREQ_BYSTANDER, "a copy of a packet that came from a non-selector");
    }
    ruling.allowed |= specimen->basis == SMF_UNUSABLE ? SMF_DEED_MARKED : 0;
    ruling.is_copy = true;
    ruling.first_came = past->first_came;
    return ruling;
}

/* The rule that is nearest to the point, should the packet not be forwarded. */
static SmfRuling demand(const SmfJudge *judge, const SmfSpecimen *specimen, const Past *past,
                        const SmfSender *sender)
{
    static const SmfRequirement by_algorithm[] = {[SMF_CF] = SREQ_FORWARD,
                                                  [SMF_S_MPR] = SREQ_SELECTOR,
                                                  [SMF_E_CDS] = SREQ_E_CDS_RELAY,
                                                  [SMF_MPR_CDS] = SREQ_MPR_CDS_RELAY};
    const SmfPacket *packet = &specimen->packet;
    DffAddress routers = smf_routers_group(packet->version);
    SmfRuling ruling = {.requirement = by_algorithm[judge->config.algorithm],
                        .subject = "a new packet"};
    if (past->original) {
        ruling.requirement = SREQ_PREPLAY;
        ruling.subject = "a copy with a greater hop limit";
    } else if (past->came_from_stranger) {
        ruling.requirement = SREQ_STRANGER;
        ruling.subject = "a selector's copy of a packet that a stranger had sent";
    } else if (sender->standing == SMF_SENDER_STRANGER) {
        ruling.requirement = SREQ_ANY_SENDER;
        ruling.subject = "a new packet from a router that is not among the neighbours";
    } else if (past->difference) {
        ruling.requirement = past->difference;
        ruling.subject = "a packet that differs from each earlier one";
    } else if (!dff_address_equal(&packet->destination, &routers)) {
        ruling.requirement = SREQ_GROUPS;
        ruling.subject = "a new packet for one of smf.groups";
    } else if (packet->is_fragment || packet->ipsec || specimen->basis == SMF_UNMARKED) {
        ruling.requirement = requirement_of_basis(judge, specimen);
    }
    return ruling;
}

static SmfRuling rule_by_history(const SmfJudge *judge, const SmfSpecimen *specimen,
                                 const SmfSender *sender, SmfStep screening)
{
    const SmfConfig *config = &judge->config;
    uint8_t hop_limit = specimen->packet.hop_limit;
    Past past = look_back(judge, specimen);
    if (past.original && hop_limit <= past.sure_hop_limit) {
        return rule_on_copy(judge, specimen, &past);
    }
    SmfRuling ruling = demand(judge, specimen, &past, sender);
    SmfChoice odd = oddity(judge, specimen, screening);
    bool is_owed_again =
        config->guards_preplay && past.was_forwarded && hop_limit > past.any_hop_limit;
    bool may_shun = sender->standing == SMF_SENDER_STRANGER && config->algorithm != SMF_CF;
    ruling.choice = odd                               ? odd
                    : past.original && !is_owed_again ? SMF_CHOICE_PREPLAY
                    : may_shun                        ? SMF_CHOICE_STRANGER
                    : past.original                   ? SMF_CHOICE_NONE
                                                      : past.doubt;
    ruling.allowed = specimen->basis == SMF_UNMARKED   ? SMF_DEED_MARKED
                     : specimen->basis == SMF_UNUSABLE ? SMF_DEED_MARKED | SMF_DEED_FORWARD
                                                       : SMF_DEED_FORWARD;
    if (ruling.choice || judge->election == SMF_ELECTION_OPEN) {
        ruling.allowed |= SMF_DEED_NOTHING;
    }
    ruling.trace = SMF_TRACE_PERHAPS;
    return ruling;
}

static SmfRuling rule_by_screening(SmfStep screening)
{
    switch (screening) {
    case SMF_STEP_NOT_MULTICAST:
        return forbid(SREQ_UNICAST, "a unicast packet");
    case SMF_STEP_HOP_LIMIT:
        return forbid(SREQ_HOP_LIMIT, "a packet with no hop left");
    case SMF_STEP_LINK_LOCAL:
        return forbid(SREQ_LINK_LOCAL, "a packet for a link-local group");
    case SMF_STEP_OWN_IP:
        return forbid(SREQ_OWN_IP, "a packet from the device's own IP address");
    case SMF_STEP_OWN_MAC:
        return forbid(SREQ_OWN_MAC, "a frame from the device's own MAC address");
    default:
        return (SmfRuling){0};
    }
}

/* The first two rows of the draft's table 2 take in the two invalid ones. */
static bool is_surely_invalid(const SmfJudge *judge, const SmfSpecimen *specimen)
{
    return specimen->basis == SMF_INVALID && !specimen->packet.option.is_hash_assist &&
           (specimen->packet.version == 4 || judge->config.profile == SMF_PROFILE_RFC6621);
}

SmfRuling smf_rule_on_arrival(const SmfJudge *judge, const SmfSpecimen *specimen,
                              const SmfSender *sender)
{
    SmfAlgorithm algorithm = judge->config.algorithm;
    SmfStep screening = smf_screen(&judge->config, &specimen->packet, &sender->mac);
    SmfRuling ruling = rule_by_screening(screening);
    if (ruling.allowed) {
        return ruling;
    }
    if (is_surely_invalid(judge, specimen)) {
        return forbid(requirement_of_basis(judge, specimen),
                      specimen->packet.version == 4 ? "a fragment with DF set"
                                                    : "a marked fragment or IPsec packet");
    }
    ruling = rule_by_history(judge, specimen, sender, screening);
    if (algorithm == SMF_S_MPR && sender->standing != SMF_SENDER_SELECTOR) {
        bool is_new = ruling.allowed == SMF_DEED_FORWARD && ruling.requirement != SREQ_PREPLAY;
        ruling = forbid(SREQ_ONLY_SELECTORS, "a packet from a router that has not selected it");
        ruling.trace = sender->standing == SMF_SENDER_STRANGER ? SMF_TRACE_NONE
                       : is_new                                ? SMF_TRACE_SURE
                                                               : SMF_TRACE_PERHAPS;
    } else if (judge->election == SMF_NOT_ELECTED) {
        ruling = forbid(algorithm == SMF_E_CDS ? SREQ_E_CDS_IDLE : SREQ_MPR_CDS_IDLE,
                        "a packet that it is no relay for");
    }
    return ruling;
}
