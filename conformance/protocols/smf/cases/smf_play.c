/* Plays a vector's steps. */
#include "smf_stage.h"

#define MS G_TIME_SPAN_MILLISECOND

static gint64 now(const SmfStage *stage)
{
    return session_now(stage->session);
}

static bool is_stopped(const SmfStage *stage)
{
    return session_is_stopped(stage->session);
}

static bool has_all(const SmfStage *stage)
{
    return is_stopped(stage) || !smf_judge_is_waiting(stage->judge);
}

/* The last transmission, as a neighbour would relay it. False if none would. */
static bool write_echo(const SmfStage *stage, WireBuffer *out)
{
    SmfPacket packet;
    if (!stage->last_transmitted) {
        return false;
    }
    wire_put_span(out, bytes_span(stage->last_transmitted));
    if (!smf_packet_read((SmfSpan){out->data, out->length}, SMF_OPTION_TYPE, &packet) ||
        packet.hop_limit <= 1) {
        return false;
    }
    smf_packet_set_hop_limit(out->data, packet.hop_limit - 1);
    return true;
}

/* False if the step cannot be played. */
static bool act(SmfStage *stage, const SmfScene *scene)
{
    DffTime time = (DffTime)(now(stage) / MS);
    WireBuffer octets;
    wire_buffer_clear(&octets);
    if (scene->kind == SMF_SCENE_SEND) {
        smf_write_payload(&stage->cast, &scene->plan, &octets);
        smf_judge_originate(stage->judge, (SmfSpan){octets.data, octets.length}, time);
        smf_originate(stage, wire_buffer_span(&octets));
        return true;
    }
    if (scene->kind == SMF_SCENE_PACKET) {
        smf_write_packet(stage->device, &stage->cast, &scene->plan, &octets);
    } else if (!write_echo(stage, &octets)) {
        return false;
    }
    SmfSender sender = smf_sender_in_role(stage, scene->from);
    if (!smf_judge_arrive(stage->judge, (SmfSpan){octets.data, octets.length}, &sender, time)) {
        g_return_val_if_reached(false);
    }
    for (int copy = 0; copy <= scene->comes_twice; copy++) {
        smf_inject(stage, &sender.mac, wire_buffer_span(&octets), scene->padding);
    }
    return true;
}

/*
 * A device that forwards only the other version of IP must not pass by silence. To show that it
 * has left out what it owes, though, any packet will do.
 */
static void prove_silence(SmfStage *stage)
{
    Session *session = stage->session;
    SmfRoles cast =
        smf_fresh_cast(session, smf_judge_is_waiting(stage->judge) ? 0 : stage->cast.version);
    if (!smf_send_probe(stage, &cast, now(stage) + stage->device->timeout) && !is_stopped(stage)) {
        const char *reason = "the probe that proves silence got no answer";
        session->attempt->doubt = link_is_virtual(session->rig.link) ? NULL : reason;
        attempt_stop(session->attempt, VERDICT_INCONCLUSIVE, "%s", reason);
    }
}

/* Waits for what is owed, and then for as long as it takes to show that nothing else is coming. */
static void hear_out(SmfStage *stage)
{
    Session *session = stage->session;
    gint64 due = now(stage) + smf_max_delay(session);
    smf_listen(stage, due, is_stopped);
    smf_listen(stage, due + stage->device->timeout, has_all);
    if (!link_is_virtual(session->rig.link) && !is_stopped(stage)) {
        prove_silence(stage);
    }
    smf_listen(stage, now(stage) + session_grace(session), is_stopped);
}

/* Listens through a long wait, with the pipe's clock moving by about `stride` at a time. */
static void listen_in_strides(SmfStage *stage, gint64 until, gint64 stride)
{
    gint64 tick = stage->session->tick;
    stage->session->tick = MAX(tick, stride / MS * MS);
    smf_listen(stage, until, is_stopped);
    stage->session->tick = tick;
}

/* On the pipe, `ok` proves silence only so far: a frame may still be waiting for a timer. */
static void flush_pipe(SmfStage *stage)
{
    listen_in_strides(stage, now(stage) + stage->device->timeout, stage->device->timeout / 4);
    if (!is_stopped(stage)) {
        prove_silence(stage);
    }
}

static void pass_time(SmfStage *stage, gint64 began)
{
    gint64 lifetime = smf_settings(stage->device)->max_packet_lifetime;
    gint64 until = began + lifetime * 3 / 4;
    session_note(stage->session, "%" G_GINT64_FORMAT " ms pass", MAX(until - now(stage), 0) / MS);
    listen_in_strides(stage, until, lifetime / 16);
}

void smf_play(Session *session, const Case *head)
{
    const SmfVector *vector = (const SmfVector *)head;
    const DeviceFile *device = session->rig.device;
    SmfConfig config = smf_device_config(device);
    g_autoptr(SmfJudge) judge = smf_judge_new(&config, smf_device_election(device));
    if (session->is_fresh) { /* so that a case has the same addresses in any selection */
        ((SmfRun *)session->state)->stride = 0;
    }
    g_auto(SmfStage) stage = {.session = session,
                              .device = device,
                              .vector = vector,
                              .judge = judge,
                              .cast = smf_fresh_cast(session, vector->version),
                              .first_forwarded = G_MAXUINT};
    gint64 began = now(&stage);
    session->tick = smf_tick(device);
    for (guint i = 0; i < vector->scenes->len && !is_stopped(&stage); i++) {
        const SmfScene *scene = smf_scene_at(vector, i);
        session->step = i + 1;
        session->line = scene->line;
        if (scene->kind == SMF_SCENE_WAIT) {
            pass_time(&stage, began);
        } else if (act(&stage, scene)) {
            stage.scene_of_event[stage.event_count++] = i;
            hear_out(&stage);
            if (!is_stopped(&stage)) {
                smf_weigh_silence(&stage);
            }
        } else {
            attempt_stop(session->attempt, VERDICT_SKIP,
                         "the device has transmitted nothing that could come back to it");
        }
    }
    if (link_is_virtual(session->rig.link) && stage.event_count && !is_stopped(&stage)) {
        flush_pipe(&stage);
    }
}
