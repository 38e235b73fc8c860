/* A protocol's end of the link, as the runner sees it. Each protocol's own type begins with it. */
#ifndef RIG_H
#define RIG_H

#include "attempt.h"
#include "case.h"

typedef struct Rig Rig;

/* The order in which a live device gets the cases. */
typedef enum {
    PHASE_CALM, /* nothing goes wrong in it, so it leaves no mark on the device */
    PHASE_EVENTFUL,
    PHASE_WAITING, /* these overlap, since each spends its time waiting for a timer */
} Phase;

typedef enum {
    DEVICE_FORWARDS,
    DEVICE_IS_MUTE, /* on the pipe it answers, so its silence can be judged */
    DEVICE_IS_DOWN,
} DeviceState;

#define ATTEMPT_OVER (-1)

typedef struct {
    /* Why the case has to be skipped, as a static string; or NULL. */
    const char *(*skip_reason)(const Rig *rig, const Case *vector);
    Phase (*phase)(const Case *vector); /* NULL if all are calm */
    /* Recovers from any trouble, then probes until the device is up. `problem` says what is wrong.
     */
    DeviceState (*wake)(Rig *rig, char **problem);
    /* Takes frames that no step asks for, until then; 0 means for as long as one may be late. */
    void (*idle)(Rig *rig, gint64 until);

    /* `patience` multiplies the time that silence takes to prove. */
    Attempt *(*begin)(Rig *rig, const Case *vector, guint patience);
    /* Plays steps up to a wait. Returns the time at which to call again, or ATTEMPT_OVER. */
    gint64 (*advance)(Attempt *attempt);
    /* Weighs frames that have come since, before the verdict is read. May be NULL. */
    void (*review)(Attempt *attempt);
    /* The case's verdict is settled, and `last` was its last attempt. May be NULL. */
    void (*conclude)(Rig *rig, const ReportCase *report, Attempt *last);
    /* A note on what may lie behind a run's failures, or NULL. May itself be NULL. */
    const char *(*explain)(Rig *rig);
    void (*end)(Attempt *attempt);
} RigKind;

struct Rig {
    const RigKind *kind;
    const DeviceFile *device;
    Link *link;
    GPtrArray *setup_events; /* of ReportEvent: what belongs to no case */
    bool is_in_doubt;        /* the device may be down, and is to be woken before the next case */
    guint64 left_out;        /* events for which rig_has_room had none */
};

/* Plays an attempt to its end, waits included. */
void rig_play(Rig *rig, Attempt *attempt);

/* A new event at the end of `events`. */
ReportEvent *rig_add_event(const Rig *rig, GPtrArray *events, guint step, gint64 time,
                           const char *summary);
/*
 * Whether `events` may take one more log line or unrelated frame; `asked` counts them for that
 * list. The first that it may not take leaves a note there.
 */
bool rig_has_room(Rig *rig, GPtrArray *events, guint step, guint64 *asked);
/* A sentence on all that was left out so, or NULL. */
char *rig_describe_left_out(const Rig *rig);
/* Makes the event that of a frame between the device and `peer`. */
void rig_set_frame(const Rig *rig, ReportEvent *event, LinkSide side, GBytes *frame,
                   const char *peer, bool from_tester);

/* Logs a LINK_FOREIGN event, which is between neither the device nor a neighbour. */
void rig_add_foreign(const Rig *rig, GPtrArray *events, guint step, const LinkEvent *event);

#endif
