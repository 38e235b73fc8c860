#include "case_attempts.h"

#include "interrupt.h"

typedef struct {
    guint failures;    /* with no doubt about them */
    guint accusations; /* those of them where the case had the device to itself */
    Attempt *failed;
    const Attempt *last;
} Tally;

Attempt *case_attempts_begin(CaseAttempts *attempts, Rig *rig)
{
    static const guint patience[MAX_ATTEMPTS] = {1, 4, 10};
    Attempt *attempt = rig->kind->begin(rig, attempts->vector, patience[attempts->count]);
    attempts->made[attempts->count++] = attempt;
    return attempt;
}

static Tally tally(CaseAttempts *attempts, const Rig *rig)
{
    Tally sum = {0};
    for (guint i = 0; i < attempts->count; i++) {
        if (rig->kind->review) {
            rig->kind->review(attempts->made[i]);
        }
        sum.last = attempts->made[i];
        if (attempt_failure(sum.last) && !sum.last->doubt) {
            sum.failures++;
            sum.accusations += i > 0 || !attempts->first_overlapped;
            sum.failed = attempts->made[i];
        }
    }
    return sum;
}

static bool is_proven_failure(const Tally *sum, const Rig *rig)
{
    return sum->failures >= (link_is_virtual(rig->link) ? 1 : 2);
}

bool case_attempts_need_another(CaseAttempts *attempts, const Rig *rig)
{
    if (attempts->count == 0 || attempts->count == MAX_ATTEMPTS || link_is_virtual(rig->link) ||
        interrupt_requested()) {
        return false;
    }
    Tally sum = tally(attempts, rig);
    bool is_open = sum.last->doubt || attempt_failure(sum.last) || sum.accusations > 0;
    return is_open && !is_proven_failure(&sum, rig);
}

static void overrule(ReportCase *report, char *reason)
{
    report->verdict = VERDICT_INCONCLUSIVE;
    g_free(report->reason);
    report->reason = reason;
    g_ptr_array_unref(report->findings);
    report->findings = report_findings_new();
}

static void settle_verdict(CaseAttempts *attempts, const Rig *rig, ReportCase *report)
{
    Tally sum = tally(attempts, rig);
    bool is_proven = is_proven_failure(&sum, rig);
    Attempt *shown =
        is_proven || sum.accusations ? sum.failed : attempts->made[attempts->count - 1];
    attempt_report(shown, report);
    if (!is_proven && report->verdict == VERDICT_FAIL && !shown->doubt) {
        const ReportFinding *failure = attempt_failure(shown);
        overrule(report, g_strdup_printf("a failure that came once could not be repeated (%s: %s)",
                                         failure->requirement, failure->message));
    } else if (!is_proven && sum.last->doubt) {
        overrule(report, g_strdup(sum.last->doubt));
    }
    for (guint i = 0; i < attempts->count; i++) {
        GPtrArray *events = attempts->made[i]->events;
        gsize count = 0;
        g_autofree gpointer *moved =
            attempts->made[i] == shown ? NULL : g_ptr_array_steal(events, &count);
        for (gsize j = 0; j < count; j++) {
            ((ReportEvent *)moved[j])->offending = false;
            g_ptr_array_add(rig->setup_events, moved[j]);
        }
    }
}

ReportCase *case_attempts_report(CaseAttempts *attempts, const Rig *rig)
{
    const Case *vector = attempts->vector;
    ReportCase *report = report_case_new();
    report->id = g_strdup(vector->id);
    report->title = g_strdup(vector->title);
    report->file = g_strdup(vector->path);
    report->section = g_strdup(case_section(vector, rig->device));
    report->section_title = g_strdup(vector->protocol->section_title(report->section, rig->device));
    for (guint i = 0; i < vector->requirements->len; i++) {
        Requirement requirement =
            vector->protocol->requirement(case_requirement(vector, i), rig->device);
        if (requirement.level != LEVEL_NONE) {
            g_ptr_array_add(report->requirements, g_strdup(requirement.id));
        }
    }
    if (attempts->count) {
        settle_verdict(attempts, rig, report);
    } else {
        report->verdict = attempts->unplayed;
        report->reason = g_strdup(attempts->reason);
    }
    return report;
}

void case_attempts_clear(CaseAttempts *attempts, const Rig *rig)
{
    for (guint i = 0; i < attempts->count; i++) {
        rig->kind->end(attempts->made[i]);
    }
    g_free(attempts->reason);
}
