#include "plus_plus_rules.h"

#include "dff_outcomes.h"

/* What one packet's tuple holds, but for a return to P_prev_hop. */
typedef struct Search {
    DffPacket packet;
    DffHop from;
    DffHop hops[32];
    guint count;
    HopSet tried;
    bool ended;
    gint64 written_from; /* it was last written between these times */
    gint64 written_by;

    const struct Search *basis; /* the tuple that its list is made from, or NULL */
    bool began_after_expiry;    /* of that tuple */
    bool has_fresh;             /* it has tried a neighbour of step 3 */
    guint old_place;            /* how far it has come in step 4, from 1 */
} Search;

struct PlusPlusRules {
    const DffJudgeRouter *router;
    PlusPlusSigns *signs;
    GPtrArray *searches; /* of Search, the one with the greatest P_time last */
    HopSet suspect;      /* a packet has come back from these, or not reached them */
    HopSet failed;       /* these may no longer count as neighbours */
    bool has_lost_track;
    DffFinding finding;
};

PlusPlusRules *plus_plus_rules_new(const DffJudgeRouter *router, PlusPlusSigns *signs)
{
    PlusPlusRules *rules = g_new0(PlusPlusRules, 1);
    rules->router = router;
    rules->signs = signs;
    rules->searches = g_ptr_array_new_with_free_func(g_free);
    return rules;
}

void plus_plus_rules_free(PlusPlusRules *rules)
{
    g_ptr_array_unref(rules->searches);
    g_free(rules);
}

static void object(PlusPlusRules *rules, DffRequirement id, const char *before, DffHop hop,
                   const char *after)
{
    if (rules->finding.requirement == REQ_NONE) {
        rules->finding.requirement = id;
        g_snprintf(rules->finding.message, sizeof rules->finding.message, "%s%s%s", before,
                   dff_judge_hop_name(rules->router, hop), after);
    }
}

static DffHop last_hop(const Search *search)
{
    return search->count ? search->hops[search->count - 1] : DFF_HOP_NONE;
}

static bool share_destination(const Search *a, const Search *b)
{
    return dff_address_equal(&a->packet.destination, &b->packet.destination);
}

static bool is_live(const DffJudgeRouter *router, const Search *search, const DffJudgeEvent *event)
{
    return event->latest < search->written_from + router->hold_time - router->hold_time_tolerance;
}

static bool has_expired(const DffJudgeRouter *router, const Search *search,
                        const DffJudgeEvent *event)
{
    return event->earliest > search->written_by + router->hold_time + router->hold_time_tolerance;
}

/* NULL also if two tuples are so near in P_time that the router may hold either for the greater. */
static const Search *find_basis(const PlusPlusRules *rules, const Search *search)
{
    const Search *basis = NULL;
    for (guint i = rules->searches->len; i-- > 0;) {
        const Search *other = g_ptr_array_index(rules->searches, i);
        if (!share_destination(other, search)) {
            continue;
        }
        if (basis) {
            gint64 lead = basis->written_from - other->written_by;
            return lead > rules->router->hold_time_tolerance ? basis : NULL;
        }
        basis = other;
    }
    return basis;
}

/* A whole search with no tuple to go by shows how long the router's list can be. */
static const Search *find_longer_search(const PlusPlusRules *rules, const Search *search)
{
    for (guint i = 0; i < rules->searches->len; i++) {
        const Search *other = g_ptr_array_index(rules->searches, i);
        if (other->ended && !share_destination(other, search) && other->from == search->from &&
            other->count > search->count) {
            return other;
        }
    }
    return NULL;
}

/* Step 1. Returns whether `to` may be RT, which moves on as routes are re-costed or removed. */
static bool takes_route(PlusPlusRules *rules, const Search *search, const DffJudgeEvent *event,
                        DffHop to)
{
    HopSet excused = rules->suspect | rules->router->recosted | HOP_BIT(search->from);
    for (guint i = 0; i < event->route_length; i++) {
        DffHop hop = event->route[i];
        bool is_due = !(excused & HOP_BIT(hop));
        DffHop last = last_hop(search->basis);
        rules->signs->tested[REQ_PLUS_ROUTE] |=
            i == 0 && is_due && last != hop && last != search->from;
        if (hop == to) {
            return true;
        }
        if (is_due && i == 0) {
            object(rules, REQ_PLUS_ROUTE, "", hop, ", the RIB's Next Hop, was not tried first");
        }
        if (is_due) {
            break;
        }
    }
    return false;
}

