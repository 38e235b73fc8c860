/* Whether an SMF device is as its file says. */
#include "smf_attempt.h"

/* What the judge has against the answer to the last probe, or NULL. */
static char *fault_of_answer(const SmfRun *run)
{
    const DeviceFile *device = run->head.device;
    SmfConfig config = smf_device_config(device);
    SmfSender sender = smf_sender_in_role(device, SMF_FROM_PREV);
    g_autoptr(SmfJudge) judge = smf_judge_new(&config, SMF_ELECTED);
    SmfTestFrame frame;
    WireBuffer sent;
    wire_buffer_clear(&sent);
    smf_write_packet(device, &run->probe, &smf_plain_plan, &sent);
    smf_judge_arrive(judge, (SmfSpan){sent.data, sent.length}, &sender, 0);
    smf_test_frame_read(device, wire_buffer_span(&run->probe_answer), &frame);
    SmfSpan seen = {frame.mac.payload.data, frame.mac.payload.length};
    SmfFinding result = smf_judge_see(judge, seen, &frame.mac.destination, 0);
    return result.kind == SMF_ALLOWED ? smf_frame_finding(device, &frame) : g_strdup(result.text);
}

static void examine_version(Harness *harness, uint8_t version, Examination *examination)
{
    SmfRun *run = (SmfRun *)harness;
    run->probe_version = version;
    if (!harness_probe(harness, NULL)) {
        examination_say(examination, false, "it does not forward IPv%u; check smf.ipv%u_dpd",
                        version, version);
        return;
    }
    g_autofree char *fault = fault_of_answer(run);
    examination_say(examination, !fault, "IPv%u: %s", version,
                    fault ? fault : "it forwards a packet unchanged, from device.mac");
}

void smf_examine(Harness *harness, Examination *examination)
{
    const DeviceFile *device = harness->device;
    bool is_relay = smf_device_election(device) == SMF_ELECTED;
    for (uint8_t version = 6; is_relay && version >= 4; version -= 2) {
        if (smf_family(device, version)->is_forwarded) {
            examine_version(harness, version, examination);
        }
    }
    if (smf_max_delay(harness) > smf_settings(device)->max_delay) {
        examination_say(examination, false,
                        "it held a packet back for %" G_GINT64_FORMAT
                        " ms, which is more than smf.max_delay",
                        harness->slowest_probe / G_TIME_SPAN_MILLISECOND);
    }
}
