/* The zep and ethernet links, each in a network namespace of its own. */
#include "drill.h"

static void test_reference_passes(gconstpointer name)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill = LIVE("--device", node_file(name));
        drill_assert_live_passes(drill, 115);
    }
}

static void test_faults_are_caught(void)
{
    static const char *const rows[][4] = {
        {"mesh-zep", "failure-no-dup", "failure-next-candidate", "DFF-10-1"},
        {"mesh-zep", "loop-dropped", "loop-returns-to-sender", "DFF-9.2-6.1.2"},
        {"mesh-zep", "never-expires", "expiry-stranger-return", "DFF-8-HOLD-TIME"},
        {"mesh-zep", "sends-to-two", "forward-new", "DFF-9.2"},
        {"route-zep", "delivery-drops-dup", "deliver-any-flags", "DFF-9.2-2"},
        {"route-ethernet", "forwards-at-zero", "hop-limit-1", "DFF-9.2-4"},
        {"route-ethernet", "no-second-decrement", "down-all-but-prev", "DFF-10-6"},
        {"route-ethernet", "seq-starts-at-one", "sequence-start", "DFF-12-START"},
        {"route-ethernet", "leaks-header", "tunnel-missing", "DFF-14-SCOPE"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows) && (i || need_namespaces()); i++) {
        g_autoptr(Drill) drill =
            LIVE("--device", node_file(rows[i][0]), "--fault", rows[i][1], rows[i][2]);
        drill_assert_exit(drill, 1);
        g_assert_true(drill_failed_under(drill, rows[i][3]));
    }
}

static void test_hooks(void)
{
    if (!need_namespaces()) {
        return;
    }
    const char *file = node_file_with(
        "route-ethernet", "failure: solicitation, failure_time: 60ms", "failure_time: 60ms",
        "out1]",
        "out1, --control, node.socket]\nhooks:\n"
        "  reset: [dffdrill, node, --control, node.socket, --tell, reset]\n"
        "  send: [dffdrill, node, --control, node.socket, --tell, \"send {ip} {payload}\"]\n"
        "  link_down: [dffdrill, node, --control, node.socket, --tell, \"link_down {name}\"]\n"
        "  link_up: [dffdrill, node, --control, node.socket, --tell, \"link_up {name}\"]",
        "echo: true\n", "", NULL);
    g_autoptr(Drill) sound = LIVE("--device", file, "down-*", "sequence-start", "tunnel-source");
    drill_assert_live_passes(sound, 7);
    g_autoptr(Drill) faulty = LIVE("--device", file, "down-best", "--fault", "failure-decrements");
    g_assert_true(drill_failed_under(faulty, "DFF-10-8"));

    file = node_file_with("mesh-zep", "echo: true",
                          "hooks: {send: [sh, -c, \"echo no console >&2; exit 5\"]}", NULL);
    g_autoptr(Drill) broken = LIVE("--device", file, "originate-header");
    assert_contains(drill_case(broken, "originate-header", "reason"),
                    "hooks.send exited with code 5: no console");
}

static void test_silent_device_passes_nothing(gconstpointer name)
{
    if (need_namespaces()) {
        const char *file =
            node_file_with(name, "echo: true", "echo: true\nstartup_timeout: 1s", NULL);
        g_autoptr(Drill) drill = LIVE("--device", file, "--fault", "never-forwards");
        drill_assert_exit(drill, 3);
        g_assert_cmpuint(drill_count(drill, "pass"), ==, 0);
        assert_contains(drill_case(drill, "hop-limit-1", "reason"), "timeout");
    }
}

static void test_linux_router(void)
{
    static const char script[] =
        "PATH=$PATH:/usr/sbin:/sbin; cd /proc/sys/net/ipv6/conf || exit 77\n"
        "ip link set dff1 address 02:00:00:00:00:10\n"
        "echo 0 >dff1/disable_ipv6 && echo 1 >all/forwarding || exit 77\n"
        "ip address add 2001:db8::10/64 dev dff1 nodad\n"
        "ip route add 2001:db8:1::/64 via 2001:db8::3\n"
        "exec \"$@\"\n";
    if (!need_namespaces()) {
        return;
    }
    const char *file = node_file_with("route-ethernet", "command:", "# command:", NULL);
    g_autoptr(Drill) drill =
        DRILL(on_veth, "sh", "-c", script, "sh", dffdrill, "run", "--device", file);
    if (drill->process->status == 77) {
        g_test_skip("this system does not let a namespace set up IPv6");
        return;
    }
    drill_assert_exit(drill, 3);
    g_assert_cmpuint(drill_count(drill, "pass"), ==, 0);
    assert_contains(drill->process->out, "does not know option 0xEE");
}

static void test_set_up_errors(void)
{
    if (!need_namespaces()) {
        return;
    }
    /* A nested user namespace has no privilege over the outer one's interfaces. */
    g_autoptr(SupportRun) unprivileged = SUPPORT_RUN(on_veth, "unshare", "--user", dffdrill, "run",
                                                     "--device", node_file("route-ethernet"));
    g_assert_cmpint(unprivileged->status, ==, 2);
    assert_contains(unprivileged->err,
                    "needs the CAP_NET_RAW privilege. Run as root, or grant it with `sudo setcap");

    g_autoptr(SupportRun) absent =
        SUPPORT_RUN(on_veth, dffdrill, "run", "--device",
                    node_file_with("route-ethernet", "dff0", "dff9", NULL));
    g_assert_cmpint(absent->status, ==, 2);
    assert_contains(absent->err, "there is no interface dff9");
}

static void test_probe_counts_retries(void)
{
    if (need_namespaces()) {
        const char *file = node_file_with("mesh-zep", "mesh-zep.yaml", node_file("mesh-zep"),
                                          "retries: 2", "retries: 5", NULL);
        g_autoptr(SupportRun) probe = SUPPORT_RUN(on_veth, dffdrill, "probe", "--device", file);
        assert_contains(probe->out, "PROBLEM  with no ACK it retried 2 times; `link.retries` is 5");
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/live/reference/mesh-zep", "mesh-zep", test_reference_passes);
    g_test_add_data_func("/live/reference/route-zep", "route-zep", test_reference_passes);
    g_test_add_data_func("/live/reference/route-ethernet", "route-ethernet", test_reference_passes);
    g_test_add_func("/live/faults", test_faults_are_caught);
    g_test_add_func("/live/hooks", test_hooks);
    g_test_add_data_func("/live/silent/zep", "mesh-zep", test_silent_device_passes_nothing);
    g_test_add_data_func("/live/silent/ethernet", "route-ethernet",
                         test_silent_device_passes_nothing);
    g_test_add_func("/live/linux-router", test_linux_router);
    g_test_add_func("/live/set-up-errors", test_set_up_errors);
    g_test_add_func("/live/probe", test_probe_counts_retries);
    return g_test_run();
}
