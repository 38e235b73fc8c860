/* Holds what the judge has accepted against what the vector expects. */
#include "dff_attempt.h"

static bool is_open_choice(const Expectation *outcome)
{
    return outcome->kind == EXPECT_SENT &&
           (g_str_equal(outcome->to, "untried") || g_str_equal(outcome->to, "onward"));
}

static bool receiver_fits(DffAttempt *attempt, const Exchange *exchange, const char *role)
{
    const PacketState *state = exchange->state;
    DffHop to = exchange->deed.to;
    if (g_str_equal(role, "untried")) {
        return !(state->sent_to & HOP_BIT(to)) && to != state->first_sender;
    }
    if (g_str_equal(role, "onward")) {
        return to != exchange->event.from;
    }
    return to ==
           (g_str_equal(role, "chosen") ? state->chosen : roles_resolve(&attempt->roles, role));
}

static bool seq_fits(const DffAttempt *attempt, int wanted, uint16_t seq)
{
    /* Packets of the device's own making take numbers too, and only the judge counts those. */
    if (wanted == VECTOR_ANY || attempt->run->unasked_packets != attempt->unasked_packets) {
        return true;
    }
    if (wanted == VECTOR_NEXT_SEQ) {
        return attempt->last_own_seq == VECTOR_ANY || seq == (uint16_t)(attempt->last_own_seq + 1);
    }
    return seq == wanted;
}

static bool fits(DffAttempt *attempt, const Exchange *exchange, const Expectation *outcome)
{
    static const DffObservationKind kinds[] = {
        [EXPECT_DELIVERY] = OBSERVED_DELIVERY,
        [EXPECT_OUTSIDE] = OBSERVED_OUTSIDE,
        [EXPECT_TOO_BIG] = OBSERVED_TOO_BIG,
        [EXPECT_SENT] = OBSERVED_FRAME,
    };
    const DffObservation *observation = exchange->observation;
    if (outcome->kind == EXPECT_LEGAL || outcome->kind == EXPECT_NOTHING) {
        return outcome->kind == EXPECT_LEGAL || !observation;
    }
    if (!observation || observation->kind != kinds[outcome->kind]) {
        return false;
    }
    if (outcome->kind != EXPECT_SENT) {
        return true;
    }
    const DffPacket *packet = &exchange->deed.packet;
    int hop_limit = outcome->hop_limit == VECTOR_MAX_HOP_LIMIT
                        ? dff_settings(attempt->run->head.device)->max_hop_limit
                        : outcome->hop_limit;
    return (outcome->dup == VECTOR_ANY || outcome->dup == packet->header.dup) &&
           (outcome->ret == VECTOR_ANY || outcome->ret == packet->header.ret) &&
           (hop_limit == VECTOR_ANY || hop_limit == packet->hop_limit) &&
           seq_fits(attempt, outcome->seq, packet->header.seq) &&
           receiver_fits(attempt, exchange, outcome->to);
}

void packet_state_note_sent(DffAttempt *attempt, PacketState *state, DffHop to)
{
    state->sent_to |= HOP_BIT(to);
    attempt->roles.used |= HOP_BIT(to);
}

static void take_outcome(DffAttempt *attempt, const Exchange *exchange, const Expectation *outcome)
{
    PacketState *state = exchange->state;
    const DffDeed *deed = &exchange->deed;
    if (exchange->step->kind == STEP_ORIGINATE || exchange->step->kind == STEP_ENTER) {
        attempt->last_own_seq =
            deed->kind == DEED_TRANSMITTED ? deed->packet.header.seq : VECTOR_ANY;
        attempt->unasked_packets = attempt->run->unasked_packets;
    } else if (deed->kind == DEED_NOTHING) {
        attempt->last_own_seq = VECTOR_ANY; /* an ICMPv6 error may have taken a number, unseen */
    }
    if (deed->kind != DEED_TRANSMITTED) {
        return;
    }
    if (outcome->kind == EXPECT_SENT && g_str_equal(outcome->to, "onward")) {
        state->sent_to = 0;
        state->first_sender = exchange->event.from;
    }
    if (outcome->kind == EXPECT_SENT && outcome->as) {
        roles_name(&attempt->roles, outcome->as, deed->to);
    }
    attempt->roles.used |= HOP_BIT(deed->to);
    if (!deed->packet.header.ret || deed->packet.header.version) {
        state->chosen = deed->to;
        roles_name(&attempt->roles, "chosen", deed->to);
        packet_state_note_sent(attempt, state, deed->to);
    }
}

/* `word` stands for the one negative value that is not VECTOR_ANY. */
static void append_key(GString *out, const char *key, int value, const char *word)
{
    if (value >= 0) {
        g_string_append_printf(out, ", %s: %d", key, value);
    } else if (value != VECTOR_ANY) {
        g_string_append_printf(out, ", %s: %s", key, word);
    }
}

