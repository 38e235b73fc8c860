/*
 * A rig for a protocol whose cases are played one after another, each from start to end. It keeps
 * the clock, the log of events and the findings; the protocol's script sends and judges the frames.
 */
#ifndef SESSION_H
#define SESSION_H

#include "runner.h"

typedef struct Session Session;

struct SessionScript {
    size_t state_size; /* of `Session.state`, which is zeroed when the run begins */
    /* Why the case has to be skipped, as a static string; or NULL. */
    const char *(*skip_reason)(const Session *session, const Case *vector);
    /* One line on a frame. Returns false for one that is none of the protocol's business. */
    bool (*describe)(const DeviceFile *device, WireSpan frame, GString *summary);
    /* Sends what any device of the protocol must answer, and says whether it has by `deadline`. */
    bool (*probe)(Session *session, gint64 deadline);
    const char *probe_text; /* what it then does: "forwards a multicast packet" */
    const char *advice;     /* what to check if it does not */
    /* Further checks for `dffdrill probe`, once the device is up. May be NULL. */
    void (*examine)(Session *session, ProbeSheet *sheet);
    /* Plays the steps. It should return soon once session_is_stopped. */
    void (*play)(Session *session, const Case *vector);
};

/* A frame from the device, or a payload that reached its application. */
typedef struct {
    bool is_delivery;
    GBytes *bytes;
    gint64 time;
    ReportEvent *event;
    guint64 ticket; /* not 0 until it is settled */
} Observation;

struct Session {
    Rig rig;
    const SessionScript *script;
    RunReport *report; /* NULL in `probe` */
    gpointer state;
    /* On the pipe it is seeded by the case's id, and on a live link anew for each run. */
    GRand *random;
    /* The device has just been reset, so that it has nothing left from earlier cases. */
    bool is_fresh;

    Attempt *attempt; /* NULL between cases */
    guint patience;   /* 1 at first, and more when a case is played again on a live link */
    guint step;       /* from 1, and its line in the vector; for the script to set */
    guint line;
    gint64 tick; /* how far the pipe's clock moves at a time in session_hear; 1 ms at first */
    const char *last_peer;   /* private */
    const char *excuse;      /* private: the link's, for a finding from now on */
    guint64 case_background; /* private: these two are for rig_has_room */
    guint64 setup_background;
};

/* For Protocol.run and Protocol.probe. They play Protocol.script. */
bool session_run(const DeviceFile *device, const GPtrArray *cases, RunProgress progress,
                 RunReport *report, GError **error);
bool session_probe(const DeviceFile *device, const GPtrArray *cases, ProbeSheet *sheet,
                   GError **error);

gint64 session_now(const Session *session);
/* How long a frame may be late: 0 on the pipe. */
gint64 session_grace(const Session *session);
/* How long the device may take over an answer that is due at once: 0 on the pipe. */
gint64 session_timeout(const Session *session);

ReportEvent *session_send(Session *session, WireSpan frame);
/*
 * The next that `describe` knows, or NULL at `deadline` or once the link is in trouble. Other
 * frames are acknowledged and logged. On the pipe, time passes only while there is nothing to hear.
 */
Observation *session_hear(Session *session, gint64 deadline);
/* Gives the link layer's word on a frame, unless it has had one. */
void session_settle(Session *session, Observation *observation, bool acknowledged);
/* Acknowledges it too, if it has had no word. */
void session_release(Session *session, Observation *observation);
ReportEvent *session_note(Session *session, const char *format, ...) G_GNUC_PRINTF(2, 3);

/*
 * The device broke a requirement at this step, by `heard` or, for NULL, by its silence.
 * `acceptable` lists what would have passed, ends with NULL, and may itself be NULL.
 */
void session_find(Session *session, Requirement requirement, const Observation *observation,
                  const char *const *acceptable, const char *format, ...) G_GNUC_PRINTF(5, 6);
/* What the link does after a finding is no excuse for it. */
void session_weigh_doubts(Session *session, bool has_finding);
/* Also notices trouble on the link. To stop a case, call attempt_stop on `attempt`. */
bool session_is_stopped(Session *session);
/* Records which of several accepted readings the device follows. */
void session_note_reading(Session *session, const char *id, const char *place, const char *question,
                          const char *followed);

#endif
