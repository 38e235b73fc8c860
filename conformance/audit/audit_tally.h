/* Takes a capture through the judge, frame by frame, and keeps the totals. */
#ifndef AUDIT_TALLY_H
#define AUDIT_TALLY_H

#include "audit_model.h"

/* Reads to the end. The audit borrows from the reader and the settings. */
Audit *audit_capture(CaptureReader *reader, const AuditSettings *settings);

#endif
