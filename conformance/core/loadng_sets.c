/* SPDX-License-Identifier: MIT */
#include "loadng_sets.h"

#define NOWHERE UINT16_MAX

bool loadng_distance_less(LoadngDistance a, LoadngDistance b)
{
    return a.weak_links != b.weak_links ? a.weak_links < b.weak_links : a.hop_count < b.hop_count;
}

bool loadng_address_set_has(const LoadngAddressSet *set, const DffAddress *address)
{
    for (unsigned i = 0; i < set->count; i++) {
        if (dff_address_equal(&set->addresses[i], address)) {
            return true;
        }
    }
    return false;
}

void loadng_routing_set_init(LoadngRoutingSet *set, LoadngRoute *tuples, uint16_t capacity)
{
    *set = (LoadngRoutingSet){.tuples = tuples, .capacity = capacity};
    for (unsigned i = 0; i < capacity; i++) {
        tuples[i].links.bucket_head = NOWHERE;
    }
}

/* Scaled by a product, since a Cortex-M0 cannot divide. */
static uint16_t *bucket_of(const LoadngRoutingSet *set, const DffAddress *address)
{
    uint32_t hash = 0;
    for (unsigned i = 0; i < address->length; i++) {
        hash = hash * 257U + address->octets[i];
    }
    hash = (hash * 0x9E3779B1U) >> 16;
    return &set->tuples[(hash * set->capacity) >> 16].links.bucket_head;
}

static LoadngRoute *place_of(const LoadngRoutingSet *set, const DffAddress *destination)
{
    for (uint16_t i = *bucket_of(set, destination); i != NOWHERE;
         i = set->tuples[i].links.chain_next) {
        if (dff_address_equal(&set->tuples[i].destination, destination)) {
            return &set->tuples[i];
        }
    }
    return NULL;
}

LoadngRoute *loadng_routing_set_find(const LoadngRoutingSet *set, const DffAddress *destination,
                                     DffTime now)
{
    LoadngRoute *route = place_of(set, destination);
    return route && now < route->valid_until ? route : NULL;
}

static LoadngRoute *evict(LoadngRoutingSet *set, const LoadngRoute *keep, DffTime now)
{
    LoadngRoute *first = NULL;
    for (unsigned i = 0; i < set->used; i++) {
        LoadngRoute *route = &set->tuples[i];
        if (route != keep && (!first || route->valid_until < first->valid_until)) {
            first = route;
        }
    }
    if (first) {
        uint16_t *link = bucket_of(set, &first->destination);
        while (&set->tuples[*link] != first) {
            link = &set->tuples[*link].links.chain_next;
        }
        *link = first->links.chain_next;
        set->evictions += now < first->valid_until;
    }
    return first;
}

LoadngRoute *loadng_routing_set_add(LoadngRoutingSet *set, const DffAddress *destination,
                                    const LoadngRoute *keep, DffTime now)
{
    LoadngRoute *route = place_of(set, destination);
    if (!route) {
        route = set->used < set->capacity ? &set->tuples[set->used++] : evict(set, keep, now);
        if (!route) {
            return NULL;
        }
        uint16_t *head = bucket_of(set, destination);
        route->destination = *destination;
        route->links.chain_next = *head;
        *head = (uint16_t)(route - set->tuples);
    }
    route->valid_until = 0;
    route->distance = (LoadngDistance){LOADNG_MAX_HOP_COUNT, LOADNG_MAX_WEAK_LINKS};
    route->seq = LOADNG_NO_SEQ;
    route->bidirectional = false;
    return route;
}

static LoadngBlacklisted *blacklisted(const LoadngBlacklist *set, const DffAddress *neighbor)
{
    for (unsigned i = 0; i < set->used; i++) {
        if (dff_address_equal(&set->tuples[i].neighbor, neighbor)) {
            return &set->tuples[i];
        }
    }
    return NULL;
}

bool loadng_blacklist_has(const LoadngBlacklist *set, const DffAddress *neighbor, DffTime now)
{
    const LoadngBlacklisted *tuple = blacklisted(set, neighbor);
    return tuple && now < tuple->valid_until;
}

void loadng_blacklist_add(LoadngBlacklist *set, const DffAddress *neighbor, DffTime valid_until)
{
    LoadngBlacklisted *tuple = blacklisted(set, neighbor);
    if (!tuple && set->used < set->capacity) {
        tuple = &set->tuples[set->used++];
    } else if (!tuple) {
        tuple = set->tuples;
        for (unsigned i = 1; i < set->used; i++) {
            if (set->tuples[i].valid_until < tuple->valid_until) {
                tuple = &set->tuples[i];
            }
        }
    }
    *tuple = (LoadngBlacklisted){valid_until, *neighbor};
}

void loadng_blacklist_remove(LoadngBlacklist *set, const DffAddress *neighbor)
{
    LoadngBlacklisted *tuple = blacklisted(set, neighbor);
    if (tuple) {
        *tuple = set->tuples[--set->used];
    }
}

static void discard_pending(LoadngPendingSet *set, unsigned place)
{
    set->count--;
    for (unsigned i = place; i < set->count; i++) {
        set->tuples[i] = set->tuples[i + 1];
    }
}

void loadng_pending_add(LoadngPendingSet *set, const LoadngPendingAck *tuple)
{
    /* A better copy of an RREP may follow the first. One acknowledgment answers both. */
    loadng_pending_remove(set, tuple);
    if (set->count == set->capacity) {
        discard_pending(set, 0);
    }
    set->tuples[set->count++] = *tuple;
}

bool loadng_pending_remove(LoadngPendingSet *set, const LoadngPendingAck *like)
{
    for (unsigned i = 0; i < set->count; i++) {
        const LoadngPendingAck *tuple = &set->tuples[i];
        if (tuple->seq == like->seq && dff_address_equal(&tuple->next_hop, &like->next_hop) &&
            dff_address_equal(&tuple->originator, &like->originator)) {
            discard_pending(set, i);
            return true;
        }
    }
    return false;
}

const LoadngPendingAck *loadng_pending_first(const LoadngPendingSet *set)
{
    const LoadngPendingAck *first = NULL;
    for (unsigned i = 0; i < set->count; i++) {
        if (!first || set->tuples[i].timeout < first->timeout) {
            first = &set->tuples[i];
        }
    }
    return first;
}
