/* Looks for a cause and a tuple from which the core would make a transmission. */
#include "journey_state.h"

#define SOMEBODY_ELSE (NO_ROUTER - 1)
#define THE_ROUTER_ITSELF (NO_ROUTER - 2)

/* The core's numbers for the few routers that one step concerns. */
enum {
    HOP_RECEIVER,
    HOP_PREV,
    HOP_FROM,
};

static gint64 least_hold_time(const View *view)
{
    gint64 declared = view->journeys->settings.hold_time;
    return declared ? declared - declared / 10 : LEAST_HOLD_TIME;
}

/* Lists the newest transmissions by or to a router, oldest first. Returns how many. */
static inline guint gather(JourneyState *state, ChainKind kind, RouterId router, RouterId alias,
                           Transmission **list)
{
    ChainLink own = state->latest[kind][router % CHAIN_BUCKETS];
    ChainLink other = alias == router ? 0 : state->latest[kind][alias % CHAIN_BUCKETS];
    guint count = 0;
    for (ChainLink link; (link = MAX(own, other));) {
        Transmission *each = chain_follow(state, link);
        RouterId end = kind == CHAIN_SENDER ? each->sender : each->receiver;
        own = own == link ? each->earlier[kind] : own;
        other = other == link ? each->earlier[kind] : other;
        if (count < VIEW_SIZE) {
            list[count] = each;
            count += end == router || end == alias;
        } else if (end == router || end == alias) {
            state->is_blind = state->is_overlong = true;
            break;
        }
    }
    for (guint i = 0; i < count / 2; i++) {
        Transmission *newer = list[i];
        list[i] = list[count - 1 - i];
        list[count - 1 - i] = newer;
    }
    return count;
}

/* Whether the tuple was written less than a hold time ago, by a clock that can be trusted. */
static bool is_surely_recent(const View *view)
{
    const SteadyClock *clock = &view->journeys->clock;
    /* The tester resets a device, and the capture does not show when. */
    return !steady_clock_is_still(clock) && view->state->journey.first_frame >= clock->lost_frame &&
           !view->state->is_scripted &&
           view->subject->time - view->last_written + steady_clock_grain(clock) <
               least_hold_time(view);
}

void view_gather(View *view, RouterId alias)
{
    RouterId router = view->subject->sender;
    alias = alias == NO_ROUTER ? router : alias;
    view->reception_count = gather(view->state, CHAIN_RECEIVER, router, alias, view->receptions);
    view->sent_count = gather(view->state, CHAIN_SENDER, router, alias, view->sent);
    view->last_written = NEVER;
    for (guint i = 0; i < view->sent_count; i++) {
        view->last_written = MAX(view->last_written, view->sent[i]->written_since);
    }
    /* Whatever has come may have waited in a queue until now, and so have found no tuple. */
    view->tuple_is_certain = view->last_written != NEVER && is_surely_recent(view);
    for (guint i = 0; !view->tuple_is_certain && i < view->reception_count; i++) {
        view->receptions[i]->may_be_new = true;
    }
    for (guint i = 0; !view->tuple_is_certain && i < view->sent_count; i++) {
        view->sent[i]->may_be_forgotten = true;
    }
    view->has_tried_receiver =
        view->tuple_is_certain && view_has_tried(view, view->subject->receiver, true);
}

bool view_has_tried(const View *view, RouterId router, bool for_certain)
{
    for (guint i = 0; i < view->sent_count; i++) {
        const Transmission *sent = view->sent[i];
        bool is_listed = !sent->header.ret && sent->header.version == 0;
        if (for_certain ? sent->receiver == router && is_listed && !sent->may_be_forgotten &&
                              !sent->is_unexplained
                        : sent->receiver == router && (is_listed || sent->is_unexplained)) {
            return true;
        }
    }
    return false;
}

static bool may_have_made_tuple(const Transmission *reception, const Transmission *cause)
{
    return reception->may_be_new && reception->hop_limit > 1 && reception->header.version == 0 &&
           (reception != cause || reception->copies > 1);
}

