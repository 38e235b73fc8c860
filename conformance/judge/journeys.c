/* Keeps the live journeys, and takes each frame through explanation, blame and story. */
#include "journey_state.h"

#include <string.h>

/* After this much quiet, a frame that nothing explains starts a new journey. */
#define USUAL_HOLD_TIME (5 * (gint64)G_USEC_PER_SEC)
#define LEAST_RETENTION (20 * (gint64)G_USEC_PER_SEC)
#define ACK_WINDOW (100 * G_TIME_SPAN_MILLISECOND)

enum {
    MAX_LIVE_JOURNEYS = 30000,
    MAX_LIVE_TRANSMISSIONS = 300000,
    MAX_TRANSMISSIONS = 512, /* of one journey; then the older half is let go */
    ALIAS_VOTES = 3,
    ALIAS_LOOKBACK = 8,
};

guint32 journey_digest(bool route_over, uint8_t next_header, const uint8_t *payload, size_t length)
{
    enum {
        TCP = 6,
        UDP = 17,
        IPV6 = 41,
        ICMPV6 = 58
    };
    if (route_over && next_header != UDP && next_header != ICMPV6 && next_header != TCP &&
        next_header != IPV6) {
        return 0;
    }
    const guint64 odd = G_GUINT64_CONSTANT(0x9E3779B97F4A7C15);
    guint64 hash = (length + 1) * odd + next_header;
    size_t at = 0;
    for (guint64 word = 0; at + sizeof word <= length; at += sizeof word) {
        memcpy(&word, payload + at, sizeof word);
        hash = (hash ^ hash >> 32 ^ word) * odd;
    }
    guint64 tail = 0;
    for (; at < length; at++) {
        tail = tail << 8 | payload[at];
    }
    hash = (hash ^ hash >> 32 ^ tail) * odd;
    return MAX((guint32)(hash >> 32), 1);
}

static guint hash_journey(gconstpointer state)
{
    return ((const JourneyState *)state)->key;
}

static gboolean is_same_packet(gconstpointer a, gconstpointer b)
{
    const Journey *one = a;
    const Journey *other = b;
    return one->seq == other->seq && dff_address_equal(&one->originator, &other->originator);
}

Journeys *journeys_new(const JourneySettings *settings)
{
    Journeys *journeys = g_new0(Journeys, 1);
    journeys->settings = *settings;
    journeys->live = g_hash_table_new(hash_journey, is_same_packet);
    journeys->now = NEVER;
    routers_init(&journeys->routers);
    return journeys;
}

static void end_journey(Journeys *journeys, JourneyState *state)
{
    if (journeys->settings.on_end) {
        journeys->settings.on_end(&state->journey, journeys->settings.context);
    }
    for (guint i = 0; i < state->count; i++) {
        AwaitedAck *awaited = &journeys->awaited[(uint8_t)state->transmissions[i].mac_sequence];
        awaited->state = awaited->state == state ? NULL : awaited->state;
    }
    g_hash_table_remove(journeys->live, state);
    g_queue_unlink(&journeys->by_age, &state->age);
    journeys->transmissions -= state->capacity;
    if (state->transmissions != state->first_transmissions) {
        g_free(state->transmissions);
    }
    g_free(state);
}

void journeys_finish(Journeys *journeys)
{
    while (journeys->by_age.head) {
        end_journey(journeys, journeys->by_age.head->data);
    }
}

void journeys_free(Journeys *journeys)
{
    journeys_finish(journeys);
    g_hash_table_unref(journeys->live);
    routers_clear(&journeys->routers);
    g_free(journeys);
}

static void end_old_journeys(Journeys *journeys)
{
    gint64 retention = MAX(LEAST_RETENTION, 2 * journeys->settings.hold_time);
    while (journeys->by_age.head) {
        JourneyState *oldest = journeys->by_age.head->data;
        bool is_over = journeys->now - oldest->journey.ended > retention;
        if (!is_over && journeys->by_age.length < MAX_LIVE_JOURNEYS &&
            journeys->transmissions < MAX_LIVE_TRANSMISSIONS) {
            return;
        }
        journeys->has_let_go = true;
        end_journey(journeys, oldest);
    }
}

