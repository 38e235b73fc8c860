#include "report_model.h"

static void event_free(gpointer data)
{
    ReportEvent *event = data;
    g_free(event->from);
    g_free(event->to);
    g_free(event->summary);
    g_bytes_unref(event->frame);
    g_bytes_unref(event->aired);
    g_free(event);
}

GPtrArray *report_events_new(void)
{
    return g_ptr_array_new_with_free_func(event_free);
}

ReportFinding *report_finding_new(void)
{
    ReportFinding *finding = g_new0(ReportFinding, 1);
    finding->acceptable = g_ptr_array_new_with_free_func(g_free);
    return finding;
}

static void finding_free(gpointer data)
{
    ReportFinding *finding = data;
    g_free(finding->requirement);
    g_free(finding->section);
    g_free(finding->specification);
    g_free(finding->level);
    g_free(finding->rule);
    g_free(finding->message);
    g_ptr_array_unref(finding->acceptable);
    g_free(finding->actual);
    g_free(finding);
}

GPtrArray *report_findings_new(void)
{
    return g_ptr_array_new_with_free_func(finding_free);
}

ReportCase *report_case_new(void)
{
    ReportCase *report_case = g_new0(ReportCase, 1);
    report_case->requirements = g_ptr_array_new_with_free_func(g_free);
    report_case->findings = report_findings_new();
    report_case->events = report_events_new();
    return report_case;
}

void report_case_free(ReportCase *report_case)
{
    if (!report_case) {
        return;
    }
    g_free(report_case->id);
    g_free(report_case->title);
    g_free(report_case->section);
    g_free(report_case->section_title);
    g_free(report_case->file);
    g_free(report_case->short_file);
    g_free(report_case->again);
    g_ptr_array_unref(report_case->requirements);
    g_free(report_case->reason);
    g_free(report_case->breakdown);
    g_ptr_array_unref(report_case->findings);
    g_ptr_array_unref(report_case->events);
    g_free(report_case);
}

static void requirement_free(gpointer data)
{
    ReportRequirement *requirement = data;
    g_free(requirement->id);
    g_free(requirement->section);
    g_free(requirement->specification);
    g_free(requirement->level);
    g_free(requirement->rule);
    g_free(requirement->unobservable);
    g_strfreev(requirement->consequences);
    g_free(requirement);
}

static void reading_free(gpointer data)
{
    ReportReading *reading = data;
    g_free(reading->id);
    g_free(reading->place);
    g_free(reading->question);
    g_free(reading->followed);
    g_free(reading);
}

static void claim_free(gpointer data)
{
    ReportClaim *claim = data;
    g_free(claim->option);
    g_free(claim->key);
    g_free(claim->claimed);
    g_free(claim->seen);
    g_free(claim);
}

void report_identity_clear(ReportIdentity *identity)
{
    g_free(identity->started);
    g_free(identity->command_line);
    g_free(identity->device_path);
    g_free(identity->device_file);
    g_strfreev(identity->about);
    g_free(identity->vectors_digest);
}

RunReport *run_report_new(void)
{
    RunReport *report = g_new0(RunReport, 1);
    report->notes = g_ptr_array_new_with_free_func(g_free);
    report->setup_events = report_events_new();
    report->cases = g_ptr_array_new_with_free_func((GDestroyNotify)report_case_free);
    report->requirements = g_ptr_array_new_with_free_func(requirement_free);
    report->readings = g_ptr_array_new_with_free_func(reading_free);
    report->inapplicable = g_ptr_array_new_with_free_func(requirement_free);
    report->claims = g_ptr_array_new_with_free_func(claim_free);
    report->last_words = g_ptr_array_new_with_free_func(g_free);
    return report;
}

void run_report_free(RunReport *report)
{
    if (!report) {
        return;
    }
    g_free(report->tool_version);
    g_free(report->device);
    g_free(report->specification);
    g_free(report->mode);
    g_free(report->profile);
    g_free(report->link);
    g_ptr_array_unref(report->notes);
    g_ptr_array_unref(report->setup_events);
    g_ptr_array_unref(report->cases);
    g_ptr_array_unref(report->requirements);
    g_ptr_array_unref(report->readings);
    g_ptr_array_unref(report->inapplicable);
    g_ptr_array_unref(report->claims);
    g_ptr_array_unref(report->last_words);
    g_free(report->recipe);
    report_identity_clear(&report->identity);
    g_free(report);
}

const char *verdict_name(Verdict verdict)
{
    static const char *const names[VERDICT_COUNT] = {
        [VERDICT_PASS] = "pass",
        [VERDICT_FAIL] = "fail",
        [VERDICT_WARN] = "warn",
        [VERDICT_SKIP] = "skip",
        [VERDICT_INCONCLUSIVE] = "inconclusive",
    };
    return names[verdict];
}
