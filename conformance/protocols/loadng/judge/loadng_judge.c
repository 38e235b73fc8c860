/* Keeps the worlds that agree with the device, and checks what is the same in all of them. */
#include "loadng_world.h"

const LoadngReading loadng_readings[LOADNG_CHOICE_COUNT] = {
    [LOADNG_CHOICE_ANSWER_AT_LIMIT] = {"L1",
                                       "12.2 step 3",
                                       "An RREQ reaches its destination at a limit",
                                       {"no answer", "an RREP"}},
    [LOADNG_CHOICE_ACK_COPY] = {"L2",
                                "11.2, 15.1",
                                "A copy of an RREP asks for an RREP_ACK",
                                {"none is sent", "one is sent"}},
    [LOADNG_CHOICE_COPY_METRIC] = {"L3",
                                   "4.1, 13.1",
                                   "The answer to an RREQ with an unknown metric",
                                   {"has metric 0", "has that metric"}},
    [LOADNG_CHOICE_LOCAL_REPAIR] = {"L4",
                                    "9, 14",
                                    "A data packet cannot be delivered",
                                    {"an RERR alone", "a local repair"}},
    [LOADNG_CHOICE_FLOOD_BETTER] = {"L5",
                                    "12.3",
                                    "A better copy of an RREQ arrives",
                                    {"it is not flooded", "it is flooded too"}},
    [LOADNG_CHOICE_ANSWER_BETTER] = {"L6",
                                     "13.1",
                                     "A better copy of an RREQ reaches its destination",
                                     {"no RREP goes its way", "an RREP goes its way"}},
    [LOADNG_CHOICE_KEEP_TLV] = {"L7",
                                "8.1",
                                "A forwarded message had an unknown TLV with no flag",
                                {"the TLV is removed", "the TLV is kept"}},
};

typedef struct {
    bool is_known;
    uint16_t seq;
    guint step;
} LastNumber;

struct LoadngJudge {
    LoadngTerms terms;
    GPtrArray *worlds;  /* never empty */
    GPtrArray *octets;  /* of the TLVs that permits point to */
    LastNumber last[2]; /* of the device's own RREQs and RREPs */
    GArray *rreq_times; /* of DffTime: its own RREQs */
};

#define world_at(judge, index) ((World *)g_ptr_array_index((judge)->worlds, index))

LoadngJudge *loadng_judge_new(const LoadngTerms *terms)
{
    LoadngJudge *judge = g_new0(LoadngJudge, 1);
    judge->terms = *terms;
    judge->worlds = g_ptr_array_new_with_free_func((GDestroyNotify)loadng_world_free);
    judge->octets = g_ptr_array_new_with_free_func(g_free);
    judge->rreq_times = g_array_new(FALSE, FALSE, sizeof(DffTime));
    for (unsigned readings = 0; readings < WORLD_COUNT; readings++) {
        g_ptr_array_add(judge->worlds, loadng_world_new(&judge->terms, readings));
    }
    return judge;
}

void loadng_judge_free(LoadngJudge *judge)
{
    g_ptr_array_unref(judge->worlds);
    g_ptr_array_unref(judge->octets);
    g_array_unref(judge->rreq_times);
    g_free(judge);
}

static void set_time(LoadngJudge *judge, DffTime now)
{
    for (guint i = 0; i < judge->worlds->len; i++) {
        loadng_world_set_time(world_at(judge, i), now);
    }
}

void loadng_judge_break_link(LoadngJudge *judge, const DffAddress *neighbor)
{
    for (guint i = 0; i < judge->worlds->len; i++) {
        world_at(judge, i)->broken = *neighbor;
    }
}

void loadng_judge_arrive(LoadngJudge *judge, const LoadngPacket *packet, const LoadngLink *link,
                         DffTime now)
{
    LoadngPacket kept = *packet;
    gpointer octets = g_memdup2(packet->tlvs.octets, packet->tlvs.length);
    g_ptr_array_add(judge->octets, octets);
    kept.tlvs.octets = octets;
    set_time(judge, now);
    for (guint i = 0; i < judge->worlds->len; i++) {
        if (packet->type == LOADNG_DATA) {
            loadng_world_carry(world_at(judge, i), &kept, now);
        } else {
            loadng_world_arrive(world_at(judge, i), &kept, link, now);
        }
    }
}

