#include "report_causes.h"
#include "report_explain.h"
#include "report_formats.h"
#include "report_identity.h"
#include "report_scope.h"
#include "report_summary.h"

enum {
    WIDEST_ID = 44,
    SHARED_FROM = 3,  /* this many cases with one reason refer to it by number */
    FEW_CASES = 10,   /* so few are listed and shown in full, whatever fails */
    MOST_LINES = 100, /* of a report by causes, unless its first one needs more */
    CAUSE_ROWS = 8,   /* for those that there is no room to show */
    NAMED_CASES = 3,
};

typedef struct {
    const RunReport *report;
    ReportTerminalStyle style;
    GString *out;
    guint label_width;
    GPtrArray *shared_reasons; /* borrowed strings, in the order of their numbers */
} Terminal;

static void set_tone(const Terminal *terminal, Tone tone)
{
    screen_set_tone(terminal->out, tone, terminal->style.colour);
}

static void write_heading(const Terminal *terminal, const char *heading)
{
    g_string_append_c(terminal->out, '\n');
    screen_paint(terminal->out, heading, TONE_BOLD, terminal->style.colour);
    g_string_append_c(terminal->out, '\n');
}

static void write_title(const Terminal *terminal)
{
    const RunReport *report = terminal->report;
    set_tone(terminal, TONE_BOLD);
    g_autofree char *title = report_title(report);
    print_plain(terminal->out, "%s", title);
    set_tone(terminal, TONE_PLAIN);
    print_plain(terminal->out, "\n%s, profile %s, %s link%s; dffdrill %s\n", report->mode,
                report->profile, report->link, report->strict ? ", strict" : "",
                report->tool_version);
    for (GStrv pair = report->identity.about; pair && *pair; pair += 2) {
        print_plain(terminal->out, "%s %s%s", pair[0], pair[1], pair[2] ? ", " : "");
        g_string_append(terminal->out, pair[2] ? "" : "\n");
    }
}

/* What fails the run is in capitals, so that it stands out without colour. */
static void write_label(const Terminal *terminal, const ReportCase *report_case, guint width)
{
    Outcome outcome = report_outcome(terminal->report, report_case);
    const char *label = report_case_label(terminal->report, report_case);
    g_autofree char *capitals = g_ascii_strup(label, -1);
    bool loud = outcome == OUTCOME_FAILED || outcome == OUTCOME_UNEXPECTED_PASS;
    set_tone(terminal, outcome_tones[outcome]);
    print_padded(terminal->out, loud ? capitals : label, width);
    set_tone(terminal, TONE_PLAIN);
}

static guint cases_with_reason(const RunReport *report, const char *reason)
{
    guint count = 0;
    for (guint i = 0; i < report->cases->len; i++) {
        const ReportCase *report_case = report->cases->pdata[i];
        if (g_strcmp0(report_case->reason, reason) == 0) {
            count++;
        }
    }
    return count;
}

static void write_reason(const Terminal *terminal, char *reason)
{
    GPtrArray *shared = terminal->shared_reasons;
    if (cases_with_reason(terminal->report, reason) < SHARED_FROM) {
        g_string_append_c(terminal->out, '\n');
        print_padded(terminal->out, "", terminal->label_width + 6);
        set_tone(terminal, TONE_QUIET);
        print_plain(terminal->out, "%s", reason);
    } else {
        guint index = 0;
        if (!g_ptr_array_find_with_equal_func(shared, reason, g_str_equal, &index)) {
            index = shared->len;
            g_ptr_array_add(shared, reason);
        }
        set_tone(terminal, TONE_QUIET);
        print_plain(terminal->out, " [reason %u]", index + 1);
    }
    set_tone(terminal, TONE_PLAIN);
}