/* The Originator's address need not be its link-layer address, so the first sender may be it. */
static RouterId find_originator(Journeys *journeys, const JourneyHop *hop, RouterId sender)
{
    Routers *routers = &journeys->routers;
    const DffAddress *address = &hop->packet.originator;
    if (sender == NO_ROUTER) {
        return NO_ROUTER;
    }
    const Router *router = routers_get(routers, sender);
    bool has_address = router_has_address(router, address);
    if (has_address && (!hop->route_over || router->other_address.length)) {
        return sender;
    }
    const Router *known = routers_find(routers, address);
    bool looks_new = !hop->packet.header.dup && !hop->packet.header.ret;
    if (known && (known->has_sent || router->address.length == address->length)) {
        return known->id;
    }
    if (!has_address && (!looks_new || router->address.length == address->length)) {
        return NO_ROUTER;
    }
    if (hop->route_over && (has_address || journeys->settings.complete)) {
        routers_learn_ip(routers, sender, address);
    }
    return sender;
}

static JourneyState *begin_journey(Journeys *journeys, const JourneyState *key,
                                   const JourneyHop *hop, RouterId sender)
{
    JourneyState *state = g_new(JourneyState, 1);
    memset(state, 0, offsetof(JourneyState, first_transmissions));
    state->journey = (Journey){.stream = journeys->streams++,
                               .originator = hop->packet.originator,
                               .destination = hop->packet.destination,
                               .seq = hop->packet.header.seq,
                               .first_frame = hop->frame,
                               .began = journeys->now,
                               .ended = journeys->now};
    state->age.data = state;
    state->key = key->key;
    state->originator = find_originator(journeys, hop, sender);
    state->capacity = INLINE_TRANSMISSIONS;
    state->transmissions = state->first_transmissions;
    journeys->transmissions += state->capacity;
    g_hash_table_add(journeys->live, state);
    g_queue_push_tail_link(&journeys->by_age, &state->age);
    return state;
}

static void append(Journeys *journeys, JourneyState *state, const Transmission *transmission)
{
    if (state->count == MAX_TRANSMISSIONS) {
        for (int i = 0; i < 256; i++) {
            journeys->awaited[i].state =
                journeys->awaited[i].state == state ? NULL : journeys->awaited[i].state;
        }
        state->count /= 2;
        state->is_blind = true;
        memmove(state->transmissions, state->transmissions + state->count,
                state->count * sizeof(Transmission));
    } else if (state->count == state->capacity) {
        Transmission *larger = g_new(Transmission, 2 * (gsize)state->capacity);
        memcpy(larger, state->transmissions, state->count * sizeof(Transmission));
        if (state->transmissions != state->first_transmissions) {
            g_free(state->transmissions);
        }
        state->transmissions = larger;
        journeys->transmissions += state->capacity;
        state->capacity *= 2;
    }
    state->transmissions[state->count++] = *transmission;
}

/* The latest of the sender's transmissions that says the same, whatever its MAC sequence number. */
static Transmission *find_twin(const View *view)
{
    const Transmission *subject = view->subject;
    Transmission *twin = NULL;
    for (guint i = 0; i < view->sent_count; i++) {
        Transmission *sent = view->sent[i];
        if (sent->receiver == subject->receiver && sent->hop_limit == subject->hop_limit &&
            header_fits(&sent->header, &subject->header) &&
            sent->destination == subject->destination &&
            (sent->digest == subject->digest || !sent->digest || !subject->digest) &&
            (!twin || twin->mac_sequence != subject->mac_sequence)) {
            twin = sent;
        }
    }
    return twin;
}

static void merge_routers(Journeys *journeys, RouterId kept, RouterId absorbed)
{
    routers_merge(&journeys->routers, kept, absorbed);
    for (GList *item = journeys->by_age.head; item; item = item->next) {
        JourneyState *state = item->data;
        state->originator = state->originator == absorbed ? kept : state->originator;
        for (guint i = 0; i < state->count; i++) {
            Transmission *transmission = &state->transmissions[i];
            transmission->sender = transmission->sender == absorbed ? kept : transmission->sender;
            transmission->receiver =
                transmission->receiver == absorbed ? kept : transmission->receiver;
        }
    }
}

