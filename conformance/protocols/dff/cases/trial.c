/* The course of a trial: start, rounds, waits and the closing probe. */
#include "interrupt.h"
#include "plus_plus_claim.h"
#include "trial_state.h"

/* No search lasts longer than a router has neighbours, and a little more. */
#define MAX_REPEATS (2 * DEVICE_MAX_NEIGHBORS)

static guint originator_bits(const Bench *bench, const PacketSpec *spec)
{
    if (spec->source == SOURCE_LONG || spec->source == SOURCE_SHORT) {
        return 8 * (spec->source == SOURCE_LONG ? WIRE_EUI64_SIZE : WIRE_SHORT_SIZE);
    }
    AddressPool pool = bench->pool;
    return 8U * MAX(1, address_pool_originator(&pool, 0).length);
}

static guint count_rounds(const Bench *bench, const DffVector *vector)
{
    guint rounds = 1;
    for (guint i = 0; i < vector->packets->len; i++) {
        const PacketSpec *spec = vector_packet(vector, i);
        guint needed = 1;
        if (spec->difference == DIFFERS_IN_SEQUENCE_BIT) {
            needed = g_bit_storage(dff_sequence_max(bench->router.profile));
        } else if (spec->difference == DIFFERS_IN_ORIGINATOR_BIT) {
            needed = originator_bits(bench, spec);
        } else if (spec->difference == DIFFERS_IN_ORIGINATOR_LENGTH) {
            needed = 2;
        }
        rounds = MAX(rounds, needed);
    }
    return rounds;
}

Trial *trial_new(Bench *bench, const DffVector *vector, guint patience)
{
    Trial *trial = g_new0(Trial, 1);
    trial->bench = bench;
    trial->vector = vector;
    trial->ledger = ledger_new();
    trial->patience = patience;
    trial->rounds = count_rounds(bench, vector);
    trial->packets = g_new0(PacketState, vector->packets->len);
    trial->times = g_new0(StepTimes, vector->steps->len);
    attempt_init(&trial->head, trial->ledger->events);
    trial->last_own_seq = VECTOR_ANY;
    return trial;
}

static void end_round(Trial *trial)
{
    for (guint i = 0; i < trial->vector->packets->len; i++) {
        PacketState *state = &trial->packets[i];
        if (state->unsettled) {
            bench_settle(trial->bench, state->unsettled, true);
            g_clear_pointer(&state->unsettled, observation_free);
        }
    }
    g_clear_pointer(&trial->judge, dff_judge_free);
    g_clear_pointer(&trial->plus_plus, plus_plus_rules_free);
    roles_clear(&trial->roles);
    trial->links_down = 0;
}

void trial_free(Trial *trial)
{
    for (guint i = 0; i < trial->vector->packets->len; i++) {
        g_clear_pointer(&trial->packets[i].unsettled, observation_free);
    }
    end_round(trial);
    ledger_free(trial->ledger);
    attempt_clear(&trial->head);
    g_free(trial->packets);
    g_free(trial->times);
    g_free(trial);
}

static void begin_round(Trial *trial)
{
    trial->judge = dff_judge_new(&trial->bench->router);
    if (vector_is_plus_plus(trial->vector)) {
        trial->plus_plus = plus_plus_rules_new(&trial->bench->router, &trial->signs);
        trial->first_packet = trial->bench->packets->len;
    }
    roles_init(&trial->roles, &trial->bench->pool);
    trial->step = trial->repeats = 0;
    for (guint i = 0; i < trial->vector->packets->len; i++) {
        trial->packets[i] = (PacketState){.first_sender = DFF_HOP_NONE, .chosen = DFF_HOP_NONE};
    }
}

static void start(Trial *trial)
{
    Bench *bench = trial->bench;
    trial->started = true;
    trial_reset_device(trial);
    /* After a reset nothing is remembered, and a case then has the same bytes in any selection. */
    if (link_is_virtual(bench->rig.link) && bench->router.recosted == 0) {
        address_pool_init(&bench->pool, bench->rig.device,
                          g_str_hash(trial->vector->head.id) * 2654435761U);
    }
    /* A word that a case does not need may be one that the device lacks. */
    bench_await(bench, NULL, NULL, 0);
    link_take_unsupported(bench->rig.link);
    trial->gaps = bench->gaps;
    trial->excuses = bench->excuses;
    begin_round(trial);
}

