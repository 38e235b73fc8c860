/* DFF, as the commands know it. */
#include "dff_run.h"
#include "report_print.h"
#include "vector_fit.h"

static DffProfile profile_of(const DeviceFile *device)
{
    return device ? device->format.profile : DFF_PROFILE_RFC6971;
}

static Requirement requirement(guint number, const DeviceFile *device)
{
    return dff_requirement((DffRequirement)number, profile_of(device));
}

static const char *section_title(const char *section, const DeviceFile *device)
{
    return dff_specification_section_title(profile_of(device), section);
}

static bool holds(guint number, const DeviceFile *device)
{
    DffRequirement id = (DffRequirement)number;
    return dff_requirement_applies(id, device->format.profile,
                                   device->format.mode == WIRE_ROUTE_OVER) &&
           device_is_held_to(device, id);
}

static void describe(const DeviceFile *device, RunReport *report)
{
    report->specification = g_strdup(dff_specification_name(device->format.profile));
    report->mode = g_strdup(device_mode_names[device->format.mode]);
    report->profile = g_strdup(device_profile_names[device->format.profile]);
}

static bool is_for(const Case *vector, const DeviceFile *device)
{
    return vector_is_for((const DffVector *)vector, device);
}

static void mark(const Case *head, GString *out)
{
    const DffVector *vector = (const DffVector *)head;
    for (guint mode = 0; device_mode_names[mode]; mode++) {
        if (vector->modes == 1U << mode) {
            print_plain(out, " [%s]", device_mode_names[mode]);
        }
    }
    if (!(vector->profiles & 1U << DFF_PROFILE_RFC6971)) {
        print_plain(out, " [%s]", device_profile_names[DFF_PROFILE_DRAFT03]);
    }
}

static bool run(const DeviceFile *device, const GPtrArray *cases, RunProgress progress,
                RunReport *report, GError **error)
{
    g_autoptr(Bench) bench = bench_open(device, error);
    if (bench) {
        dff_run(bench, cases, progress, report);
    }
    return bench != NULL;
}

const Protocol dff_protocol = {
    .id = PROTOCOL_DFF,
    .folders = (const char *const[]){"rfc6971", "draft-03", "dff-plus-plus", NULL},
    .reference_file = "mesh-pipe.yaml",
    .requirement_count = REQ_COUNT,
    .requirement = requirement,
    .section_title = section_title,
    .holds = holds,
    .describe = describe,
    .case_size = sizeof(DffVector),
    .case_keys = (const char *const[]){CASE_KEYS, "modes", "profiles", "from_power_up", "packets",
                                       "steps", NULL},
    .read_case = vector_read,
    .clear_case = vector_clear,
    .is_for = is_for,
    .mark = mark,
    .run = run,
    .probe = dff_probe,
};
