/* The verdict is about the device that the file names, and no replay excuses a crash or a hang. */
#include "frail.h"

typedef struct {
    const char *file;
    const char *cases[2];
    const char *fault; /* that the first of them catches */
} Setting;

static const Setting settings[] = {
    {"mesh-zep", {"hop-limit-255", "loop-returns-to-sender"}, "sends-twice"},
    {"loadng-zep", {"rreq-forward", "route-held"}, "rreq-twice"},
    {"smf-ethernet", {"forward-ipv4", "lifetime-ipv6"}, "bridges"},
    {"mesh-pipe", {"hop-limit-255", "sequence-start"}, NULL},
    {"loadng-mesh-pipe", {"rreq-forward", "route-held"}, NULL},
    {"smf-pipe", {"forward-ipv4", "lifetime-ipv6"}, NULL},
};

static Drill *play(const Setting *setting, const char *file)
{
    return g_str_has_suffix(setting->file, "pipe")
               ? RUN("--device", file, setting->cases[0], setting->cases[1])
               : LIVE("--device", file, setting->cases[0], setting->cases[1]);
}

static const char *breakdown_in(const Setting *setting, const Drill *drill)
{
    const char *first = drill_case(drill, setting->cases[0], "breakdown");
    return first ? first : drill_case(drill, setting->cases[1], "breakdown");
}

/* Up to the first number that no frame of the run has. */
static void test_crash_at_any_frame(gconstpointer data)
{
    const Setting *setting = data;
    guint charged = 0;
    for (guint frame = 1; need_namespaces(); frame++) {
        if (!support_in_sample(setting->file, frame, 6)) {
            continue;
        }
        g_autoptr(Drill) drill =
            play(setting, frail_file(setting->file, "crashes", frame, NULL, NULL));
        if (!frail_node_broke()) {
            g_assert_cmpuint(frame, >, 4);
            g_assert_true(charged > 2 || support_is_sanitized());
            g_assert_cmpuint(drill_count(drill, "fail"), ==, 0);
            return;
        }
        drill_assert_exit(drill, 3);
        assert_contains(drill->process->out, "SIGSEGV");
        assert_contains(drill->process->out, "first of its last words");
        charged += breakdown_in(setting, drill) != NULL;
    }
}

/* The third frame is the first case's, after one probe or two that wake the device. */
static void test_other_ends(gconstpointer data)
{
    static const char *const rows[][2] = {
        {"hangs", "hung"}, {"stalls", "hung"}, {"exits", "exited"}};
    const Setting *setting = data;
    for (size_t i = 0; i < G_N_ELEMENTS(rows) && need_namespaces(); i++) {
        g_autoptr(Drill) drill =
            play(setting, frail_file(setting->file, rows[i][0], 4, NULL, NULL));
        g_assert_true(frail_node_broke());
        drill_assert_exit(drill, 3);
        if (breakdown_in(setting, drill)) { /* on a slow machine it was still being woken */
            assert_contains(breakdown_in(setting, drill), rows[i][1]);
        }
    }
}

static void test_crash_while_waking(gconstpointer data)
{
    const Setting *setting = data;
    if (need_namespaces()) {
        g_autoptr(Drill) drill = play(setting, frail_file(setting->file, "crashes", 1, NULL, NULL));
        drill_assert_exit(drill, 3);
        assert_contains(drill->process->out, "SIGSEGV");
        assert_lacks(drill->process->out, "not run: ");
    }
}

/* After its crash it takes a moment more than `startup_timeout`, and comes up in the diagnosis. */
static void test_slow_restart(void)
{
    if (need_namespaces()) {
        const char *file = frail_file("mesh-zep", "crashes", 4, "command: [",
                                      "startup_timeout: 1s\ncommand: [sh, -c, '[ -e broke ] && "
                                      "sleep 1.2; exec \"$@\"', sh, ");
        g_autoptr(Drill) drill = play(&settings[0], file);
        drill_assert_exit(drill, 3);
        assert_lacks(drill->process->out, "not run: ");
    }
}

/* These cases count for nothing on a device that does not claim DFF++, and are not listed. */
static void test_crash_in_the_survey(void)
{
    g_autoptr(Drill) drill = RUN("--device", frail_file("mesh-pipe", "crashes", 5, NULL, NULL),
                                 "hop-limit-255", "tag:dff++");
    drill_assert_exit(drill, 3);
    g_assert_cmpstr(drill_case(drill, "hop-limit-255", "verdict"), ==, "pass");
    g_assert_cmpuint(drill_count(drill, "inconclusive"), ==, 1);
}

