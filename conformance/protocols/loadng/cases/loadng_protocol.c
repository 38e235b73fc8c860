/* LOADng, as the commands know it. */
#include "loadng_stage.h"
#include "protocol.h"

static bool send_probe(Session *session, gint64 deadline)
{
    LoadngStage stage = loadng_stage(session);
    if (!session->attempt) { /* an earlier run may have left a newer number for any one address */
        stage.run->prober = loadng_fresh_address(&stage);
    }
    return loadng_send_probe(&stage, deadline);
}

static const SessionScript script = {
    .state_size = sizeof(LoadngRun),
    .skip_reason = loadng_skip_reason,
    .describe = loadng_describe,
    .probe = send_probe,
    .probe_text = "answers an RREQ for its own address",
    .advice = "check its addresses, and loadng.port or loadng.prefix",
    .play = loadng_play,
};

static Requirement requirement(guint number, const DeviceFile *device G_GNUC_UNUSED)
{
    return loadng_requirement((LoadngRequirement)number);
}

static const char *section_title(const char *section, const DeviceFile *device G_GNUC_UNUSED)
{
    return loadng_section_title(section);
}

static void describe(const DeviceFile *device, RunReport *report)
{
    report->specification = g_strdup("draft-clausen-lln-loadng-04");
    report->mode = g_strdup(device_mode_names[device->format.mode]);
    report->profile = g_strdup("loadng-04");
}

const Protocol loadng_protocol = {
    .id = PROTOCOL_LOADNG,
    .folders = (const char *const[]){"loadng-04", NULL},
    .reference_file = "loadng-mesh-pipe.yaml",
    .requirement_count = LREQ_COUNT,
    .requirement = requirement,
    .section_title = section_title,
    .describe = describe,
    .case_size = sizeof(LoadngVector),
    .case_keys = (const char *const[]){CASE_KEYS, "needs", "steps", NULL},
    .read_case = loadng_vector_read,
    .clear_case = loadng_vector_clear,
    .run = session_run,
    .probe = session_probe,
    .script = &script,
};