/* As the vector writes them. */
static char *describe_outcomes(const DffVectorStep *step)
{
    GString *out = g_string_new(NULL);
    for (guint i = 0; i < step->outcome_count; i++) {
        const Expectation *outcome = &step->outcomes[i];
        if (outcome->breaks != REQ_NONE) {
            continue;
        }
        g_string_append(out, out->len ? "; or " : "");
        if (outcome->kind != EXPECT_SENT) {
            g_string_append(out, vector_expect_names[outcome->kind]);
            continue;
        }
        g_string_append_printf(out, "{to: %s", outcome->to);
        append_key(out, "dup", outcome->dup, "");
        append_key(out, "ret", outcome->ret, "");
        append_key(out, "hop_limit", outcome->hop_limit, "max");
        append_key(out, "seq", outcome->seq, "next");
        g_string_append_c(out, '}');
    }
    return g_string_free(out, FALSE);
}

static bool blame_firm(DffAttempt *attempt, const Exchange *exchange)
{
    g_autofree char *expected = describe_outcomes(exchange->step);
    attempt->head.line = exchange->step->line;
    return firm_step_blame(&attempt->head, &exchange->step->firm,
                           exchange->observation ? &exchange->observation->head : NULL, expected);
}

void dff_match_excused_drop(DffAttempt *attempt, const Exchange *exchange)
{
    bool is_expected = exchange->observation != NULL;
    for (guint i = 0; !is_expected && i < exchange->step->outcome_count; i++) {
        is_expected = fits(attempt, exchange, &exchange->step->outcomes[i]);
    }
    if (!is_expected) {
        blame_firm(attempt, exchange);
    }
}

static void explain_mismatch(DffAttempt *attempt, const Exchange *exchange)
{
    const DffVectorStep *step = exchange->step;
    bool wanted_choice = false;
    for (guint i = 0; i < step->outcome_count; i++) {
        wanted_choice |= is_open_choice(&step->outcomes[i]);
    }
    /* Neither a device file with too few neighbours nor the tester's timing is the device's fault.
     */
    bool is_shortened = exchange->ruling.answers & ANSWER_BIT(ANSWER_LIST_SHORTENED);
    bool lacks_neighbors =
        wanted_choice && !is_shortened &&
        (exchange->ruling.gave_up || attempt->run->head.device->neighbor_count == 1);
    bool is_untimely =
        exchange->ruling.expiry_unclear && exchange->event.earliest != exchange->event.latest;
    if (!lacks_neighbors && !is_untimely && blame_firm(attempt, exchange)) {
        return;
    }
    if (exchange->state->has_overflowed) {
        firm_step_excuse(&attempt->head);
    } else if (exchange->ruling.expiry_unclear) {
        attempt->head.doubt = "a step came too near the tuple's expiry to tell what was right";
        attempt_stop(&attempt->head, VERDICT_INCONCLUSIVE, "%s", attempt->head.doubt);
    } else if (wanted_choice &&
               (exchange->ruling.gave_up || attempt->run->head.device->neighbor_count == 1)) {
        /* With every neighbour used up, it is the file that has too few. */
        attempt->head.is_ruled_out = is_shortened;
        attempt_stop(&attempt->head, VERDICT_SKIP,
                     "the device has no further candidate for a Next Hop, which is allowed");
    } else if (wanted_choice && exchange->state->packet->may_drop && !exchange->observation) {
        attempt->rounds_left_out++;
    } else {
        g_autofree char *did = attempt_describe(
            &attempt->head, exchange->observation ? &exchange->observation->head : NULL);
        g_autofree char *expected = describe_outcomes(step);
        attempt_disagree(&attempt->head, attempt->step + 1, step->line, did, expected,
                         "the device's answer");
    }
}

/* The judge rules on each packet alone; some faults show only beside other packets. */
static void add_proven_finding(DffAttempt *attempt, const Exchange *exchange,
                               const Expectation *outcome)
{
    Exchange proven = {.step = exchange->step, .observation = exchange->observation};
    g_autoptr(GPtrArray) acceptable = g_ptr_array_new();
    g_ptr_array_add(acceptable, (gpointer) "what the device did for the packets before it");
    ruling_add(&proven.ruling, outcome->breaks, "%s", outcome->because);
    dff_add_findings(attempt, &proven, acceptable);
}

const Expectation *dff_match(DffAttempt *attempt, const Exchange *exchange)
{
    for (guint i = 0; i < exchange->step->outcome_count; i++) {
        const Expectation *outcome = &exchange->step->outcomes[i];
        if (fits(attempt, exchange, outcome) && outcome->breaks != REQ_NONE) {
            add_proven_finding(attempt, exchange, outcome);
            return NULL;
        }
        if (fits(attempt, exchange, outcome)) {
            take_outcome(attempt, exchange, outcome);
            return outcome;
        }
    }
    explain_mismatch(attempt, exchange);
    return NULL;
}
