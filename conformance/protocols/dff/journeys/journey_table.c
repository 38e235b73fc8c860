/* The live journeys and their routers, in bounded memory. */
#include "journey_state.h"

#include <string.h>

#define LEAST_RETENTION (20 * (gint64)G_USEC_PER_SEC)

enum {
    MAX_LIVE_JOURNEYS = 30000,
    MAX_LIVE_TRANSMISSIONS = 300000,
    MAX_TRANSMISSIONS = 512, /* of one journey; then the older half is let go */
};

static guint hash_journey(gconstpointer state)
{
    return ((const JourneyState *)state)->key;
}

static gboolean is_same_packet(gconstpointer a, gconstpointer b)
{
    const Journey *one = a;
    const Journey *other = b;
    return one->seq == other->seq && address_is(&one->originator, &other->originator);
}

static guint32 key_of(const DffPacket *packet)
{
    return address_digest(&packet->originator) + packet->header.seq * 0x9E3779B1U;
}

JourneyState *table_find(Journeys *journeys, const DffPacket *packet)
{
    JourneyState key;
    key.key = key_of(packet);
    JourneyState **recent = &journeys->recent[key.key % RECENT_JOURNEYS];
    if (!*recent || (*recent)->journey.seq != packet->header.seq ||
        !address_is(&(*recent)->journey.originator, &packet->originator)) {
        key.journey.originator = packet->originator;
        key.journey.seq = packet->header.seq;
        *recent = g_hash_table_lookup(journeys->live, &key);
    }
    return *recent;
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

void table_end(Journeys *journeys, JourneyState *state)
{
    evidence_note_end(journeys, state);
    if (journeys->settings.on_end) {
        journeys->settings.on_end(&state->journey, journeys->settings.context);
    }
    for (guint i = 0; i < state->count; i++) {
        AwaitedAck *awaited = &journeys->awaited[(uint8_t)state->transmissions[i].mac_sequence];
        awaited->state = awaited->state == state ? NULL : awaited->state;
    }
    journeys->recent[state->key % RECENT_JOURNEYS] = NULL;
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
        table_end(journeys, journeys->by_age.head->data);
    }
}

void journeys_free(Journeys *journeys)
{
    journeys_finish(journeys);
    g_hash_table_unref(journeys->live);
    routers_clear(&journeys->routers);
    g_free(journeys);
}

void table_end_old(Journeys *journeys)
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
        table_end(journeys, oldest);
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

JourneyState *table_begin(Journeys *journeys, const JourneyHop *hop, RouterId sender)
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
    state->key = key_of(&hop->packet);
    state->originator = find_originator(journeys, hop, sender);
    state->capacity = INLINE_TRANSMISSIONS;
    state->transmissions = state->first_transmissions;
    journeys->transmissions += state->capacity;
    g_hash_table_add(journeys->live, state);
    journeys->recent[state->key % RECENT_JOURNEYS] = state;
    g_queue_push_tail_link(&journeys->by_age, &state->age);
    return state;
}

void table_touch(Journeys *journeys, JourneyState *state)
{
    if (journeys->by_age.tail != &state->age) {
        g_queue_unlink(&journeys->by_age, &state->age);
        g_queue_push_tail_link(&journeys->by_age, &state->age);
    }
}

static void chain_in(JourneyState *state, ChainLink link)
{
    Transmission *transmission = chain_follow(state, link);
    ChainLink *heads[CHAIN_KINDS] = {
        &state->latest[CHAIN_SENDER][transmission->sender % CHAIN_BUCKETS],
        &state->latest[CHAIN_RECEIVER][transmission->receiver % CHAIN_BUCKETS],
        &state->latest_arrival,
    };
    for (int kind = 0; kind < (transmission->is_to_destination ? CHAIN_KINDS : CHAIN_ARRIVAL);
         kind++) {
        transmission->earlier[kind] = *heads[kind];
        *heads[kind] = link;
    }
}

static void chain_anew(JourneyState *state)
{
    memset(state->latest, 0, sizeof state->latest);
    state->latest_arrival = 0;
    for (guint link = 1; link <= state->count; link++) {
        chain_in(state, (ChainLink)link);
    }
}

void table_append(Journeys *journeys, JourneyState *state, const Transmission *transmission)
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
        chain_anew(state);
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
    chain_in(state, (ChainLink)state->count);
}

void table_merge_routers(Journeys *journeys, RouterId kept, RouterId absorbed)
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
        chain_anew(state);
    }
}

void journeys_alias(Journeys *journeys, const DffAddress *one, const DffAddress *other)
{
    RouterId kept = routers_intern(&journeys->routers, one);
    RouterId absorbed = routers_intern(&journeys->routers, other);
    if (kept != absorbed && kept != NO_ROUTER && absorbed != NO_ROUTER) {
        table_merge_routers(journeys, kept, absorbed);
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
