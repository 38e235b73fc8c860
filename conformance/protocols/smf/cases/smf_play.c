/* Plays a vector's steps. */
#include "smf_attempt.h"

#define MS G_TIME_SPAN_MILLISECOND

static gint64 now(const SmfAttempt *attempt)
{
    return harness_now(attempt->head.harness);
}

static bool has_all(Attempt *head)
{
    return attempt_is_over(head) || !smf_judge_is_waiting(((SmfAttempt *)head)->judge);
}

/* The last transmission, as a neighbour would relay it. False if none would. */
static bool write_echo(const SmfAttempt *attempt, WireBuffer *out)
{
    SmfPacket packet;
    if (!attempt->last_transmitted) {
        return false;
    }
    wire_put_span(out, bytes_span(attempt->last_transmitted));
    if (!smf_packet_read((SmfSpan){out->data, out->length}, SMF_OPTION_TYPE, &packet) ||
        packet.hop_limit <= 1) {
        return false;
    }
    smf_packet_set_hop_limit(out->data, packet.hop_limit - 1);
    return true;
}

/* False if the step cannot be played. */
static bool act(SmfAttempt *attempt, const SmfScene *scene)
{
    DffTime time = (DffTime)(now(attempt) / MS);
    WireBuffer octets;
    wire_buffer_clear(&octets);
    if (scene->kind == SMF_SCENE_SEND) {
        smf_write_payload(&attempt->roles, &scene->plan, &octets);
        smf_judge_originate(attempt->judge, (SmfSpan){octets.data, octets.length}, time);
        attempt_rely_on(&attempt->head, AID_SEND_HOOK);
        smf_originate(attempt->head.harness, wire_buffer_span(&octets));
        return true;
    }
    if (scene->kind == SMF_SCENE_PACKET) {
        smf_write_packet(attempt->device, &attempt->roles, &scene->plan, &octets);
    } else if (!write_echo(attempt, &octets)) {
        return false;
    }
    SmfSender sender = smf_sender_in_role(attempt->device, scene->from);
    if (!smf_judge_arrive(attempt->judge, (SmfSpan){octets.data, octets.length}, &sender, time)) {
        g_return_val_if_reached(false);
    }
    for (int copy = 0; copy <= scene->comes_twice; copy++) {
        smf_inject(attempt->head.harness, &sender.mac, wire_buffer_span(&octets), scene->padding);
    }
    return true;
}

/*
 * A device that forwards only the other version of IP must not pass by silence. To show that it
 * has left out what it owes, though, any packet will do.
 */
static void choose_probe(SmfAttempt *attempt)
{
    attempt->run->probe_version = smf_judge_is_waiting(attempt->judge) ? 0 : attempt->roles.version;
}

/* Each probe takes an entry in the device's cache. In a small one, a later step's must do. */
static bool spares_probe(const SmfAttempt *attempt)
{
    guint next = attempt->next_scene + 1;
    return attempt->head.harness->load.limit && next < attempt->vector->scenes->len &&
           smf_scene_at(attempt->vector, next)->kind == SMF_SCENE_PACKET;
}

/* Waits for what is owed, and then for as long as it takes to show that nothing else is coming. */
static void hear_out(SmfAttempt *attempt)
{
    Harness *harness = attempt->head.harness;
    gint64 due = now(attempt) + smf_max_delay(harness);
    bool was_owed = smf_judge_is_waiting(attempt->judge);
    harness_listen(harness, due, attempt_is_over);
    harness_listen(harness, due + attempt->device->timeout, has_all);
    if (was_owed && !smf_judge_is_waiting(attempt->judge) && spares_probe(attempt)) {
        harness_listen(harness, now(attempt) + harness_grace(harness), attempt_is_over);
        return;
    }
    choose_probe(attempt);
    attempt_prove_silence(&attempt->head, now(attempt), attempt_is_over);
}

/* Listens through a long wait, with the pipe's clock moving by about `stride` at a time. */
static void listen_in_strides(SmfAttempt *attempt, gint64 until, gint64 stride)
{
    attempt->run->clock_stride = stride;
    harness_listen(attempt->head.harness, until, attempt_is_over);
    attempt->run->clock_stride = 0;
}

/* Returns whether the wait is over. The judge knows when a packet may have been forgotten. */
static bool pass_time(SmfAttempt *attempt)
{
    gint64 lifetime = smf_settings(attempt->device)->max_packet_lifetime;
    gint64 until = attempt->began + lifetime * 3 / 4;
    if (!attempt->head.wake_at) {
        harness_note(attempt->head.harness, "%" G_GINT64_FORMAT " ms pass",
                     MAX(until - now(attempt), 0) / MS);
    }
    if (attempt_pauses(&attempt->head, until, G_MAXINT32)) {
        return false;
    }
    listen_in_strides(attempt, until, lifetime / 16);
    return true;
}

void smf_begin(Attempt *head)
{
    SmfAttempt *attempt = (SmfAttempt *)head;
    const DeviceFile *device = attempt->device = head->harness->device;
    attempt->run = (SmfRun *)head->harness;
    attempt->vector = (const SmfVector *)head->vector;
    attempt->config = smf_device_config(device);
    attempt->judge = smf_judge_new(&attempt->config, smf_device_election(device));
    attempt->first_forwarded = G_MAXUINT;
    attempt_reset_device(head);
    if (head->is_fresh) { /* so that a case has the same addresses in any selection */
        attempt->run->stride = 0;
    }
    attempt->roles = smf_fresh_roles(head->harness, attempt->vector->version);
    attempt->began = now(attempt);
}

bool smf_play(Attempt *head)
{
    SmfAttempt *attempt = (SmfAttempt *)head;
    for (; attempt->next_scene < attempt->vector->scenes->len && !attempt_is_over(head);
         attempt->next_scene++) {
        const SmfScene *scene = smf_scene_at(attempt->vector, attempt->next_scene);
        head->step = head->progress = attempt->next_scene + 1;
        head->line = scene->line;
        if (scene->kind == SMF_SCENE_WAIT) {
            if (!pass_time(attempt)) {
                return false;
            }
        } else if (act(attempt, scene)) {
            attempt->scene_of_event[attempt->event_count++] = attempt->next_scene;
            hear_out(attempt);
            if (!attempt_is_over(head)) {
                smf_weigh_silence(attempt);
            }
        } else {
            attempt_stop(head, VERDICT_SKIP,
                         "the device has transmitted nothing that could come back to it");
        }
    }
    return true;
}

/* Where no step has needed a probe, a frame may still be waiting for a timer. */
void smf_finish(Attempt *head)
{
    SmfAttempt *attempt = (SmfAttempt *)head;
    gint64 timeout = attempt->device->timeout;
    gint64 unproved = timeout - harness_leeway(head->harness, timeout);
    if (unproved && attempt->event_count && !attempt_is_over(head)) {
        listen_in_strides(attempt, now(attempt) + unproved, unproved / 4);
        choose_probe(attempt);
        if (!attempt_is_over(head)) {
            attempt_probe(head, NULL);
        }
    }
    attempt->is_finished = true;
    attempt->run->probe_version = 0;
    head->step = 0;
}

void smf_end(Attempt *head)
{
    SmfAttempt *attempt = (SmfAttempt *)head;
    smf_judge_free(attempt->judge);
    g_bytes_unref(attempt->last_transmitted);
}
