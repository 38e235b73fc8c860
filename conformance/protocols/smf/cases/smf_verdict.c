/* The two witnesses. A finding needs the judge's word, and a vector that does not contradict it. */
#include "smf_stage.h"

static bool vector_allows(const SmfStage *stage, const SmfScene *scene, const SmfFinding *result)
{
    bool is_spent = scene->at_most_once && result->deed == SMF_DEED_FORWARD &&
                    stage->first_forwarded < result->event;
    return scene->expected & result->deed && !is_spent;
}

static void find(SmfStage *stage, const Observation *observation, const SmfFinding *result)
{
    g_autofree char *limit =
        result->hop_limit
            ? g_strdup_printf(", %s %u", stage->cast.version == 4 ? "TTL" : "Hop Limit",
                              result->hop_limit)
            : g_strdup("");
    g_autofree char *as_it_is = g_strconcat("to all, once: the packet as it is", limit, NULL);
    g_autofree char *marked =
        g_strconcat("to all, once: the packet with a new SMF_DPD option", limit, NULL);
    const char *acceptable[4] = {0};
    guint count = 0;
    if (result->allowed & SMF_DEED_FORWARD) {
        acceptable[count++] = as_it_is;
    }
    if (result->allowed & SMF_DEED_MARKED) {
        acceptable[count++] = marked;
    }
    if (result->allowed & SMF_DEED_NOTHING) {
        acceptable[count] = "nothing";
    }
    Requirement requirement = smf_requirement(result->requirement);
    session_find(stage->session, requirement, observation, acceptable, "%s", result->text);
    if (requirement.level != LEVEL_MUST) { /* the vector's later steps no longer apply */
        attempt_stop(stage->session->attempt, VERDICT_SKIP, "the story cannot go on");
    }
}

static void stop_short(SmfStage *stage, const SmfFinding *result)
{
    Attempt *attempt = stage->session->attempt;
    if (result->kind == SMF_UNTELLING) {
        attempt_stop(attempt,
                     result->deed == SMF_DEED_NOTHING ? VERDICT_INCONCLUSIVE : VERDICT_SKIP, "%s",
                     result->text);
        return;
    }
    const char *reason = "a copy was forwarded, but so late that the device may have forgotten the "
                         "first; it needs a longer smf.max_packet_lifetime, or a shorter "
                         "smf.max_delay or grace";
    attempt_stop(attempt, VERDICT_INCONCLUSIVE, "%s", reason);
    attempt->doubt = link_is_virtual(stage->session->rig.link) ? NULL : reason;
}

/* Returns whether the story goes on. */
static bool weigh(SmfStage *stage, const Observation *observation, const SmfFinding *result)
{
    Session *session = stage->session;
    guint step = stage->scene_of_event[result->event];
    const SmfScene *scene = smf_scene_at(stage->vector, step);
    bool is_allowed = vector_allows(stage, scene, result);
    if (result->kind == SMF_TOO_LATE || result->kind == SMF_UNTELLING) {
        stop_short(stage, result);
    } else if (result->kind != SMF_BOTCHED && is_allowed != (result->kind == SMF_ALLOWED)) {
        attempt_stop(
            session->attempt, VERDICT_INCONCLUSIVE,
            "step %u (line %u): the %s allows what the %s does not, so the fault is in the "
            "vector or in dffdrill, and not in the device",
            step + 1, scene->line, is_allowed ? "vector" : "judge",
            is_allowed ? "judge" : "vector");
    } else if (result->kind != SMF_ALLOWED) {
        session->step = step + 1;
        session->line = scene->line;
        find(stage, observation, result);
    }
    return !attempt_is_stopped(session->attempt);
}

char *smf_frame_complaint(const DeviceFile *device, const SmfTestFrame *frame)
{
    const WireMacFrame *mac = &frame->mac;
    DffAddress group = wire_ip_group_mac(&frame->packet.destination);
    if (!dff_address_equal(&mac->source, &device->self.mac)) {
        return g_strdup_printf("the frame is from %s, and device.mac is %s",
                               wire_address_text(&mac->source).text,
                               wire_address_text(&device->self.mac).text);
    }
    if (dff_address_equal(&mac->destination, &group) ||
        dff_address_equal(&mac->destination, &wire_ethernet_broadcast) ||
        device_hop_by_mac(device, &mac->destination) < device->neighbor_count) {
        return NULL;
    }
    return g_strdup_printf("the frame is to %s, and the group's address is %s",
                           wire_address_text(&mac->destination).text,
                           wire_address_text(&group).text);
}

void smf_weigh_frame(SmfStage *stage, const Observation *observation, const SmfTestFrame *frame)
{
    if (attempt_is_stopped(stage->session->attempt)) {
        return;
    }
    WireSpan ip = frame->mac.payload;
    SmfFinding result = smf_judge_see(stage->judge, (SmfSpan){ip.data, ip.length},
                                      &frame->mac.destination, (DffTime)observation->time / 1000);
    if (!weigh(stage, observation, &result)) {
        return;
    }
    g_autofree char *finding = smf_frame_complaint(stage->device, frame);
    if (finding) {
        session_find(stage->session, smf_requirement(SREQ_FRAME), observation, NULL, "%s", finding);
    }
    g_bytes_unref(stage->last_transmitted);
    stage->last_transmitted = g_bytes_new(frame->packet.octets.data, frame->packet.octets.length);
    if (result.deed == SMF_DEED_FORWARD) {
        stage->first_forwarded = MIN(stage->first_forwarded, result.event);
    }
}

void smf_weigh_silence(SmfStage *stage)
{
    SmfFinding result = smf_judge_conclude(stage->judge);
    bool is_dropped = result.deed == SMF_DEED_NOTHING;
    if (is_dropped && !weigh(stage, NULL, &result)) {
        return;
    }
    if (result.choice) {
        const SmfReading *reading = &smf_readings[result.choice];
        session_note_reading(stage->session, reading->id, reading->place, reading->question,
                             is_dropped                        ? "it is dropped"
                             : result.deed == SMF_DEED_FORWARD ? "it is forwarded"
                                                               : "it is marked and forwarded");
    }
    if (is_dropped &&
        smf_scene_at(stage->vector, stage->scene_of_event[result.event])->skips_if_dropped) {
        attempt_stop(stage->session->attempt, VERDICT_SKIP,
                     "the device drops a packet that the case builds on, as it may");
    }
}
