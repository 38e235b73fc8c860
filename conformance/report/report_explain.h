/* One case in full, as lines of text: for the terminal, and for the body of a JUnit failure. */
#ifndef REPORT_EXPLAIN_H
#define REPORT_EXPLAIN_H

#include "report_formats.h"

/* The parameters of the terminal's Select Graphic Rendition sequence. */
typedef enum {
    INK_PLAIN = 0,
    INK_BOLD = 1,
    INK_FAINT = 2,
    INK_RED = 31,
    INK_GREEN = 32,
    INK_YELLOW = 33,
    INK_MAGENTA = 35,
} Ink;

/* Writes nothing unless the style has colour. */
void report_ink(ReportTerminalStyle style, Ink ink, GString *out);

/* The findings and the frames exchanged. Every line is indented. */
void report_explain_case(const ReportCase *report_case, ReportTerminalStyle style, GString *out);
void report_explain_events(const GPtrArray *events, ReportTerminalStyle style, GString *out);

#endif
