/* SPDX-License-Identifier: MIT */
#include "smf_relay.h"

static SmfNeighborSet only(unsigned neighbor)
{
    return (SmfNeighborSet)1 << neighbor;
}

static SmfNeighborSet all_neighbors(const SmfNeighborhood *around)
{
    return around->neighbor_count < SMF_MAX_NEIGHBORS ? only(around->neighbor_count) - 1
                                                      : UINT32_MAX;
}

bool smf_outranks(const SmfRank *a, const SmfRank *b)
{
    if (a->priority != b->priority) {
        return a->priority > b->priority;
    }
    for (uint8_t i = 0; i < a->id.length; i++) {
        if (a->id.octets[i] != b->id.octets[i]) {
            return a->id.octets[i] > b->id.octets[i];
        }
    }
    return false;
}

bool smf_outranks_peers(const SmfNeighborhood *around, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        if (!smf_outranks(&around->self, &around->peers[i].rank)) {
            return false;
        }
    }
    return true;
}

/* n1_Max. There must be a neighbour. */
static unsigned first_ranking(const SmfNeighborhood *around)
{
    unsigned first = 0;
    for (unsigned i = 1; i < around->neighbor_count; i++) {
        first = smf_outranks(&around->peers[i].rank, &around->peers[first].rank) ? i : first;
    }
    return first;
}

/* The size of N2(x): the two-hop neighbours that it reaches and no MPR does. */
static unsigned newly_covered(const SmfNeighborhood *around, unsigned x, SmfNeighborSet mprs)
{
    unsigned count = 0;
    for (unsigned z = around->neighbor_count; z < around->peer_count; z++) {
        count += (around->peers[z].links & only(x)) && !(around->peers[z].links & mprs);
    }
    return count;
}

/* Step 8: by priority, and then by the size of N2(x). Empty once N2 is. */
static SmfNeighborSet next_mpr(const SmfNeighborhood *around, SmfNeighborSet mprs)
{
    const SmfRank *best = NULL;
    SmfNeighborSet choice = 0;
    unsigned best_count = 0;
    for (unsigned x = 0; x < around->neighbor_count; x++) {
        const SmfRank *rank = &around->peers[x].rank;
        unsigned count = rank->priority == SMF_PRIORITY_NEVER ? 0 : newly_covered(around, x, mprs);
        bool by_count = best && best->priority == rank->priority && best_count != count;
        if (count && (by_count ? count > best_count : !best || smf_outranks(rank, best))) {
            best = rank;
            best_count = count;
            choice = only(x);
        }
    }
    return choice;
}

SmfNeighborSet smf_select_mprs(const SmfNeighborhood *around)
{
    SmfNeighborSet willing = 0;
    SmfNeighborSet mprs = 0;
    for (unsigned x = 0; x < around->neighbor_count; x++) { /* steps 3 and 5 */
        uint8_t priority = around->peers[x].rank.priority;
        willing |= priority == SMF_PRIORITY_NEVER ? 0 : only(x);
        mprs |= priority == SMF_PRIORITY_ALWAYS ? only(x) : 0;
    }
    /* Step 7, by erratum 3499: the one neighbour that leads to a two-hop neighbour. */
    for (unsigned z = around->neighbor_count; z < around->peer_count; z++) {
        SmfNeighborSet ways = around->peers[z].links & willing;
        mprs |= ways & (ways - 1) ? 0 : ways;
    }
    for (SmfNeighborSet next; (next = next_mpr(around, mprs));) {
        mprs |= next;
    }
    return mprs;
}

bool smf_is_bypassed(const SmfNeighborhood *around)
{
    if (around->neighbor_count == 0) {
        return true;
    }
    unsigned first = first_ranking(around);
    SmfNeighborSet visited = only(first) | around->peers[first].links;
    SmfNeighborSet queued = only(first);
    for (SmfNeighborSet visited_before = 0, queued_before = 0;
         visited != visited_before || queued != queued_before;) {
        visited_before = visited;
        queued_before = queued;
        for (unsigned i = 0; i < around->peer_count; i++) {
            const SmfPeer *peer = &around->peers[i];
            SmfNeighborSet own = i < around->neighbor_count ? only(i) : 0;
            if ((visited & own || queued & peer->links) &&
                smf_outranks(&peer->rank, &around->self)) {
                queued |= own;
                visited |= peer->links;
            }
        }
    }
    return visited == all_neighbors(around);
}

/* A.4, where erratum 3640 has step 4 count the one-hop neighbours alone. */
static bool is_e_cds_relay(const SmfNeighborhood *around)
{
    return around->neighbor_count >= 2 &&
           (smf_outranks_peers(around, around->neighbor_count) || !smf_is_bypassed(around));
}

static bool neighbors_all_hear_each_other(const SmfNeighborhood *around)
{
    for (unsigned i = 0; i < around->neighbor_count; i++) {
        if ((around->peers[i].links | only(i)) != all_neighbors(around)) {
            return false;
        }
    }
    return true;
}

/*
 * C.4. Its step 2.A also rules out a router that outranks its neighbours if none selected it. Their
 * own step 2.D counts on that router, though, so it stays in wherever it joins two of them.
 */
static bool is_mpr_cds_relay(const SmfNeighborhood *around, SmfNeighborSet selectors)
{
    if (smf_outranks_peers(around, around->neighbor_count)) {
        return selectors || !neighbors_all_hear_each_other(around);
    }
    return selectors & only(first_ranking(around));
}

bool smf_is_relay(SmfAlgorithm algorithm, const SmfNeighborhood *around, SmfNeighborSet selectors)
{
    if (algorithm == SMF_E_CDS) {
        return is_e_cds_relay(around);
    }
    return algorithm == SMF_MPR_CDS ? is_mpr_cds_relay(around, selectors) : algorithm == SMF_CF;
}
