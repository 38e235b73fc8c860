/* Resetting the device, and telling what it keeps in flash from a fault. */
#include "trial_state.h"
#include "wake.h"

/* A counter that is saved in blocks skips to the next block at each start. */
#define LONGEST_SKIP 16384
/* One random start in 256 seems to go on as often as this. */
#define MAX_RESTARTS 4

/* So that a small Processed Set is never full, and one that outlives a reset is empty. */
void trial_let_tuples_expire(Trial *trial)
{
    Bench *bench = trial->bench;
    const DeviceFile *device = bench->rig.device;
    if (link_is_virtual(bench->rig.link) && device->hold_time) {
        link_advance(bench->rig.link, link_now(bench->rig.link) + 2 * device->hold_time);
        bench_await(bench, NULL, NULL, 0);
    }
    link_take_unsupported(bench->rig.link);
}

static void await_power_up(Trial *trial)
{
    Bench *bench = trial->bench;
    sequence_power_up(&bench->sequence);
    bench_note(bench, "the device is reset");
    g_autofree char *problem = NULL;
    if (!link_is_virtual(bench->rig.link) && bench_wake(bench, &problem) != DEVICE_FORWARDS) {
        attempt_stop(&trial->head, VERDICT_INCONCLUSIVE, "after a reset, %s", problem);
    }
}

void trial_reset_device(Trial *trial)
{
    Bench *bench = trial->bench;
    Link *link = bench->rig.link;
    trial_let_tuples_expire(trial);
    bench->sequence = (SequenceJudge){0};
    if (trial->vector->from_power_up) {
        link_power_up(link);
        await_power_up(trial);
    }
    if (trial->vector->from_power_up ? link_is_virtual(link) : link_try_reset(link)) {
        bench->router.may_keep_costs |= bench->router.recosted != 0;
        bench->router.recosted = 0;
    }
}

void trial_restart_device(Trial *trial)
{
    Bench *bench = trial->bench;
    Link *link = bench->rig.link;
    trial->restart.is_due = false;
    trial->restart.count++;
    trial->last_own_seq = VECTOR_ANY;
    bench_await(bench, NULL, NULL, 0);
    bench_note(bench, "the device may have kept that from before, so the case begins again");
    if (link_is_virtual(link)) {
        link_try_reset(link); /* which may be when it saves its counter */
        link_recover(link);
        bench->router.recosted = 0;
        bench->router.may_keep_costs = false;
    } else {
        link_power_up(link);
    }
    bench->sequence = (SequenceJudge){0};
    if (trial->vector->from_power_up) {
        await_power_up(trial);
    }
    bench_await(bench, NULL, NULL, 0);
    link_take_unsupported(link);
}

/*
 * Nothing says that a device is new, since even a command may keep its counter in a file. But one
 * that fails to go on from its last number has lost its counter, and so has started it anew.
 */
void trial_rule_sequence(Trial *trial, uint16_t seq, DffRuling *ruling)
{
    Bench *bench = trial->bench;
    Restart *restart = &trial->restart;
    uint16_t skip = (uint16_t)(seq - restart->first_seq);
    bool may_be_kept = !(restart->suspected & ANSWER_BIT(ANSWER_COUNTER_KEPT)) ||
                       (skip > 0 && skip <= LONGEST_SKIP);
    if (may_be_kept && sequence_starts_elsewhere(&bench->sequence, bench->router.profile, seq)) {
        bench->sequence = (SequenceJudge){0};
        restart->suspected |= ANSWER_BIT(ANSWER_COUNTER_KEPT);
        restart->first_seq = seq;
        restart->is_due = true;
        if (restart->count >= MAX_RESTARTS) {
            attempt_stop(&trial->head, VERDICT_SKIP,
                         "the device's sequence counter outlives every reset, as it may, so its "
                         "first packet is long past");
        }
    }
    sequence_rule(&bench->sequence, bench->router.profile, seq, ruling);
}

void trial_suspect_kept_routes(Trial *trial, const DffRuling *ruling)
{
    DffJudgeRouter *router = &trial->bench->router;
    DffRequirement broken = ruling->breach_count == 1 ? ruling->breaches[0].requirement : REQ_NONE;
    if (broken != REQ_BEST_ROUTE && broken != REQ_ALL_ROUTES && broken != REQ_ORDER) {
        return;
    }
    if (router->may_keep_costs && !router->broken_when_new[broken]) {
        trial->restart.suspected |= ANSWER_BIT(ANSWER_ROUTES_KEPT);
        trial->restart.is_due = true;
    } else {
        router->broken_when_new[broken] = true; /* so further cases need no restart */
    }
}

void trial_note_kept_state(const Trial *trial)
{
    if (trial->head.findings->len == 0) {
        trial->bench->answers |= trial->restart.suspected;
    }
}
