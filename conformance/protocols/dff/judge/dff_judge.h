/*
 * Rules on what one router does. The judge runs the core with every choice that the RFC leaves
 * open, keeps the states that agree with what the router was seen to do, and goes on from those.
 */
#ifndef DFF_JUDGE_H
#define DFF_JUDGE_H

#include "dff_readings.h"
#include "dff_requirements.h"
#include "dff_rules.h"

/* A bit for each neighbour, which are numbered from 0. */
typedef guint32 HopSet;
#define HOP_BIT(hop) ((hop) < 32 ? (HopSet)1 << (hop) : 0)

/* What is known of the router. Times are in microseconds. */
typedef struct {
    DffProfile profile;
    bool route_over;
    DffAddress address;
    uint8_t neighbor_count;
    const char *neighbor_names[32];
    gint64 hold_time; /* 0 if unknown */
    gint64 hold_time_tolerance;
    uint8_t max_hop_limit; /* 0 if unknown */
    /* Neighbours whose routes a loop, return or failure may have re-costed. Judges keep it up. */
    HopSet recosted;
    /* For whoever resets it: a reset has taken some from `recosted`, and the router may not have.
     */
    bool may_keep_costs;
    HopSet heeded; /* neighbours whose packets it has been seen to take. Judges keep it up. */
    bool broken_when_new[REQ_COUNT]; /* with nothing to remember */
} DffJudgeRouter;

typedef struct {
    DffEventKind kind;
    /* As received or lost. For an origination, its addresses and number as far as they show. */
    DffPacket packet;
    DffHop from;
    bool from_this_router;
    /* The router handled the event at some time between these. */
    gint64 earliest;
    gint64 latest;
    const DffHop *route; /* the RIB's Next Hops for the destination, best first */
    guint route_length;
    HopSet direct; /* the destination, if it is a neighbour */
    bool malformed;
    bool may_drop; /* something outside DFF's fields lets a router refuse the packet */
    /* Links that are down, where a failed attempt may leave no frame to see. */
    HopSet unseen_links;
} DffJudgeEvent;

typedef enum {
    DEED_NOTHING,
    DEED_DELIVERED,
    DEED_TRANSMITTED,
} DeedKind;

/* What the router did. */
typedef struct {
    DeedKind kind;
    DffPacket packet;
    DffHop to; /* DFF_HOP_NONE for an address that no neighbour has */
} DffDeed;

typedef struct {
    DffRequirement requirement;
    char message[200];
} DffFinding;

#define RULING_MAX_FINDINGS 4

typedef struct {
    guint finding_count;
    DffFinding findings[RULING_MAX_FINDINGS];
    bool followed;       /* the deed fits a known state, so later events can be judged */
    bool gave_up;        /* the router was free to try a further neighbour, and did not */
    bool expiry_unclear; /* the event came too near P_time to say whether the tuple was there */
    ReadingAnswers answers;
} DffRuling;

typedef struct DffJudge DffJudge;

/* Starts with an empty Processed Set. `router` must outlive the judge. */
DffJudge *dff_judge_new(DffJudgeRouter *router);
void dff_judge_free(DffJudge *judge);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DffJudge, dff_judge_free)

/* Whether the router may do nothing. The judge's state stays as it is. */
bool dff_judge_allows_silence(DffJudge *judge, const DffJudgeEvent *event);

/*
 * Rules on the router's answer to an event, and moves on. If there is a finding and `acceptable` is
 * not NULL, every outcome that would have had none is added to it, as a string.
 */
DffRuling dff_judge_rule(DffJudge *judge, const DffJudgeEvent *event, const DffDeed *deed,
                         GPtrArray *acceptable);

/* Adds a finding, unless the ruling is full or has that requirement already. */
void ruling_add(DffRuling *ruling, DffRequirement requirement, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* The rule about the RIB's Next Hops, if another RIB would excuse all its findings; or REQ_NONE. */
DffRequirement ruling_route_rule(const DffRuling *ruling);

/* "nothing", "delivered" or "to b: DUP=0, RET=1, Hop Limit 63". */
char *deed_describe(const DffJudgeRouter *router, const DffDeed *deed);

#endif
