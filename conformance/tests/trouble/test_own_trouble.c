/* What a hook, the device file or the link gets wrong is never the device's failure. */
#include "frail.h"

static const char *file_with_keys(const char *name, const char *keys)
{
    g_autofree char *more = g_strconcat(keys, "\nneighbors:", NULL);
    return node_file_with(name, "neighbors:", more, NULL);
}

static void test_hook(gconstpointer data)
{
    const char *const *row = data;
    if (need_namespaces()) {
        g_autoptr(Drill) drill = LIVE("--device", file_with_keys(row[1], row[2]), row[3], row[4]);
        drill_assert_exit(drill, 3);
        g_assert_cmpstr(drill_case(drill, row[3], "verdict"), ==, "inconclusive");
        assert_contains(drill_case(drill, row[3], "reason"), row[5]);
        g_assert_cmpuint(drill_count(drill, "fail"), ==, 0);
        g_assert_false(json_is_true(json_object_get(drill->report, "device_broke_down")));
    }
}

static void test_link_down_hook_does_nothing(void)
{
    if (need_namespaces()) {
        const char *file = node_file_with(
            "route-ethernet", "failure: solicitation, ", "",
            "neighbors:", "hooks: {link_down: [\"true\"], link_up: [\"true\"]}\nneighbors:", NULL);
        g_autoptr(Drill) drill = LIVE("--device", file, "down-best");
        drill_assert_exit(drill, 3);
        assert_contains(drill->process->out, "`hooks.link_down`");
    }
}

static void test_no_icmp(gconstpointer name)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill = LIVE("--device", frail_file(name, "lacks-icmp", 0, NULL, NULL),
                                      "hop-limit-255", "originate-header", "deliver-*");
        drill_assert_exit(drill, 3);
        g_assert_cmpuint(drill_count(drill, "pass"), <=, 1);
        assert_contains(drill_case(drill, "originate-header", "reason"), "`echo: false`");
    }
}

/* Ethernet gives no sign of it, so a case that loses its own packet there stays inconclusive. */
static void test_deaf_for_a_moment(gconstpointer data)
{
    const char *const *row = data;
    for (guint frame = 3; frame <= 5 && need_namespaces(); frame++) {
        g_autoptr(Drill) drill =
            LIVE("--device", frail_file(row[1], "is-deaf", frame, "timeout: 600ms", "timeout: 1s"),
                 row[2], row[3]);
        drill_assert_live_passes(drill, g_str_has_suffix(row[1], "zep") ? 2 : 1);
        assert_lacks(drill->process->out, "probe");
    }
}

/* It answers the first probe after each start, and nothing more. */
static void test_run_that_gets_nowhere(void)
{
    if (need_namespaces() && support_test_in_sample("nowhere", 1, G_MAXUINT16)) {
        const char *file = frail_file("mesh-zep", "hangs", 2, "command: [",
                                      "command: [sh, -c, 'rm -f broke; exec \"$@\"', sh, ");
        g_autoptr(Drill) drill = LIVE("--device", file);
        drill_assert_exit(drill, 3);
        assert_contains(drill_case(drill, "return-exhausts", "reason"), "not run: ");
    }
}

static void test_progress_when_piped(void)
{
    if (need_namespaces()) {
        const char *file = node_file_with("mesh-zep", "hold_time: 2s", "hold_time: 14s", NULL);
        g_autoptr(Drill) drill = LIVE("--device", file, "expiry-after");
        g_assert_true(g_regex_match_simple("^1/1, about [1-6] s left: expiry-after$",
                                           drill->process->err, G_REGEX_MULTILINE, 0));
        assert_lacks(drill->process->out, "left:");
    }
}

/* A case that was waiting for its timer cannot go on, since the device has lost its tuples. */
static void test_crash_during_a_wait(void)
{
    if (need_namespaces()) {
        const char *file =
            node_file_with("mesh-zep", "hold_time: 2s", "hold_time: 600s", "command: [dffdrill,",
                           "command: [timeout, -s, KILL, \"1.5\", " BUILD_DIR "/dffdrill,", NULL);
        g_autoptr(Drill) drill = DRILL(on_veth, "timeout", "-s", "INT", "60", dffdrill, "run",
                                       "--device", file, "expiry-after", "expiry-before");
        drill_assert_exit(drill, 3);
        g_assert_false(json_is_true(json_object_get(drill->report, "interrupted")));
        g_assert_cmpuint(drill_count(drill, "inconclusive"), ==, 2);
    }
}

int main(int argc, char **argv)
{
    static const char *const hooks[][6] = {
        {"/reset/fails", "mesh-zep", "hooks: {reset: [\"false\"]}", "sequence-start",
         "originate-header", "hooks.reset exited with code 1"},
        {"/reset/is-missing", "mesh-zep", "hooks: {reset: [./missing]}", "sequence-start",
         "originate-header", "hooks.reset"},
        {"/reset/hangs", "mesh-zep", "hooks: {reset: [sleep, \"600\"]}\nstartup_timeout: 2s",
         "sequence-start", "originate-header", "hooks.reset did not end"},
        {"/send/does-nothing/dff", "mesh-zep", "hooks: {send: [\"true\"]}", "originate-header",
         "hop-limit-255", "`hooks.send` has never"},
        {"/send/does-nothing/loadng", "loadng-zep", "hooks: {send: [\"true\"]}\ntimeout: 300ms",
         "discover", "rreq-forward", "`hooks.send` has never"},
        {"/send/does-nothing/smf", "smf-ethernet", "hooks: {send: [\"true\"]}\ntimeout: 300ms",
         "send-marked", "forward-ipv4", "`hooks.send` has never"},
    };
    static const char *const deaf[][4] = {
        {"/deaf-for-a-moment/dff", "mesh-zep", "hop-limit-255", "hop-limit-1"},
        {"/deaf-for-a-moment/loadng", "loadng-ethernet", "rreq-forward", "invalid-stale-rreq"},
        {"/deaf-for-a-moment/smf", "smf-ethernet", "forward-ipv4", "forward-ipv6"},
    };
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(hooks); i++) {
        g_test_add_data_func(hooks[i][0], hooks[i], test_hook);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(deaf); i++) {
        g_test_add_data_func(deaf[i][0], deaf[i], test_deaf_for_a_moment);
    }
    g_test_add_func("/link-down/does-nothing", test_link_down_hook_does_nothing);
    g_test_add_data_func("/no-icmp/zep", "mesh-zep", test_no_icmp);
    g_test_add_data_func("/no-icmp/ethernet", "route-ethernet", test_no_icmp);
    g_test_add_func("/gets-nowhere", test_run_that_gets_nowhere);
    g_test_add_func("/progress-when-piped", test_progress_when_piped);
    g_test_add_func("/crash-during-a-wait", test_crash_during_a_wait);
    return g_test_run();
}
