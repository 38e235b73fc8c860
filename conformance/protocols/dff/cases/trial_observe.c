/* Waits for the device's answer to an event, or proves that there is none. */
#include "interrupt.h"
#include "trial_state.h"
#include "wake.h"

static bool can_wait(const Trial *trial)
{
    return !link_trouble(trial->bench->rig.link) && !interrupt_requested();
}

/* Each MAC retry of a failed frame puts the end off. */
static DffObservation *await_quiet(Trial *trial, const TestPacket *packet, gint64 deadline)
{
    Link *link = trial->bench->rig.link;
    DffObservation *observation = NULL;
    do {
        deadline = MAX(deadline, link_quiet_at(link));
        observation = bench_await(trial->bench, packet, NULL, deadline);
    } while (!observation && can_wait(trial) && link_quiet_at(link) > deadline);
    return observation;
}

bool trial_probe(Trial *trial, const TestPacket *packet, DffObservation **observation)
{
    Bench *bench = trial->bench;
    const TestPacket *probe = bench_send_probe(bench, SOURCE_FRESH);
    gint64 timeout = bench->rig.device->timeout;
    DffObservation *seen = bench_await(bench, packet, probe, link_now(bench->rig.link) + timeout);
    if (seen) {
        *observation = seen;
        return true;
    }
    if (probe && probe->came_out) {
        return true;
    }
    if (!can_wait(trial)) {
        trial_check_link(trial);
    } else if (link_is_virtual(bench->rig.link)) {
        attempt_stop(&trial->head, VERDICT_INCONCLUSIVE,
                     "the device did not forward the closing probe, so its silence shows nothing");
    } else {
        bench->rig.is_in_doubt = true;
        attempt_stop(&trial->head, VERDICT_INCONCLUSIVE,
                     "timeout: the device did not forward a probe within %" G_GINT64_FORMAT " ms",
                     timeout / 1000);
    }
    return false;
}

/* The time that the device may spend on links that are cut off: each once, and one return more. */
static gint64 unseen_failure_time(const Trial *trial, const DffJudgeEvent *event)
{
    gint64 attempts = 1;
    for (DffHop hop = 0; hop < DEVICE_MAX_NEIGHBORS; hop++) {
        attempts += (event->unseen_links & HOP_BIT(hop)) != 0;
    }
    return event->unseen_links ? attempts * trial->bench->rig.device->link.failure_time : 0;
}

DffObservation *trial_observe(Trial *trial, const Exchange *exchange)
{
    Bench *bench = trial->bench;
    Link *link = bench->rig.link;
    const TestPacket *packet = exchange->state->packet;
    if (link_is_virtual(link)) {
        return bench_await(bench, packet, NULL, 0);
    }

    gint64 began = link_now(link);
    gint64 grace = bench_grace(bench) * trial->patience;
    gint64 failing = unseen_failure_time(trial, &exchange->event);
    DffJudgeEvent so_far = exchange->event;
    so_far.latest = began;
    bool is_due = !dff_judge_allows_silence(trial->judge, &so_far);
    DffObservation *observation =
        await_quiet(trial, packet, began + failing * trial->patience + (is_due ? grace : 0));
    if (!observation && can_wait(trial)) {
        link_finish_hook(link);
        link_cut_off(link, 0);
        if (trial_probe(trial, packet, &observation) && !observation) {
            observation = await_quiet(trial, packet, link_now(link) + grace);
        }
        if (observation && failing) {
            trial->head.doubt =
                "the device took longer to fail a link than `link.failure_time` says";
        }
    }
    if (observation && exchange->event.kind == DFF_EVENT_RECEIVED && !failing) {
        bench->slowest_answer = MAX(observation->time - began, bench->slowest_answer * 7 / 8);
    }
    return observation;
}
