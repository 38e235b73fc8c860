#include "runner.h"

#include "case_attempts.h"
#include "interrupt.h"

#include <string.h>

/* One call of runner_play. */
typedef struct {
    Runner *runner;
    Rig *rig;
    CaseAttempts *cases;
    guint count;
    guint begun;
} Round;

static Phase phase_of(const Rig *rig, const Case *vector)
{
    return link_is_virtual(rig->link) || !rig->kind->phase ? PHASE_CALM : rig->kind->phase(vector);
}

static void add_note(RunReport *report, const char *note)
{
    if (note && !g_ptr_array_find_with_equal_func(report->notes, note, g_str_equal, NULL)) {
        g_ptr_array_add(report->notes, g_strdup(note));
    }
}

static bool has_device(Runner *runner)
{
    Rig *rig = runner->rig;
    if (!runner->down && !interrupt_requested() &&
        (!runner->was_woken || link_trouble(rig->link) || rig->is_in_doubt)) {
        g_autofree char *problem = NULL;
        DeviceState state = rig->kind->wake(rig, &problem);
        runner->was_woken = true;
        if (!interrupt_requested()) {
            add_note(runner->report, problem);
        }
        runner->down = state == DEVICE_IS_DOWN ? g_strconcat("not run: ", problem, NULL) : NULL;
    }
    if (interrupt_requested()) {
        g_free(runner->down);
        runner->down = g_strdup("not run: the run was interrupted");
    }
    return !runner->down;
}

static bool has_failure(const Round *round)
{
    for (guint i = 0; i < round->count; i++) {
        const CaseAttempts *attempts = &round->cases[i];
        if (attempts->count && attempt_failure(attempts->made[attempts->count - 1])) {
            return true;
        }
    }
    return false;
}

/* NULL, with the reason noted, if the case cannot be played. */
static Attempt *begin(Round *round, CaseAttempts *attempts)
{
    Runner *runner = round->runner;
    if (runner->progress) {
        runner->progress(round->begun++, round->count, attempts->vector->id);
    }
    const char *skip_reason = round->rig->kind->skip_reason(round->rig, attempts->vector);
    if (!skip_reason && runner->stops_at_failure && has_failure(round)) {
        skip_reason = "an earlier case has settled it";
    }
    if (!skip_reason && !runner->was_woken && has_device(runner)) { /* waking shows what it lacks */
        skip_reason = round->rig->kind->skip_reason(round->rig, attempts->vector);
    }
    if (skip_reason || !has_device(runner)) {
        attempts->unplayed = skip_reason ? VERDICT_SKIP : VERDICT_INCONCLUSIVE;
        attempts->reason = g_strdup(skip_reason ? skip_reason : runner->down);
        return NULL;
    }
    return case_attempts_begin(attempts, round->rig);
}

static void repeat_while_in_doubt(Runner *runner, CaseAttempts *attempts, bool is_last_turn)
{
    Rig *rig = runner->rig;
    while (case_attempts_need_another(attempts, rig, is_last_turn) && has_device(runner)) {
        rig_play(rig, case_attempts_begin(attempts, rig));
        rig->kind->idle(rig, 0);
    }
}

static void play_in_turn(Round *round, Phase phase)
{
    for (guint i = 0; i < round->count; i++) {
        CaseAttempts *attempts = &round->cases[i];
        bool is_due = phase_of(round->rig, attempts->vector) == phase;
        Attempt *attempt = is_due ? begin(round, attempts) : NULL;
        if (attempt) {
            rig_play(round->rig, attempt);
            repeat_while_in_doubt(round->runner, attempts, false);
        }
    }
}

