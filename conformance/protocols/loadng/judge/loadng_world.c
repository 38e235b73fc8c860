/* From an event, by way of the core, to the messages that are owed and those that are allowed. */
#include "loadng_world.h"

World *loadng_world_new(const LoadngTerms *terms, unsigned readings)
{
    World *world = g_new0(World, 1);
    LoadngMemory memory = {world->routes, world->blacklist, world->pending, &world->no_discovery,
                           WORLD_ROUTES,  WORLD_NEIGHBORS,  WORLD_PENDING,  1};
    LoadngConfig config = terms->config;
    /* An RREP is pending from when it is seen, and with the number that the device gave it. */
    config.rrep_ack_required = false;
    config.replies = LOADNG_REPLY_TO_BETTER;
    loadng_router_init(&world->router, &config, &memory);
    world->terms = terms;
    world->readings = readings;
    world->permits = g_array_new(FALSE, FALSE, sizeof(Permit));
    world->refusal = LREQ_DISCOVER;
    world->why = "nothing has called for one";
    return world;
}

void loadng_world_free(World *world)
{
    g_array_unref(world->permits);
    g_free(world);
}

void loadng_world_set_time(World *world, DffTime now)
{
    LoadngOutcome outcome;
    for (DffTime due; (due = loadng_router_wake_at(&world->router)) <= now;) {
        loadng_router_wake(&world->router, due, &outcome);
    }
}

static void refuse(World *world, LoadngRequirement requirement, const char *why)
{
    world->refusal = requirement;
    world->why = why;
}

/* The pointer holds until the next permit is added. */
static Permit *allow(World *world, const LoadngPacket *packet, const DffAddress *to,
                     LoadngRequirement requirement)
{
    Permit permit = {.message = {*packet, to ? *to : (DffAddress){0}},
                     .cause = world->last,
                     .requirement = requirement,
                     .step = world->step};
    g_array_append_val(world->permits, permit);
    return permit_at(world, world->permits->len - 1);
}

static bool is_broken(const World *world, const DffAddress *neighbor)
{
    return neighbor->length && dff_address_equal(neighbor, &world->broken);
}

static Permit *allow_discovery(World *world, const DffAddress *destination)
{
    LoadngPacket rreq = {.type = LOADNG_RREQ,
                         .hop_count = 1,
                         .originator = world->terms->config.interfaces.addresses[0],
                         .destination = *destination};
    Permit *permit = allow(world, &rreq, NULL, LREQ_DISCOVER);
    permit->is_generated = permit->may_repeat = true;
    return permit;
}

/* Has the core expire the route, and allows its RERR and the local repair of section 9. */
static void fail_delivery(World *world, const LoadngPacket *data, const DffAddress *next_hop,
                          DffTime now)
{
    LoadngOutcome outcome;
    loadng_router_data_failed(&world->router, &data->originator, &data->destination, next_hop, now,
                              &outcome);
    guint debt = next_hop && outcome.count ? ++world->debts : 0;
    if (outcome.count) {
        const LoadngAction *action = &outcome.actions[0];
        Permit *rerr = allow(world, &action->packet, &action->address, LREQ_RERR_GENERATE);
        rerr->is_generated = true;
        rerr->debt = debt = is_broken(world, &action->address) ? 0 : debt;
    }
    Permit *repair = allow_discovery(world, &data->destination);
    repair->debt = debt;
    repair->choice = debt ? LOADNG_CHOICE_LOCAL_REPAIR : LOADNG_CHOICE_NONE;
}

static void lose_link(World *world, DffTime now)
{
    loadng_router_link_failed(&world->router, &world->broken, now);
    for (guint i = 0; world->readings & FAILURES_END_ALL_ROUTES && i < world->router.routes.used;
         i++) {
        if (is_broken(world, &world->routes[i].next_hop)) {
            world->routes[i].valid_until = 0;
        }
    }
}

/* Any RREQ of the last second, sent or owed, may hold the next back (RREQ_RATELIMIT). */
static bool may_be_held_back(const World *world, const DffAddress *destination, DffTime now)
{
    for (guint i = 0; i < world->permits->len; i++) {
        const Permit *permit = permit_at(world, i);
        bool is_recent = permit->uses && now <= permit->used_at + 1000 + world->terms->tolerance;
        bool is_same = dff_address_equal(&permit->message.packet.destination, destination);
        if (permit_is_discovery(permit) &&
            (permit->debt || is_recent || (is_same && permit->may_repeat))) {
            return true;
        }
    }
    return false;
}

