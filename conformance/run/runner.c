#include "runner.h"

#include "case_attempts.h"
#include "interrupt.h"
#include "plus_plus_claim.h"
#include "vector_fit.h"
#include "wake.h"

typedef struct {
    Bench *bench;
    RunReport *report;
    RunProgress progress;
    CaseAttempts *cases;
    guint count;
    guint begun;
    bool is_survey; /* its cases count for nothing but the reading, so one failure is enough */
    PlusPlusTally plus_plus;
    bool was_woken;
    char *down; /* why no further case can be played, or NULL */
} Runner;

/* The order in which a live device gets the cases. */
typedef enum {
    PHASE_CALM, /* nothing goes wrong for a packet, so no route has been re-costed yet */
    PHASE_EVENTFUL,
    PHASE_WAITING, /* these overlap, since each spends its time waiting for a tuple to expire */
    PHASE_COUNT,
} Phase;

static Phase phase_of(const Runner *runner, const Vector *vector)
{
    if (link_is_virtual(runner->bench->link)) {
        return PHASE_CALM;
    }
    if (vector_has_step(vector, STEP_WAIT) && !vector->from_power_up) {
        return PHASE_WAITING;
    }
    return vector->steps->len > vector->packets->len ? PHASE_EVENTFUL : PHASE_CALM;
}

static void add_note(RunReport *report, const char *note)
{
    if (note && !g_ptr_array_find_with_equal_func(report->notes, note, g_str_equal, NULL)) {
        g_ptr_array_add(report->notes, g_strdup(note));
    }
}

