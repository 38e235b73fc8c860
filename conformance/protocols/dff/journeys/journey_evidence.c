/* Counts, for each router, what the sniffer missed of it, and what became of its packets. */
#include "journey_errors.h"

#include <math.h>

enum {
    LONGEST_OWN_GAP = 200, /* a greater one is a restart */
    HARDLY_HEARD = 5,
    FEW_ROUTERS = 256, /* or they take too long to go through */
    TRAIL_STEP = 12,
    TRAIL_BEYOND_CHANCE = 3,
};

#define LEAST_WINDOW (30 * G_TIME_SPAN_MILLISECOND)

/*
 * An ACK is short, and may be heard from a router whose data is not. That data's own ACKs then come
 * with no frame, soon after each packet that the router is given, and with rising numbers.
 */
struct AckTrail {
    guint32 turn; /* counts those packets */
    guint32 last_hit;
    guint64 hits;
    struct {
        guint32 turn;
        guint32 length;
    } by_number[256];
};

double share_at_most(guint64 part, guint64 whole)
{
    double total = (double)whole + 2;
    double share = ((double)part + 1) / total;
    return MIN(1, share + 1.5 * sqrt(share * (1 - share) / total));
}

double counter_missed_at_most(const Counter *counter)
{
    return share_at_most(counter->missed, counter->missed + counter->steps);
}

double evidence_missed_at_most(const Evidence *evidence)
{
    return MIN(counter_missed_at_most(&evidence->mac_numbers),
               counter_missed_at_most(&evidence->own_numbers));
}

static void count_step(Counter *counter, guint step)
{
    counter->steps++;
    counter->single_steps += step == 1;
    counter->missed += step - 1;
}

void evidence_note_frame(Journeys *journeys, RouterId sender, uint8_t number)
{
    Evidence *evidence = &routers_get(&journeys->routers, sender)->evidence;
    Counter *counter = &evidence->mac_numbers;
    uint8_t step = (uint8_t)(number - counter->last);
    if (counter->has_begun && step) {
        count_step(counter, step);
    }
    if (!counter->has_begun || step > 1) {
        evidence->last_gap = journeys->now;
    }
    counter->last = number;
    counter->has_begun = true;
}

static void note_own_packet(Counter *counter, uint16_t seq)
{
    uint16_t step = (uint16_t)(seq - counter->last);
    if (counter->has_begun && step && step <= LONGEST_OWN_GAP) {
        count_step(counter, step);
    }
    counter->last = seq;
    counter->has_begun = true;
}

static void watch_if_mute(Journeys *journeys, RouterId id)
{
    MeshEvidence *mesh = &journeys->evidence;
    Evidence *evidence = &routers_get(&journeys->routers, id)->evidence;
    evidence->given_at = journeys->now;
    if (evidence->mac_numbers.steps >= HARDLY_HEARD) {
        g_clear_pointer(&evidence->trail, g_free);
        return;
    }
    guint place = 0;
    while (place < MIN(mesh->mute_count, MUTE_ROUTERS) && mesh->mute[place] != id) {
        place++;
    }
    if (place == MIN(mesh->mute_count, MUTE_ROUTERS)) {
        mesh->mute[mesh->mute_count++ % MUTE_ROUTERS] = id;
    }
    /* Most routers are heard before they are given a second packet. */
    if (!evidence->trail && evidence->mute_turns++ > 0 && mesh->trails < MAX_TRAILS) {
        evidence->trail = g_new0(AckTrail, 1);
        mesh->trails++;
    }
    if (evidence->trail) {

        evidence->trail->turn++;
    }
}

static void follow_trail(AckTrail *trail, uint8_t number)
{
    guint32 length = 0;
    for (guint step = 1; step <= TRAIL_STEP; step++) {
        uint8_t earlier = (uint8_t)(number - step);
        guint32 age = trail->turn - trail->by_number[earlier].turn;
        length = age == 1 || age == 2 ? MAX(length, trail->by_number[earlier].length) : length;
    }
    trail->by_number[number].turn = trail->turn;
    trail->by_number[number].length = ++length;
    if (length >= TRAIL_BEYOND_CHANCE && trail->last_hit != trail->turn) {
        trail->last_hit = trail->turn;
        trail->hits++;
    }
}

static bool is_due_to_send(const Journeys *journeys, const Evidence *evidence)
{
    return journeys->now - evidence->given_at <=
           LEAST_WINDOW + 4 * journeys->evidence.forwarding_time;
}