/* Every P_prev_hop that the tuple may hold. Returns how many. */
static guint list_prev_hops(const View *view, const Transmission *cause, RouterId *prev_hops)
{
    guint count = 0;
    bool has_originated = false;
    bool has_gap = false;
    for (guint i = 0; i < view->sent_count; i++) {
        has_originated |= (view->sent[i]->steps & STEP_BIT(DFF_STEP_ORIGINATE)) != 0;
        has_gap |= view->sent[i]->hides_prev_hop;
    }
    if (has_originated) {
        prev_hops[count++] = THE_ROUTER_ITSELF;
    }
    for (guint i = 0; i < view->reception_count; i++) {
        if (may_have_made_tuple(view->receptions[i], cause)) {
            prev_hops[count++] = view->receptions[i]->sender;
        }
    }
    if (has_gap) {
        prev_hops[count++] = SOMEBODY_ELSE;
        prev_hops[count++] = view->subject->receiver;
    }
    return count;
}

RouterId view_likeliest_prev_hop(const View *view, const Transmission *cause)
{
    RouterId prev_hops[VIEW_SIZE + 3];
    bool is_known = list_prev_hops(view, cause, prev_hops) > 0 && prev_hops[0] < THE_ROUTER_ITSELF;
    return is_known ? prev_hops[0] : NO_ROUTER;
}

/* With a declared hold time: whether no tuple can have lasted until this reception. */
static bool tuple_has_expired(const View *view, const Transmission *cause)
{
    gint64 hold_time = view->journeys->settings.hold_time;
    gint64 latest = NEVER;
    const SteadyClock *clock = &view->journeys->clock;
    if (!hold_time || cause->copies > 1 || view->state->journey.first_frame < clock->odd_frame) {
        return false;
    }
    for (guint i = 0; i < view->sent_count; i++) {
        const Transmission *sent = view->sent[i];
        latest = sent->steps == STEP_BIT(DFF_STEP_LOOP) ? latest : MAX(latest, sent->last_time);
    }
    for (guint i = 0; i < view->reception_count; i++) {
        const Transmission *other = view->receptions[i];
        latest = other == cause || other->times_received == other->copies
                     ? latest
                     : MAX(latest, other->last_time);
    }
    /* After so long, the clock is likelier to have been set than the router to remember. */
    return latest != NEVER && cause->time - latest <= table_retention(view->journeys) &&
           cause->time - latest - steady_clock_grain(clock) > hold_time + hold_time / 10;
}

/* Reading R16: a router may keep DUP set for a packet once one of its copies has been lost. */
static bool may_have_had_failure(const View *view)
{
    for (guint i = 0; i < view->sent_count; i++) {
        const Transmission *sent = view->sent[i];
        bool may_end_in_silence = sent->hop_limit == 1 || sent->header.ret ||
                                  view->state->originator == view->subject->sender;
        if (sent->steps & STEP_BIT(DFF_STEP_FAILURE) || sent->copies > 1 ||
            sent->has_repeated_part || (may_end_in_silence && sent->mac_sequence < 0)) {
            return true;
        }
    }
    return false;
}

/* Runs the core, and notes its step if it makes the transmission in question. */
static void try_event(const View *view, DffEvent *event, DffSearch *search, bool known,
                      bool duplicates_go_on, guint *steps)
{
    const Transmission *subject = view->subject;
    DffHop choice = subject->header.ret ? DFF_HOP_NONE : HOP_RECEIVER;
    DffRules rules = {view->hop->profile, {only_candidate, &choice}, duplicates_go_on, false};
    DffAction action = dff_rules_apply(&rules, event, search, known);
    bool is_plain = action.kind == DFF_ACTION_FORWARD_PLAINLY;
    if (!is_plain && known && subject->header.dup && !action.packet.header.dup) {
        action.packet.header.dup = may_have_had_failure(view);
    }
    if ((is_plain || (action.kind == DFF_ACTION_TRANSMIT && action.next_hop == HOP_RECEIVER)) &&
        action.packet.hop_limit == subject->hop_limit &&
        header_fits(&action.packet.header, &subject->header)) {
        *steps |= STEP_BIT(action.step);
    }
}

/* All that the core can tell of a P_prev_hop: whether it is the router, `receiver` or `from`. */
enum {
    PREV_IS_SELF = 1,
    PREV_IS_RECEIVER = 2,
    PREV_IS_FROM = 4,
};

