/* One attempt at one case: its steps, played against the device under the judge. */
#ifndef TRIAL_H
#define TRIAL_H

#include "bench.h"
#include "plus_plus_rules.h"

typedef struct Trial Trial;

#define TRIAL_OVER (-1)

/* `patience` multiplies the time that silence takes to prove. The vector must fit the bench. */
Trial *trial_new(Bench *bench, const Vector *vector, guint patience);
/* The bench must have been closed, or have forgotten its packets, or never be used again. */
void trial_free(Trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trial, trial_free)

/* Plays steps up to a wait. Returns the time at which to call again, or TRIAL_OVER. */
gint64 trial_advance(Trial *trial);
/* Plays it to its end, waits included. */
void trial_play(Trial *trial);

typedef struct {
    Verdict verdict;
    /* Why the link, and not the device, may be behind the verdict; or NULL. */
    const char *doubt;
} TrialResult;

/* Also weighs frames that have come since the last step, so it may change until the run ends. */
TrialResult trial_result(Trial *trial);
/* Fills in verdict, reason, findings and duration, and adds the events. */
void trial_report(Trial *trial, ReportCase *report);
/* The events so far, for an attempt that a later one has replaced. */
GPtrArray *trial_events(const Trial *trial);
/* The first finding that a MUST is broken, or NULL. */
const ReportFinding *trial_failure(const Trial *trial);
/* All false unless it is a DFF++ case. */
const PlusPlusSigns *trial_plus_plus_signs(const Trial *trial);
/* How many events the judge has ruled on. */
guint trial_rulings(const Trial *trial);

#endif