static void carry_without_route(World *world, const LoadngPacket *data, DffTime now)
{
    const DffAddress *destination = &data->destination;
    if (loadng_routing_set_find(&world->router.routes, destination, now)) {
        refuse(world, LREQ_BIDIRECTIONAL, "the route has not been verified");
    } else {
        refuse(world, LREQ_DISCOVER, "there is no route");
    }
    if (loadng_router_owns(&world->router, &data->originator)) {
        guint debt = may_be_held_back(world, destination, now) ? 0 : ++world->debts;
        allow_discovery(world, destination)->debt = debt;
    } else {
        fail_delivery(world, data, NULL, now);
    }
}

void loadng_world_carry(World *world, const LoadngPacket *data, DffTime now)
{
    const LoadngRoute *route = loadng_router_route(&world->router, &data->destination, now);
    world->last = *data;
    if (!route) {
        carry_without_route(world, data, now);
        allow(world, data, NULL, LREQ_VERIFIED)->awaits_route = true;
        return;
    }
    DffAddress next_hop = route->next_hop;
    bool is_own = loadng_router_owns(&world->router, &data->originator);
    refuse(world, is_own ? LREQ_DISCOVER : LREQ_VERIFIED, "there is a route for the packet");
    if (is_broken(world, &next_hop)) {
        allow(world, data, &next_hop, LREQ_VERIFIED)->may_repeat = true;
        fail_delivery(world, data, &next_hop, now);
        lose_link(world, now);
        allow(world, data, NULL, LREQ_VERIFIED)->awaits_route = true;
        return;
    }
    guint debt = ++world->debts;
    allow(world, data, &next_hop, LREQ_VERIFIED)->debt = debt;
    if (!route->bidirectional) { /* section 12: it "can" use such a route */
        allow_discovery(world, &data->destination)->debt = debt;
    }
    loadng_router_data_sent(&world->router, &data->destination, &next_hop, now);
}

static void explain(World *world, LoadngStep step, uint8_t type)
{
    static const struct {
        LoadngRequirement by_type[3]; /* RREQ, RREP, RERR; one stands for all */
        const char *why;
    } reasons[LOADNG_STEP_GAVE_UP + 1] = {
        [LOADNG_STEP_UNKNOWN_TLV] = {{LREQ_TLV_DROP}, "an unknown TLV is marked difunknown"},
        [LOADNG_STEP_ADDRESS_LENGTH] = {{LREQ_INVALID_LENGTH}, "the addresses have another length"},
        [LOADNG_STEP_OWN_MESSAGE] = {{LREQ_INVALID_OWN}, "the originator is the device itself"},
        [LOADNG_STEP_STALE] = {{LREQ_INVALID_STALE}, "the route has a newer sequence number"},
        [LOADNG_STEP_BLACKLISTED] = {{LREQ_BLACKLIST_DISCARD}, "that neighbour is blacklisted"},
        [LOADNG_STEP_NO_BETTER] = {{LREQ_NOT_BETTER}, "the copy is no better than the route"},
        [LOADNG_STEP_LIMIT] = {{LREQ_RREQ_LIMIT, LREQ_RREP_LIMIT},
                               "the hop count or the weak links are at their limit"},
        [LOADNG_STEP_FORWARDED] = {{LREQ_RREQ_FORWARD, LREQ_RREP_FORWARD, LREQ_RERR_FORWARD},
                                   "the message is only to be forwarded"},
        [LOADNG_STEP_ARRIVED] = {{LREQ_RREQ_DESTINATION, LREQ_RREP_DESTINATION,
                                  LREQ_RERR_DESTINATION},
                                 "the message has reached its destination"},
        [LOADNG_STEP_NO_ROUTE] = {{LREQ_RREP_NEXT_HOP, LREQ_RREP_NEXT_HOP, LREQ_RERR_FORWARD},
                                  "there is no route for the message"},
        [LOADNG_STEP_RERR_UNMATCHED] = {{LREQ_RERR_MATCH},
                                        "no route to that destination goes by that neighbour"},
    };
    const LoadngRequirement *by_type = reasons[step].by_type;
    if (reasons[step].why) {
        refuse(world, type <= LOADNG_RERR && by_type[type] ? by_type[type] : by_type[0],
               reasons[step].why);
    } else {
        refuse(world, LREQ_ACK_NO_FORWARD, "an RREP_ACK is for one neighbour alone");
    }
}

