#include "standings_trial.h"

#include "audit_model.h"
#include "dff_quirks.h"
#include "rough_mesh.h"

#define BLACK_HOLE "never-forwards"

const char *const trial_sniffers[TRIAL_SNIFFERS] = {"even", "distance", "deaf", "bursts",
                                                    "deaf-to-data"};

const char **trial_faults(void)
{
    g_autoptr(GPtrArray) faults = reference_quirks(&dff_reference_node, true);
    GPtrArray *names = g_ptr_array_new();
    for (guint i = 0; i < faults->len; i++) {
        const char *name = ((const QuirkLabel *)faults->pdata[i])->name;
        if (rough_mesh_can_show(name) || g_str_equal(name, BLACK_HOLE)) {
            g_ptr_array_add(names, (gpointer)name);
        }
    }
    g_ptr_array_add(names, (gpointer)SWALLOWER);
    g_ptr_array_add(names, NULL);
    return (const char **)g_ptr_array_free(names, FALSE);
}

static void weigh(const Trial *trial, const Audit *audit, const char *faulty, TrialResult *result)
{
    bool swallows = !g_strcmp0(trial->fault, BLACK_HOLE) || !g_strcmp0(trial->fault, SWALLOWER);
    for (guint i = 0; i < audit->routers->len; i++) {
        const AuditRouter *router = &g_array_index(audit->routers, AuditRouter, i);
        bool is_faulty = g_str_equal(wire_address_text(&router->address).text, faulty);
        if (audit->settings->complete) {
            result->shows +=
                is_faulty ? (guint)router->counts[swallows ? COUNT_LAST_SEEN : COUNT_VIOLATIONS]
                          : 0;
        } else if (is_faulty) {
            guint64 heard = swallows
                                ? router->counts[COUNT_LAST_SEEN]
                                : router->counts[COUNT_VIOLATIONS] + router->counts[COUNT_SUSPECTS];
            result->shows_heard = (guint)MIN(result->shows, heard);
            result->is_found =
                swallows ? router->standing == STANDING_SWALLOWS : router_is_accused(router);
        } else {
            bool forwards = router->counts[COUNT_SENT] > router->counts[COUNT_ORIGINATED];
            result->wrongly_accused += router_is_accused(router);
            result->forwarders += forwards;
            result->sound_forwarders += forwards && router->standing == STANDING_SOUND;
        }
    }
}

static void sniff_and_audit(const Trial *trial, bool is_complete, TrialResult *result)
{
    static const guint sizes[] = {9, 16, 25, 49};
    static const guint losses[] = {5, 10, 20, 35, 60};
    static const guint intervals[] = {20000, 100000, 1000000};
    g_autoptr(GRand) random = g_rand_new_with_seed(trial->seed);
    guint routers = sizes[g_rand_int(random) % G_N_ELEMENTS(sizes)];
    guint loss = losses[g_rand_int(random) % G_N_ELEMENTS(losses)];
    guint interval = intervals[g_rand_int(random) % G_N_ELEMENTS(intervals)];
    g_snprintf(result->arguments, sizeof result->arguments,
               "--mixed --seed %u --routers %u --loss %u --interval %u --packets %u --sniffer %s "
               "--missed %u%s%s%s",
               trial->seed, routers, loss, interval, trial->packets, trial_sniffers[trial->sniffer],
               is_complete ? 0 : trial->missed, g_rand_int(random) % 3 ? "" : " --route-over",
               trial->fault ? " --fault " : "", trial->fault ? trial->fault : "");
    g_autofree char *faulty = rough_mesh_make(result->arguments, trial->path);

    const char *captures[] = {trial->path, NULL};
    AuditOptions options = {(GStrv)captures, .complete = is_complete};
    g_autoptr(GError) error = NULL;
    g_autoptr(AuditSettings) settings = audit_settings_new(&options, &error);
    g_assert_no_error(error);
    g_autoptr(CaptureReader) reader =
        capture_reader_open(settings->paths, &settings->capture, &error);
    g_assert_no_error(error);
    g_autoptr(Audit) audit = audit_capture(reader, settings);
    weigh(trial, audit, faulty, result);
}

TrialResult standings_trial(Trial trial)
{
    TrialResult result = {0};
    if (trial.fault) {
        sniff_and_audit(&trial, true, &result);
    }
    sniff_and_audit(&trial, false, &result);
    return result;
}
