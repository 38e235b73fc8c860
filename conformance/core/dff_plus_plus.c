/* SPDX-License-Identifier: MIT */
#include "dff_plus_plus.h"

/* An entry that the rules pass over. */
#define GAP DFF_HOP_SELF

/*
 * Section IV-B: the tuple for this destination with the greatest P_time. The paper builds the list
 * once, before the packet has a tuple; we build it at each event, and so leave that tuple out.
 */
static const DffSearch *find_last_search(const DffRouter *router, const DffPacket *packet)
{
    const DffProcessedSet *set = &router->processed;
    for (const DffTuple *tuple = dff_processed_set_older(set, NULL);
         tuple && router->now < tuple->expires; tuple = dff_processed_set_older(set, tuple)) {
        if (dff_address_equal(&tuple->destination, &packet->destination) &&
            (tuple->seq != packet->header.seq ||
             !dff_address_equal(&tuple->originator, &packet->originator))) {
            return &tuple->search;
        }
    }
    return NULL;
}

/*
 * RFC 6971 also lists the return to P_prev_hop that ends a search. The paper does not: its list has
 * no later entry "if all neighbours had been tried and failed".
 */
static DffHop attempt(const DffSearch *search, unsigned index)
{
    return search->next_hops[index] == search->prev_hop ? GAP : search->next_hops[index];
}

static DffHop last_attempt(const DffSearch *search)
{
    DffHop hop = GAP;
    for (unsigned index = search->next_hop_count; hop == GAP && index > 0; index--) {
        hop = attempt(search, index - 1);
    }
    return hop;
}

/* The rules ask for ranks in order, from 0. */
static DffHop candidate(void *context, const DffPacket *packet, unsigned rank)
{
    DffPlusPlus *state = context;
    if (rank == 0) { /* step 1 */
        DffHop routed = state->route.candidate(state->route.context, packet, 0);
        return routed == DFF_HOP_NONE ? GAP : routed;
    }
    if (rank == 1) { /* step 2 */
        state->last = find_last_search(state->router, packet);
        state->neighbor_count = 0;
        return state->last ? last_attempt(state->last) : GAP;
    }
    const DffSearch *last = state->last;
    rank -= 2;
    if (rank == state->neighbor_count) { /* step 3 */
        DffHop hop = state->neighbors.candidate(state->neighbors.context, packet, rank);
        if (hop != DFF_HOP_NONE) {
            state->neighbor_count++;
            return last && (hop == last->prev_hop || dff_search_tried(last, hop)) ? GAP : hop;
        }
    }
    rank -= state->neighbor_count;
    bool has_more = state->fourth_step && last && rank < last->next_hop_count; /* step 4 */
    return has_more ? attempt(last, rank) : DFF_HOP_NONE;
}

DffPolicy dff_plus_plus_policy(DffPlusPlus *state)
{
    return (DffPolicy){candidate, state};
}