/* Step 2, and the choice of the tuple, which shows in nothing else. */
static void check_resumed(PlusPlusRules *rules, const Search *search, const DffJudgeEvent *event,
                          DffHop to)
{
    const Search *basis = search->basis;
    DffHop last = last_hop(basis);
    bool is_past_basis = false;
    for (guint i = 0; i < rules->searches->len; i++) {
        const Search *rival = g_ptr_array_index(rules->searches, i);
        bool is_older = share_destination(rival, search);
        is_past_basis |= rival == basis;
        if (!rival->count || last_hop(rival) == last || (!is_older && !is_past_basis)) {
            continue;
        }
        DffRequirement id = is_older ? REQ_PLUS_NEWEST : REQ_PLUS_DESTINATION;
        rules->signs->tested[id] = true;
        if (to == last_hop(rival)) {
            object(rules, id,
                   is_older ? "it took its Next Hop from an older tuple; the one with the greatest "
                              "P_time has "
                            : "it took its Next Hop from another destination's tuple; this "
                              "destination's has ",
                   last, " as its last Next Hop");
        }
    }
    bool is_late = event->earliest - basis->written_by > rules->router->hold_time / 2;
    DffRequirement id = is_late ? REQ_PLUS_EXPIRY : REQ_PLUS_LAST;
    rules->signs->tested[id] = true;
    rules->signs->resumes |= to == last && basis->count > 1;
    if (to != last) {
        object(rules, id, "", last,
               is_late ? ", the last Next Hop of a tuple that has not yet expired, was passed over"
                       : ", where the last packet for this destination went, was passed over");
    }
}

/* Steps 3 and 4. Either may be cut short, so only going back in the list proves anything. */
static void check_order(PlusPlusRules *rules, Search *search, DffHop to)
{
    const Search *basis = search->basis;
    guint place = 0;
    for (guint i = 0; i < basis->count; i++) {
        place = basis->hops[i] == to ? i + 1 : place;
    }
    if (!place) {
        search->has_fresh = true;
        rules->signs->tested[REQ_PLUS_UNTRIED] |= basis->count > 1;
        if (search->old_place) {
            object(rules, REQ_PLUS_UNTRIED, "", to,
                   ", which the last packet did not try, came after one that it tried in vain");
        }
        return;
    }
    rules->signs->takes_fourth_step = rules->signs->tested[REQ_PLUS_TRIED] = true;
    if (place < search->old_place) {
        object(rules, REQ_PLUS_TRIED, "", to, " came later than in the last packet's list");
    }
    search->old_place = place;
}

/* Those of `hops` that a longer search has shown to be candidates, and this one has left out. */
static HopSet left_out(const PlusPlusRules *rules, const Search *search, HopSet hops)
{
    const Search *longer = find_longer_search(rules, search);
    return longer ? hops & longer->tried & ~search->tried & ~rules->failed : 0;
}

static DffHop first_of(HopSet hops)
{
    return (DffHop)g_bit_nth_lsf(hops, -1);
}

static void check_end(PlusPlusRules *rules, const Search *search)
{
    const Search *basis = search->basis;
    HopSet fresh = left_out(rules, search, ~basis->tried & ~HOP_BIT(basis->from));
    HopSet old = left_out(rules, search, basis->tried);
    if (fresh && !search->has_fresh) {
        object(rules, REQ_PLUS_UNTRIED, "the search ended with no neighbour tried, such as ",
               first_of(fresh), ", that the last packet had not tried");
    }
    if (old && !search->old_place) {
        rules->signs->omits_fourth_step = rules->signs->tested[REQ_PLUS_TRIED] = true;
        object(rules, REQ_PLUS_TRIED, "the search ended without ", first_of(old),
               " or any other neighbour that the last packet had tried in vain");
    }
}

