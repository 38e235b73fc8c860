/* Takes each frame through explanation, blame and account. */
#include "journey_state.h"

#include <string.h>

/* After this much quiet, a frame that nothing explains starts a new journey. */
#define USUAL_HOLD_TIME (5 * (gint64)G_USEC_PER_SEC)
/* Too short for 256 other frames, and for a hold time. */
#define RETRY_WINDOW (20 * G_TIME_SPAN_MILLISECOND)
#define ACK_WINDOW (100 * G_TIME_SPAN_MILLISECOND)

enum {
    ALIAS_VOTES = 3,
    ALIAS_LOOKBACK = 8,
};

static bool says_the_same(const Transmission *sent, const Transmission *subject)
{
    return sent->receiver == subject->receiver && sent->hop_limit == subject->hop_limit &&
           header_fits(&sent->header, &subject->header) &&
           sent->destination == subject->destination &&
           (sent->digest == subject->digest || !sent->digest || !subject->digest);
}

/* The latest of the sender's transmissions that says the same, whatever its MAC sequence number. */
static Transmission *find_twin(const View *view)
{
    const Transmission *subject = view->subject;
    Transmission *twin = NULL;
    for (guint i = 0; i < view->sent_count; i++) {
        Transmission *sent = view->sent[i];
        if (says_the_same(sent, subject) &&
            (!twin || twin->mac_sequence != subject->mac_sequence)) {
            twin = sent;
        }
    }
    return twin;
}

/* The sender's last frame once more, at once and under the same number, needs no other cause. */
static Transmission *find_plain_retry(const Journeys *journeys, const View *view)
{
    const Transmission *subject = view->subject;
    if (!view->state || subject->mac_sequence < 0 || subject->sender == NO_ROUTER) {
        return NULL;
    }
    const Router *sender = routers_get(&journeys->routers, subject->sender);
    if (sender->last_mac_sequence != subject->mac_sequence ||
        subject->time - sender->last_sent > RETRY_WINDOW) {
        return NULL;
    }
    ChainLink latest = view->state->latest[CHAIN_SENDER][subject->sender % CHAIN_BUCKETS];
    FOR_EACH_IN_CHAIN (sent, view->state, latest, CHAIN_SENDER) {
        if (sent->sender == subject->sender) {
            bool is_same = sent->mac_sequence == subject->mac_sequence &&
                           sent->last_time == sender->last_sent && says_the_same(sent, subject);
            return is_same ? sent : NULL;
        }
    }
    return NULL;
}

static void vote_for_alias(Journeys *journeys, Router *sender, const Router *other)
{
    sender->alias_votes = sender->suspected_alias == other->id ? sender->alias_votes + 1 : 1;
    sender->suspected_alias = other->id;
    if (sender->alias_votes == ALIAS_VOTES && !other->has_sent &&
        sender->other_address.length == 0) {
        table_merge_routers(journeys, sender->id, other->id);
    }
}

/* An 802.15.4 router may be sent to at its short address, and send from its long one. */
static Explanation explain_by_alias(Journeys *journeys, View *view)
{
    JourneyState *state = view->state;
    Router *sender = routers_get(&journeys->routers, view->subject->sender);
    for (guint back = 0; back < 2 * MIN(state->count, ALIAS_LOOKBACK); back++) {
        const Transmission *earlier = &state->transmissions[state->count - 1 - back / 2];
        bool as_sender = back % 2;
        const Router *other =
            routers_get(&journeys->routers, as_sender ? earlier->sender : earlier->receiver);
        if (other->address.length == sender->address.length ||
            other->id == view->subject->receiver || earlier->sender == sender->id ||
            earlier->receiver == sender->id ||
            (as_sender ? earlier->is_rerouted : earlier->is_answered)) {
            continue;
        }
        view_gather(view, other->id);
        Explanation explanation = view_explain(view);
        if (explanation.count) {
            state->is_blind = true;
            vote_for_alias(journeys, sender, other);
            return explanation;
        }
    }
    view_gather(view, NO_ROUTER);
    return (Explanation){0};
}

