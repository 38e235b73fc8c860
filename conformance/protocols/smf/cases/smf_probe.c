/* Whether an SMF device is up, and whether it is as its file says. */
#include "smf_stage.h"

bool smf_probe(Session *session, gint64 deadline)
{
    g_auto(SmfStage) stage = {.session = session, .device = session->rig.device};
    SmfRoles cast = smf_fresh_cast(session, 0);
    /* On the pipe it would be due at once, but a device may hold it back for longer than it says.
     */
    gint64 patience = link_is_virtual(session->rig.link) ? stage.device->timeout : 0;
    session->tick = smf_tick(stage.device);
    return smf_send_probe(&stage, &cast, deadline + patience);
}

/* What the judge has against the answer to the cast's probe, or NULL. */
static char *fault_of_answer(const SmfStage *stage, const SmfRoles *cast)
{
    const DeviceFile *device = stage->device;
    SmfConfig config = smf_device_config(device);
    SmfSender sender = smf_sender_in_role(stage, SMF_FROM_PREV);
    g_autoptr(SmfJudge) judge = smf_judge_new(&config, SMF_ELECTED);
    SmfTestFrame frame;
    WireBuffer sent;
    wire_buffer_clear(&sent);
    smf_write_packet(device, cast, &smf_plain_plan, &sent);
    smf_judge_arrive(judge, (SmfSpan){sent.data, sent.length}, &sender, 0);
    smf_test_frame_read(device, bytes_span(stage->probe_answer), &frame);
    SmfSpan seen = {frame.mac.payload.data, frame.mac.payload.length};
    SmfFinding result = smf_judge_see(judge, seen, &frame.mac.destination, 0);
    return result.kind == SMF_ALLOWED ? smf_frame_complaint(device, &frame) : g_strdup(result.text);
}

static void examine_version(Session *session, uint8_t version, ProbeSheet *sheet)
{
    g_auto(SmfStage) stage = {.session = session, .device = session->rig.device};
    SmfRoles cast = smf_fresh_cast(session, version);
    if (!smf_send_probe(&stage, &cast, session_now(session) + stage.device->timeout)) {
        probe_say(sheet, false, "it does not forward IPv%u; check smf.ipv%u_dpd", version, version);
        return;
    }
    g_autofree char *fault = fault_of_answer(&stage, &cast);
    probe_say(sheet, !fault, "IPv%u: %s", version,
              fault ? fault : "it forwards a packet unchanged, from device.mac");
}

void smf_examine(Session *session, ProbeSheet *sheet)
{
    const DeviceFile *device = session->rig.device;
    bool is_relay = smf_device_election(device) == SMF_ELECTED;
    for (uint8_t version = 6; is_relay && version >= 4; version -= 2) {
        if (smf_family(device, version)->is_forwarded) {
            examine_version(session, version, sheet);
        }
    }
    if (smf_max_delay(session) > smf_settings(device)->max_delay) {
        probe_say(sheet, false,
                  "it held a packet back for %" G_GINT64_FORMAT
                  " ms, which is more than smf.max_delay",
                  ((const SmfRun *)session->state)->slowest / G_TIME_SPAN_MILLISECOND);
    }
}