/* How late the tester may be for the step after a wait. A wide tolerance leaves it less room. */
static gint64 wait_slack(const Trial *trial)
{
    const DeviceFile *device = trial->bench->rig.device;
    gint64 room = (device->hold_time - 3 * device->hold_time_tolerance) / 2;
    return link_is_virtual(trial->bench->rig.link)
               ? 0
               : CLAMP(room, device->hold_time / 30, device->hold_time / 6);
}

static gint64 wait_target(const Trial *trial, const DffVectorStep *step)
{
    const DeviceFile *device = trial->bench->rig.device;
    const StepTimes *since = &trial->times[step->since];
    gint64 margin = device->hold_time_tolerance + G_TIME_SPAN_MILLISECOND;
    gint64 before_expiry = since->began + device->hold_time - margin - wait_slack(trial);
    /* A tuple that is renewed then must be sure to outlast one that is not. */
    gint64 telling = since->ended + 2 * margin + wait_slack(trial);
    switch (step->wait) {
    case WAIT_HALF_HOLD_TIME:
        return MAX(since->ended + device->hold_time / 2, MIN(telling, before_expiry));
    case WAIT_BEFORE_EXPIRY:
        return before_expiry;
    case WAIT_CLOCK_WRAP:
        return since->ended + CLOCK_WRAP_TIME;
    default:
        return since->ended + device->hold_time + margin;
    }
}

/* Returns whether the wait is over. */
static bool wait(Trial *trial, const DffVectorStep *step)
{
    Bench *bench = trial->bench;
    Link *link = bench->rig.link;
    bool has_waited = trial->wake_at != 0;
    gint64 target = wait_target(trial, step);
    if (link_is_virtual(link)) {
        link_advance(link, target);
    } else if (link_now(link) < target) {
        trial->wake_at = target;
        return false;
    } else if (has_waited && link_now(link) > target + wait_slack(trial)) {
        trial->head.doubt = "the tester was too late for a step that depends on the hold time";
    }
    trial->wake_at = 0;
    if (bench->router.hold_time_tolerance > bench->router.hold_time / 10) {
        bench->answers |= ANSWER_BIT(ANSWER_COARSE_TIMER);
    }
    bench_note(bench, "%" G_GINT64_FORMAT " ms after step %u",
               (link_now(link) - trial->times[step->since].began) / 1000, step->since + 1);
    return true;
}

static void take_links_down(Trial *trial, const DffVectorStep *step)
{
    Bench *bench = trial->bench;
    HopSet all = G_MAXUINT32 >> (DEVICE_MAX_NEIGHBORS - bench->rig.device->neighbor_count);
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < step->down_count; i++) {
        DffHop hop = roles_resolve(&trial->roles, step->down[i]);
        if (g_str_has_prefix(step->down[i], "all") && hop == DFF_HOP_NONE) {
            HopSet spared = step->down[i][3] ? HOP_BIT(roles_resolve(&trial->roles, "prev")) : 0;
            trial->links_down |= all & ~spared;
        } else if (hop == DFF_HOP_NONE || (hop == roles_resolve(&trial->roles, "prev") &&
                                           !g_str_equal(step->down[i], "prev"))) {
            attempt_stop(&trial->head, VERDICT_SKIP, "no neighbour can play `%s`", step->down[i]);
        } else {
            trial->links_down |= HOP_BIT(hop);
        }
    }
    for (DffHop hop = 0; hop < bench->rig.device->neighbor_count; hop++) {
        if (trial->links_down & HOP_BIT(hop)) {
            g_string_append_printf(names, "%s%s", names->len ? ", " : "",
                                   bench->rig.device->neighbors[hop].name);
        }
    }
    bench_note(bench, "the links to %s are down", names->str);
    if (!link_has_acks(bench->rig.link)) {
        link_cut_off(bench->rig.link, trial->links_down);
        bench_await(bench, NULL, NULL,
                    link_now(bench->rig.link) + bench->rig.device->link.neighbor_cache_time);
    }
}