static void write_section(const Terminal *terminal, guint first, guint end)
{
    const GPtrArray *cases = terminal->report->cases;
    const ReportCase *opening = cases->pdata[first];
    g_autoptr(GString) heading = g_string_new(NULL);
    print_plain(heading, "%s  %s", opening->section, opening->section_title);
    write_heading(terminal, g_strchomp(heading->str));

    guint id_width = 0;
    for (guint i = first; i < end; i++) {
        const ReportCase *report_case = cases->pdata[i];
        id_width = MAX(id_width, print_width(report_case->id));
    }
    for (guint i = first; i < end; i++) {
        const ReportCase *report_case = cases->pdata[i];
        g_string_append(terminal->out, "  ");
        write_label(terminal, report_case, terminal->label_width + 2);
        print_padded(terminal->out, report_case->id, MIN(id_width, WIDEST_ID));
        print_plain(terminal->out, "  %s", report_case->title);
        if (report_case->reason) {
            write_reason(terminal, report_case->reason);
        }
        g_string_append_c(terminal->out, '\n');
    }
}

static void write_outline(const Terminal *terminal)
{
    const RunReport *report = terminal->report;
    for (guint first = 0, end = 0; first < report->cases->len; first = end) {
        end = report_section_end(report, first);
        write_section(terminal, first, end);
    }
    for (guint i = 0; i < terminal->shared_reasons->len; i++) {
        const char *reason = terminal->shared_reasons->pdata[i];
        if (i == 0) {
            write_heading(terminal, "Reasons");
        }
        print_plain(terminal->out, "  [reason %u] %u cases: %s\n", i + 1,
                    cases_with_reason(report, reason), reason);
    }
}

/* Writes in full each case that failed or warned, or else each other one that has events. */
static void write_details(const Terminal *terminal, const char *heading, bool troubled)
{
    const RunReport *report = terminal->report;
    for (guint i = 0; i < report->cases->len; i++) {
        const ReportCase *report_case = report->cases->pdata[i];
        Outcome outcome = report_outcome(report, report_case);
        bool in_trouble = outcome == OUTCOME_FAILED || outcome == OUTCOME_WARNED;
        bool has_details = in_trouble || report_case->events->len + report_case->findings->len > 0;
        if (in_trouble != troubled || !has_details) {
            continue;
        }
        if (heading) {
            write_heading(terminal, g_steal_pointer(&heading));
        }
        g_string_append(terminal->out, "\n  ");
        write_label(terminal, report_case, 0);
        print_plain(terminal->out, "  %s: %s\n", report_case->id, report_case->title);
        report_explain_case(report_case, terminal->style, terminal->out);
    }
}

static void write_readings(const Terminal *terminal)
{
    const GPtrArray *readings = terminal->report->readings;
    if (readings->len > 0) {
        write_heading(terminal, "Readings that the device follows");
    }
    for (guint i = 0; i < readings->len; i++) {
        const ReportReading *reading = readings->pdata[i];
        g_string_append(terminal->out, "  ");
        print_padded(terminal->out, reading->id, 3);
        print_plain(terminal->out, " %s (%s)\n", reading->question, reading->place);
        print_plain(terminal->out, "      -> %s\n", reading->followed);
    }
}

static void write_notes(const Terminal *terminal)
{
    const GPtrArray *notes = terminal->report->notes;
    if (notes->len > 0) {
        write_heading(terminal, "Notes");
    }
    for (guint i = 0; i < notes->len; i++) {
        print_plain(terminal->out, "  - %s\n", (const char *)notes->pdata[i]);
    }
}

static void write_last_words(const Terminal *terminal)
{
    const GPtrArray *lines = terminal->report->last_words;
    if (lines->len > 0) {
        write_heading(terminal, "How the device ended");
    }
    for (guint i = 0; i < lines->len; i++) {
        print_plain(terminal->out, "  %s\n", (const char *)lines->pdata[i]);
    }
}

static void write_listed(const Terminal *terminal, const char *heading, Outcome outcome)
{
    const RunReport *report = terminal->report;
    for (guint i = 0; i < report->cases->len; i++) {
        const ReportCase *report_case = report->cases->pdata[i];
        if (report_outcome(report, report_case) != outcome) {
            continue;
        }
        if (heading) {
            write_heading(terminal, g_steal_pointer(&heading));
        }
        print_plain(terminal->out, "  %s", report_case->id);
        const ReportFinding *finding = report_main_finding(report_case);
        if (finding) {
            print_plain(terminal->out, ": %s (%s)", finding->message, finding->requirement);
        }
        g_string_append_c(terminal->out, '\n');
    }
}

