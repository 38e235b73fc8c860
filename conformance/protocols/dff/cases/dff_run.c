#include "dff_run.h"

#include "runner.h"
#include "trial_state.h"
#include "vector_fit.h"
#include "wake.h"

static const char *skip_reason(const Rig *rig, const Case *vector)
{
    return vector_skip_reason((const DffVector *)vector, (const Bench *)rig);
}

/* While nothing has gone wrong for a packet, no route can have been re-costed. */
static Phase phase(const Case *head)
{
    const DffVector *vector = (const DffVector *)head;
    if (vector_has_step(vector, STEP_WAIT) && !vector->from_power_up) {
        return PHASE_WAITING;
    }
    return vector->steps->len > vector->packets->len ? PHASE_EVENTFUL : PHASE_CALM;
}

static DeviceState wake(Rig *rig, char **problem)
{
    return bench_wake((Bench *)rig, problem);
}

static void idle(Rig *rig, gint64 until)
{
    Bench *bench = (Bench *)rig;
    bench_await(bench, NULL, NULL, until ? until : link_now(rig->link) + bench_grace(bench));
}

static Attempt *begin(Rig *rig, const Case *vector, guint patience)
{
    return &trial_new((Bench *)rig, (const DffVector *)vector, patience)->head;
}

static gint64 advance(Attempt *attempt)
{
    return trial_advance((Trial *)attempt);
}

static void review(Attempt *attempt)
{
    trial_review((Trial *)attempt);
}

static void conclude(Rig *rig, const ReportCase *report, Attempt *last)
{
    const Trial *trial = (const Trial *)last;
    if (vector_is_plus_plus(trial->vector)) {
        plus_plus_tally_add(&((Bench *)rig)->plus_plus, report, &trial->signs);
    }
}

static const char *explain(Rig *rig)
{
    return bench_check_profile((Bench *)rig);
}

static void end(Attempt *attempt)
{
    Trial *trial = (Trial *)attempt;
    bench_forget_packets(trial->bench);
    trial_free(trial);
}

static const RigKind bench_kind = {skip_reason, phase,  wake,     idle,    begin,
                                   advance,     review, conclude, explain, end};

static void add_reading(RunReport *report, const DffReading *reading, const char *followed)
{
    run_report_add_reading(report, reading->id, reading->place, reading->question, followed);
}

static void add_readings(const Bench *bench, RunReport *report)
{
    static const DffReading first_hop_limit = {"R14", "8", "The Hop Limit of its own packets"};
    ReadingAnswers answers = bench->answers;
    if (bench->rig.device->format.identifier_head && bench->first_hop_limit) {
        answers |= ANSWER_BIT(ANSWER_PAN_IDENTIFIER);
    }
    for (ReadingAnswer answer = ANSWER_NONE + 1; answer < ANSWER_COUNT; answer++) {
        if (answer == ANSWER_DUP_PER_COPY && bench->first_hop_limit) {
            g_autofree char *value = g_strdup_printf("%d", bench->first_hop_limit);
            add_reading(report, &first_hop_limit, value);
        }
        if (answers & ANSWER_BIT(answer)) {
            add_reading(report, reading_of(answer), reading_answer_text(answer));
        }
    }
}

/*
 * Plays the DFF++ cases of a device that makes no claim, once every other verdict is in. They are
 * listed, as skipped, only where the report would otherwise be empty.
 */
static void survey(Runner *runner, const GPtrArray *vectors)
{
    GPtrArray *cases = runner->report->cases;
    guint counted = cases->len;
    runner->stops_at_failure = true; /* they count for nothing but the reading */
    runner_play(runner, vectors);
    if (counted) {
        g_ptr_array_set_size(cases, (gint)counted);
    }
    for (guint i = counted; i < cases->len; i++) {
        ReportCase *report = g_ptr_array_index(cases, i);
        report->verdict = VERDICT_SKIP;
        g_free(report->reason);
        report->reason = g_strdup(PLUS_PLUS_UNCLAIMED);
        g_ptr_array_set_size(report->findings, 0);
        for (guint j = 0; j < report->events->len; j++) {
            ((ReportEvent *)g_ptr_array_index(report->events, j))->offending = false;
        }
    }
}

void dff_run(Bench *bench, const GPtrArray *vectors, RunProgress progress, RunReport *report)
{
    static const DffReading later_packets = {"R18", "11",
                                             "Next Hops for a destination's next packet"};
    Runner runner = {.rig = &bench->rig, .report = report, .progress = progress};
    g_autoptr(GPtrArray) binding = g_ptr_array_new();
    g_autoptr(GPtrArray) unclaimed = g_ptr_array_new();
    bench->rig.kind = &bench_kind;
    bool has_claim = device_is_held_to(bench->rig.device, REQ_PLUS_LAST);
    for (guint i = 0; i < vectors->len; i++) {
        DffVector *vector = g_ptr_array_index(vectors, i);
        g_ptr_array_add(has_claim || !vector_is_plus_plus(vector) ? binding : unclaimed, vector);
    }
    runner_play(&runner, binding);
    add_readings(bench, report);
    if (unclaimed->len) {
        survey(&runner, unclaimed);
    }
    if (bench->plus_plus.was_played) {
        g_autofree char *followed = plus_plus_tally_text(&bench->plus_plus);
        add_reading(report, &later_packets, followed);
    }
    runner_clear(&runner);
}
