#include "attempt.h"

#include "interrupt.h"

void attempt_init(Attempt *attempt, GPtrArray *events)
{
    *attempt = (Attempt){.events = g_ptr_array_ref(events), .findings = report_findings_new()};
}

void attempt_clear(Attempt *attempt)
{
    g_ptr_array_unref(attempt->events);
    g_ptr_array_unref(attempt->findings);
    g_free(attempt->reason);
}

void attempt_stop(Attempt *attempt, Verdict verdict, const char *format, ...)
{
    if (attempt->reason && !(attempt->stop == VERDICT_SKIP && verdict == VERDICT_INCONCLUSIVE)) {
        return;
    }
    g_free(attempt->reason);
    va_list arguments;
    va_start(arguments, format);
    attempt->reason = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    attempt->stop = verdict;
}

void attempt_check_link(Attempt *attempt, Link *link)
{
    const char *unsupported = link_take_unsupported(link);
    if (interrupt_requested()) {
        attempt_stop(attempt, VERDICT_INCONCLUSIVE, "the run was interrupted");
    } else if (link_trouble(link)) {
        attempt->met_trouble = true;
        attempt_stop(attempt, VERDICT_INCONCLUSIVE, "%s", link_trouble(link));
    } else if (unsupported && !g_str_equal(unsupported, "ack")) {
        attempt_stop(attempt, VERDICT_SKIP, "the device does not implement the pipe's `%s`",
                     unsupported);
    }
}

bool attempt_is_stopped(const Attempt *attempt)
{
    return attempt->reason || attempt_failure(attempt);
}

ReportFinding *attempt_add_finding(Attempt *attempt, Requirement requirement, const char *message)
{
    for (guint i = 0; i < attempt->findings->len; i++) {
        const ReportFinding *known = g_ptr_array_index(attempt->findings, i);
        if (g_str_equal(known->requirement, requirement.id)) {
            return NULL;
        }
    }
    if (requirement.level == LEVEL_NONE) {
        return NULL;
    }
    ReportFinding *finding = report_finding_new();
    finding->requirement = g_strdup(requirement.id);
    finding->section = g_strdup(requirement.section);
    finding->level = g_strdup(requirement_level_name(requirement.level));
    finding->rule = g_strdup(requirement.rule);
    finding->message = g_strdup(message);
    g_ptr_array_add(attempt->findings, finding);
    return finding;
}

const ReportFinding *attempt_failure(const Attempt *attempt)
{
    for (guint i = 0; i < attempt->findings->len; i++) {
        const ReportFinding *finding = g_ptr_array_index(attempt->findings, i);
        if (g_str_equal(finding->level, requirement_level_name(LEVEL_MUST))) {
            return finding;
        }
    }
    return NULL;
}

Verdict attempt_verdict(const Attempt *attempt)
{
    if (attempt_failure(attempt)) {
        return VERDICT_FAIL;
    }
    if (attempt->reason && attempt->stop == VERDICT_INCONCLUSIVE) {
        return VERDICT_INCONCLUSIVE;
    }
    return attempt->findings->len ? VERDICT_WARN : attempt->reason ? VERDICT_SKIP : VERDICT_PASS;
}

void attempt_report(const Attempt *attempt, ReportCase *report)
{
    report->verdict = attempt_verdict(attempt);
    if (report->verdict == VERDICT_SKIP || report->verdict == VERDICT_INCONCLUSIVE) {
        report->reason = g_strdup(attempt->reason);
    }
    report->duration_us = attempt->duration;
    g_ptr_array_unref(report->findings);
    g_ptr_array_unref(report->events);
    report->findings = g_ptr_array_ref(attempt->findings);
    report->events = g_ptr_array_ref(attempt->events);
}