/* The debt that an earlier copy of this RREQ has left open, or 0. */
static guint open_debt(const World *world, const LoadngPacket *rreq)
{
    guint debt = 0;
    for (guint i = 0; i < world->permits->len && !debt; i++) {
        const LoadngPacket *cause = &permit_at(world, i)->cause;
        if (cause->type == LOADNG_RREQ && cause->seq == rreq->seq &&
            dff_address_equal(&cause->originator, &rreq->originator)) {
            debt = permit_at(world, i)->debt;
        }
    }
    return debt;
}

static LoadngRequirement requirement_for(const World *world, const LoadngPacket *sent)
{
    static const LoadngRequirement by_type[] = {LREQ_RREQ_FORWARD, LREQ_RREP_FORWARD,
                                                LREQ_RERR_FORWARD, LREQ_ACK};
    if (sent->type != LOADNG_RREP || world->last.type != LOADNG_RREQ) {
        return by_type[sent->type];
    }
    return loadng_address_set_has(&world->terms->config.destinations, &sent->originator)
               ? LREQ_ANSWER_HOST
               : LREQ_ANSWER;
}

static void take_action(World *world, const LoadngAction *action, LoadngStep step, bool is_copy,
                        const LoadngLink *link)
{
    const LoadngPacket *cause = &world->last;
    bool is_answer = cause->type == LOADNG_RREQ && action->packet.type == LOADNG_RREP;
    Permit *permit =
        allow(world, &action->packet, &action->address, requirement_for(world, &action->packet));
    permit->is_generated = is_answer || action->packet.type == LOADNG_RREP_ACK;
    if (action->packet.type == LOADNG_RREP && world->terms->config.rrep_ack_required) {
        permit->message.packet.flags = LOADNG_ACKREQUIRED;
    }
    if (is_answer && (cause->hop_count == LOADNG_MAX_HOP_COUNT ||
                      cause->weak_links + link->weak >= LOADNG_MAX_WEAK_LINKS)) {
        permit->choice = LOADNG_CHOICE_ANSWER_AT_LIMIT;
    } else if (cause->type == LOADNG_RREQ && is_copy) {
        permit->choice = is_answer ? LOADNG_CHOICE_ANSWER_BETTER : LOADNG_CHOICE_FLOOD_BETTER;
        permit->debt = open_debt(world, cause);
    } else if (step == LOADNG_STEP_NO_BETTER) {
        permit->choice = LOADNG_CHOICE_ACK_COPY;
    } else if (is_broken(world, &action->address)) {
        permit->may_repeat = true;
    } else if (step != LOADNG_STEP_NO_ROUTE && !cause->tlvs.count) { /* 17.3, 8.1 */
        permit->debt = ++world->debts;
    }
}

static bool is_stray_rrep(const World *world, const LoadngPacket *packet, DffTime now)
{
    return packet->type == LOADNG_RREP &&
           !loadng_router_owns(&world->router, &packet->destination) &&
           !loadng_routing_set_find(&world->router.routes, &packet->destination, now);
}

void loadng_world_arrive(World *world, const LoadngPacket *packet, const LoadngLink *link,
                         DffTime now)
{
    LoadngRoutingSet *routes = &world->router.routes;
    const LoadngRoute *known = loadng_routing_set_find(routes, &packet->originator, now);
    bool is_copy = known && known->seq == packet->seq;
    world->last = *packet;
    if (packet->tlvs.count && world->readings & DROPS_UNKNOWN_TLVS) {
        explain(world, LOADNG_STEP_UNKNOWN_TLV, packet->type);
        return;
    }
    if (world->readings & FORGETS_STRAY_RREPS && is_stray_rrep(world, packet, now)) {
        explain(world, LOADNG_STEP_NO_ROUTE, packet->type);
        return;
    }
    LoadngOutcome outcome;
    loadng_router_receive(&world->router, packet, link, now, &outcome);
    explain(world, outcome.step, packet->type);
    for (unsigned i = 0; i < outcome.count; i++) {
        take_action(world, &outcome.actions[i], outcome.step, is_copy, link);
        if (is_broken(world, &outcome.actions[i].address)) {
            lose_link(world, now);
        }
    }
    bool was_taken = outcome.step >= LOADNG_STEP_LIMIT && outcome.step <= LOADNG_STEP_ARRIVED;
    LoadngRoute *back = loadng_routing_set_find(routes, &packet->originator, now);
    if (back && was_taken && packet->type == LOADNG_RREQ && world->readings & RREQS_UNVERIFY) {
        back->bidirectional = false;
    }
    if (packet->type == LOADNG_RERR && outcome.step == LOADNG_STEP_ARRIVED) {
        allow_discovery(world, &packet->destination); /* 17.3 has an RERR bring new RREQs */
    }
}