/* A bit for each combination of those that the tuple may hold. */
static guint kinds_of_prev_hop(const View *view, const Transmission *cause)
{
    RouterId prev_hops[VIEW_SIZE + 3];
    guint kinds = 0;
    for (guint i = list_prev_hops(view, cause, prev_hops); i-- > 0;) {
        kinds |= 1U << ((prev_hops[i] == THE_ROUTER_ITSELF ? PREV_IS_SELF : 0) |
                        (prev_hops[i] == view->subject->receiver ? PREV_IS_RECEIVER : 0) |
                        (cause && prev_hops[i] == cause->sender ? PREV_IS_FROM : 0));
    }
    return kinds;
}

static void suppose_search(const View *view, guint kind, DffSearch *search)
{
    search->prev_hop = kind & PREV_IS_SELF       ? DFF_HOP_SELF
                       : kind & PREV_IS_RECEIVER ? HOP_RECEIVER
                                                 : HOP_PREV;
    /* In the draft, a second try at one neighbour breaks only a SHOULD. */
    search->next_hop_count = view->hop->profile == DFF_PROFILE_RFC6971 && view->has_tried_receiver;
    search->next_hops[0] = HOP_RECEIVER;
}

static guint steps_from_reception(const View *view, const Transmission *cause)
{
    RouterId receiver = view->subject->receiver;
    DffHop from = cause->sender == receiver ? HOP_RECEIVER : HOP_FROM;
    DffEvent event = {.kind = DFF_EVENT_RECEIVED,
                      .packet = {.hop_limit = cause->hop_limit, .header = cause->header},
                      .previous_hop = from};
    guint steps = 0;
    DffSearch search;
    if (cause->may_be_new || cause->header.version) {
        try_event(view, &event, &search, false, false, &steps);
    }
    if (view->sent_count + view->reception_count == 1 && cause->copies == 1) {
        return steps; /* nothing else can have made a tuple */
    }
    guint kinds = tuple_has_expired(view, cause) ? 0 : kinds_of_prev_hop(view, cause);
    for (; kinds; kinds &= kinds - 1) {
        guint kind = (guint)__builtin_ctz(kinds);
        suppose_search(view, kind, &search);
        event.previous_hop = kind & PREV_IS_FROM ? search.prev_hop : from;
        if (cause->header.ret && !dff_search_tried(&search, event.previous_hop) &&
            view_has_tried(view, cause->sender, false)) {
            search.next_hops[search.next_hop_count++] = event.previous_hop;
        }
        try_event(view, &event, &search, true, false, &steps);
        if (cause->header.dup && !cause->header.ret) {
            event.previous_hop = DFF_HOP_NONE;
            suppose_search(view, kind, &search);
            try_event(view, &event, &search, true, true, &steps);
        }
    }
    return steps;
}

/* Plain forwarding may fall back on another route, with the header as it was. */
static guint steps_from_plain_failure(const Transmission *lost, const Transmission *subject)
{
    bool is_same =
        lost->hop_limit == subject->hop_limit && header_fits(&lost->header, &subject->header);
    return is_same && lost->receiver != subject->receiver ? STEP_BIT(DFF_STEP_OTHER_VERSION) : 0;
}

static guint steps_from_failure(const View *view, const Transmission *lost)
{
    /* Any step that asks for section 10 will do, and section 10's own does so for a candidate. */
    guint recovering = lost->steps & ~(STEP_BIT(DFF_STEP_LOOP) | STEP_BIT(DFF_STEP_OTHER_VERSION));
    bool is_final =
        recovering == STEP_BIT(DFF_STEP_FAILURE) && view->hop->profile == DFF_PROFILE_RFC6971;
    DffAction failed = {.kind = DFF_ACTION_TRANSMIT,
                        .step = is_final ? DFF_STEP_FAILURE : DFF_STEP_NEW,
                        .search_ended = lost->header.ret};
    DffEvent event = {.kind = DFF_EVENT_LINK_FAILED,
                      .packet = {.hop_limit = lost->hop_limit, .header = lost->header},
                      .previous_hop = DFF_HOP_NONE,
                      .failed = &failed};
    guint steps = lost->header.version ? steps_from_plain_failure(lost, view->subject) : 0;
    for (guint kinds = recovering ? kinds_of_prev_hop(view, NULL) : 0; kinds; kinds &= kinds - 1) {
        DffSearch search;
        suppose_search(view, (guint)__builtin_ctz(kinds), &search);
        try_event(view, &event, &search, true, false, &steps);
    }
    return steps;
}

