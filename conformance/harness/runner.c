/* Runs cases of any protocol against a device, in the order that a live one needs. */
#include "case_attempts.h"
#include "interrupt.h"

#include <string.h>

/* One call of harness_play. */
typedef struct {
    Harness *harness;
    CaseAttempts *cases;
    guint count;
    guint begun;
} Round;

static Phase phase_of(const Harness *harness, const Case *vector)
{
    return !harness->pace->overlaps_waits || !harness->protocol->phase
               ? PHASE_CALM
               : harness->protocol->phase(vector);
}

static void add_note(RunReport *report, const char *note)
{
    if (note && !g_ptr_array_find_with_equal_func(report->notes, note, g_str_equal, NULL)) {
        g_ptr_array_add(report->notes, g_strdup(note));
    }
}

static bool has_device(Harness *harness)
{
    if (!harness->down && !interrupt_requested() &&
        (!harness->was_woken || link_trouble(harness->link) || harness->is_in_doubt)) {
        g_autofree char *problem = NULL;
        DeviceState state = harness_wake(harness, &problem);
        harness->was_woken = true;
        if (!interrupt_requested()) {
            add_note(harness->report, problem);
        }
        harness->down = state == DEVICE_IS_DOWN ? g_strconcat("not run: ", problem, NULL) : NULL;
    }
    if (interrupt_requested()) {
        g_free(harness->down);
        harness->down = g_strdup("not run: the run was interrupted");
    }
    return !harness->down;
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
    Harness *harness = round->harness;
    if (harness->progress) {
        harness->progress(round->begun++, round->count, attempts->vector->id);
    }
    const char *skip_reason = harness->protocol->skip_reason(harness, attempts->vector);
    if (!skip_reason && harness->stops_at_failure && has_failure(round)) {
        skip_reason = "an earlier case has settled it";
    }
    if (!skip_reason && !harness->was_woken &&
        has_device(harness)) { /* waking shows what it lacks */
        skip_reason = harness->protocol->skip_reason(harness, attempts->vector);
    }
    if (skip_reason || !has_device(harness)) {
        attempts->unplayed = skip_reason ? VERDICT_SKIP : VERDICT_INCONCLUSIVE;
        attempts->reason = g_strdup(skip_reason ? skip_reason : harness->down);
        return NULL;
    }
    return case_attempts_begin(attempts, round->harness);
}

static void repeat_while_in_doubt(Harness *harness, CaseAttempts *attempts, bool is_last_turn)
{
    while (case_attempts_need_another(attempts, harness, is_last_turn) && has_device(harness)) {
        attempt_play(case_attempts_begin(attempts, harness));
        harness_listen(harness, harness_now(harness) + harness_grace(harness), NULL);
    }
}

static void play_in_turn(Round *round, Phase phase)
{
    for (guint i = 0; i < round->count; i++) {
        CaseAttempts *attempts = &round->cases[i];
        bool is_due = phase_of(round->harness, attempts->vector) == phase;
        Attempt *attempt = is_due ? begin(round, attempts) : NULL;
        if (attempt) {
            attempt_play(attempt);
            repeat_while_in_doubt(round->harness, attempts, false);
        }
    }
}

static void play_overlapped(Round *round)
{
    Harness *harness = round->harness;
    g_autofree gint64 *wake_at = g_new(gint64, round->count);
    for (guint i = 0; i < round->count; i++) {
        CaseAttempts *attempts = &round->cases[i];
        bool is_due = phase_of(harness, attempts->vector) == PHASE_WAITING;
        Attempt *attempt = is_due ? begin(round, attempts) : NULL;
        attempts->first_overlapped = is_due;
        wake_at[i] = attempt ? attempt_advance(attempt) : 0;
    }
    for (;;) {
        guint next = round->count;
        for (guint i = 0; i < round->count; i++) {
            if (wake_at[i] && (next == round->count || wake_at[i] < wake_at[next])) {
                next = i;
            }
        }
        if (next == round->count) {
            return;
        }
        harness_listen(harness, wake_at[next], NULL);
        wake_at[next] = attempt_advance(round->cases[next].made[0]);
    }
}