static void go_on(Trial *trial, ExpectThen then)
{
    trial->repeats = then == THEN_REPEAT ? trial->repeats + 1 : 0;
    if (trial->repeats > MAX_REPEATS) {
        attempt_stop(&trial->head, VERDICT_INCONCLUSIVE,
                     "the device never stops retransmitting: step %u was repeated %d times",
                     trial->step + 1, MAX_REPEATS);
    } else if (then == THEN_SKIP) {
        attempt_stop(&trial->head, VERDICT_SKIP,
                     "what the device chose at step %u is allowed, and rules "
                     "out the rest",
                     trial->step + 1);
    } else if (then != THEN_REPEAT) {
        trial->step = then == THEN_END ? trial->vector->steps->len : trial->step + 1;
    }
}

/* Returns false if the trial has to wait. */
static bool play_next_step(Trial *trial)
{
    const DffVectorStep *step = vector_step(trial->vector, trial->step);
    Link *link = trial->bench->rig.link;
    ExpectThen then = THEN_NEXT;
    trial->ledger->step = trial->step + 1;
    trial->times[trial->step].began = link_now(link);
    if (step->kind == STEP_WAIT && !wait(trial, step)) {
        return false;
    }
    if (step->kind == STEP_LINKS_DOWN) {
        take_links_down(trial, step);
    } else if (step->kind != STEP_WAIT) {
        then = trial_play_step(trial, step);
    }
    trial->times[trial->step].ended = link_now(link);
    if (link_is_virtual(link)) {
        bench_await(trial->bench, NULL, NULL, 0);
    }
    trial_check_link(trial);
    if (!attempt_is_stopped(&trial->head)) {
        go_on(trial, then);
    }
    return true;
}

/* The probe shows that the device is alive, and flushes out whatever it still had to send. */
static void finish(Trial *trial)
{
    Bench *bench = trial->bench;
    end_round(trial);
    link_cut_off(bench->rig.link, 0);
    if (trial->rounds_left_out == trial->rounds) {
        attempt_stop(&trial->head, VERDICT_SKIP,
                     "the device file offers no address for its packets");
    }
    trial_finish_plus_plus(trial);
    trial_note_kept_state(trial);
    if (!link_trouble(bench->rig.link) && !bench->rig.is_in_doubt && !interrupt_requested()) {
        trial_probe(trial, NULL, NULL);
    }
    bench_await(bench, NULL, NULL, 0);
    trial_check_link(trial);
    if (bench->gaps != trial->gaps) {
        trial->head.doubt = bench->doubts.missed_frames;
    }
}

gint64 trial_advance(Trial *trial)
{
    Bench *bench = trial->bench;
    gint64 began = g_get_monotonic_time();
    bench->active = trial->ledger;
    if (!trial->started) {
        start(trial);
    }
    bool waits = false;
    while (!waits && !attempt_is_stopped(&trial->head) && trial->round < trial->rounds) {
        if (trial->restart.is_due) {
            end_round(trial);
            trial_restart_device(trial);
            begin_round(trial);
        } else if (trial->step < trial->vector->steps->len) {
            waits = !play_next_step(trial);
        } else if (++trial->round < trial->rounds) {
            end_round(trial);
            trial_let_tuples_expire(trial);
            begin_round(trial);
        }
    }
    if (!waits) {
        finish(trial);
    }
    link_cut_off(bench->rig.link, 0);
    bench->active = bench->setup;
    trial->head.duration += g_get_monotonic_time() - began;
    return waits ? trial->wake_at : ATTEMPT_OVER;
}

void trial_play(Trial *trial)
{
    for (gint64 wake_at; (wake_at = trial_advance(trial)) != ATTEMPT_OVER;) {
        bench_await(trial->bench, NULL, NULL, wake_at);
        trial_check_link(trial);
    }
}

guint trial_rulings(const Trial *trial)
{
    return trial->rulings;
}
