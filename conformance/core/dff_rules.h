/* SPDX-License-Identifier: MIT */
/*
 * RFC 6971 sections 9 to 11 as one function of an event and the packet's Processed Tuple.
 * Firmware calls dff_router.h, which adds the Processed Set and the sequence numbers.
 */
#ifndef DFF_RULES_H
#define DFF_RULES_H

#include "dff_capacity.h"
#include "dff_packet.h"

DFF_BEGIN_DECLS

/* The caller's number for a neighbour: a short address, or a place in its neighbour table. */
typedef uint16_t DffHop;
#define DFF_HOP_SELF ((DffHop)0xFFFE)
#define DFF_HOP_NONE ((DffHop)0xFFFF)

/* The part of a Processed Tuple that records the depth-first search. */
typedef struct {
    DffHop prev_hop; /* P_prev_hop; DFF_HOP_SELF at the Originator */
    uint8_t next_hop_count;
    DffHop next_hops[DFF_MAX_NEXT_HOPS]; /* P_next_hop_neighbor_list */
} DffSearch;

/*
 * The candidate Next Hop list of section 11. `candidate` gives the entry at `rank`, best first,
 * and DFF_HOP_NONE past the end. The rules ask in order from rank 0, and pass over repeats and
 * entries that section 11 forbids.
 */
typedef struct {
    DffHop (*candidate)(void *context, const DffPacket *packet, unsigned rank);
    void *context;
} DffPolicy;

typedef struct {
    DffProfile profile;
    DffPolicy policy;
    /* A known packet with DUP=1 and RET=0 goes to the next candidate (4.2), not back (9.2). */
    bool duplicates_go_on;
    /* A return that 9.2 made and the link lost is not sent once more by section 10. */
    bool failed_return_ends;
} DffRules;

typedef enum {
    DFF_EVENT_ORIGINATED,
    DFF_EVENT_RECEIVED,
    DFF_EVENT_LINK_FAILED,
} DffEventKind;

/* The part of the RFC that decided an action. */
typedef enum {
    DFF_STEP_ORIGINATE,       /* 9.1 */
    DFF_STEP_MALFORMED,       /* 9.2 step 1, for the caller that parses the header */
    DFF_STEP_DELIVER,         /* 9.2 step 2 */
    DFF_STEP_HOP_LIMIT,       /* 9.2 step 4 */
    DFF_STEP_OTHER_VERSION,   /* 7 */
    DFF_STEP_NEW,             /* 9.2 step 5 */
    DFF_STEP_LOOP,            /* 9.2 step 6.1 */
    DFF_STEP_DUPLICATE,       /* 4.2 */
    DFF_STEP_RETURN_UNTRIED,  /* 9.2 step 6.2.1 */
    DFF_STEP_RETURN_UPSTREAM, /* 9.2 step 6.2.2 */
    DFF_STEP_RETURN,          /* 9.2 steps 6.2.3 to 6.2.7 */
    DFF_STEP_FAILURE,         /* 10 */
    DFF_STEP_FAILURE_UNKNOWN, /* 10 step 4 */
    DFF_STEP_FAILURE_FINAL,   /* a lost transmission for which section 10 is not asked for */
} DffStep;

typedef enum {
    DFF_ACTION_DROP,
    DFF_ACTION_DELIVER,
    DFF_ACTION_TRANSMIT,
    DFF_ACTION_FORWARD_PLAINLY, /* by the RIB alone, as if the packet had no DFF header */
} DffActionKind;

typedef struct {
    DffActionKind kind;
    DffStep step;
    DffPacket packet;    /* with the header and Hop Limit to send */
    DffHop next_hop;     /* for DFF_ACTION_TRANSMIT */
    DffHop previous_hop; /* where this copy of the packet came from */
    bool search_ended;   /* no candidate was left */
    bool tuple_written;  /* the tuple was added or modified, so P_time starts again */
} DffAction;

typedef struct {
    DffEventKind kind;
    DffPacket packet;
    DffHop previous_hop;
    bool for_this_router;    /* DFF_EVENT_RECEIVED: the Destination Address is the router's */
    bool from_this_router;   /* the Originator Address is the router's */
    const DffAction *failed; /* DFF_EVENT_LINK_FAILED: the transmission that was lost */
} DffEvent;

/*
 * Decides what the router does. If `known`, `search` is that of the packet's tuple. Where the
 * action says `tuple_written`, `search` holds what the tuple is to hold from now on.
 */
DffAction dff_rules_apply(const DffRules *rules, const DffEvent *event, DffSearch *search,
                          bool known);

/* Whether `hop` is in P_next_hop_neighbor_list. */
bool dff_search_tried(const DffSearch *search, DffHop hop);

DFF_END_DECLS
#endif