static void write_unseen_claims(const Terminal *terminal)
{
    const RunReport *report = terminal->report;
    const char *heading = "Claimed in the device file, and not seen";
    for (guint i = 0; report->is_whole && i < report->claims->len; i++) {
        const ReportClaim *claim = report->claims->pdata[i];
        if (claim->status != CLAIM_NOT_SEEN) {
            continue;
        }
        if (heading) {
            write_heading(terminal, g_steal_pointer(&heading));
        }
        print_plain(terminal->out, "  %s (`%s`): %s\n", claim->option, claim->key, claim->seen);
    }
}

static guint count_lines(const char *text)
{
    guint count = 0;
    for (; *text; text++) {
        count += *text == '\n';
    }
    return count;
}

static void write_cause(const Terminal *terminal, const ReportCause *cause, guint number)
{
    GString *out = terminal->out;
    guint count = cause->cases->len;
    g_autoptr(GString) heading = g_string_new(NULL);
    print_plain(heading, "Cause %u: %s, in %u case%s", number, cause->finding->requirement, count,
                plural(count));
    if (cause->follows) {
        print_plain(heading, ", perhaps as a result of cause %u", cause->follows);
    }
    g_string_append(heading, count > 1 ? ". The simplest:" : "");
    write_heading(terminal, heading->str);
    g_string_append(out, "  ");
    write_label(terminal, cause->simplest, 0);
    print_plain(out, "  %s: %s\n", cause->simplest->id, cause->simplest->title);
    report_explain_finding(cause->simplest, cause->finding, terminal->style, out);
    guint named = 0;
    for (guint i = 0; i < count && named < NAMED_CASES; i++) {
        const ReportCase *other = cause->cases->pdata[i];
        if (other != cause->simplest) {
            print_plain(out, "%s%s", named++ ? ", " : "    Likewise    ", other->id);
        }
    }
    if (named < count - 1) {
        print_plain(out, " and %u more", count - 1 - named);
    }
    g_string_append(out, named ? "\n" : "");
}

static void write_cause_rows(const Terminal *terminal, const GPtrArray *causes, guint first,
                             const char *heading)
{
    guint end = MIN(causes->len, first + CAUSE_ROWS);
    guint width = 0;
    guint left = 0;
    for (guint i = first; i < causes->len; i++) {
        const ReportCause *cause = causes->pdata[i];
        width = MAX(width, i < end ? print_width(cause->finding->requirement) : 0);
        left += i < end ? 0 : cause->cases->len;
    }
    if (first < end) {
        write_heading(terminal, heading);
    }
    for (guint i = first; i < end; i++) {
        const ReportCause *cause = causes->pdata[i];
        g_string_append_printf(terminal->out, "  %3u  ", cause->cases->len);
        print_padded(terminal->out, cause->finding->requirement, width);
        print_plain(terminal->out, "  %s%s\n", cause->simplest->id,
                    cause->is_warning ? " (a warning)" : "");
    }
    if (left) {
        guint rules = causes->len - end;
        g_string_append_printf(terminal->out, "  %3u  under %u other rule%s\n", left, rules,
                               plural(rules));
    }
}

/* The rest of the report needs so many lines. */
static void write_causes(const Terminal *terminal, const GPtrArray *causes, guint reserved)
{
    GString *out = terminal->out;
    guint shown = 0;
    for (; shown < causes->len; shown++) {
        gsize before = out->len;
        guint rows = causes->len - shown - 1;
        write_cause(terminal, causes->pdata[shown], shown + 1);
        if (shown && count_lines(out->str) + reserved + (rows ? MIN(rows, CAUSE_ROWS + 1) + 2 : 0) >
                         MOST_LINES) {
            g_string_truncate(out, before);
            break;
        }
    }
    write_cause_rows(terminal, causes, shown, "More causes: cases, rule, and the simplest case");
}

