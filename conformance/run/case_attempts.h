/*
 * The attempts at one case. A live link can make a sound device look faulty, so there a failure
 * counts only when it has been seen twice, with nothing on the link to explain it.
 */
#ifndef CASE_ATTEMPTS_H
#define CASE_ATTEMPTS_H

#include "trial.h"

#define MAX_ATTEMPTS 3

typedef struct {
    const Vector *vector;
    guint count;
    Trial *trials[MAX_ATTEMPTS];
    bool first_overlapped; /* with other cases, whose packets may have pushed its tuples out */
    Verdict unplayed;      /* skip or inconclusive, while `reason` is set and there is no trial */
    char *reason;
} CaseAttempts;

Trial *case_attempts_begin(CaseAttempts *attempts, Bench *bench);
bool case_attempts_need_another(CaseAttempts *attempts, const Bench *bench);
/* The events of the attempts that the verdict does not rest on go to `other_events`. */
ReportCase *case_attempts_report(CaseAttempts *attempts, const Bench *bench,
                                 GPtrArray *other_events);
void case_attempts_clear(CaseAttempts *attempts);

#endif
