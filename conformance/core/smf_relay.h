/* SPDX-License-Identifier: MIT */
/* The relay sets of RFC 6621 appendices A to C, from a two-hop neighbourhood that the caller has.
 */
#ifndef SMF_RELAY_H
#define SMF_RELAY_H

#include "dff_packet.h"

DFF_BEGIN_DECLS

#define SMF_MAX_NEIGHBORS 32

/* With their numbers in the SMF_TYPE TLV. */
typedef enum {
    SMF_CF,
    SMF_S_MPR,
    SMF_E_CDS,
    SMF_MPR_CDS,
} SmfAlgorithm;

enum {
    SMF_PRIORITY_NEVER = 0, /* this and the last are special only in choosing MPRs */
    SMF_PRIORITY_DEFAULT = 64,
    SMF_PRIORITY_ALWAYS = 127,
};

/* Bit N stands for the Nth of SmfNeighborhood.peers. */
typedef uint32_t SmfNeighborSet;

/* RtrPri. Router IDs are unique, and of one length. */
typedef struct {
    uint8_t priority;
    DffAddress id;
} SmfRank;

typedef struct {
    SmfRank rank;
    SmfNeighborSet links; /* the one-hop neighbours that it has a symmetric link with */
} SmfPeer;

typedef struct {
    SmfRank self;
    const SmfPeer *peers; /* the one-hop neighbours, and then those that are only two hops away */
    uint16_t peer_count;
    uint8_t neighbor_count; /* up to SMF_MAX_NEIGHBORS */
} SmfNeighborhood;

bool smf_outranks(const SmfRank *a, const SmfRank *b);
/* Whether the router outranks all of its first `count` peers. */
bool smf_outranks_peers(const SmfNeighborhood *around, unsigned count);

/* B.4. Of neighbours that are equally good, it takes the one with the greater Router ID. */
SmfNeighborSet smf_select_mprs(const SmfNeighborhood *around);

/*
 * The search of A.4 steps 5 to 9: whether the first-ranking neighbour reaches all the others
 * through routers that outrank this one.
 */
bool smf_is_bypassed(const SmfNeighborhood *around);

/*
 * Whether the router relays whatever the previous hop: always for CF, and never for S-MPR.
 * `selectors` have selected it as an MPR.
 */
bool smf_is_relay(SmfAlgorithm algorithm, const SmfNeighborhood *around, SmfNeighborSet selectors);

DFF_END_DECLS
#endif
