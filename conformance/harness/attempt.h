/* One attempt at one case: what it has found, and the verdict that follows. */
#ifndef ATTEMPT_H
#define ATTEMPT_H

#include "device_link.h"
#include "report_model.h"
#include "requirement.h"

typedef struct {
    GPtrArray *events;   /* of ReportEvent */
    GPtrArray *findings; /* of ReportFinding */
    Verdict stop;        /* skip or inconclusive, if `reason` is set */
    char *reason;
    const char *doubt; /* why the link, and not the device, may be behind the verdict; or NULL */
    guint progress;    /* how far it got, in units of the protocol's choosing */
    bool met_trouble;  /* the device or a hook broke down in it */
    gint64 duration;
} Attempt;

/* Takes a reference to `events`. */
void attempt_init(Attempt *attempt, GPtrArray *events);
void attempt_clear(Attempt *attempt);

/* As skipped or inconclusive. The first reason stays, but that inconclusive overrules a skip. */
void attempt_stop(Attempt *attempt, Verdict verdict, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Stops it if the run was interrupted, the link is in trouble, or the device lacks a pipe word. */
void attempt_check_link(Attempt *attempt, Link *link);
bool attempt_is_stopped(const Attempt *attempt);

/* For the caller to fill in further. NULL if there is no such rule, or it has a finding already. */
ReportFinding *attempt_add_finding(Attempt *attempt, Requirement requirement, const char *message);
/* The first finding that a MUST is broken, or NULL. */
const ReportFinding *attempt_failure(const Attempt *attempt);

Verdict attempt_verdict(const Attempt *attempt);
/* Fills in verdict, reason, findings, events and duration. */
void attempt_report(const Attempt *attempt, ReportCase *report);

#endif