void loadng_judge_acknowledge(LoadngJudge *judge, const LoadngPacket *ack, const LoadngLink *link,
                              DffTime now)
{
    LoadngOutcome outcome;
    for (guint i = 0; i < judge->worlds->len; i++) {
        loadng_router_receive(&world_at(judge, i)->router, ack, link, now, &outcome);
    }
}

void loadng_judge_originate(LoadngJudge *judge, const DffAddress *destination, DffTime now)
{
    LoadngPacket data = {.type = LOADNG_DATA,
                         .originator = judge->terms.config.interfaces.addresses[0],
                         .destination = *destination};
    loadng_judge_arrive(judge, &data, NULL, now);
}

static void note_choice(World *world, LoadngChoice choice, bool answer)
{
    world->chosen[choice] |= (uint8_t)(1U << answer);
}

static void use(World *world, Permit *permit, const LoadngMessage *message, DffTime now)
{
    const LoadngPacket *packet = &message->packet;
    const LoadngPacket *cause = &permit->cause;
    guint debt = permit->debt;
    for (guint i = 0; debt && i < world->permits->len; i++) {
        if (permit_at(world, i)->debt == debt) {
            permit_at(world, i)->debt = 0;
        }
    }
    permit->uses++;
    permit->used_at = now;
    if (permit->awaits_route) {
        loadng_router_data_sent(&world->router, &packet->destination, &message->to, now);
    }
    if (packet->type == LOADNG_RREP && packet->flags & LOADNG_ACKREQUIRED &&
        world->terms->config.rrep_ack_required) {
        LoadngPendingAck tuple = {now + world->terms->config.rrep_ack_timeout, packet->seq,
                                  message->to, packet->originator};
        loadng_pending_add(&world->router.pending, &tuple);
    }
    LoadngTlv given;
    LoadngTlv kept;
    if (packet->type == LOADNG_RREP && permit->is_generated && cause->metric) {
        note_choice(world, LOADNG_CHOICE_COPY_METRIC, packet->metric);
    }
    if (!permit->is_generated && loadng_tlv_at(&cause->tlvs, 0, &given) && !given.flags) {
        note_choice(world, LOADNG_CHOICE_KEEP_TLV, loadng_find_tlv(packet, given.type, &kept));
    }
}

/* Section 7. Within a step, jitter may let an RREP overtake an RREQ that is older. */
static bool take_number(LoadngJudge *judge, const LoadngPacket *packet, LoadngComplaint *complaint)
{
    guint step = world_at(judge, 0)->step;
    for (unsigned type = LOADNG_RREQ; type <= LOADNG_RREP; type++) {
        const LastNumber *last = &judge->last[type];
        bool may_be_less = type != packet->type && last->step == step;
        if (last->is_known && (may_be_less ? packet->seq == last->seq
                                           : !loadng_seq_greater(packet->seq, last->seq))) {
            loadng_complain(complaint, LOADNG_WRONG, LREQ_SEQ_INCREASE,
                            "the %s has sequence number %u, after an %s with %u",
                            loadng_type_name(packet->type), packet->seq,
                            loadng_type_name((uint8_t)type), last->seq);
            return false;
        }
    }
    judge->last[packet->type] = (LastNumber){true, packet->seq, step};
    return true;
}

/* A limiter that counts in fixed seconds lets twice its limit through where two of them meet. */
static void check_rate(LoadngJudge *judge, DffTime now, LoadngComplaint *complaint)
{
    GArray *times = g_array_append_val(judge->rreq_times, now);
    guint most = 2 * judge->terms.ratelimit;
    if (most && times->len > most &&
        now - g_array_index(times, DffTime, times->len - 1 - most) + judge->terms.slack < 1000) {
        loadng_complain(complaint, LOADNG_WRONG, LREQ_RATE,
                        "%u RREQs within a second, and RREQ_RATELIMIT is %u", most + 1,
                        judge->terms.ratelimit);
    }
}

