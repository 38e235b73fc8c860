/* SMF, as the commands know it. */
#include "smf_attempt.h"

static void open_run(Harness *harness)
{
    harness->max_delay = smf_settings(harness->device)->max_delay;
}

static Phase phase(const Case *head)
{
    const SmfVector *vector = (const SmfVector *)head;
    bool waits = false;
    for (guint i = 0; i < vector->scenes->len; i++) {
        waits |= smf_scene_at(vector, i)->kind == SMF_SCENE_WAIT;
    }
    return waits ? PHASE_WAITING : PHASE_CALM;
}

static const Catalogue *edition(const DeviceFile *device)
{
    return smf_settings(device)->profile == SMF_PROFILE_DRAFT11 ? &smf_draft_catalogue
                                                                : &smf_catalogue;
}

static void describe(const DeviceFile *device, RunReport *report)
{
    const SmfSettings *settings = smf_settings(device);
    report->mode = g_strdup(smf_algorithm_names[settings->algorithm]);
    report->profile = g_strdup(smf_profile_names[settings->profile]);
}

static void mark(const Case *head, GString *out)
{
    for (guint i = 0; smf_trait_names[i]; i++) {
        if (((const SmfVector *)head)->traits >> i & 1) {
            g_string_append_printf(out, " [%s]", smf_trait_names[i]);
        }
    }
}

const Protocol smf_protocol = {
    .folders = (const char *const[]){"rfc6621", NULL},
    .reference_file = "smf-pipe.yaml",
    .catalogue = &smf_catalogue,
    .edition = edition,
    .holds = smf_holds,
    .describe = describe,
    .case_size = sizeof(SmfVector),
    .case_keys = (const char *const[]){CASE_KEYS, "ip", "needs", "steps", NULL},
    .read_case = smf_vector_read,
    .clear_case = smf_vector_clear,
    .is_for = smf_is_for,
    .mark = mark,
    .run_size = sizeof(SmfRun),
    .attempt_size = sizeof(SmfAttempt),
    .open = open_run,
    .skip_reason = smf_skip_reason,
    .observe = smf_observe,
    .send_probe = smf_send_probe,
    .probe_text = "transmits a packet for SL-MANET-ROUTERS",
    .advice = "check its smf.option_type, DPD mode and neighbourhood, and that a relay sends onto "
              "the interface that the packet came from",
    .begin = smf_begin,
    .play = smf_play,
    .end = smf_end,
    .phase = phase,
    .stride = smf_stride,
    .finish = smf_finish,
    .examine = smf_examine,
};