/* Only those that are due count, since routers that start together have like numbers. */
static bool fits_a_heard_router(const Journeys *journeys, uint8_t number)
{
    guint count = journeys_router_count(journeys);
    for (RouterId id = 0; id < count && count <= FEW_ROUTERS; id++) {
        const Evidence *evidence = &routers_get(&journeys->routers, id)->evidence;
        const Counter *counter = &evidence->mac_numbers;
        if (counter->steps >= HARDLY_HEARD && (uint8_t)(number - counter->last) <= 2 &&
            is_due_to_send(journeys, evidence)) {
            return true;
        }
    }
    return false;
}

void evidence_note_lone_ack(Journeys *journeys, uint8_t number)
{
    MeshEvidence *mesh = &journeys->evidence;
    mesh->acks_without_frame++;
    for (guint i = 0; i < MIN(mesh->mute_count, MUTE_ROUTERS); i++) {
        const Evidence *evidence = &routers_get(&journeys->routers, mesh->mute[i])->evidence;
        AckTrail *trail = evidence->trail;
        if (trail && is_due_to_send(journeys, evidence) && !fits_a_heard_router(journeys, number)) {
            follow_trail(trail, number);
        }
    }
}

guint64 evidence_trail_length(const Evidence *evidence)
{
    return evidence->trail ? evidence->trail->hits : G_MAXUINT32;
}

void evidence_note_hop(Journeys *journeys, const View *view, const Explanation *explanation,
                       const HopAnalysis *analysis)
{
    const Transmission *subject = view->subject;
    if (subject->sender == NO_ROUTER) {
        return;
    }
    Evidence *evidence = &routers_get(&journeys->routers, subject->sender)->evidence;
    evidence_note_answer(view, explanation, analysis, evidence);
    evidence->reroutes += explanation->count && explanation->is_failure;
    evidence->uncaused += analysis->flags & HOP_CAUSE_NOT_CAPTURED && !analysis->finding_count;
    if (explanation->count && explanation->cause && !explanation->is_failure) {
        gint64 *delay = &journeys->evidence.forwarding_time;
        *delay += (subject->time - explanation->cause->last_time - *delay) / 16;
    }
    if (view->state->count == 0 && !analysis->finding_count && subject->digest) {
        guint32 *known = &journeys->evidence.digests[subject->digest % KNOWN_PAYLOADS];
        journeys->evidence.payloads++;
        journeys->evidence.repeated_payloads += *known == subject->digest;
        guint8 *repeats = &journeys->evidence.repeats[subject->digest % KNOWN_PAYLOADS];
        *repeats = *known == subject->digest ? (guint8)MIN(*repeats + 1, HABITUAL_REPEATS) : 0;
        *known = subject->digest;
    }
    if (subject->sender == view->state->originator && view->sent_count == 0) {
        note_own_packet(&evidence->own_numbers, subject->header.seq);
    }
    if (subject->receiver != NO_ROUTER && subject->mac_sequence >= 0) {
        watch_if_mute(journeys, subject->receiver);
    }
}

static bool ends_like_link_address(const DffAddress *ip)
{
    return ip->length == WIRE_IPV6_SIZE && ip->octets[11] == 0xFF && ip->octets[12] == 0xFE;
}

/* A sink or a border router takes packets and sends none on, under an address that may be unknown.
 */
bool evidence_is_for_another(const Journeys *journeys, const JourneyState *state,
                             const Transmission *given)
{
    const DffAddress *destination = &state->journey.destination;
    const Router *receiver = routers_get(&journeys->routers, given->receiver);
    guint place = given->destination % KNOWN_DESTINATIONS;
    if (journeys->evidence.destinations[place].digest == given->destination) {
        return journeys_router_resolve(journeys, journeys->evidence.destinations[place].router) !=
               given->receiver;
    }
    return destination->length == receiver->address.length ||
           (ends_like_link_address(destination) && receiver->address.length != WIRE_EUI64_SIZE);
}

/* Section 9.2 leaves a router no way to drop such a packet: it goes on, or it goes back. */
static bool must_be_answered(const Transmission *given)
{
    return given->receiver != NO_ROUTER && given->sender != NO_ROUTER &&
           !given->is_to_destination && !given->has_failed && given->hop_limit > 1 &&
           !given->header.ret && !given->header.version && !given->header.reserved &&
           !given->short_hops && !given->option_length_2;
}

