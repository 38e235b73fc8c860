
/* What a run says of a DFF device beyond its cases: its readings, and whether it is DFF++. */
#include "dff_attempt.h"

void dff_conclude(Attempt *last, const ReportCase *report)
{
    DffAttempt *attempt = (DffAttempt *)last;
    if (vector_is_plus_plus(attempt->vector)) {
        plus_plus_tally_add(&attempt->run->plus_plus, report, &attempt->signs);
    }
}

static void add_readings(DffRun *run)
{
    static const Reading first_hop_limit = {"R14", "8", "The Hop Limit of its own packets"};
    ReadingAnswers answers = run->answers;
    if (run->head.device->format.identifier_head && run->first_hop_limit) {
        answers |= ANSWER_BIT(ANSWER_PAN_IDENTIFIER);
    }
    for (ReadingAnswer answer = ANSWER_NONE + 1; answer < ANSWER_COUNT; answer++) {
        if (answer == ANSWER_DUP_PER_COPY && run->first_hop_limit) {
            g_autofree char *value = g_strdup_printf("%d", run->first_hop_limit);
            harness_note_reading(&run->head, &first_hop_limit, value);
        }
        if (answers & ANSWER_BIT(answer)) {
            harness_note_reading(&run->head, reading_of(answer), reading_answer_text(answer));
        }
    }
}

/*
 * Plays the DFF++ cases of a device that makes no claim, once every other verdict is in. They are
 * listed, as skipped, only where the report would otherwise be empty; or if the device breaks down.
 */
static void survey(Harness *harness, const GPtrArray *vectors)
{
    GPtrArray *cases = harness->report->cases;
    guint counted = cases->len;
    harness->stops_at_failure = true; /* they count for nothing but the reading */
    harness->progress.show = NULL;
    harness_play(harness, vectors);
    for (guint i = cases->len; i-- > counted;) {
        ReportCase *report = g_ptr_array_index(cases, i);
        if (counted && !report->breakdown) {
            g_ptr_array_remove_index(cases, i);
            continue;
        }
        report->verdict = report->breakdown ? VERDICT_INCONCLUSIVE : VERDICT_SKIP;
        g_free(report->reason);
        report->reason = g_strdup(report->breakdown ? report->breakdown : PLUS_PLUS_UNCLAIMED);
        g_ptr_array_set_size(report->findings, 0);
        for (guint j = 0; j < report->events->len; j++) {
            ((ReportEvent *)g_ptr_array_index(report->events, j))->offending = false;
        }
    }
}

void dff_run(Harness *harness, const GPtrArray *vectors)
{
    static const Reading later_packets = {"R18", "11", "Next Hops for a destination's next packet"};
    DffRun *run = (DffRun *)harness;
    g_autoptr(GPtrArray) binding = g_ptr_array_new();
    g_autoptr(GPtrArray) unclaimed = g_ptr_array_new();
    bool has_claim = device_is_held_to(run->head.device, REQ_PLUS_LAST);
    for (guint i = 0; i < vectors->len; i++) {
        DffVector *vector = g_ptr_array_index(vectors, i);
        g_ptr_array_add(has_claim || !vector_is_plus_plus(vector) ? binding : unclaimed, vector);
    }
    harness_play(harness, binding);
    add_readings(run);
    if (unclaimed->len) {
        survey(harness, unclaimed);
    }
    if (run->plus_plus.was_played) {
        g_autofree char *followed = plus_plus_tally_text(&run->plus_plus);
        harness_note_reading(&run->head, &later_packets, followed);
    }
}
