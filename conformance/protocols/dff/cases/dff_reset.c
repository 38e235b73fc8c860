/* Resetting the device, and telling what it keeps in flash from a fault. */
#include "dff_attempt.h"

/* A counter that is saved in blocks skips to the next block at each start. */
#define LONGEST_SKIP 16384
/* One random start in 256 seems to go on as often as this. */
#define MAX_RESTARTS 4

/* So that a small Processed Set is never full, and one that outlives a reset is empty. */
void dff_let_tuples_expire(DffAttempt *attempt)
{
    Harness *harness = &attempt->run->head;
    if (attempt->run->router.hold_time) {
        harness_jump(harness, harness_now(harness) + 2 * attempt->run->router.hold_time);
        harness_listen(harness, 0, NULL);
    }
    link_take_unsupported(harness->link);
    load_await_room(harness, false);
}

/* Returns whether the device is known to have been through it. */
static bool power_up(DffAttempt *attempt, bool from_scratch)
{
    DffRun *run = attempt->run;
    harness_listen(&run->head, 0, NULL);
    run->sequence = (SequenceJudge){0};
    if (attempt->vector->from_power_up) {
        sequence_power_up(&run->sequence);
        harness_note(&run->head, "the device is reset");
    }
    return attempt_power_up(&attempt->head, from_scratch);
}

void dff_reset_device(DffAttempt *attempt)
{
    DffRun *run = attempt->run;
    dff_let_tuples_expire(attempt);
    run->sequence = (SequenceJudge){0};
    if (attempt->vector->from_power_up) {
        attempt->head.is_fresh = power_up(attempt, false);
    } else {
        attempt_reset_device(&attempt->head);
    }
    if (attempt->head.is_fresh) {
        run->router.may_keep_costs |= run->router.recosted != 0;
        run->router.recosted = 0;
    }
}

void dff_restart_device(DffAttempt *attempt)
{
    DffRun *run = attempt->run;
    attempt->restart.is_due = false;
    attempt->restart.count++;
    attempt->last_own_seq = VECTOR_ANY;
    harness_listen(&run->head, 0, NULL);
    harness_note(&run->head, "the device may have kept that from before, so the case begins again");
    /* It may give the numbers of its earlier packets to new ones. */
    for (guint i = 0; i < run->packets->len; i++) {
        TestPacket *packet = run->packets->pdata[i];
        packet->has_identity &=
            packet->owner != &attempt->head || packet->spec.birth == STEP_RECEIVE;
    }
    if (power_up(attempt, true)) {
        run->router.recosted = 0;
        run->router.may_keep_costs = false;
    }
    harness_listen(&run->head, 0, NULL);
    link_take_unsupported(run->head.link);
}

/*
 * Nothing says that a device is new, since even a command may keep its counter in a file. But one
 * that fails to go on from its last number has lost its counter, and so has started it anew.
 */
void dff_rule_sequence(DffAttempt *attempt, uint16_t seq, DffRuling *ruling)
{
    DffRun *run = attempt->run;
    Restart *restart = &attempt->restart;
    uint16_t skip = (uint16_t)(seq - restart->first_seq);
    bool may_be_kept = !(restart->suspected & ANSWER_BIT(ANSWER_COUNTER_KEPT)) ||
                       (skip > 0 && skip <= LONGEST_SKIP);
    if (may_be_kept && sequence_starts_elsewhere(&run->sequence, run->router.profile, seq)) {
        run->sequence = (SequenceJudge){0};
        restart->suspected |= ANSWER_BIT(ANSWER_COUNTER_KEPT);
        restart->first_seq = seq;
        restart->is_due = true;
        if (restart->count >= MAX_RESTARTS) {
            attempt_stop(&attempt->head, VERDICT_SKIP,
                         "the device's sequence counter outlives every reset, as it may, so its "
                         "first packet is long past");
        }
    }
    sequence_rule(&run->sequence, run->router.profile, seq, ruling);
}

void dff_suspect_kept_routes(DffAttempt *attempt, const DffRuling *ruling)
{
    DffJudgeRouter *router = &attempt->run->router;
    DffRequirement broken = ruling_route_rule(ruling);
    if (broken == REQ_NONE) {
        return;
    }
    if (router->may_keep_costs && !router->broken_when_new[broken]) {
        attempt->restart.suspected |= ANSWER_BIT(ANSWER_ROUTES_KEPT);
        attempt->restart.is_due = true;
    } else {
        router->broken_when_new[broken] = true; /* so further cases need no restart */
    }
}

void dff_note_kept_state(const DffAttempt *attempt)
{
    if (attempt->head.findings->len == 0) {
        attempt->run->answers |= attempt->restart.suspected;
    }
}
