/* Chooses which of a case's events a reader sees. An offending event is always among them. */
#ifndef REPORT_ROWS_H
#define REPORT_ROWS_H

#include "report_model.h"

typedef struct {
    const ReportEvent *event; /* NULL where events are left out */
    guint left_out;           /* how many, if so */
} ReportRow;

typedef enum {
    ROWS_FOREGROUND, /* no background events; a long exchange is shortened */
    ROWS_BACKGROUND, /* background events too; a long exchange is shortened */
    ROWS_ALL,
} RowChoice;

/*
 * An array of ReportRow that borrows the events. Shortening keeps the start, the end, and what
 * surrounds each offending event.
 */
GArray *report_rows(const GPtrArray *events, RowChoice choice);

/* The number of events that ROWS_FOREGROUND passes over. */
guint report_background_count(const GPtrArray *events);

#endif
