/*
 * JUnit XML in the part of the format that Ant's schema and Jenkins's both accept. Ant's is the
 * stricter: <testsuites> has no attributes, and output belongs to a suite, never to a test case.
 */
#include "report_explain.h"
#include "report_formats.h"
#include "report_print.h"
#include "report_summary.h"

typedef struct {
    const RunReport *report;
    GString *out;
    const char *timestamp;
    guint suites_written;
} Junit;

typedef struct {
    const char *name;
    guint tests;
    guint failures;
    guint errors;
    guint skipped;
    gint64 duration_us;
} Suite;

/* `lines` came through print_plain, so that only markup is left to escape. */
static void write_lines(const GString *lines, GString *out)
{
    g_autofree char *escaped = g_markup_escape_text(lines->str, (gssize)lines->len);
    g_string_append(out, escaped);
}

static void write_property(const char *name, const char *value, GString *out)
{
    print_markup(out, "      <property name=\"%s\" value=\"%s\"/>\n", name, value);
}

static void open_suite(Junit *junit, const Suite *suite)
{
    const RunReport *report = junit->report;
    GString *out = junit->out;
    print_markup(out,
                 "  <testsuite name=\"%s\" package=\"dffdrill\" id=\"%u\" timestamp=\"%s\" "
                 "hostname=\"localhost\" tests=\"%u\" failures=\"%u\" errors=\"%u\" "
                 "skipped=\"%u\" time=\"",
                 suite->name, junit->suites_written++, junit->timestamp, suite->tests,
                 suite->failures, suite->errors, suite->skipped);
    print_seconds(out, suite->duration_us);
    g_string_append(out, "\">\n    <properties>\n");
    write_property("device", report->device, out);
    write_property("specification", report->specification, out);
    write_property("mode", report->mode, out);
    write_property("profile", report->profile, out);
    write_property("link", report->link, out);
    write_property("strict", report->strict ? "true" : "false", out);
    write_property("tool_version", report->tool_version, out);
    g_string_append(out, "    </properties>\n");
}

static void close_suite(const GString *output, GString *out)
{
    g_string_append(out, "    <system-out>");
    write_lines(output, out);
    g_string_append(out, "</system-out>\n    <system-err/>\n  </testsuite>\n");
}

static void write_trouble(const char *element, const char *type, const char *message,
                          const ReportCase *report_case, GString *out)
{
    g_autoptr(GString) lines = g_string_new(NULL);
    print_plain(lines, "%s\n", report_case->title);
    report_explain_case(report_case, (ReportTerminalStyle){0}, lines);
    print_markup(out, "      <%s type=\"%s\" message=\"%s\">", element, type, message);
    write_lines(lines, out);
    print_markup(out, "</%s>\n", element);
}

static void write_case(const Junit *junit, const ReportCase *report_case, const char *class_name)
{
    GString *out = junit->out;
    Outcome outcome = report_outcome(junit->report, report_case);
    print_markup(out, "    <testcase name=\"%s\" classname=\"%s\" time=\"", report_case->id,
                 class_name);
    print_seconds(out, report_case->duration_us);
    if (outcome == OUTCOME_PASSED || outcome == OUTCOME_WARNED) {
        g_string_append(out, "\"/>\n");
        return;
    }
    g_string_append(out, "\">\n");
    const ReportFinding *finding = report_main_finding(report_case);
    const char *message = report_case_message(report_case);
    if (outcome == OUTCOME_FAILED) {
        const char *type = finding ? finding->requirement : verdict_name(report_case->verdict);
        write_trouble("failure", type, message, report_case, out);
    } else if (outcome == OUTCOME_UNEXPECTED_PASS) {
        write_trouble("failure", "unexpected pass", REPORT_UNEXPECTED_PASS_TEXT, report_case, out);
    } else if (outcome == OUTCOME_INCONCLUSIVE) {
        write_trouble("error", "inconclusive", message, report_case, out);
    } else {
        print_markup(out, "      <skipped message=\"%s%s\"/>\n",
                     outcome == OUTCOME_KNOWN_FAILURE ? "known failure: " : "", message);
    }
    g_string_append(out, "    </testcase>\n");
}

static void write_section(Junit *junit, guint first, guint end)
{
    const RunReport *report = junit->report;
    const ReportCase *opening = report->cases->pdata[first];
    g_autoptr(GString) name = g_string_new(NULL);
    print_plain(name, "Section %s %s", opening->section, opening->section_title);
    /* Jenkins splits a class name at its last dot, which must not be the one in "9.2". */
    g_autoptr(GString) class_name = g_string_new(NULL);
    print_plain(class_name, "section_%s", opening->section);
    g_strdelimit(class_name->str, ".", '_');
    g_string_prepend(class_name, "dffdrill.");

    ReportCounts counts = report_count(report, first, end);
    Suite suite = {
        .name = g_strchomp(name->str),
        .tests = end - first,
        .failures = counts.outcomes[OUTCOME_FAILED] + counts.outcomes[OUTCOME_UNEXPECTED_PASS],
        .errors = counts.outcomes[OUTCOME_INCONCLUSIVE],
        .skipped = counts.outcomes[OUTCOME_SKIPPED] + counts.outcomes[OUTCOME_KNOWN_FAILURE],
    };
    for (guint i = first; i < end; i++) {
        suite.duration_us += ((const ReportCase *)report->cases->pdata[i])->duration_us;
    }

    open_suite(junit, &suite);
    g_autoptr(GString) warnings = g_string_new(NULL);
    for (guint i = first; i < end; i++) {
        const ReportCase *report_case = report->cases->pdata[i];
        write_case(junit, report_case, class_name->str);
        if (report_outcome(report, report_case) == OUTCOME_WARNED) {
            print_plain(warnings, "warn  %s: %s\n", report_case->id, report_case->title);
            report_explain_case(report_case, (ReportTerminalStyle){0}, warnings);
        }
    }
    close_suite(warnings, junit->out);
}

/* What belongs to no case. Its error keeps an interrupted or empty run from showing as green. */
static void write_run(Junit *junit)
{
    const RunReport *report = junit->report;
    g_autoptr(GString) output = g_string_new(NULL);
    for (guint i = 0; i < report->readings->len; i++) {
        const ReportReading *reading = report->readings->pdata[i];
        print_plain(output, "Reading %s (%s): %s\n", reading->id, reading->place,
                    reading->followed);
    }
    for (guint i = 0; i < report->notes->len; i++) {
        print_plain(output, "Note: %s\n", (const char *)report->notes->pdata[i]);
    }
    const char *problem = report_run_problem(report);
    if (!problem && output->len == 0) {
        return;
    }
    guint errors = problem ? 1 : 0;
    open_suite(junit, &(Suite){.name = "Run", .tests = errors, .errors = errors});
    if (problem) {
        print_markup(junit->out,
                     "    <testcase name=\"run\" classname=\"dffdrill.run\" time=\"0.000\">\n"
                     "      <error type=\"inconclusive\" message=\"%s\"/>\n"
                     "    </testcase>\n",
                     problem);
    }
    close_suite(output, junit->out);
}

void report_junit(const RunReport *report, GString *out)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autoptr(GDateTime) start = g_date_time_add(now, -report->duration_us);
    g_autofree char *timestamp = g_date_time_format(start, "%Y-%m-%dT%H:%M:%S");
    Junit junit = {report, out, timestamp, 0};

    g_string_append(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    for (guint first = 0, end = 0; first < report->cases->len; first = end) {
        end = report_section_end(report, first);
        write_section(&junit, first, end);
    }
    write_run(&junit);
    g_string_append(out, "</testsuites>\n");
}
