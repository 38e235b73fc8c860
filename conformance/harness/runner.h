/* Runs cases of any protocol against a device, and settles each one's verdict. */
#ifndef RUNNER_H
#define RUNNER_H

#include "protocol.h"
#include "rig.h"

typedef struct {
    Rig *rig;
    RunReport *report;
    RunProgress progress;  /* or NULL */
    bool stops_at_failure; /* and skips the cases after it */

    bool was_woken; /* private, as is the next */
    char *down;     /* why no further case can be played, or NULL */
} Runner;

/* Adds a case to the report for each of `cases`, in their order. It may be called again. */
void runner_play(Runner *runner, const GPtrArray *cases);
void runner_clear(Runner *runner);

/* Adds what the device follows. Another answer to the same question is joined to the first. */
void run_report_add_reading(RunReport *report, const char *id, const char *place,
                            const char *question, const char *followed);

#endif
