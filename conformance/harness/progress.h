/* How far a run has got, and how long it may yet take. */
#ifndef PROGRESS_H
#define PROGRESS_H

#include "attempt.h"

typedef struct Progress {
    void (*show)(const struct Progress *progress); /* or NULL; called in long waits too */
    guint done;
    guint total;
    const char *id; /* of the case in play; NULL between runs */
    gint64 elapsed;
    gint64 left; /* a guess */

    gint64 began; /* from here on: private */
    gint64 shown_at;
    bool waits_ahead; /* cases that wait for a timer are still to come */
} Progress;

void progress_note_case(Harness *harness, const Case *vector);
/* In a wait until `deadline`: shows it if that is due, and returns when to call again. */
gint64 progress_show(Harness *harness, gint64 deadline);

#endif
