#include "case_attempts.h"

#include "interrupt.h"

enum {
    ALIKE_TO_AGREE = 3, /* skips or warnings */
    USUAL_FAILURES = 2,
    /* If chance fails a step one time in ten, it gets this far ahead in 1 case of 60,000. */
    LEAD_BEYOND_CHANCE = 5,
};

/* Of the attempts with no doubt about them. */
typedef struct {
    guint failures;
    guint accusations; /* those of them where the case had the device to itself */
    guint passes;
    guint others;
    Attempt *failed; /* with the greatest lead */
    int lead;
    Attempt *unfailed; /* a pass, if there is one */
    Attempt *last;     /* in doubt or not */
} Tally;

Attempt *case_attempts_begin(CaseAttempts *attempts, Harness *harness)
{
    /* Only the third is very patient: those after it are for a vote, and there may be many. */
    static const guint patience[] = {1, 4, 10};
    guint count = attempts->count++;
    attempts->unconfirmed = link_unconfirmed_frames(harness->link);
    Attempt *attempt = attempts->made[count] = attempt_new(
        harness, attempts->vector, count < G_N_ELEMENTS(patience) ? patience[count] : 2);
    for (guint i = 0; i < count; i++) {
        attempt->lateness = MAX(attempt->lateness, attempts->made[i]->lateness);
    }
    return attempt;
}

/* How many attempts failed where this one did, less those that got past it. */
static int lead_of(const CaseAttempts *attempts, const Attempt *failed)
{
    int lead = 0;
    for (guint i = 0; i < attempts->count; i++) {
        const Attempt *other = attempts->made[i];
        if (attempt_failure(other)) {
            lead += (other->progress == failed->progress && !other->doubt) -
                    (other->progress > failed->progress);
        } else {
            lead -= !other->doubt && attempt_verdict(other) != VERDICT_INCONCLUSIVE;
        }
    }
    return lead;
}

static Tally tally(CaseAttempts *attempts)
{
    Tally sum = {.lead = -1, .last = attempts->made[attempts->count - 1]};
    for (guint i = 0; i < attempts->count; i++) {
        attempt_review(attempts->made[i]);
    }
    for (guint i = 0; i < attempts->count; i++) {
        Attempt *attempt = attempts->made[i];
        Verdict verdict = attempt_verdict(attempt);
        if (attempt->doubt) {
            continue;
        }
        if (verdict != VERDICT_FAIL) {
            sum.unfailed = verdict == VERDICT_PASS || !sum.passes ? attempt : sum.unfailed;
            *(verdict == VERDICT_PASS ? &sum.passes : &sum.others) += 1;
            continue;
        }
        sum.failures++;
        sum.accusations += i > 0 || !attempts->first_overlapped;
        int lead = lead_of(attempts, attempt);
        if (!sum.failed || lead >= sum.lead) {
            sum.failed = attempt;
            sum.lead = lead;
        }
    }
    return sum;
}

static bool is_proven_failure(const CaseAttempts *attempts, const Tally *sum,
                              const Harness *harness)
{
    if (harness->pace->attempts == 1) {
        return sum->failures > 0;
    }
    bool needs_vote = attempts->reliability > LINK_IS_UNTRIED ||
                      (attempts->reliability == LINK_IS_UNTRIED && attempts->rests_on_luck);
    return needs_vote ? sum->lead >= LEAD_BEYOND_CHANCE : sum->failures >= USUAL_FAILURES;
}

/* A lost broadcast can pass for a right silence too, and any loss for a choice of the device's. */
static bool is_cleared_by_vote(const CaseAttempts *attempts, const Tally *sum)
{
    return attempts->reliability == LINK_IS_LOSSY && sum->lead < 0 &&
           (sum->passes > attempts->rests_on_luck || sum->others >= ALIKE_TO_AGREE);
}

