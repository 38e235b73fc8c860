/*
 * The device on its link, as all cases of a run share it. The harness keeps the log and the clock,
 * wakes the device, proves silence and settles verdicts. A Protocol makes and judges the frames.
 */
#ifndef HARNESS_H
#define HARNESS_H

#include "load.h"
#include "progress.h"
#include "protocol.h"

/* All in which real time differs from virtual time, so that no protocol has to ask. */
typedef struct {
    guint attempts;    /* that a case may need on a sound link */
    guint wake_probes; /* after which the device is given up */
    int leeway;        /* 1 where frames and the tester can be late, and else 0 */
    bool overlaps_waits;
    void (*jump)(Link *link, gint64 time); /* NULL unless the clock can be set */
    const char *silence;                   /* as a finding gives it */
} Pace;

typedef enum {
    DEVICE_SEEMS_WELL,
    DEVICE_MAY_BE_CUT_OFF, /* it is to be woken before the next case */
    DEVICE_NEEDS_RESTART,  /* and started again first */
} DeviceHealth;

/* Each protocol's own type begins with it. */
struct Harness {
    const Protocol *protocol;
    const DeviceFile *device;
    Link *link;
    Ledger *ledger;
    GRand *random;       /* the same in every run where time is virtual, and else never */
    gint64 max_delay;    /* how long the protocol lets a device hold a frame back; for it to set */
    Attempt *setup;      /* for what belongs to no case */
    Attempt *active;     /* the one in play, or else `setup` */
    GPtrArray *attempts; /* that a frame may still belong to, oldest first */
    gint64 slowest_probe;
    const char *hopeless;  /* why no probe can be answered, as a static string; or NULL */
    RunReport *report;     /* NULL unless cases are run */
    Progress progress;     /* for a command to set `show` */
    Load load;             /* for the protocol to set `memory_time` */
    DffHop probe_from;     /* the neighbour that probes are to come from, or DFF_HOP_NONE for any */
    bool stops_at_failure; /* and skips the cases after it */

    bool probe_is_answered; /* from here on: private */
    guint answered_probe;   /* an index into `probes` */
    bool loses_next_answer;
    DeviceHealth health;
    bool was_woken;
    gint64 start_time;  /* how long that took */
    bool has_rival;     /* something answered before the command was started */
    bool command_ran;   /* still, when the device was last woken */
    Attempt *culprit;   /* the last in play, to which a breakdown is charged */
    guint working_aids; /* a bit for each Aid */
    guint tried_aids;
    struct {
        guint attempts; /* lately, that have shown nothing */
        gint64 time;    /* that they took */
        bool has_verdict;
        bool is_diagnosed;
    } stall;
    DffHop last_peer;
    guint frames_heard;
    guint gaps;    /* how often frames may have been missed; see LinkDoubts */
    guint excuses; /* how often the device may have missed one, or had one twice */
    const Pace *pace;
    Attempt *last_owner; /* whose frame came last: ACKs and retries go with it */
    guint64 left_out;    /* of the log */
    LinkDoubts doubts;
    GPtrArray *run_notes;  /* on the whole run, as the report has them so far; or NULL */
    gint64 slowest_answer; /* lately */
    GArray *probes;        /* of guint32: the keys of those that are awaited */
    AttemptTest also_ends; /* the wait for them */
    struct {
        Attempt *owner; /* the case of security that is in play, or NULL */
        guint32 key;
        bool is_answered;
        Observation answer; /* the first */
    } watched;              /* one probe, for as long as a case of security likes */
    bool is_locked_out;     /* the frames have shown that the file's security is not the device's */
    gint64 last_probe_time;
    guint64 weighed;        /* as in Ledger, for all frames of cases */
    GHashTable *case_lines; /* from a case's id to the CaseLines that are to be saved */
    char *down;             /* why no more cases can be played, or NULL */
};

/* Opens the link and starts the device. Nothing is sent. */
Harness *harness_open(const DeviceFile *device, GError **error);
void harness_close(Harness *harness);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Harness, harness_close)