static bool has_device(Runner *runner)
{
    Bench *bench = runner->bench;
    if (!runner->down && !interrupt_requested() &&
        (!runner->was_woken || link_trouble(bench->link) || bench->is_in_doubt)) {
        g_autofree char *problem = NULL;
        DeviceState state = bench_wake(bench, &problem);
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

static bool has_failure(const Runner *runner)
{
    for (guint i = 0; i < runner->count; i++) {
        const CaseAttempts *attempts = &runner->cases[i];
        if (attempts->count && trial_failure(attempts->trials[attempts->count - 1])) {
            return true;
        }
    }
    return false;
}

/* NULL, with the reason noted, if the case cannot be played. */
static Trial *begin(Runner *runner, CaseAttempts *attempts)
{
    if (runner->progress) {
        runner->progress(runner->begun++, runner->count, attempts->vector->id);
    }
    const char *misfit = vector_misfit(attempts->vector, runner->bench);
    if (!misfit && runner->is_survey && has_failure(runner)) {
        misfit = "an earlier case has settled it";
    }
    if (misfit || !has_device(runner)) {
        attempts->unplayed = misfit ? VERDICT_SKIP : VERDICT_INCONCLUSIVE;
        attempts->reason = g_strdup(misfit ? misfit : runner->down);
        return NULL;
    }
    return case_attempts_begin(attempts, runner->bench);
}

static void await_late_frames(Bench *bench)
{
    bench_await(bench, NULL, NULL, link_now(bench->link) + bench_grace(bench));
}

static void repeat_while_in_doubt(Runner *runner, CaseAttempts *attempts)
{
    while (case_attempts_need_another(attempts, runner->bench) && has_device(runner)) {
        trial_play(case_attempts_begin(attempts, runner->bench));
        await_late_frames(runner->bench);
    }
}

static void play_in_turn(Runner *runner, Phase phase)
{
    for (guint i = 0; i < runner->count; i++) {
        CaseAttempts *attempts = &runner->cases[i];
        Trial *trial = phase_of(runner, attempts->vector) == phase ? begin(runner, attempts) : NULL;
        if (trial) {
            trial_play(trial);
            repeat_while_in_doubt(runner, attempts);
        }
    }
}

static void play_overlapped(Runner *runner)
{
    g_autofree gint64 *wake_at = g_new(gint64, runner->count);
    for (guint i = 0; i < runner->count; i++) {
        CaseAttempts *attempts = &runner->cases[i];
        bool is_due = phase_of(runner, attempts->vector) == PHASE_WAITING;
        Trial *trial = is_due ? begin(runner, attempts) : NULL;
        attempts->first_overlapped = is_due;
        wake_at[i] = trial ? trial_advance(trial) : TRIAL_OVER;
    }
    for (;;) {
        guint next = runner->count;
        for (guint i = 0; i < runner->count; i++) {
            if (wake_at[i] != TRIAL_OVER && (next == runner->count || wake_at[i] < wake_at[next])) {
                next = i;
            }
        }
        if (next == runner->count) {
            return;
        }
        bench_await(runner->bench, NULL, NULL, wake_at[next]);
        wake_at[next] = trial_advance(runner->cases[next].trials[0]);
    }
}

static void add_reading(RunReport *report, const Reading *reading, const char *followed)
{
    ReportReading *last = report->readings->len
                              ? g_ptr_array_index(report->readings, report->readings->len - 1)
                              : NULL;
    if (last && g_str_equal(last->id, reading->id)) {
        g_autofree char *earlier = last->followed;
        last->followed = g_strdup_printf("%s in some cases, %s in others", earlier, followed);
        return;
    }
    ReportReading *added = g_new0(ReportReading, 1);
    *added = (ReportReading){g_strdup(reading->id), g_strdup(reading->place),
                             g_strdup(reading->question), g_strdup(followed)};
    g_ptr_array_add(report->readings, added);
}

static void add_readings(const Bench *bench, RunReport *report)
{
    static const Reading first_hop_limit = {"R14", "8", "The Hop Limit of its own packets"};
    for (ReadingAnswer answer = ANSWER_NONE + 1; answer < ANSWER_COUNT; answer++) {
        if (answer == ANSWER_DUP_PER_COPY && bench->first_hop_limit) {
            g_autofree char *value = g_strdup_printf("%d", bench->first_hop_limit);
            add_reading(report, &first_hop_limit, value);
        }
        if (bench->answers & ANSWER_BIT(answer)) {
            add_reading(report, reading_of(answer), reading_answer_text(answer));
        }
    }
}

/* Adds a ReportCase to `reports` for each vector. */
static void play_cases(Runner *runner, const GPtrArray *vectors, GPtrArray *reports)
{
    Bench *bench = runner->bench;
    runner->count = vectors->len;
    runner->begun = 0;
    runner->cases = g_new0(CaseAttempts, vectors->len);
    for (guint i = 0; i < vectors->len; i++) {
        runner->cases[i].vector = g_ptr_array_index(vectors, i);
    }
    play_in_turn(runner, PHASE_CALM);
    play_in_turn(runner, PHASE_EVENTFUL);
    play_overlapped(runner);

    await_late_frames(bench);
    for (guint i = 0; i < vectors->len; i++) {
        repeat_while_in_doubt(runner, &runner->cases[i]);
    }
    if (!runner->is_survey && has_failure(runner) && has_device(runner)) {
        add_note(runner->report, bench_check_profile(bench));
    }
    for (guint i = 0; i < vectors->len; i++) {
        CaseAttempts *attempts = &runner->cases[i];
        ReportCase *report = case_attempts_report(attempts, bench, bench->setup->events);
        g_ptr_array_add(reports, report);
        if (attempts->count && vector_is_plus_plus(attempts->vector)) {
            plus_plus_tally_add(&runner->plus_plus, report,
                                trial_plus_plus_signs(attempts->trials[attempts->count - 1]));
        }
    }
    g_ptr_array_extend_and_steal(runner->report->setup_events, bench->setup->events);
    bench->setup->events = report_events_new();
    bench_forget_packets(bench);
    for (guint i = 0; i < vectors->len; i++) {
        case_attempts_clear(&runner->cases[i]);
    }
    g_clear_pointer(&runner->cases, g_free);
}

/*
 * Plays the DFF++ cases of a device that makes no claim, once every other verdict is in. They are
 * listed, as skipped, only where the report would otherwise be empty.
 */
static void survey(Runner *runner, const GPtrArray *vectors)
{
    GPtrArray *cases = runner->report->cases;
    guint counted = cases->len;
    runner->is_survey = true;
    play_cases(runner, vectors, cases);
    if (counted) {
        g_ptr_array_set_size(cases, (gint)counted);
    }
    for (guint i = counted; i < cases->len; i++) {
        ReportCase *report = g_ptr_array_index(cases, i);
        report->verdict = VERDICT_SKIP;
        g_free(report->reason);
        report->reason = g_strdup("needs a claim of DFF++: `next_hop_policy` in the device file");
        g_ptr_array_set_size(report->findings, 0);
        for (guint j = 0; j < report->events->len; j++) {
            ((ReportEvent *)g_ptr_array_index(report->events, j))->offending = false;
        }
    }
}

void runner_run(Bench *bench, const GPtrArray *vectors, RunProgress progress, RunReport *report)
{
    static const Reading later_packets = {"R18", "11", "Next Hops for a destination's next packet"};
    Runner runner = {.bench = bench, .report = report, .progress = progress};
    gint64 began = g_get_monotonic_time();
    g_autoptr(GPtrArray) binding = g_ptr_array_new();
    g_autoptr(GPtrArray) unclaimed = g_ptr_array_new();
    bool has_claim = device_is_held_to(bench->device, REQ_PLUS_LAST);
    for (guint i = 0; i < vectors->len; i++) {
        Vector *vector = g_ptr_array_index(vectors, i);
        g_ptr_array_add(has_claim || !vector_is_plus_plus(vector) ? binding : unclaimed, vector);
    }
    play_cases(&runner, binding, report->cases);
    add_readings(bench, report);
    if (unclaimed->len) {
        survey(&runner, unclaimed);
    }
    if (runner.plus_plus.was_played) {
        g_autofree char *followed = plus_plus_tally_text(&runner.plus_plus);
        add_reading(report, &later_packets, followed);
    }
    report->interrupted = interrupt_requested();
    report->duration_us = g_get_monotonic_time() - began;
    g_free(runner.down);
}

RunReport *run_report_for(const DeviceFile *device)
{
    DffProfile profile = device->format.profile;
    RunReport *report = run_report_new();
    report->tool_version = g_strdup(DFFDRILL_VERSION);
    report->device = g_strdup(device->name);
    report->specification = g_strdup(specification_name(profile));
    report->mode = g_strdup(device_mode_names[device->format.mode]);
    report->profile = g_strdup(device_profile_names[profile]);
    report->link = g_strdup(device_link_names[device->link.type]);
    for (RequirementId id = REQ_NONE + 1; id < REQ_COUNT; id++) {
        if (requirement_applies(id, profile, device->format.mode == WIRE_ROUTE_OVER) &&
            device_is_held_to(device, id)) {
            Requirement requirement = requirement_get(id, profile);
            ReportRequirement *entry = g_new0(ReportRequirement, 1);
            *entry =
                (ReportRequirement){g_strdup(requirement.id), g_strdup(requirement.section),
                                    g_strdup(requirement_level_name(requirement.level)),
                                    g_strdup(requirement.rule), g_strdup(requirement.unobservable)};
            g_ptr_array_add(report->requirements, entry);
        }
    }
    return report;
}