static bool is_open(const CaseAttempts *attempts, const Tally *sum)
{
    if (attempts->reliability == LINK_IS_LOSSY) {
        return !is_cleared_by_vote(attempts, sum) && (sum->last->doubt || !sum->last->met_trouble);
    }
    bool may_go_on = attempts->count < sum->last->harness->pace->attempts ||
                     (attempts->reliability != LINK_IS_SOUND && sum->passes + sum->others < 2 &&
                      (sum->failures || attempts->reliability == LINK_HAS_LOST));
    return may_go_on && (sum->last->doubt || attempt_failure(sum->last) || sum->accusations > 0);
}

bool case_attempts_need_another(CaseAttempts *attempts, const Harness *harness, bool is_last_turn)
{
    if (attempts->count == 0 || harness->pace->attempts == 1 || interrupt_requested()) {
        return false;
    }
    Tally sum = tally(attempts);
    attempts->rests_on_luck |= link_unconfirmed_frames(harness->link) != attempts->unconfirmed;
    attempts->reliability = MAX(attempts->reliability, link_reliability(harness->link));
    return attempts->count < MAX_ATTEMPTS / (is_last_turn ? 1 : 2) &&
           !is_proven_failure(attempts, &sum, harness) && is_open(attempts, &sum);
}

static void overrule(ReportCase *report, char *reason)
{
    report->verdict = VERDICT_INCONCLUSIVE;
    g_free(report->reason);
    report->reason = reason;
    g_ptr_array_unref(report->findings);
    report->findings = report_findings_new();
}

static void settle_verdict(CaseAttempts *attempts, const Harness *harness, ReportCase *report)
{
    Tally sum = tally(attempts);
    bool is_proven = is_proven_failure(attempts, &sum, harness);
    Attempt *shown = sum.last;
    if (!is_proven && is_cleared_by_vote(attempts, &sum)) {
        shown = sum.unfailed;
    } else if (is_proven || sum.accusations) {
        shown = sum.failed;
    }
    attempt_report(shown, report);
    if (!is_proven && report->verdict == VERDICT_FAIL && !shown->doubt) {
        const ReportFinding *failure = attempt_failure(shown);
        overrule(report, g_strdup_printf("a failure that came once could not be repeated (%s: %s)",
                                         failure->requirement, failure->message));
    } else if (shown->doubt) {
        overrule(report, g_strdup(shown->doubt));
    }
    for (guint i = 0; i < attempts->count; i++) {
        GPtrArray *events = attempts->made[i]->events;
        gsize count = 0;
        g_autofree gpointer *moved =
            attempts->made[i] == shown ? NULL : g_ptr_array_steal(events, &count);
        for (gsize j = 0; j < count; j++) {
            ((ReportEvent *)moved[j])->offending = false;
            g_ptr_array_add(harness->setup->events, moved[j]);
        }
    }
}

ReportCase *case_attempts_report(CaseAttempts *attempts, const Harness *harness)
{
    const Case *vector = attempts->vector;
    const Catalogue *catalogue = protocol_catalogue(vector->protocol, harness->device);
    ReportCase *report = report_case_new();
    report->id = g_strdup(vector->id);
    report->title = g_strdup(vector->title);
    report->file = g_strdup(vector->path);
    report->section = g_strdup(case_section(vector, harness->device));
    report->section_title = g_strdup(catalogue_section_title(catalogue, report->section));
    for (guint i = 0; i < vector->requirements->len; i++) {
        Requirement requirement = catalogue_requirement(catalogue, case_requirement(vector, i));
        if (requirement.level != LEVEL_NONE) {
            g_ptr_array_add(report->requirements, g_strdup(requirement.id));
        }
    }
    if (attempts->count) {
        settle_verdict(attempts, harness, report);
    } else {
        report->verdict = attempts->unplayed;
        report->reason = g_strdup(attempts->reason);
    }
    return report;
}

void case_attempts_clear(CaseAttempts *attempts)
{
    for (guint i = 0; i < attempts->count; i++) {
        attempt_free(attempts->made[i]);
    }
    g_free(attempts->reason);
}
