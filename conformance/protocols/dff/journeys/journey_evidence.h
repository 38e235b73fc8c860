/* The counts behind a router's standing. */
#ifndef JOURNEY_EVIDENCE_H
#define JOURNEY_EVIDENCE_H

#include "dff_journeys.h"

/* What a router had to answer. Each is counted apart for answers with and without RET. */
typedef enum {
    SITUATION_OWN,
    SITUATION_NEW,
    SITUATION_NEW_DUPLICATE,
    SITUATION_AGAIN,
    SITUATION_AGAIN_DUPLICATE,
    SITUATION_RETURN,
    SITUATION_FAILURE,
    SITUATION_FAILED_RETURN,
    SITUATION_COUNT,
} Situation;

/* A counter of the router's, whose gaps are what the sniffer missed. */
typedef struct {
    guint64 steps;
    guint64 single_steps;
    guint64 missed;
    uint16_t last;
    bool has_begun;
} Counter;

/* How easily the sniffer's misses make a sound router seem to commit an error. */
typedef enum {
    LIKE_NO_MISS,
    LIKE_A_RARE_MISS,
    LIKE_A_MISS,
    LIKE_A_COMMON_MISS,
    LIKENESS_COUNT, /* so easily that it is not counted */
} Likeness;

typedef struct {
    Situation situation;
    bool is_return;
    DffRequirement requirement;
    guint32 counts[LIKENESS_COUNT];
    guint32 firm;              /* those of them where the router was heard to take the cause */
    guint32 packets;           /* that they are about */
    guint32 recent_streams[4]; /* of those packets */
    guint64 first_frame;
    guint32 first_stream;
    char message[200]; /* of that frame */
} RouterError;

typedef struct AckTrail AckTrail;

typedef struct {
    Counter mac_numbers;
    Counter own_numbers;
    gint64 last_gap; /* the latest time at which it may have sent a frame unheard */
    guint32 chances[SITUATION_COUNT][2]; /* that it took rightly */
    GArray *errors;                      /* of RouterError; or NULL */
    guint64 uncaused;                    /* its transmissions whose cause was not captured */
    guint64 unproved_dups; /* it set DUP, perhaps after a failure that left no frame */
    guint64 first_unproved_dup;
    guint32 unproved_dup_stream;
    guint64 violations;
    RouterError *first_violation; /* or NULL */
    guint64 reroutes;

    /* Of the packets that were sent to it, and that it had to send on: */
    guint64 answered;
    guint64 answered_onward;  /* of those, the ones that were seen further on as well */
    guint64 answered_unheard; /* they turned up further on */
    guint64 unanswered;
    guint64 given;     /* those for which it shows whether they went on */
    guint64 ended;     /* and they did not */
    guint64 turned_up; /* or only by a hop with no cause, later on */
    guint64 first_ended;
    guint32 first_ended_stream;
    double ends_by_senders; /* how many more ends its neighbours' unheard reroutes would explain */
    guint64 acks_due;
    guint64 acks_heard;
    gint64 given_at; /* when it was last sent a packet on a link with ACKs */
    guint mute_turns;
    AckTrail *trail; /* or NULL */
} Evidence;

#define MUTE_ROUTERS 8
#define MAX_TRAILS 2000
#define KNOWN_DESTINATIONS 1024
#define KNOWN_PAYLOADS 4096
#define HABITUAL_REPEATS 3

typedef struct {
    guint64 acks_without_frame;
    guint64 reroutes; /* in ended journeys */
    guint64 attempts_before_reroutes;
    guint64 payloads; /* of journeys whose beginning was heard */
    guint64 repeated_payloads;
    guint32 digests[KNOWN_PAYLOADS];
    guint8 repeats[KNOWN_PAYLOADS]; /* of each, up to HABITUAL_REPEATS */
    gint64 forwarding_time;         /* a running mean */
    RouterId mute[MUTE_ROUTERS];    /* the last to be sent to, of those hardly ever heard */
    guint mute_count;
    guint trails;
    struct {
        guint32 digest;
        RouterId router;
    } destinations[KNOWN_DESTINATIONS]; /* by digest, the last that were delivered to */
} MeshEvidence;

/* Every copy of a packet has the same, so no missed frame mimics an error against such a rule. */
bool is_about_contents(DffRequirement requirement);
/* The entry for such errors, which is added if need be. */
RouterError *evidence_find_error(Evidence *evidence, const RouterError *like);
void evidence_clear(Evidence *evidence);
void evidence_merge(Evidence *kept, Evidence *absorbed);
/* How many of the packets sent to a mute router were followed by an ACK for its own frame. */
guint64 evidence_trail_length(const Evidence *evidence);
/* The share that the sniffer missed by that counter, at most; 1 if it tells nothing. */
double counter_missed_at_most(const Counter *counter);
/* The same by the more telling of its counters. */
double evidence_missed_at_most(const Evidence *evidence);
double share_at_most(guint64 part, guint64 whole);

#endif
