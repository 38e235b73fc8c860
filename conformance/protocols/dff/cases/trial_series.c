/* An `originate` step with a count: tens of thousands of packets, judged on their numbers. */
#include "trial_state.h"

/* As many tuples as the device has to hold at once, where it takes one line at a time. */
#define PACKETS_PER_HOLD_TIME 4

/* Asks for `count` packets at once, and rules on the number of each. */
static void play_batch(Trial *trial, Exchange *exchange, guint count)
{
    Bench *bench = trial->bench;
    TestPacket *packet = exchange->state->packet;
    for (guint i = 0; i < count; i++) {
        link_originate(bench->rig.link, &packet->destination_ip, bytes_span(packet->payload));
    }
    for (guint i = 0; i < count && !attempt_is_stopped(&trial->head); i++) {
        g_autoptr(DffObservation) observation = bench_await(bench, packet, NULL, 0);
        exchange->observation = observation;
        exchange->ruling = (DffRuling){0};
        if (!observation) {
            trial_check_link(trial);
            ruling_add(&exchange->ruling, REQ_ENTRY_TRANSMIT,
                       "the device's own packet was dropped");
        } else if (!bench->router.route_over && wire_is_fragment(observation->dff.body)) {
            attempt_stop(&trial->head, VERDICT_SKIP,
                         "the device fragments even the smallest packet, as it may");
        } else if (check_framing(bench, observation, &exchange->ruling)) {
            trial_rule_sequence(trial, observation->dff.packet.header.seq, &exchange->ruling);
        }
        if (observation) {
            bench_settle(bench, observation, true);
        }
        if (!attempt_is_stopped(&trial->head)) {
            trial_add_findings(trial, exchange, NULL);
        }
    }
}

void trial_play_series(Trial *trial, Exchange *exchange)
{
    Bench *bench = trial->bench;
    const DeviceFile *device = bench->rig.device;
    GPtrArray *events = trial->ledger->events;
    guint total = exchange->step->count;
    guint since_expiry = 0;
    bench_note(bench, "the device is asked to send %u packets; only the last are shown", total);
    guint kept = events->len;
    guint64 background = trial->ledger->background;

    for (guint done = 0, count = 0; done < total && !attempt_is_stopped(&trial->head);
         done += count) {
        /* The last few go one by one, so that the frames kept are about the last number. */
        count = total - done > device->link.batch + PACKETS_PER_HOLD_TIME ? device->link.batch : 1;
        if (since_expiry >= PACKETS_PER_HOLD_TIME) {
            link_advance(bench->rig.link, link_now(bench->rig.link) + 2 * device->hold_time);
            since_expiry = 0;
        }
        if (total - done > PACKETS_PER_HOLD_TIME && g_queue_is_empty(&trial->ledger->strays)) {
            g_ptr_array_set_size(events, (gint)kept);
            trial->ledger->background = background;
        }
        play_batch(trial, exchange, count);
        since_expiry += count;
    }
    trial->last_own_seq = (uint16_t)(bench->sequence.next - 1);
    trial->unasked_packets = bench->unasked_packets;
}