/* A cause is spent only if no other fits, so that a wrong guess cannot accuse anybody later. */
static void commit(const View *view, const Explanation *explanation, bool spends)
{
    const guint may_not_write =
        STEP_BIT(DFF_STEP_LOOP) | STEP_BIT(DFF_STEP_DUPLICATE) | STEP_BIT(DFF_STEP_OTHER_VERSION);
    Transmission *subject = view->subject;
    subject->steps = (uint16_t)explanation->steps;
    subject->written_since = explanation->steps & may_not_write ? NEVER : explanation->earliest;
    if (spends && explanation->count == 1 && explanation->cause) {
        explanation->cause->times_lost += explanation->is_failure;
        explanation->cause->times_received += !explanation->is_failure;
    }
}

static void take_unexplained(const View *view, Explanation *explanation, HopAnalysis *analysis)
{
    Transmission *subject = view->subject;
    *explanation = (Explanation){.step = DFF_STEP_NEW};
    if (!view->state->is_blind && analysis->finding_count == 0) {
        blame_unexplained(view, explanation, analysis);
    }
    if (!view->state->is_blind && !view->journeys->settings.complete && !explanation->cause) {
        analysis->flags |= HOP_CAUSE_NOT_CAPTURED;
    }
    subject->is_unexplained = true;
    subject->steps =
        STEP_BIT(DFF_STEP_NEW) |
        (subject->sender == view->state->originator ? STEP_BIT(DFF_STEP_ORIGINATE) : 0);

    subject->written_since = NEVER;
    subject->hides_prev_hop = !view->tuple_is_certain;
}

static void take_transmission(Journeys *journeys, View *view, Explanation *explanation, bool spends,
                              HopAnalysis *analysis)
{
    JourneyState *state = view->state;
    Transmission *subject = view->subject;
    if (subject->sender != NO_ROUTER) {
        blame_frame_alone(view, analysis);
        if (state->count == 0 && !state->is_blind && blame_changed_identity(view, analysis)) {
            explanation->count = 0;
        }
    }
    if (explanation->count == 0 && !state->is_blind && analysis->finding_count == 0 &&
        view->hop->mac_sequence >= 0) {
        *explanation = explain_by_alias(journeys, view);
        subject->receiver = journeys_router_resolve(journeys, subject->receiver);
    }
    if (explanation->count) {
        commit(view, explanation, spends);
    } else {
        take_unexplained(view, explanation, analysis);
    }
    evidence_note_hop(journeys, view, explanation, analysis);
    account_add_hop(view, explanation, analysis);
    table_append(journeys, state, subject);

    if (subject->receiver != NO_ROUTER) {
        Router *receiver = routers_get(&journeys->routers, subject->receiver);
        receiver->recent[receiver->receptions++ % ROUTER_RECENT_RECEPTIONS] =
            fingerprint_of(view->hop);
    }
}

/* Finds what explains the frame in its journey, or else begins another. */
static Explanation place(Journeys *journeys, View *view)
{
    const JourneyHop *hop = view->hop;
    gint64 hold_time = journeys->settings.hold_time;

    bool is_reused = view->state != NULL;
    if (view->state) {
        view_gather(view, NO_ROUTER);
        Explanation explanation = view_explain(view);
        if (explanation.cause || journeys->now - view->state->journey.ended <=
                                     (hold_time ? hold_time : USUAL_HOLD_TIME)) {
            return explanation;
        }
        table_end(journeys, view->state);
    }
    view->state = table_begin(journeys, hop, view->subject->sender);
    view->state->is_unsure =
        is_reused && !hold_time; /* routers may hold the last one's tuples yet */
    view_gather(view, NO_ROUTER);
    Explanation explanation = view_explain(view);
    view->state->is_unsure |= explanation.count == 0 && (is_reused || journeys->has_let_go);
    return explanation;
}

