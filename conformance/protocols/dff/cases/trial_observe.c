/* Waits for the device's answer to an event, or proves that there is none. */
#include "interrupt.h"
#include "trial_state.h"
#include "wake.h"

static bool can_wait(const Trial *trial)
{
    return !link_trouble(trial->bench->rig.link) && !interrupt_requested();
}

/* Each MAC retry of a failed frame puts the end off. */
static Sighting *await_quiet(Trial *trial, const TestPacket *packet, gint64 deadline)
{
    Link *link = trial->bench->rig.link;
    Sighting *sighting = NULL;
    do {
        deadline = MAX(deadline, link_quiet_at(link));
        sighting = bench_await(trial->bench, packet, NULL, deadline);
    } while (!sighting && can_wait(trial) && link_quiet_at(link) > deadline);
    return sighting;
}

bool trial_probe(Trial *trial, const TestPacket *packet, Sighting **sighting)
{
    Bench *bench = trial->bench;
    const TestPacket *probe = bench_send_probe(bench, SOURCE_FRESH);
    gint64 timeout = bench->rig.device->timeout;
    Sighting *seen = bench_await(bench, packet, probe, link_now(bench->rig.link) + timeout);
    if (seen) {
        *sighting = seen;
        return true;
    }
    if (probe && probe->came_out) {
        return true;
    }
    if (!can_wait(trial)) {
        trial_check_link(trial);
    } else if (link_is_virtual(bench->rig.link)) {
        attempt_stop(&trial->attempt, VERDICT_INCONCLUSIVE,
                     "the device did not forward the closing probe, so its silence shows nothing");
    } else {
        bench->rig.is_in_doubt = true;
        attempt_stop(&trial->attempt, VERDICT_INCONCLUSIVE,
                     "timeout: the device did not forward a probe within %" G_GINT64_FORMAT " ms",
                     timeout / 1000);
    }
    return false;
}

/* The time that the device may spend on links that are cut off: each once, and one return more. */
static gint64 unseen_failure_time(const Trial *trial, const JudgeEvent *event)
{
    gint64 attempts = 1;
    for (DffHop hop = 0; hop < DEVICE_MAX_NEIGHBORS; hop++) {
        attempts += (event->unseen_links & HOP_BIT(hop)) != 0;
    }
    return event->unseen_links ? attempts * trial->bench->rig.device->link.failure_time : 0;
}

Sighting *trial_observe(Trial *trial, const Exchange *exchange)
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
    JudgeEvent so_far = exchange->event;
    so_far.latest = began;
    bool is_due = !judge_allows_silence(trial->judge, &so_far);
    Sighting *sighting =
        await_quiet(trial, packet, began + failing * trial->patience + (is_due ? grace : 0));
    if (!sighting && can_wait(trial)) {
        link_finish_hook(link);
        link_cut_off(link, 0);
        if (trial_probe(trial, packet, &sighting) && !sighting) {
            sighting = await_quiet(trial, packet, link_now(link) + grace);
        }
        if (sighting && failing) {
            trial->attempt.doubt =
                "the device took longer to fail a link than `link.failure_time` says";
        }
    }
    if (sighting && exchange->event.kind == DFF_EVENT_RECEIVED && !failing) {
        bench->slowest_answer = MAX(sighting->time - began, bench->slowest_answer * 7 / 8);
    }
    return sighting;
}
