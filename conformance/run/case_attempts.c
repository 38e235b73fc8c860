#include "case_attempts.h"

#include "interrupt.h"

typedef struct {
    guint failures;    /* with no doubt about them */
    guint accusations; /* those of them where the case had the device to itself */
    Trial *failed;
    TrialResult last;
} Tally;

Trial *case_attempts_begin(CaseAttempts *attempts, Bench *bench)
{
    static const guint patience[MAX_ATTEMPTS] = {1, 4, 10};
    Trial *trial = trial_new(bench, attempts->vector, patience[attempts->count]);
    attempts->trials[attempts->count++] = trial;
    return trial;
}

static Tally tally(CaseAttempts *attempts)
{
    Tally sum = {0};
    for (guint i = 0; i < attempts->count; i++) {
        sum.last = trial_result(attempts->trials[i]);
        if (sum.last.verdict == VERDICT_FAIL && !sum.last.doubt) {
            sum.failures++;
            sum.accusations += i > 0 || !attempts->first_overlapped;
            sum.failed = attempts->trials[i];
        }
    }
    return sum;
}

static bool is_proven_failure(const Tally *sum, const Bench *bench)
{
    return sum->failures >= (link_is_virtual(bench->link) ? 1 : 2);
}

bool case_attempts_need_another(CaseAttempts *attempts, const Bench *bench)
{
    if (attempts->count == 0 || attempts->count == MAX_ATTEMPTS || link_is_virtual(bench->link) ||
        interrupt_requested()) {
        return false;
    }
    Tally sum = tally(attempts);
    bool is_open = sum.last.doubt || sum.last.verdict == VERDICT_FAIL || sum.accusations > 0;
    return is_open && !is_proven_failure(&sum, bench);
}

static void overrule(ReportCase *report, char *reason)
{
    report->verdict = VERDICT_INCONCLUSIVE;
    g_free(report->reason);
    report->reason = reason;
    g_ptr_array_unref(report->findings);
    report->findings = report_findings_new();
}

static void settle_verdict(CaseAttempts *attempts, const Bench *bench, ReportCase *report,
                           GPtrArray *other_events)
{
    Tally sum = tally(attempts);
    bool is_proven = is_proven_failure(&sum, bench);
    Trial *shown =
        is_proven || sum.accusations ? sum.failed : attempts->trials[attempts->count - 1];
    trial_report(shown, report);
    if (!is_proven && report->verdict == VERDICT_FAIL && !trial_result(shown).doubt) {
        const ReportFinding *failure = trial_failure(shown);
        overrule(report, g_strdup_printf("a failure that came once could not be repeated (%s: %s)",
                                         failure->requirement, failure->message));
    } else if (!is_proven && sum.last.doubt) {
        overrule(report, g_strdup(sum.last.doubt));
    }
    for (guint i = 0; i < attempts->count; i++) {
        GPtrArray *events = trial_events(attempts->trials[i]);
        gsize count = 0;
        g_autofree gpointer *moved =
            attempts->trials[i] == shown ? NULL : g_ptr_array_steal(events, &count);
        for (gsize j = 0; j < count; j++) {
            ((ReportEvent *)moved[j])->offending = false;
            g_ptr_array_add(other_events, moved[j]);
        }
    }
}

ReportCase *case_attempts_report(CaseAttempts *attempts, const Bench *bench,
                                 GPtrArray *other_events)
{
    const Vector *vector = attempts->vector;
    DffProfile profile = bench->router.profile;
    ReportCase *report = report_case_new();
    report->id = g_strdup(vector->id);
    report->title = g_strdup(vector->title);
    report->file = g_strdup(vector->path);
    report->section = g_strdup(vector_section(vector, profile));
    report->section_title = g_strdup(specification_section_title(profile, report->section));
    for (guint i = 0; i < vector->requirements->len; i++) {
        Requirement requirement =
            requirement_get(g_array_index(vector->requirements, RequirementId, i), profile);
        if (requirement.level != LEVEL_NONE) {
            g_ptr_array_add(report->requirements, g_strdup(requirement.id));
        }
    }
    if (attempts->count) {
        settle_verdict(attempts, bench, report, other_events);
    } else {
        report->verdict = attempts->unplayed;
        report->reason = g_strdup(attempts->reason);
    }
    return report;
}

void case_attempts_clear(CaseAttempts *attempts)
{
    for (guint i = 0; i < attempts->count; i++) {
        trial_free(attempts->trials[i]);
    }
    g_free(attempts->reason);
}
