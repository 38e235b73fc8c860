/*
 * Inside dff_journeys.h. A router's tuple cannot be followed exactly in a capture: it queues, holds
 * several copies, and has an unknown timer. So each transmission is asked only for some cause (a
 * reception, or the loss of an earlier transmission) and some tuple that the frames leave possible,
 * from which the core would make it.
 */
#ifndef JOURNEY_STATE_H
#define JOURNEY_STATE_H

#include "dff_outcomes.h"
#include "journey_routers.h"

#define NEVER G_MININT64
#define STEP_BIT(step) (1U << (step))

/* A search can take hundreds of transmissions, so those of one kind are chained, newest first. */
typedef enum {
    CHAIN_SENDER, /* of the routers that share a bucket */
    CHAIN_RECEIVER,
    CHAIN_ARRIVAL, /* to the destination */
    CHAIN_KINDS,
} ChainKind;

#define CHAIN_BUCKETS 16
typedef uint16_t ChainLink; /* a place in the journey's transmissions, from 1; 0 ends a chain */

/* A transmission with its MAC retries: an act of its sender, and an event for its receiver. */
typedef struct {
    guint64 frame;
    gint64 time;
    gint64 last_time;     /* of its last copy */
    gint64 written_since; /* the earliest that it wrote the sender's tuple; or NEVER, if unsure */
    RouterId sender;
    RouterId receiver;
    guint32 digest;
    guint32 destination;
    DffHeader header;
    int16_t mac_sequence;
    uint16_t steps; /* of the core, that may have made it */
    uint16_t hops;
    ChainLink earlier[CHAIN_KINDS];
    uint8_t hop_limit;
    uint8_t copies;
    uint8_t times_received; /* how many of the copies are certainly spent as a reception */
    uint8_t times_lost;     /* and as a failure */
    bool short_hops : 1;
    bool option_length_2 : 1;
    bool may_be_new : 1;       /* the receiver may have had no tuple */
    bool may_be_forgotten : 1; /* the tuple that listed it may have expired */
    bool is_unexplained : 1;
    bool hides_prev_hop : 1; /* its unseen cause may have made the tuple */
    /* The likeliest account, which blame never rests on: */
    bool is_acknowledged : 1;
    bool is_answered : 1;
    bool is_rerouted : 1;
    bool is_to_destination : 1;
} Transmission;

#define INLINE_TRANSMISSIONS 4
#define RECENT_JOURNEYS 1024

typedef struct {
    Journey journey; /* first, so that the two convert */
    GList age;       /* its place among the live journeys, least recently seen first */
    guint32 key;
    RouterId originator; /* or NO_ROUTER */
    bool is_blind;       /* its past is cut off, or its routers are unclear: causes go unjudged */
    bool is_unsure;      /* an earlier journey may have had a hand in it, so nothing is proved */
    guint count;
    guint capacity;
    ChainLink latest[CHAIN_ARRIVAL][CHAIN_BUCKETS];
    ChainLink latest_arrival;
    Transmission *transmissions;
    Transmission first_transmissions[INLINE_TRANSMISSIONS];
} JourneyState;

static inline Transmission *chain_follow(const JourneyState *state, ChainLink link)
{
    return link ? &state->transmissions[link - 1] : NULL;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `each` is being declared */
#define FOR_EACH_IN_CHAIN(each, state, first, kind)                                                \
    for (Transmission *each = chain_follow(state, first); each;                                    \
         each = chain_follow(state, each->earlier[kind]))
/* NOLINTEND(bugprone-macro-parentheses) */

typedef struct {
    JourneyState *state; /* or NULL */
    guint64 frame;
    gint64 time;
} AwaitedAck;

struct Journeys {
    JourneySettings settings;
    Routers routers;
    GHashTable *live;                      /* of JourneyState, by Originator and sequence number */
    JourneyState *recent[RECENT_JOURNEYS]; /* by key; they spare most lookups */
    GQueue by_age;
    guint32 streams;
    guint64 transmissions; /* room for them, in all live journeys */
    gint64 now;
    bool has_acks;
    bool has_let_go; /* of some journey, so a frame with no past may be that one's */
    AwaitedAck awaited[256];
    MeshEvidence evidence;
};

#define VIEW_SIZE 48

/* One router's part in one journey, oldest first. */
typedef struct {
    const Journeys *journeys;
    JourneyState *state;
    const JourneyHop *hop;
    Transmission *subject; /* the transmission in question, which is not yet in the journey */
    guint reception_count;
    guint sent_count;
    Transmission *receptions[VIEW_SIZE];
    Transmission *sent[VIEW_SIZE];
    gint64 last_written; /* the tuple, for certain; or NEVER */
    bool tuple_is_certain;
    bool has_tried_receiver; /* for certain */
} View;

typedef struct {
    guint count;         /* of causes that fit */
    Transmission *cause; /* the likeliest; NULL for an origination */
    bool is_failure;
    DffStep step;
    guint steps;
    gint64 earliest;
} Explanation;

/* journey_table.c */
JourneyState *table_find(Journeys *journeys, const DffPacket *packet);
JourneyState *table_begin(Journeys *journeys, const JourneyHop *hop, RouterId sender);
/* Makes it the last to be let go of. */
void table_touch(Journeys *journeys, JourneyState *state);
void table_append(Journeys *journeys, JourneyState *state, const Transmission *transmission);
void table_end(Journeys *journeys, JourneyState *state);
void table_end_old(Journeys *journeys);
void table_merge_routers(Journeys *journeys, RouterId kept, RouterId absorbed);

/* journey_causes.c. `alias` is a second address to take for the sender's, or NO_ROUTER. */
void view_gather(View *view, RouterId alias);
Explanation view_explain(const View *view);
/* The tuple's P_prev_hop by the likeliest account; NO_ROUTER at the Originator or if unknown. */
RouterId view_likeliest_prev_hop(const View *view, const Transmission *cause);
bool view_has_tried(const View *view, RouterId router, bool for_certain);
DffStep transmission_likeliest_step(const Transmission *transmission);
bool may_be_origination(const View *view);

/* journey_blame.c */
void blame_frame_alone(const View *view, HopAnalysis *analysis);
/* For a transmission that nothing explains. Gives `explanation` the cause, if one comes near. */
void blame_unexplained(const View *view, Explanation *explanation, HopAnalysis *analysis);
/* For a journey's first frame: whether the sender had the packet under another identity. */
bool blame_changed_identity(const View *view, HopAnalysis *analysis);
Fingerprint fingerprint_of(const JourneyHop *hop);

/* journey_evidence.c. Any frame that a router numbers, before its hop if it has one. */
void evidence_note_frame(Journeys *journeys, RouterId sender, uint8_t number);
/* An ACK whose frame was not captured. */
void evidence_note_lone_ack(Journeys *journeys, uint8_t number);
/* Before the account, which marks the cause as answered. */
void evidence_note_hop(Journeys *journeys, const View *view, const Explanation *explanation,
                       const HopAnalysis *analysis);
/* Not for a journey that a limit has cut off. */
void evidence_note_end(Journeys *journeys, const JourneyState *state);

/* journey_account.c: flags, links and totals. */
void account_add_hop(const View *view, const Explanation *explanation, HopAnalysis *analysis);
void account_settle_outcome(const Journeys *journeys, JourneyState *state);

#endif
