/*
 * JUnit XML in the part of the format that Ant's schema and Jenkins's both accept. Ant's is the
 * stricter: <testsuites> has no attributes, and output belongs to a suite, never to a test case.
 */
#ifndef REPORT_JUNIT_PARTS_H
#define REPORT_JUNIT_PARTS_H

#include <glib.h>

typedef struct {
    GString *out;
    char *timestamp;
    const char *const *properties; /* names and values in turn, then NULL; each suite has them */
    guint suites_written;
} JunitWriter;

typedef struct {
    const char *name;
    guint tests;
    guint failures;
    guint errors;
    guint skipped;
    gint64 duration_us;
} JunitSuite;

/* The work began `duration_us` ago. */
JunitWriter junit_begin(gint64 duration_us, const char *const *properties, GString *out);
void junit_end(JunitWriter *writer);

void junit_open_suite(JunitWriter *writer, const JunitSuite *suite);
/* `output` and `lines` came through print_plain, so that only markup is left to escape. */
void junit_close_suite(JunitWriter *writer, const GString *output);
/* `element` is "failure" or "error". */
void junit_trouble(JunitWriter *writer, const char *element, const char *type, const char *message,
                   const GString *lines);

#endif