static void report_cases(const Round *round)
{
    Harness *harness = round->harness;
    RunReport *report = round->harness->report;
    for (guint i = 0; i < round->count; i++) {
        CaseAttempts *attempts = &round->cases[i];
        ReportCase *settled = case_attempts_report(attempts, harness);
        g_ptr_array_add(report->cases, settled);
        if (attempts->count && harness->protocol->conclude) {
            harness->protocol->conclude(attempts->made[attempts->count - 1], settled);
        }
    }
    gsize count = 0;
    g_autofree gpointer *events = g_ptr_array_steal(harness->setup->events, &count);
    for (gsize i = 0; i < count; i++) {
        g_ptr_array_add(report->setup_events, events[i]);
    }
}

void harness_play(Harness *harness, const GPtrArray *cases)
{
    gint64 began = g_get_monotonic_time();
    g_autofree CaseAttempts *attempts = g_new0(CaseAttempts, cases->len);
    Round round = {harness, attempts, cases->len, 0};
    for (guint i = 0; i < cases->len; i++) {
        attempts[i].vector = g_ptr_array_index(cases, i);
    }
    play_in_turn(&round, PHASE_CALM);
    play_in_turn(&round, PHASE_EVENTFUL);
    play_overlapped(&round);

    harness_listen(harness, harness_now(harness) + harness_grace(harness), NULL);
    for (guint i = 0; i < cases->len; i++) {
        repeat_while_in_doubt(harness, &attempts[i], true);
    }
    if (harness->protocol->explain && !harness->stops_at_failure && has_failure(&round) &&
        has_device(harness)) {
        add_note(harness->report, harness->protocol->explain(harness));
    }
    g_autoptr(GPtrArray) habits = g_ptr_array_new_with_free_func(g_free);
    link_describe_habits(harness->link, habits);
    for (guint i = 0; i < habits->len; i++) {
        add_note(harness->report, habits->pdata[i]);
    }
    guint64 left_out = harness->left_out + link_lines_left_out(harness->link);
    g_autofree char *note = g_strdup_printf("log lines and unrelated frames left out, past the %d "
                                            "that a case keeps: %" G_GUINT64_FORMAT,
                                            MAX_BACKGROUND_EVENTS, left_out);
    add_note(harness->report, left_out ? note : NULL);
    report_cases(&round);
    for (guint i = 0; i < cases->len; i++) {
        case_attempts_clear(&attempts[i]);
    }
    harness->report->interrupted = interrupt_requested();
    harness->report->duration_us += g_get_monotonic_time() - began;
}

void harness_run(Harness *harness, const GPtrArray *cases, RunReport *report)
{
    harness->report = report;
    (harness->protocol->run ? harness->protocol->run : harness_play)(harness, cases);
}

void harness_note_reading(Harness *harness, const Reading *reading, const char *followed)
{
    RunReport *report = harness->report;
    gint place_in_list = 0; /* in the order of their numbers */
    for (guint i = 0; i < report->readings->len; i++) {
        ReportReading *known = g_ptr_array_index(report->readings, i);
        place_in_list += specification_section_compare(known->id + 1, reading->id + 1) < 0;
        if (!g_str_equal(known->id, reading->id)) {
            continue;
        }
        if (!strstr(known->followed, followed)) {
            g_autofree char *earlier = known->followed;
            known->followed = g_strdup_printf("%s in some cases, %s in others", earlier, followed);
        }
        return;
    }
    ReportReading *added = g_new0(ReportReading, 1);
    *added = (ReportReading){g_strdup(reading->id), g_strdup(reading->place),
                             g_strdup(reading->question), g_strdup(followed)};
    g_ptr_array_insert(report->readings, place_in_list, added);
}
