/* Reports built by hand, and ways to write them out. */
#ifndef SAMPLE_REPORT_H
#define SAMPLE_REPORT_H

#include "report_formats.h"
#include "support.h"

#define SAMPLE_START_US G_GINT64_CONSTANT(1700000000000000)

/* An 802.15.4 data frame from 0x0001 to 0x0010, with a payload that no dissector claims. */
#define SAMPLE_FRAME_HEX "618801cdab100001000000"

/* Tries to leave its place in every format at once. Each attempt has the word FORGED in it. */
#define HOSTILE                                                                                    \
    "<img src=x id=FORGED>\"'&amp; ]]> --></title></text></svg><script>FORGED</script>"            \
    "\033[2JFORGED\r\nok 99 FORGED\nBail out! FORGED\n  ...\n # SKIP FORGED \\# TODO FORGED "      \
    "%s%n \001\177 \xff\xc2\x9b\xe2\x80\x8f\xef\xbf\xbf caf\xc3\xa9 \\"

/* The same as a reader should see it. */
#define HOSTILE_SHOWN                                                                              \
    "<img src=x id=FORGED>\"'&amp; ]]> --></title></text></svg><script>FORGED</script>"            \
    "\\x1b[2JFORGED\\x0d\\nok 99 FORGED\\nBail out! FORGED\\n  ...\\n # SKIP FORGED "              \
    "\\# TODO FORGED %s%n \\x01\\x7f \\xff\\u009b\\u200f\\uffff caf\xc3\xa9 \\"

/* A run with no case. */
RunReport *sample_empty(void);
/*
 * Seven cases, one of each outcome. Section 9.2: forwards (pass), loop-returns-to-sender (fail),
 * prefers-the-rib (warn), originates (skip). Section 10: retries-elsewhere (inconclusive), sets-dup
 * (known failure), gives-up (unexpected pass).
 */
RunReport *sample_mixed(void);
/* Cases that pass, fail, warn, are skipped and are inconclusive, with `text` in every string. */
RunReport *sample_filled_with(const char *text);

ReportCase *sample_add_case(RunReport *report, const char *id, Verdict verdict);
ReportFinding *sample_add_finding(ReportCase *report_case, const char *requirement,
                                  const char *level);
ReportRequirement *sample_add_requirement(RunReport *report, const char *id);
/* A frame, or a note if `from` is NULL, a millisecond after the event before it. */
ReportEvent *sample_add_event(GPtrArray *events, guint step, const char *from, const char *to,
                              const char *summary);
/* A failing case with frames "frame 1." to "frame 600.", of which the 300th offends. */
ReportCase *sample_add_long_case(RunReport *report);

typedef void ReportWriter(const RunReport *report, GString *out);
char *sample_text(ReportWriter *writer, const RunReport *report);
/* Returns the path of a scratch file. */
const char *sample_file(ReportWriter *writer, const RunReport *report, const char *name);

guint count_occurrences(const char *text, const char *part);
char *replace_matches(const char *text, const char *pattern, const char *replacement);
/* Skips the test, and returns false, if the program is not on PATH. */
bool require_program(const char *program);

/* The value of an XPath expression in an XML file, by xmllint. */
char *xpath_string(const char *path, const char *expression);
/* What Perl's harness makes of the report as TAP. */
SupportRun *run_prove(const RunReport *report);

#endif
