/* LOADng, as the commands know it. */
#include "loadng_attempt.h"

static Phase phase(const Case *vector)
{
    return loadng_claims_device((const LoadngVector *)vector) ? PHASE_CALM : PHASE_WAITING;
}

static void describe(const DeviceFile *device, RunReport *report)
{
    report->mode = g_strdup(device_mode_names[device->format.mode]);
    report->profile = g_strdup("loadng-04");
}

const Protocol loadng_protocol = {
    .folders = (const char *const[]){"loadng-04", NULL},
    .reference_file = "loadng-mesh-pipe.yaml",
    .catalogue = &loadng_catalogue,
    .describe = describe,
    .case_size = sizeof(LoadngVector),
    .case_keys = (const char *const[]){CASE_KEYS, "needs", "steps", NULL},
    .read_case = loadng_vector_read,
    .clear_case = loadng_vector_clear,
    .run_size = sizeof(LoadngRun),
    .attempt_size = sizeof(LoadngAttempt),
    .open = loadng_open,
    .skip_reason = loadng_skip_reason,
    .observe = loadng_observe,
    .send_probe = loadng_send_probe,
    .probe_text = "answers an RREQ for its own address",
    .advice = "check its addresses, and loadng.port or loadng.prefix",
    .probe_is_broadcast = true,
    .takes_probes_from_all = true,
    .begin = loadng_begin,
    .play = loadng_play,
    .end = loadng_end,
    .phase = phase,
    .stride = loadng_stride,
    .finish = loadng_finish,
    .examine = loadng_examine,
};
