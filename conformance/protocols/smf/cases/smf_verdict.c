/* The two witnesses. A finding needs the judge's word, and a vector that does not contradict it. */
#include "smf_attempt.h"

static bool vector_allows(const SmfAttempt *attempt, const SmfScene *scene,
                          const SmfFinding *result)
{
    bool is_spent = scene->at_most_once && result->deed == SMF_DEED_FORWARD &&
                    attempt->first_forwarded < result->event;
    return scene->expected & result->deed && !is_spent;
}

static void find(SmfAttempt *attempt, const Observation *observation, const SmfFinding *result)
{
    g_autofree char *limit =
        result->hop_limit
            ? g_strdup_printf(", %s %u", attempt->roles.version == 4 ? "TTL" : "Hop Limit",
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
    Requirement requirement = catalogue_requirement(&smf_catalogue, result->requirement);
    attempt_find(&attempt->head, requirement, observation, acceptable, "%s", result->text);
    if (requirement.level != LEVEL_MUST) { /* the vector's later steps no longer apply */
        attempt_stop(&attempt->head, VERDICT_SKIP, "the case cannot go on");
    }
}

static void stop_short(SmfAttempt *attempt, const SmfFinding *result)
{
    if (result->kind == SMF_UNTELLING) {
        attempt_stop(&attempt->head,
                     result->deed == SMF_DEED_NOTHING ? VERDICT_INCONCLUSIVE : VERDICT_SKIP, "%s",
                     result->text);
        return;
    }
    const char *reason = "a copy was forwarded, but so late that the device may have forgotten the "
                         "first; it needs a longer smf.max_packet_lifetime, or a shorter "
                         "smf.max_delay or grace";
    attempt_stop(&attempt->head, VERDICT_INCONCLUSIVE, "%s", reason);
    attempt_blame_timing(&attempt->head, reason);
}

/* Returns whether the case goes on. */
static bool weigh(SmfAttempt *attempt, const Observation *observation, const SmfFinding *result)
{
    guint step = attempt->scene_of_event[result->event];
    const SmfScene *scene = smf_scene_at(attempt->vector, step);
    bool is_allowed = vector_allows(attempt, scene, result);
    if (result->kind == SMF_TOO_LATE || result->kind == SMF_UNTELLING) {
        stop_short(attempt, result);
    } else if (result->kind != SMF_BOTCHED && is_allowed != (result->kind == SMF_ALLOWED)) {
        attempt_stop(
            &attempt->head, VERDICT_INCONCLUSIVE,
            "step %u (line %u): the %s allows what the %s does not, so the fault is in the "
            "vector or in dffdrill, and not in the device",
            step + 1, scene->line, is_allowed ? "vector" : "judge",
            is_allowed ? "judge" : "vector");
    } else if (result->kind != SMF_ALLOWED) {
        attempt->head.step = step + 1;
        attempt->head.line = scene->line;
        find(attempt, observation, result);
    }
    return !attempt_is_stopped(&attempt->head);
}

char *smf_frame_finding(const DeviceFile *device, const SmfTestFrame *frame)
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

void smf_weigh_frame(SmfAttempt *attempt, const Observation *observation, const SmfTestFrame *frame)
{
    if (attempt_is_stopped(&attempt->head)) {
        return;
    }
    WireSpan ip = frame->mac.payload;
    SmfFinding result = smf_judge_see(attempt->judge, (SmfSpan){ip.data, ip.length},
                                      &frame->mac.destination, (DffTime)observation->time / 1000);
    if (!weigh(attempt, observation, &result)) {
        return;
    }
    g_autofree char *finding = smf_frame_finding(attempt->device, frame);
    if (finding) {
        attempt_find(&attempt->head, catalogue_requirement(&smf_catalogue, SREQ_FRAME), observation,
                     NULL, "%s", finding);
    }
    g_bytes_unref(attempt->last_transmitted);
    attempt->last_transmitted = g_bytes_new(frame->packet.octets.data, frame->packet.octets.length);
    if (result.deed == SMF_DEED_FORWARD) {
        attempt->first_forwarded = MIN(attempt->first_forwarded, result.event);
    }
}

void smf_weigh_silence(SmfAttempt *attempt)
{
    SmfFinding result = smf_judge_conclude(attempt->judge);
    bool is_dropped = result.deed == SMF_DEED_NOTHING;
    if (is_dropped && !weigh(attempt, NULL, &result)) {
        return;
    }
    if (result.choice) {
        harness_note_reading(attempt->head.harness, &smf_readings[result.choice],
                             is_dropped                        ? "it is dropped"
                             : result.deed == SMF_DEED_FORWARD ? "it is forwarded"
                                                               : "it is marked and forwarded");
    }
    if (is_dropped &&
        smf_scene_at(attempt->vector, attempt->scene_of_event[result.event])->skips_if_dropped) {
        attempt_stop(&attempt->head, VERDICT_SKIP,
                     "the device drops a packet that the case builds on, as it may");
    }
}