static void vote_for_alias(Journeys *journeys, Router *sender, const Router *other)
{
    sender->alias_votes = sender->suspected_alias == other->id ? sender->alias_votes + 1 : 1;
    sender->suspected_alias = other->id;
    if (sender->alias_votes == ALIAS_VOTES && !other->has_sent &&
        sender->other_address.length == 0) {
        merge_routers(journeys, sender->id, other->id);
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
        explanation->cause = blame_unexplained(view, analysis);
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
    story_tell(view, explanation, analysis);
    append(journeys, state, subject);

    if (subject->receiver != NO_ROUTER) {
        Router *receiver = routers_get(&journeys->routers, subject->receiver);
        receiver->recent[receiver->receptions++ % ROUTER_RECENT_RECEPTIONS] =
            fingerprint_of(view->hop);
    }
}

/* Finds the frame's journey, and what in it explains the frame. */
static Explanation place(Journeys *journeys, View *view)
{
    const JourneyHop *hop = view->hop;
    JourneyState key;
    key.journey.originator = hop->packet.originator;
    key.journey.seq = hop->packet.header.seq;
    key.key = address_digest(&hop->packet.originator) + hop->packet.header.seq * 0x9E3779B1U;
    gint64 hold_time = journeys->settings.hold_time;

    view->state = g_hash_table_lookup(journeys->live, &key);
    bool is_reused = view->state != NULL;
    if (view->state) {
        view_gather(view, NO_ROUTER);
        Explanation explanation = view_explain(view);
        if (explanation.cause || journeys->now - view->state->journey.ended <=
                                     (hold_time ? hold_time : USUAL_HOLD_TIME)) {
            g_queue_unlink(&journeys->by_age, &view->state->age);
            g_queue_push_tail_link(&journeys->by_age, &view->state->age);
            return explanation;
        }
        end_journey(journeys, view->state);
    }
    view->state = begin_journey(journeys, &key, hop, view->subject->sender);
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
    end_old_journeys(journeys);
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
    View view;
    view.journeys = journeys;
    view.hop = hop;
    view.subject = &subject;
    Explanation explanation = place(journeys, &view);
    JourneyState *state = view.state;
    Journey *journey = &state->journey;
    memset(analysis, 0, offsetof(HopAnalysis, findings));
    analysis->journey = journey;
    analysis->failed_receiver = NO_ROUTER;
    analysis->previous_frame = journey->last_frame;
    state->is_blind |= subject.sender == NO_ROUTER || subject.receiver == NO_ROUTER;

    /* Some link layers renumber their retries, so a twin with no cause of its own is one too. */
    Transmission *twin = find_twin(&view);
    if (twin && (twin->mac_sequence == subject.mac_sequence || !explanation.cause)) {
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
        if (explanation.count && !explanation.is_failure) {
            sender->last_decided = explanation.earliest;
        }
    }
    if (hop->mac_sequence >= 0 &&
        (!twin || twin->mac_sequence == subject.mac_sequence || explanation.cause)) {
        journeys->awaited[(uint8_t)hop->mac_sequence] =
            (AwaitedAck){state, subject.frame, journeys->now};
    }
    journey->frames++;
    journey->last_frame = hop->frame;
    journey->ended = journeys->now;
    story_settle_outcome(journeys, state);
}

Journey *journeys_add_ack(Journeys *journeys, uint8_t mac_sequence, gint64 time)
{
    AwaitedAck *awaited = &journeys->awaited[mac_sequence];
    JourneyState *state = g_steal_pointer(&awaited->state);
    journeys->has_acks = true;
    if (!state || time > awaited->time + ACK_WINDOW) {
        return NULL;
    }
    for (guint i = state->count; i-- > 0;) {
        if (state->transmissions[i].frame == awaited->frame) {
            state->transmissions[i].is_acknowledged = true;
            break;
        }
    }
    story_settle_outcome(journeys, state);
    return &state->journey;
}

void journeys_alias(Journeys *journeys, const DffAddress *one, const DffAddress *other)
{
    RouterId kept = routers_intern(&journeys->routers, one);
    RouterId absorbed = routers_intern(&journeys->routers, other);
    if (kept != absorbed && kept != NO_ROUTER && absorbed != NO_ROUTER) {
        merge_routers(journeys, kept, absorbed);
    }
}

guint journeys_router_count(const Journeys *journeys)
{
    return journeys->routers.by_id->len;
}

RouterId journeys_router_resolve(const Journeys *journeys, RouterId router)
{
    return router == NO_ROUTER ? NO_ROUTER : routers_get(&journeys->routers, router)->same_as;
}

const DffAddress *journeys_router_address(const Journeys *journeys, RouterId router)
{
    return &routers_get(&journeys->routers, router)->address;
}
