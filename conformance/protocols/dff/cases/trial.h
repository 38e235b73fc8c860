/* One attempt at one case: its steps, played against the device under the judge. */
#ifndef TRIAL_H
#define TRIAL_H

#include "bench.h"
#include "plus_plus_rules.h"

typedef struct Trial Trial;

/* `patience` multiplies the time that silence takes to prove. The vector must fit the bench. */
Trial *trial_new(Bench *bench, const DffVector *vector, guint patience);
/* The bench must have been closed, or have forgotten its packets, or never be used again. */
void trial_free(Trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trial, trial_free)

/* Plays steps up to a wait. Returns the time at which to call again, or ATTEMPT_OVER. */
gint64 trial_advance(Trial *trial);
/* Plays it to its end, waits included. */
void trial_play(Trial *trial);

/* Also weighs frames that have come since the last step, so it may change until the run ends. */
const Attempt *trial_review(Trial *trial);
/* How many events the judge has ruled on. */
guint trial_rulings(const Trial *trial);

#endif