static void note_fate(Journeys *journeys, const JourneyState *state, const Transmission *given,
                      bool turns_up)
{
    Evidence *evidence = &routers_get(&journeys->routers, given->receiver)->evidence;
    const Evidence *sender = &routers_get(&journeys->routers, given->sender)->evidence;
    bool has_acks = journeys->has_acks && given->mac_sequence >= 0;
    evidence->answered += given->is_answered;
    evidence->unanswered += !given->is_answered && !given->is_rerouted && !turns_up;
    evidence->answered_unheard += !given->is_answered && !given->is_rerouted && turns_up;
    if (has_acks && !given->is_rerouted) {
        evidence->acks_due++;
        evidence->acks_heard += given->is_acknowledged;
    }
    /* With no ACK it may have been lost, and an Originator with no other neighbour then gives up.
     */
    bool shows_fate =
        has_acks ? given->is_acknowledged : given->sender != state->originator || sender->reroutes;
    if (!shows_fate || (!given->is_answered && !evidence_is_for_another(journeys, state, given))) {
        return;
    }
    if (!has_acks && given->is_rerouted && !given->is_answered) {
        double missed = MIN(evidence_missed_at_most(sender), 0.5); /* it was just heard twice */
        evidence->ends_by_senders += missed / (1 - missed);
        return;
    }
    evidence->given++;
    evidence->turned_up += !given->is_answered && turns_up;
    if (!given->is_answered && !turns_up && evidence->ended++ == 0) {
        evidence->first_ended = given->frame;
        evidence->first_ended_stream = state->journey.stream;
    }
}

void evidence_note_end(Journeys *journeys, const JourneyState *state)
{
    if (state->journey.outcome == JOURNEY_DELIVERED && state->journey.last_router != NO_ROUTER) {
        guint32 digest = state->transmissions[0].destination;
        journeys->evidence.destinations[digest % KNOWN_DESTINATIONS].digest = digest;
        journeys->evidence.destinations[digest % KNOWN_DESTINATIONS].router =
            state->journey.last_router;
    }
    guint lowest = G_MAXUINT; /* Hop Limit, of the later transmissions */
    guint lowest_uncaused = G_MAXUINT;
    for (guint i = state->is_blind ? 0 : state->count; i-- > 0;) {
        const Transmission *given = &state->transmissions[i];
        if (must_be_answered(given)) {
            note_fate(journeys, state, given, lowest_uncaused <= given->hop_limit);
            routers_get(&journeys->routers, given->receiver)->evidence.answered_onward +=
                given->is_answered && lowest < given->hop_limit - 1U;
        }
        lowest = MIN(lowest, given->hop_limit);
        lowest_uncaused =
            given->is_unexplained ? MIN(lowest_uncaused, given->hop_limit) : lowest_uncaused;
    }
}

static void merge_counters(Counter *kept, const Counter *absorbed)
{
    kept->steps += absorbed->steps;
    kept->single_steps += absorbed->single_steps;
    kept->missed += absorbed->missed;
}

/* What was sent to one address and answered from the other has so far looked like ends and gaps. */
void evidence_merge(Evidence *kept, Evidence *absorbed)
{
    merge_counters(&kept->mac_numbers, &absorbed->mac_numbers);
    merge_counters(&kept->own_numbers, &absorbed->own_numbers);
    for (Situation situation = 0; situation < SITUATION_COUNT; situation++) {
        kept->chances[situation][0] += absorbed->chances[situation][0];
        kept->chances[situation][1] += absorbed->chances[situation][1];
    }
    for (guint i = 0; absorbed->errors && i < absorbed->errors->len; i++) {
        const RouterError *error = &g_array_index(absorbed->errors, RouterError, i);
        RouterError *sum = evidence_find_error(kept, error);
        sum->packets += error->packets;
        for (Likeness likeness = 0; likeness < LIKENESS_COUNT; likeness++) {
            sum->counts[likeness] += error->counts[likeness];
        }
    }
    if (!kept->violations) {
        kept->first_violation = g_steal_pointer(&absorbed->first_violation);
    }
    kept->violations += absorbed->violations;
    kept->given -= kept->ended + kept->turned_up;
    kept->ended = kept->turned_up = 0;
    evidence_clear(absorbed);
}

void evidence_clear(Evidence *evidence)
{
    g_clear_pointer(&evidence->errors, g_array_unref);
    g_free(evidence->trail);
    g_free(evidence->first_violation);
    *evidence = (Evidence){0};
}