static void test_known_failure_excuses_no_crash(void)
{
    const char *known = support_scratch_file("known", "hop-limit-255\n", -1);
    const char *file =
        frail_file("mesh-pipe", "crashes", 3, "--device", "--fault, sends-twice, --device");
    g_autoptr(Drill) drill = RUN("--device", file, "--known-failures", known, "hop-limit-255");
    g_assert_cmpstr(drill_case(drill, "hop-limit-255", "verdict"), ==, "fail");
    drill_assert_exit(drill, 3);
}

/* A sound instance is up first. `script` is the command; "$@" starts a faulty one. */
static Drill *play_after_earlier_instance(const Setting *setting, const char *script)
{
    g_autofree char *command = g_strdup_printf(
        "startup_timeout: 1500ms\ncommand: [sh, -c, '%s', sh, \"%s\", node, --fault, %s,", script,
        dffdrill, setting->fault);
    const char *file = node_file_with(setting->file, "command: [dffdrill, node,", command, NULL);
    const char *both = "\"$0\" node --device \"$1\" --interface dff1 & export EARLIER=$!; shift; "
                       "sleep 0.5; \"$0\" run \"$@\"; status=$?; kill $EARLIER; exit $status";
    return DRILL(on_veth, "sh", "-c", both, dffdrill, node_file(setting->file), "--device", file,
                 "--strict", setting->cases[0]);
}

static void test_earlier_instance(gconstpointer data)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill = play_after_earlier_instance(data, "sleep 1; exec \"$@\"");
        drill_assert_exit(drill, 3);
        assert_contains(drill->process->out, "another device answered before `command`");
    }
}

static void test_probe_meets_earlier_instance(void)
{
    if (need_namespaces()) {
        const char *file =
            node_file_with("mesh-zep", "command: [dffdrill,",
                           "startup_timeout: 300ms\ncommand: [sh, -c, sleep 60,", NULL);
        const char *both = "\"$0\" node --device \"$1\" & sleep 0.5; "
                           "\"$0\" probe --device \"$1\"; kill $!";
        g_autoptr(SupportRun) process = SUPPORT_RUN(on_veth, "sh", "-c", both, dffdrill, file);
        assert_contains(process->out, "another device answered before `command`");
    }
}

static void test_hang_while_probed(void)
{
    if (need_namespaces()) {
        const char *file = frail_file("mesh-zep", "hangs", 4, NULL, NULL);
        g_autoptr(SupportRun) process = SUPPORT_RUN(on_veth, dffdrill, "probe", "--device", file);
        assert_contains(process->out, "it has hung");
    }
}

static void test_command_replaces_earlier_instance(gconstpointer data)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            play_after_earlier_instance(data, "sleep 0.2; kill $EARLIER; sleep 0.8; exec \"$@\"");
        drill_assert_exit(drill, 1);
    }
}

static void test_command_only_switches_on(gconstpointer data)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill = play_after_earlier_instance(data, "true");
        drill_assert_live_passes(drill, 1);
        assert_contains(drill->process->out, "the device was up before its `command`");
    }
}

static void add(const char *name, const Setting *setting, GTestDataFunc test)
{
    g_autofree char *path = g_strdup_printf("/%s/%s", name, setting->file);
    g_test_add_data_func(path, setting, test);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const Setting *setting = settings; setting < settings + G_N_ELEMENTS(settings);
         setting++) {
        add("crash-at-any-frame", setting, test_crash_at_any_frame);
        if (setting->fault) {
            add("other-ends", setting, test_other_ends);
            add("earlier-instance", setting, test_earlier_instance);
        }
    }
    add("replaces-earlier-instance", &settings[0], test_command_replaces_earlier_instance);
    add("replaces-earlier-instance", &settings[2], test_command_replaces_earlier_instance);
    add("only-switches-on", &settings[0], test_command_only_switches_on);
    add("crash-while-waking", &settings[0], test_crash_while_waking);
    add("crash-while-waking", &settings[5], test_crash_while_waking);
    g_test_add_func("/probe/earlier-instance", test_probe_meets_earlier_instance);
    g_test_add_func("/probe/hang", test_hang_while_probed);
    g_test_add_func("/slow-restart", test_slow_restart);
    g_test_add_func("/crash-in-the-survey", test_crash_in_the_survey);
    g_test_add_func("/known-failure", test_known_failure_excuses_no_crash);
    return g_test_run();
}