/* A router may pass on what it was given, and must pass on the rest as it was. */
static bool carries_the_same(const Transmission *cause, const Transmission *subject)
{
    return (cause->short_hops || !subject->short_hops) &&
           (!cause->digest || !subject->digest ||
            (cause->digest == subject->digest && cause->destination == subject->destination));
}

static DffStep likeliest_step(guint steps, bool has_sent)
{
    static const DffStep order[] = {DFF_STEP_OTHER_VERSION, DFF_STEP_FAILURE, DFF_STEP_RETURN,
                                    DFF_STEP_LOOP, DFF_STEP_DUPLICATE};
    for (size_t i = 0; i < G_N_ELEMENTS(order); i++) {
        if (steps & STEP_BIT(order[i]) && (has_sent || !(steps & STEP_BIT(DFF_STEP_NEW)))) {
            return order[i];
        }
    }
    return steps & STEP_BIT(DFF_STEP_NEW) ? DFF_STEP_NEW : DFF_STEP_ORIGINATE;
}

DffStep transmission_likeliest_step(const Transmission *transmission)
{
    return likeliest_step(transmission->steps, false);
}

static void add_cause(const View *view, Transmission *cause, bool is_failure, guint steps,
                      Explanation *explanation)
{
    if (!steps) {
        return;
    }
    /* The oldest event that has had no answer is the likeliest, as in a queue. */
    const Transmission *best = explanation->cause;
    bool best_is_spent = best && (explanation->is_failure ? best->is_rerouted : best->is_answered);
    if (explanation->count++ == 0 || best_is_spent) {
        explanation->cause = cause;
        explanation->is_failure = is_failure;
        explanation->step = likeliest_step(steps, view->sent_count > 0);
    }
    explanation->steps |= steps;
    explanation->earliest = MIN(explanation->earliest, cause->time);
}

bool may_be_origination(const View *view)
{
    const Transmission *subject = view->subject;
    const DffHeader *header = &subject->header;
    return subject->sender != NO_ROUTER && subject->sender == view->state->originator &&
           (header->version ||
            (!header->dup && !header->ret && !header->reserved && !subject->short_hops));
}

/* Nothing shows when a packet was made. A busy router may have queued it behind its last one. */
static gint64 earliest_origination(const View *view)
{
    const Router *sender = routers_get(&view->journeys->routers, view->subject->sender);
    gint64 lately = view->subject->time - least_hold_time(view) / 4;
    return sender->has_sent && sender->last_sent > lately ? MIN(lately, sender->last_decided)
                                                          : lately;
}

Explanation view_explain(const View *view)
{
    const Transmission *subject = view->subject;
    Explanation explanation = {.earliest = subject->time};
    for (guint i = 0; i < view->reception_count; i++) {
        Transmission *cause = view->receptions[i];
        if (cause->hop_limit == subject->hop_limit + 1 && cause->times_received < cause->copies &&
            carries_the_same(cause, subject)) {
            add_cause(view, cause, false, steps_from_reception(view, cause), &explanation);
        }
    }
    bool may_follow_failure = subject->header.dup || subject->header.version;
    for (guint i = 0; may_follow_failure && i < view->sent_count; i++) {
        Transmission *lost = view->sent[i];
        if ((guint)(lost->hop_limit - subject->hop_limit) <= 1 && lost->times_lost < lost->copies &&
            carries_the_same(lost, subject)) {
            add_cause(view, lost, true, steps_from_failure(view, lost), &explanation);
        }
    }
    /* A number may come again after a restart, once its tuple is gone. */
    bool is_repeat = view->tuple_is_certain || (explanation.count && view->state->count);
    if (!is_repeat && may_be_origination(view)) {
        explanation = (Explanation){.count = 1,
                                    .step = DFF_STEP_ORIGINATE,
                                    .steps = STEP_BIT(DFF_STEP_ORIGINATE),
                                    .earliest = earliest_origination(view)};
    }
    return explanation;
}