static void write_inconclusive(const Terminal *terminal)
{
    const RunReport *report = terminal->report;
    g_autoptr(GPtrArray) reasons = g_ptr_array_new();
    for (guint i = 0; i < report->cases->len && reasons->len < NAMED_CASES; i++) {
        const ReportCase *report_case = report->cases->pdata[i];
        if (report_case->verdict != VERDICT_INCONCLUSIVE || !report_case->reason ||
            g_ptr_array_find_with_equal_func(reasons, report_case->reason, g_str_equal, NULL)) {
            continue;
        }
        if (!reasons->len) {
            write_heading(terminal, "Inconclusive");
        }
        g_ptr_array_add(reasons, report_case->reason);
        guint others = cases_with_reason(report, report_case->reason) - 1;
        print_plain(terminal->out, "  %s", report_case->id);
        if (others) {
            print_plain(terminal->out, " and %u more", others);
        }
        print_plain(terminal->out, ": %s\n", report_case->reason);
    }
}

static void write_summary(const Terminal *terminal)
{
    const RunReport *report = terminal->report;
    GString *out = terminal->out;
    g_string_append_c(out, '\n');
    set_tone(terminal, TONE_BOLD);
    screen_paint(out, report_result(report), tone_of_exit_code(run_report_exit_code(report)),
                 terminal->style.colour);

    ReportCounts counts = report_count(report, 0, report->cases->len);
    print_plain(out, ": %u case%s", report->cases->len, plural(report->cases->len));
    for (Outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        guint count = counts.outcomes[outcome];
        if (count > 0 || outcome == OUTCOME_PASSED || outcome == OUTCOME_FAILED) {
            print_plain(out, ", %u %s", count, report_outcome_words(outcome, count));
        }
    }
    report_print_ending(report, print_plain, out);
}

static void write_unexpected_passes(const Terminal *terminal)
{
    write_listed(terminal, "Unexpected passes: remove these from the known-failures file",
                 OUTCOME_UNEXPECTED_PASS);
}

/* Notes come first, since one may say that the device file is to blame. */
static void write_by_causes(const Terminal *terminal, const GPtrArray *causes)
{
    g_autoptr(GString) rest = g_string_new(NULL);
    Terminal end = *terminal;
    end.out = rest;
    write_inconclusive(&end);
    write_last_words(&end);
    write_unexpected_passes(&end);
    g_string_append(rest, "\n--all lists every case, each failure in full, and the readings.\n");
    write_summary(&end);
    write_notes(terminal);
    write_causes(terminal, causes, count_lines(rest->str));
    g_string_append(terminal->out, rest->str);
}

static void write_in_full(const Terminal *terminal, const GPtrArray *causes)
{
    const RunReport *report = terminal->report;
    write_outline(terminal);
    if (terminal->style.verbose) {
        if (report->setup_events->len > 0) {
            write_heading(terminal, "Frames outside the cases");
            report_explain_events(report->setup_events, terminal->style, terminal->out);
        }
        write_details(terminal, "Cases in full", false);
    }
    write_details(terminal, "Failures and warnings", true);
    write_readings(terminal);
    write_unseen_claims(terminal);
    write_notes(terminal);
    write_last_words(terminal);
    write_listed(terminal, "Known failures", OUTCOME_KNOWN_FAILURE);
    write_unexpected_passes(terminal);
    if (report->cases->len > FEW_CASES) {
        write_cause_rows(terminal, causes, 0, "Causes: cases, rule, and the simplest case");
    }
    write_summary(terminal);
}

void report_terminal(const RunReport *report, ReportTerminalStyle style, GString *out)
{
    g_autoptr(GPtrArray) shared_reasons = g_ptr_array_new();
    Terminal terminal = {report, style, out, 0, shared_reasons};
    for (guint i = 0; i < report->cases->len; i++) {
        guint width = print_width(report_case_label(report, report->cases->pdata[i]));
        terminal.label_width = MAX(terminal.label_width, width);
    }
    g_autoptr(GPtrArray) causes = report_causes(report);
    bool is_brief = causes->len && report->cases->len > FEW_CASES && !style.all && !style.verbose;
    write_title(&terminal);
    (is_brief ? write_by_causes : write_in_full)(&terminal, causes);
}