/* With no tuple any order will do, so only a list that still has the old one's gaps shows it. */
static void check_forgotten(PlusPlusRules *rules, const Search *search)
{
    const Search *basis = search->basis;
    HopSet in_vain = basis->tried & ~HOP_BIT(last_hop(basis));
    HopSet missing = left_out(rules, search, in_vain);
    rules->signs->tested[REQ_PLUS_EXPIRY] |= in_vain != 0;
    if (missing && missing == in_vain && search->count && search->hops[0] == last_hop(basis)) {
        object(rules, REQ_PLUS_EXPIRY,
               "it took its Next Hop from a tuple that has expired, and left out ",
               first_of(missing), "");
    }
}

/* `to` is DFF_HOP_NONE where the search ends. */
static void check_choice(PlusPlusRules *rules, Search *search, const DffJudgeEvent *event,
                         DffHop to)
{
    const Search *basis = search->basis;
    if (search->began_after_expiry) {
        if (to == DFF_HOP_NONE) {
            check_forgotten(rules, search);
        }
        return;
    }
    if (!is_live(rules->router, basis, event)) {
        rules->signs->too_near_expiry = true;
        search->basis = NULL;
        return;
    }
    DffHop last = last_hop(basis);
    HopSet settled = search->tried | HOP_BIT(search->from) | rules->failed;
    if (takes_route(rules, search, event, to)) {
        return;
    }
    if (!basis->ended && !(settled & HOP_BIT(last))) {
        check_resumed(rules, search, event, to);
    } else if (to == DFF_HOP_NONE) {
        check_end(rules, search);
    } else if (to != last && to != basis->from) {
        check_order(rules, search, to);
    }
}

/* Takes the event's search out of the list, or begins it. NULL if the event is of another kind. */
static Search *take_search(PlusPlusRules *rules, const DffJudgeEvent *event)
{
    bool is_received = event->kind == DFF_EVENT_RECEIVED;
    for (guint i = 0; i < rules->searches->len; i++) {
        Search *search = g_ptr_array_index(rules->searches, i);
        if (search->packet.header.seq != event->packet.header.seq ||
            !dff_address_equal(&search->packet.originator, &event->packet.originator)) {
            continue;
        }
        bool is_return = is_received && event->packet.header.ret && event->from == last_hop(search);
        if (search->ended || !is_live(rules->router, search, event) ||
            (!is_return && event->kind != DFF_EVENT_LINK_FAILED)) {
            return NULL;
        }
        rules->suspect |= search->tried;
        rules->failed |= is_return ? 0 : HOP_BIT(last_hop(search));
        return g_ptr_array_steal_index(rules->searches, i);
    }
    if (!is_received) {
        return NULL;
    }
    Search *search = g_new0(Search, 1);
    *search = (Search){.packet = event->packet, .from = event->from};
    search->basis = find_basis(rules, search);
    search->began_after_expiry = search->basis && has_expired(rules->router, search->basis, event);
    return search;
}

DffFinding plus_plus_rules_apply(PlusPlusRules *rules, const DffJudgeEvent *event,
                                 const DffDeed *deed)
{
    rules->finding = (DffFinding){0};
    bool is_plain = !rules->has_lost_track && deed->kind == DEED_TRANSMITTED &&
                    !event->unseen_links && !event->packet.header.version;
    Search *search = is_plain ? take_search(rules, event) : NULL;
    if (!search) {
        rules->has_lost_track = true;
        return rules->finding;
    }
    search->ended = deed->packet.header.ret;
    if (search->basis) {
        check_choice(rules, search, event, search->ended ? DFF_HOP_NONE : deed->to);
    }
    if (!search->ended && search->count < G_N_ELEMENTS(search->hops)) {
        search->hops[search->count++] = deed->to;
        search->tried |= HOP_BIT(deed->to);
    }
    search->written_from = event->earliest;
    search->written_by = event->latest;
    /* A router that builds its list anew at each event goes by this tuple from now on. */
    for (guint i = 0; i < rules->searches->len; i++) {
        Search *other = g_ptr_array_index(rules->searches, i);
        other->basis = share_destination(other, search) ? NULL : other->basis;
    }
    g_ptr_array_add(rules->searches, search);
    return rules->finding;
}