gint64 harness_now(const Harness *harness);
/* Room for lateness: `time` itself where anything can be late, and else 0. */
gint64 harness_leeway(const Harness *harness, gint64 time);
/* How long a frame may still come after a later one has. It grows for a slow device. */
gint64 harness_grace(const Harness *harness);
void harness_note_answer_time(Harness *harness, gint64 time);
/* Sets the clock forward in one go. False, with nothing done, where time is real. */
bool harness_jump(Harness *harness, gint64 time);

ReportEvent *harness_note(Harness *harness, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* A note on the whole run, unless it is NULL or the report has it. */
void harness_remark(Harness *harness, const char *note);
ReportEvent *harness_send(Harness *harness, LinkSide side, WireSpan frame, const char *summary);
/*
 * Has the protocol observe what comes, until `deadline` or until `is_done` (which may be NULL)
 * holds for the active attempt. A virtual clock moves by Protocol.stride, while there is nothing to
 * hear.
 */
void harness_listen(Harness *harness, gint64 deadline, AttemptTest is_done);
/* For Protocol.observe: logs it with its case. With no `owner` it is unrelated traffic. */
void harness_charge(Harness *harness, Observation *observation, Attempt *owner, bool is_background,
                    const char *summary);
/* Gives the link layer's word on a frame, unless it has had one. */
void harness_settle(Harness *harness, Observation *observation, bool acknowledged);

/* harness_wake.c */
typedef enum {
    DEVICE_IS_UP,
    DEVICE_IS_MUTE, /* it takes frames, so its silence can be judged */
    DEVICE_IS_DOWN,
} DeviceState;

/* Recovers from any trouble, then probes until the device is up. `problem` says what is wrong. */
DeviceState harness_wake(Harness *harness, char **problem);
/* For harness_open: listens for an earlier instance, and starts the device's command. */
bool harness_start(Harness *harness, GError **error);
/* Charges a crash or a hang to the case that was last in play. No replay excuses it. */
void harness_note_breakdown(Harness *harness, const char *what);
/* Does so if the command has just ended badly. */
void harness_check_device(Harness *harness);

/* harness_probes.c: false once the link is in trouble, or the run is interrupted. */
bool harness_can_wait(const Harness *harness);
/* Probes often, or once, a device that may not be up. Returns whether it answers in that time. */
bool harness_call(Harness *harness, gint64 patience);
bool harness_call_once(Harness *harness, gint64 patience);
/* Whether a probe is answered in time. `is_done` ends the wait too, and counts as an answer. */
bool harness_probe(Harness *harness, AttemptTest is_done);
/* The same. If not, the attempt is inconclusive, and the device hangs unless it has an excuse. */
bool attempt_probe(Attempt *attempt, AttemptTest is_done);
/* For Protocol.observe: this answers the probe for which Protocol.send_probe gave `key`. */
void harness_take_answer(Harness *harness, Observation *observation, guint32 key);
/* Listens while the `send` hook runs: the device's frame needs its ACK, however long that takes. */
void harness_await_hook(Harness *harness, AttemptTest is_done);
/*
 * Listens until `due`, and then for as long as it takes to show that nothing more is coming: in
 * real time, until a later probe has come out and the grace has passed.
 */
void attempt_prove_silence(Attempt *attempt, gint64 due, AttemptTest is_done);

/* runner.c: adds a case to the report for each of `cases`, in their order, and notes on the run. */
void harness_play(Harness *harness, const GPtrArray *cases);
/* The same, or Protocol.run. */
void harness_run(Harness *harness, const GPtrArray *cases, RunReport *report);
/* After it: ends the device, tells the report how that went, and saves the lines if asked to. */
bool harness_end_run(Harness *harness, GError **error);
/* Records which of several accepted readings the device follows. */
void harness_note_reading(Harness *harness, const Reading *reading, const char *followed);

#endif
