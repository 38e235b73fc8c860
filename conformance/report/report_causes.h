/* One bug fails dozens of cases, so a report leads with what they have in common. */
#ifndef REPORT_CAUSES_H
#define REPORT_CAUSES_H

#include "report_model.h"

/* All is borrowed from the report. */
typedef struct {
    const ReportFinding *finding; /* of `simplest`, about the rule that names the cause */
    const ReportCase *simplest;
    GPtrArray *cases; /* of ReportCase, in the report's order; each is in one cause only */
    guint follows;    /* the number, from 1, of an earlier cause that may be behind it; or 0 */
    bool is_warning;  /* so it does not fail the run */
} ReportCause;

/* An array of ReportCause: the failures, the most telling first, and then the warnings. */
GPtrArray *report_causes(const RunReport *report);

#endif
