/*
 * The attempts at one case. A live link can make a sound device look faulty, so there a failure
 * counts only when it has been seen twice, with nothing on the link to explain it. Where the link
 * loses frames, a loss that left no sign may explain any one attempt, so they are put to a vote.
 */
#ifndef CASE_ATTEMPTS_H
#define CASE_ATTEMPTS_H

#include "harness.h"

#define MAX_ATTEMPTS 32

typedef struct {
    const Case *vector;
    guint count;
    Attempt *made[MAX_ATTEMPTS];
    GPtrArray *set_aside;        /* of Attempt: played under a load that is in question; or NULL */
    char *unsure;                /* why the load leaves the verdict open; or NULL */
    bool first_overlapped;       /* with other cases, which may have filled the device's tables */
    guint unconfirmed;           /* the link's count when the last attempt began */
    bool rests_on_luck;          /* an attempt had a frame whose loss would not show */
    LinkReliability reliability; /* the worst that the link has been while the case was open */
    Verdict unplayed; /* skip or inconclusive, while `reason` is set and there is no attempt */
    char *reason;
} CaseAttempts;

Attempt *case_attempts_begin(CaseAttempts *attempts, Harness *harness);
/* Half are kept for the last turn, by when the link knows the device's habits. */
bool case_attempts_need_another(CaseAttempts *attempts, const Harness *harness, bool is_last_turn);
/* As it stands, for a case that has an attempt. */
Verdict case_attempts_verdict(CaseAttempts *attempts, const Harness *harness);
/* Begins the count anew. Only a breakdown still counts against the device. */
void case_attempts_set_aside(CaseAttempts *attempts);
/* The events of the attempts that the verdict does not rest on go to the harness's own. */
ReportCase *case_attempts_report(CaseAttempts *attempts, const Harness *harness);
void case_attempts_clear(CaseAttempts *attempts);

#endif