bool loadng_judge_see(LoadngJudge *judge, const LoadngMessage *message, DffTime now,
                      LoadngComplaint *complaint)
{
    Permit *permits[WORLD_COUNT] = {0};
    const Permit *first = NULL;
    LoadngComplaint other = {0};
    *complaint = (LoadngComplaint){0};
    set_time(judge, now);
    for (guint i = 0; i < judge->worlds->len; i++) {
        permits[i] = loadng_world_match(world_at(judge, i), message, now, i ? &other : complaint);
        first = first ? first : permits[i];
    }
    if (!first) {
        return false;
    }
    *complaint = (LoadngComplaint){.expected = *message};
    if (first->is_generated && message->packet.type <= LOADNG_RREP &&
        !take_number(judge, &message->packet, complaint)) {
        return false;
    }
    complaint->is_late = first->step != world_at(judge, 0)->step;
    loadng_permit_remark(first, &message->packet, complaint);
    if (permit_is_discovery(first)) {
        check_rate(judge, now, complaint);
    }
    for (guint i = judge->worlds->len; i-- > 0;) {
        if (permits[i]) {
            use(world_at(judge, i), permits[i], message, now);
        } else {
            g_ptr_array_remove_index(judge->worlds, i);
        }
    }
    return true;
}

static const Permit *first_debt(const World *world)
{
    for (guint i = 0; i < world->permits->len; i++) {
        if (permit_at(world, i)->debt) {
            return permit_at(world, i);
        }
    }
    return NULL;
}

bool loadng_judge_is_waiting(const LoadngJudge *judge)
{
    for (guint i = 0; i < judge->worlds->len; i++) {
        if (!first_debt(world_at(judge, i))) {
            return false;
        }
    }
    return true;
}

/* What was allowed stays so, as a device may be slow. A discovery ends with its route. */
static void close_step(World *world, DffTime now)
{
    for (guint i = 0; i < world->permits->len; i++) {
        Permit *permit = permit_at(world, i);
        const DffAddress *destination = &permit->message.packet.destination;
        if (permit->step == world->step) {
            note_choice(world, permit->choice, permit->uses);
        }
        if (permit_is_discovery(permit) && loadng_router_route(&world->router, destination, now)) {
            permit->may_repeat = false;
            permit->uses = MAX(permit->uses, 1);
        }
    }
    world->broken.length = 0;
    world->step++;
}

bool loadng_judge_end_step(LoadngJudge *judge, DffTime now, LoadngComplaint *complaint)
{
    *complaint = (LoadngComplaint){0};
    if (loadng_judge_is_waiting(judge)) {
        const Permit *owed = first_debt(world_at(judge, 0));
        uint8_t type = owed->message.packet.type;
        complaint->expected = owed->message;
        loadng_complain(complaint, LOADNG_MISSING, owed->requirement,
                        owed->is_generated ? "the device generates no %s"
                                           : "the device does not send the %s on",
                        loadng_type_name(type));
        return false;
    }
    for (guint i = judge->worlds->len; i-- > 0;) {
        if (first_debt(world_at(judge, i))) {
            g_ptr_array_remove_index(judge->worlds, i);
        } else {
            close_step(world_at(judge, i), now);
        }
    }
    return true;
}

GArray *loadng_judge_allowed(const LoadngJudge *judge, bool *may_be_silent)
{
    const World *world = world_at(judge, 0);
    GArray *messages = g_array_new(FALSE, FALSE, sizeof(LoadngMessage));
    for (guint i = 0; i < world->permits->len; i++) {
        const Permit *permit = permit_at(world, i);
        if (permit->step == world->step && !permit->uses && !permit->awaits_route) {
            g_array_append_val(messages, permit->message);
        }
    }
    *may_be_silent = !loadng_judge_is_waiting(judge);
    return messages;
}

static DffTime sooner(DffTime first, DffTime timer, DffTime tolerance, DffTime now)
{
    return timer > now && timer != LOADNG_NEVER ? MIN(first, timer - MIN(timer, tolerance)) : first;
}

DffTime loadng_judge_next_timer(LoadngJudge *judge, DffTime now)
{
    set_time(judge, now);
    const World *world = world_at(judge, 0);
    DffTime tolerance = judge->terms.tolerance;
    DffTime first = sooner(LOADNG_NEVER, loadng_router_wake_at(&world->router), tolerance, now);
    for (guint i = 0; i < world->router.routes.used; i++) {
        first = sooner(first, world->routes[i].valid_until, tolerance, now);
    }
    for (guint i = 0; i < world->router.blacklist.used; i++) {
        /* It may have begun early too, when the wait for an RREP_ACK ran out. */
        first = sooner(first, world->blacklist[i].valid_until, 2 * tolerance, now);
    }
    return first;
}

bool loadng_judge_has_chosen(const LoadngJudge *judge, LoadngChoice choice, bool answer)
{
    return world_at(judge, 0)->chosen[choice] >> answer & 1;
}