void journeys_add(Journeys *journeys, const JourneyHop *hop, HopAnalysis *analysis)
{
    journeys->now = MAX(journeys->now, CLAMP(hop->time, G_MININT64 / 4, G_MAXINT64 / 4));
    table_end_old(journeys);
    Transmission subject = {
        .frame = hop->frame,
        .time = journeys->now,
        .last_time = journeys->now,
        .sender = routers_intern(&journeys->routers, &hop->sender),
        .digest = hop->payload_digest,
        .destination = address_digest(&hop->packet.destination),
        .header = hop->packet.header,
        .mac_sequence = (int16_t)hop->mac_sequence,
        .hop_limit = hop->packet.hop_limit,
        .copies = 1,
        .short_hops = hop->short_hops,
        .option_length_2 = hop->option_length_2,
    };
    subject.receiver = routers_intern(&journeys->routers, &hop->receiver);
    if (subject.sender != NO_ROUTER && hop->mac_sequence >= 0) {
        evidence_note_frame(journeys, subject.sender, (uint8_t)hop->mac_sequence);
    }
    View view;
    view.journeys = journeys;
    view.hop = hop;
    view.subject = &subject;
    view.state = table_find(journeys, &hop->packet);
    Transmission *twin = find_plain_retry(journeys, &view);
    Explanation explanation = {0};
    if (!twin) {
        explanation = place(journeys, &view);
        twin = find_twin(&view);
    }
    JourneyState *state = view.state;
    table_touch(journeys, state);
    Journey *journey = &state->journey;
    memset(analysis, 0, offsetof(HopAnalysis, findings));
    analysis->journey = journey;
    analysis->failed_receiver = NO_ROUTER;
    analysis->previous_frame = journey->last_frame;
    state->is_blind |= subject.sender == NO_ROUTER || subject.receiver == NO_ROUTER;

    /* Some link layers renumber their retries, so a twin with no cause of its own is one too. */
    bool is_renumbered = twin && twin->mac_sequence != subject.mac_sequence && !explanation.cause;
    if (twin && (twin->mac_sequence == subject.mac_sequence || is_renumbered)) {
        twin->copies = (uint8_t)MIN(twin->copies + 1, UINT8_MAX);
        twin->steps |= (uint16_t)explanation.steps; /* with no MAC numbers, it may be no retry */
        twin->last_time = journeys->now;
        analysis->flags = HOP_MAC_RETRY;
        analysis->cause_frame = subject.frame = twin->frame;
        analysis->hops = twin->hops;
    } else {
        take_transmission(journeys, &view, &explanation, !twin, analysis);
    }
    analysis->sender = subject.sender;
    analysis->receiver = subject.receiver;
    if (subject.sender != NO_ROUTER) {
        Router *sender = routers_get(&journeys->routers, subject.sender);
        sender->has_sent = true;
        sender->last_sent = journeys->now;
        sender->last_mac_sequence = subject.mac_sequence;
        if (explanation.count && !explanation.is_failure) {
            sender->last_decided = explanation.earliest;
        }
    }
    if (hop->mac_sequence >= 0 && !is_renumbered) {
        journeys->awaited[(uint8_t)hop->mac_sequence] =
            (AwaitedAck){state, subject.frame, journeys->now};
    }
    journey->frames++;
    journey->last_frame = hop->frame;
    journey->ended = journeys->now;
    account_settle_outcome(journeys, state);
}

Journey *journeys_add_ack(Journeys *journeys, uint8_t mac_sequence, gint64 time)
{
    AwaitedAck *awaited = &journeys->awaited[mac_sequence];
    JourneyState *state = g_steal_pointer(&awaited->state);
    journeys->has_acks = true;
    if (!state || time > awaited->time + ACK_WINDOW) {
        evidence_note_lone_ack(journeys, mac_sequence);
        return NULL;
    }
    for (guint i = state->count; i-- > 0;) {
        if (state->transmissions[i].frame == awaited->frame) {
            state->transmissions[i].is_acknowledged = true;
            break;
        }
    }
    account_settle_outcome(journeys, state);
    return &state->journey;
}