static void play_overlapped(Round *round)
{
    Rig *rig = round->rig;
    g_autofree gint64 *wake_at = g_new(gint64, round->count);
    for (guint i = 0; i < round->count; i++) {
        CaseAttempts *attempts = &round->cases[i];
        bool is_due = phase_of(rig, attempts->vector) == PHASE_WAITING;
        Attempt *attempt = is_due ? begin(round, attempts) : NULL;
        attempts->first_overlapped = is_due;
        wake_at[i] = attempt ? rig->kind->advance(attempt) : ATTEMPT_OVER;
    }
    for (;;) {
        guint next = round->count;
        for (guint i = 0; i < round->count; i++) {
            if (wake_at[i] != ATTEMPT_OVER &&
                (next == round->count || wake_at[i] < wake_at[next])) {
                next = i;
            }
        }
        if (next == round->count) {
            return;
        }
        rig->kind->idle(rig, wake_at[next]);
        wake_at[next] = rig->kind->advance(round->cases[next].made[0]);
    }
}

static void report_cases(const Round *round)
{
    Rig *rig = round->rig;
    RunReport *report = round->runner->report;
    for (guint i = 0; i < round->count; i++) {
        CaseAttempts *attempts = &round->cases[i];
        ReportCase *settled = case_attempts_report(attempts, rig);
        g_ptr_array_add(report->cases, settled);
        if (attempts->count && rig->kind->conclude) {
            rig->kind->conclude(rig, settled, attempts->made[attempts->count - 1]);
        }
    }
    gsize count = 0;
    g_autofree gpointer *events = g_ptr_array_steal(rig->setup_events, &count);
    for (gsize i = 0; i < count; i++) {
        g_ptr_array_add(report->setup_events, events[i]);
    }
}

void runner_play(Runner *runner, const GPtrArray *cases)
{
    Rig *rig = runner->rig;
    gint64 began = g_get_monotonic_time();
    g_autofree CaseAttempts *attempts = g_new0(CaseAttempts, cases->len);
    Round round = {runner, rig, attempts, cases->len, 0};
    for (guint i = 0; i < cases->len; i++) {
        attempts[i].vector = g_ptr_array_index(cases, i);
    }
    play_in_turn(&round, PHASE_CALM);
    play_in_turn(&round, PHASE_EVENTFUL);
    play_overlapped(&round);

    rig->kind->idle(rig, 0);
    for (guint i = 0; i < cases->len; i++) {
        repeat_while_in_doubt(runner, &attempts[i], true);
    }
    if (rig->kind->explain && !runner->stops_at_failure && has_failure(&round) &&
        has_device(runner)) {
        add_note(runner->report, rig->kind->explain(rig));
    }
    g_autoptr(GPtrArray) habits = g_ptr_array_new_with_free_func(g_free);
    link_describe_habits(rig->link, habits);
    for (guint i = 0; i < habits->len; i++) {
        add_note(runner->report, habits->pdata[i]);
    }
    g_autofree char *left_out = rig_describe_left_out(rig);
    add_note(runner->report, left_out);
    report_cases(&round);
    for (guint i = 0; i < cases->len; i++) {
        case_attempts_clear(&attempts[i], rig);
    }
    runner->report->interrupted = interrupt_requested();
    runner->report->duration_us += g_get_monotonic_time() - began;
}

void runner_clear(Runner *runner)
{
    g_free(runner->down);
}

void run_report_add_reading(RunReport *report, const char *id, const char *place,
                            const char *question, const char *followed)
{
    gint place_in_list = 0; /* in the order of their numbers */
    for (guint i = 0; i < report->readings->len; i++) {
        ReportReading *known = g_ptr_array_index(report->readings, i);
        place_in_list += specification_section_compare(known->id + 1, id + 1) < 0;
        if (!g_str_equal(known->id, id)) {
            continue;
        }
        if (!strstr(known->followed, followed)) {
            g_autofree char *earlier = known->followed;
            known->followed = g_strdup_printf("%s in some cases, %s in others", earlier, followed);
        }
        return;
    }
    ReportReading *added = g_new0(ReportReading, 1);
    *added = (ReportReading){g_strdup(id), g_strdup(place), g_strdup(question), g_strdup(followed)};
    g_ptr_array_insert(report->readings, place_in_list, added);
}
