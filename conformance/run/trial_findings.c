/* What a trial has found, and the verdict that follows. */
#include "interrupt.h"
#include "trial_state.h"

void trial_stop(Trial *trial, Verdict verdict, const char *format, ...)
{
    if (trial->reason && !(trial->stop == VERDICT_SKIP && verdict == VERDICT_INCONCLUSIVE)) {
        return;
    }
    g_free(trial->reason);
    va_list arguments;
    va_start(arguments, format);
    trial->reason = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    trial->stop = verdict;
}

static bool is_failure(const ReportFinding *finding)
{
    return g_str_equal(finding->level, requirement_level_name(LEVEL_MUST));
}

const ReportFinding *trial_failure(const Trial *trial)
{
    for (guint i = 0; i < trial->findings->len; i++) {
        if (is_failure(g_ptr_array_index(trial->findings, i))) {
            return g_ptr_array_index(trial->findings, i);
        }
    }
    return NULL;
}

bool trial_is_stopped(const Trial *trial)
{
    return trial->reason || trial_failure(trial);
}

static bool has_finding(const Trial *trial, const char *requirement)
{
    for (guint i = 0; i < trial->findings->len; i++) {
        const ReportFinding *finding = g_ptr_array_index(trial->findings, i);
        if (g_str_equal(finding->requirement, requirement)) {
            return true;
        }
    }
    return false;
}

static char *describe_actual(const Trial *trial, const Exchange *exchange)
{
    const Sighting *sighting = exchange->sighting;
    if (!sighting) {
        return g_strdup(link_is_virtual(trial->bench->link)
                            ? "nothing"
                            : "nothing, though a later probe came out");
    }
    if (!sighting->event || !sighting->event->to) {
        return g_strdup("delivered");
    }
    return g_strdup_printf("to %s: %s", sighting->event->to, sighting->event->summary);
}

void trial_add_findings(Trial *trial, const Exchange *exchange, GPtrArray *acceptable)
{
    const Sighting *sighting = exchange->sighting;
    for (guint i = 0; i < exchange->ruling.breach_count; i++) {
        const Breach *breach = &exchange->ruling.breaches[i];
        Requirement requirement =
            requirement_get(breach->requirement, trial->bench->router.profile);
        if (requirement.level == LEVEL_NONE || has_finding(trial, requirement.id)) {
            continue;
        }
        ReportFinding *finding = report_finding_new();
        finding->requirement = g_strdup(requirement.id);
        finding->section = g_strdup(requirement.section);
        finding->level = g_strdup(requirement_level_name(requirement.level));
        finding->rule = g_strdup(requirement.rule);
        finding->message = g_strdup(breach->message);
        finding->step = (guint)(exchange->step - vector_step(trial->vector, 0)) + 1;
        finding->line = exchange->step->line;
        finding->actual = describe_actual(trial, exchange);
        for (guint j = 0; acceptable && j < acceptable->len; j++) {
            g_ptr_array_add(finding->acceptable, g_strdup(g_ptr_array_index(acceptable, j)));
        }
        g_ptr_array_add(trial->findings, finding);

        ReportEvent *event = sighting ? sighting->event : bench_note(trial->bench, "nothing comes");
        if (event) {
            event->offending = true;
        }
        trial->is_excused |=
            (sighting ? sighting->excuses : trial->bench->excuses) != trial->excuses;
    }
}

const PacketState *trial_state_of(const Trial *trial, const TestPacket *packet)
{
    for (guint i = 0; i < trial->vector->packets->len; i++) {
        if (trial->packets[i].packet == packet) {
            return &trial->packets[i];
        }
    }
    return NULL;
}

static void weigh_stray(Trial *trial, Sighting *stray)
{
    const PacketState *state = trial_state_of(trial, stray->packet);
    if (state && state->was_silent && !link_is_virtual(trial->bench->link)) {
        trial->doubt = "a frame came late, after the tester had taken the device for silent";
        return;
    }
    if (trial_is_stopped(trial)) {
        return;
    }
    guint step = stray->event ? MAX(stray->event->step, 1) - 1 : 0;
    Exchange exchange = {.step = vector_step(trial->vector, step), .sighting = stray};
    if (state && state->unsettled && exchange.step->kind == STEP_WAIT) {
        trial_stop(trial, VERDICT_SKIP, "the device takes a late ACK for a lost one, as it may");
        return;
    }
    if (stray->kind == SIGHTING_OUTSIDE && stray->dff.has_header) {
        check_outside(trial->bench, stray, &exchange.ruling);
    } else if (stray->packet->spec.payload == PAYLOAD_OVER_MTU) {
        ruling_add(&exchange.ruling, REQ_MTU_DISCARD, "a packet that is too big was sent on");
    } else {
        ruling_add(&exchange.ruling,
                   stray->packet->spec.target == TARGET_DEVICE ? REQ_DELIVER : REQ_PROCESSING,
                   "the packet was %s with no event to call for it",
                   stray->kind == SIGHTING_DELIVERY ? "delivered" : "sent again");
    }
    g_autoptr(GPtrArray) acceptable = g_ptr_array_new();
    g_ptr_array_add(acceptable, (gpointer) "nothing more");
    trial_add_findings(trial, &exchange, acceptable);
}

static void weigh_strays(Trial *trial)
{
    while (!g_queue_is_empty(&trial->ledger->strays)) {
        g_autoptr(Sighting) stray = g_queue_pop_head(&trial->ledger->strays);
        weigh_stray(trial, stray);
    }
}

void trial_check_link(Trial *trial)
{
    Link *link = trial->bench->link;
    const char *unsupported = link_take_unsupported(link);
    weigh_strays(trial);
    if (interrupt_requested()) {
        trial_stop(trial, VERDICT_INCONCLUSIVE, "the run was interrupted");
    } else if (link_trouble(link)) {
        trial_stop(trial, VERDICT_INCONCLUSIVE, "%s", link_trouble(link));
    } else if (unsupported && !g_str_equal(unsupported, "ack")) {
        trial_stop(trial, VERDICT_SKIP, "the device does not implement the pipe's `%s`",
                   unsupported);
    }
}

TrialResult trial_result(Trial *trial)
{
    weigh_strays(trial);
    TrialResult result = {VERDICT_PASS, trial->doubt};
    if (trial_failure(trial)) {
        result.verdict = VERDICT_FAIL;
        if (!result.doubt && trial->is_excused) {
            result.doubt = trial->bench->doubts.missed_by_device;
        }
    } else if (trial->reason && trial->stop == VERDICT_INCONCLUSIVE) {
        result.verdict = VERDICT_INCONCLUSIVE;
    } else if (trial->findings->len) {
        result.verdict = VERDICT_WARN;
    } else if (trial->reason) {
        result.verdict = VERDICT_SKIP;
    }
    return result;
}

void trial_report(Trial *trial, ReportCase *report)
{
    report->verdict = trial_result(trial).verdict;
    if (report->verdict == VERDICT_SKIP || report->verdict == VERDICT_INCONCLUSIVE) {
        report->reason = g_strdup(trial->reason);
    }
    report->duration_us = trial->duration;
    g_ptr_array_unref(report->findings);
    g_ptr_array_unref(report->events);
    report->findings = g_ptr_array_ref(trial->findings);
    report->events = g_ptr_array_ref(trial->ledger->events);
}
