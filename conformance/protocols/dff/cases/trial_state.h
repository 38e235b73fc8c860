/* Inside a trial: its state, and the parts that play, check and match a step. */
#ifndef TRIAL_STATE_H
#define TRIAL_STATE_H

#include "roles.h"
#include "test_packet.h"
#include "trial.h"

/* The vector's own account of a packet, kept apart from the judge's. */
typedef struct {
    TestPacket *packet; /* NULL until a step uses it */
    DffHop first_sender;
    DffHop chosen;
    HopSet sent_to;
    DffObservation *unsettled; /* a transmission that a later step acknowledges or fails */
    bool was_silent;           /* so a frame now would be late, and not extra */
} PacketState;

typedef struct {
    gint64 began;
    gint64 ended;
} StepTimes;

/* A round is played again, on a device that starts anew, if kept state may explain a finding. */
typedef struct {
    bool is_due;
    guint count;
    ReadingAnswers suspected; /* what the device keeps, unless the finding comes again */
    uint16_t first_seq;       /* of its first packet the time before */
} Restart;

struct Trial {
    Attempt head; /* first, so that the two convert */
    Bench *bench;
    const DffVector *vector;
    Ledger *ledger;
    guint patience;
    bool started;
    Restart restart;

    guint round;
    guint rounds;
    guint rounds_left_out; /* for want of an address */
    guint step;            /* an index */
    guint repeats;
    gint64 wake_at; /* 0 unless it is in a wait */
    DffJudge *judge;
    PlusPlusRules *plus_plus; /* NULL unless it is a DFF++ case */
    PlusPlusSigns signs;
    guint first_packet; /* an index into the bench's */
    Roles roles;
    PacketState *packets;
    StepTimes *times;
    HopSet links_down;
    int last_own_seq; /* or VECTOR_ANY */
    guint unasked_packets;

    guint gaps;
    guint excuses;
    bool is_excused;
    guint rulings;
};

/* One event for the device, and its answer. */
typedef struct {
    const DffVectorStep *step;
    PacketState *state;
    DffJudgeEvent event;
    DffObservation *observation; /* NULL for silence */
    DffDeed deed;
    DffRuling ruling;
    bool is_partial; /* a fragment, with more to come */
} Exchange;

/* trial_findings.c */
/* Turns the ruling's breaches into findings. `acceptable` may be NULL. */
void trial_add_findings(Trial *trial, const Exchange *exchange, GPtrArray *acceptable);
/* Stops the trial if the link is in trouble or frames have come that no step asked for. */
void trial_check_link(Trial *trial);

/* The state of one of the vector's packets, or NULL for any other. */
const PacketState *trial_state_of(const Trial *trial, const TestPacket *packet);

/* trial_reset.c */
void trial_reset_device(Trial *trial);
void trial_restart_device(Trial *trial);
/* On the pipe only. */
void trial_let_tuples_expire(Trial *trial);
/* As sequence_rule, but a first number that may be a kept counter's calls for a restart. */
void trial_rule_sequence(Trial *trial, uint16_t seq, DffRuling *ruling);
/* Calls for a restart if routes that were re-costed before the reset may explain a breach. */
void trial_suspect_kept_routes(Trial *trial, const DffRuling *ruling);
void trial_note_kept_state(const Trial *trial);

/* trial_step.c: plays a step that has a packet, and says how to go on. */
ExpectThen trial_play_step(Trial *trial, const DffVectorStep *step);

/* trial_observe.c */
DffObservation *trial_observe(Trial *trial, const Exchange *exchange);
/* False, and the trial is inconclusive, unless a probe comes out. A frame of `packet` ends it. */
bool trial_probe(Trial *trial, const TestPacket *packet, DffObservation **observation);

/* trial_series.c: an `originate` step with a count. */
void trial_play_series(Trial *trial, Exchange *exchange);

/* trial_rule.c: sets the deed and the ruling, and adds the findings. */
void trial_rule(Trial *trial, Exchange *exchange, WireReassembly *fragments);

/* trial_plus_plus.c: after the judge, and at the end. They do nothing in any other case. */
void trial_rule_plus_plus(Trial *trial, const Exchange *exchange);
void trial_finish_plus_plus(Trial *trial);

/* frame_checks.c: what the judge does not see in a frame. False if it has no DFF header. */
bool check_framing(const Bench *bench, const DffObservation *observation, DffRuling *ruling);
void check_forwarded(const Bench *bench, const DffObservation *observation, DffRuling *ruling);
/* False while fragments of the packet are still to come. */
bool check_originated(const Bench *bench, const DffObservation *observation,
                      WireReassembly *fragments, DffRuling *ruling);
void check_outside(const Bench *bench, const DffObservation *observation, DffRuling *ruling);

/* trial_expect.c: the vector as second witness. NULL, with the trial stopped, if nothing fits. */
const Expectation *trial_match(Trial *trial, const Exchange *exchange);
void packet_state_note_sent(Trial *trial, PacketState *state, DffHop to);

#endif
