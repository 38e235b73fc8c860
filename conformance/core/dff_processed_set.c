/* SPDX-License-Identifier: MIT */
#include "dff_processed_set.h"

#define NO_TUPLE UINT16_MAX

void dff_processed_set_init(DffProcessedSet *set, DffTuple *tuples, uint16_t capacity)
{
    *set = (DffProcessedSet){
        .tuples = tuples, .capacity = capacity, .oldest = NO_TUPLE, .newest = NO_TUPLE};
    for (uint16_t i = 0; i < capacity; i++) {
        tuples[i].links.bucket_head = NO_TUPLE;
    }
}

/* FNV-1a, scaled by multiplication because small processors cannot divide. */
static uint16_t *bucket(const DffProcessedSet *set, const DffAddress *originator, uint16_t seq)
{
    uint32_t hash = 2166136261U ^ seq;
    for (size_t i = 0; i < originator->length; i++) {
        hash = (hash ^ originator->octets[i]) * 16777619U;
    }
    hash = (hash ^ hash >> 15) * 2654435761U;
    return &set->tuples[(hash >> 16) * set->capacity >> 16].links.bucket_head;
}

/* The link that points at the tuple with this identity, or the one that ends its chain. */
static uint16_t *link_to(const DffProcessedSet *set, const DffAddress *originator, uint16_t seq)
{
    uint16_t *link = bucket(set, originator, seq);
    while (*link != NO_TUPLE) {
        DffTuple *tuple = &set->tuples[*link];
        if (tuple->seq == seq && dff_address_equal(&tuple->originator, originator)) {
            break;
        }
        link = &tuple->links.chain_next;
    }
    return link;
}

DffTuple *dff_processed_set_find(const DffProcessedSet *set, const DffPacket *packet, DffTime now)
{
    uint16_t index = *link_to(set, &packet->originator, packet->header.seq);
    return index != NO_TUPLE && now < set->tuples[index].expires ? &set->tuples[index] : NULL;
}

const DffTuple *dff_processed_set_older(const DffProcessedSet *set, const DffTuple *tuple)
{
    uint16_t index = tuple ? tuple->links.older : set->newest;
    return index == NO_TUPLE ? NULL : &set->tuples[index];
}

static void leave_age_order(DffProcessedSet *set, uint16_t index)
{
    uint16_t older = set->tuples[index].links.older;
    uint16_t newer = set->tuples[index].links.newer;
    *(older == NO_TUPLE ? &set->oldest : &set->tuples[older].links.newer) = newer;
    *(newer == NO_TUPLE ? &set->newest : &set->tuples[newer].links.older) = older;
}

static void become_newest(DffProcessedSet *set, uint16_t index)
{
    set->tuples[index].links.older = set->newest;
    set->tuples[index].links.newer = NO_TUPLE;
    *(set->newest == NO_TUPLE ? &set->oldest : &set->tuples[set->newest].links.newer) = index;
    set->newest = index;
}

static uint16_t take_free_place(DffProcessedSet *set, DffTime now)
{
    uint16_t index = set->oldest;
    if (index == NO_TUPLE || now < set->tuples[index].expires) {
        if (set->used < set->capacity) {
            return set->used++;
        }
        set->evictions++;
    }
    DffTuple *tuple = &set->tuples[index];
    *link_to(set, &tuple->originator, tuple->seq) = tuple->links.chain_next;
    leave_age_order(set, index);
    return index;
}

DffTuple *dff_processed_set_write(DffProcessedSet *set, const DffPacket *packet,
                                  const DffSearch *search, DffTime now, DffTime hold_time)
{
    uint16_t index = *link_to(set, &packet->originator, packet->header.seq);
    if (index == NO_TUPLE) {
        index = take_free_place(set, now);
        uint16_t *head = bucket(set, &packet->originator, packet->header.seq);
        set->tuples[index].originator = packet->originator;
        set->tuples[index].seq = packet->header.seq;
        set->tuples[index].links.chain_next = *head;
        *head = index;
    } else {
        leave_age_order(set, index);
    }
    become_newest(set, index);
    set->tuples[index].destination = packet->destination;
    set->tuples[index].search = *search;
    set->tuples[index].expires = now + hold_time;
    return &set->tuples[index];
}
