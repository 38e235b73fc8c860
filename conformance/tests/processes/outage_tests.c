/* The tester's own Ethernet interface fails, for a moment or for good. */
#include "process_tests.h"

#include <glib/gstdio.h>

#define FLAP(interface, seconds)                                                                   \
    "ip link set " interface " down; (sleep " seconds "; ip link set " interface " up) &"

/* Its `send` hook runs `mishap` the first time. */
static const char *device_with_mishap(const char *mishap, const char *keys)
{
    g_autofree char *script =
        g_strdup_printf("if [ ! -e happened ]; then : >happened; %s\nfi; exec \"$@\"\n", mishap);
    g_autofree char *hooks =
        g_strdup_printf("out1, --control, node.socket]\n%s\nhooks: {send: [sh, %s, %s, node, "
                        "--control, node.socket, --tell, \"send {ip} {payload}\"]}",
                        keys, support_scratch_file("mishap.sh", script, -1), dffdrill);
    g_remove(support_scratch_path("happened"));
    return node_file_with("route-ethernet", "out1]", hooks, "echo: true", "", NULL);
}

static void assert_report_has(const Drill *drill, const char *text)
{
    g_autofree char *report = json_dumps(drill->report, 0);
    assert_contains(report, text);
}

static void test_short_outage(gconstpointer mishap)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill = LIVE("--device", device_with_mishap(mishap, "timeout: 500ms"),
                                      "originate-header", "tunnel-missing");
        drill_assert_all_pass(drill);
        assert_report_has(drill, "the tester waits for its interface");
    }
}

/* The node's own socket has gone with the old interface, so only a new start brings it back. */
static void test_plugged_in_again(void)
{
    static const char mishap[] = "ip link delete dff0; ip link add dff0 type veth peer name dff1\n"
                                 "ip link set dff0 up; ip link set dff1 up";
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            LIVE("--device", device_with_mishap(mishap, "timeout: 500ms\nstartup_timeout: 2s"),
                 "originate-header", "tunnel-missing");
        assert_contains(drill_case(drill, "originate-header", "breakdown"), "no longer answers");
        g_assert_cmpstr(drill_case(drill, "tunnel-missing", "verdict"), ==, "pass");
    }
}

/* The outage begins once the device has sent two frames, and outlasts the case's timer. */
static void test_other_protocol(gconstpointer data)
{
    static const char script[] =
        "(until awk '/dff1/ && $11 >= 2 { sent = 1 } END { exit !sent }' /proc/net/dev; do\n"
        "   sleep 0.02\n"
        " done; ip link set $1 down; sleep 1.2; ip link set $1 up) &\n"
        "shift; exec \"$@\"\n";
    const char *const *row = data;
    if (need_namespaces()) {
        g_autofree char *wrapper = g_strdup_printf(
            "[sh, %s, %s, %s,", support_scratch_file("flap.sh", script, -1), row[1], dffdrill);
        const char *file =
            node_file_with(row[0], "[dffdrill,", wrapper, "grace:", "timeout: 500ms\ngrace:", NULL);
        g_autoptr(Drill) drill = LIVE("--device", file, row[2]);
        drill_assert_all_pass(drill);
        assert_report_has(drill, "the tester waits for its interface");
    }
}

static void test_lasting_outage(gconstpointer data)
{
    const char *const *row = data;
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            LIVE("--device", device_with_mishap(row[0], "startup_timeout: 1s"), "originate-header");
        drill_assert_exit(drill, 3);
        assert_contains(drill->process->out, row[1]);
        assert_lacks(drill->process->out, "the device exited");
    }
}

/* A board that reboots takes the carrier away each time, so that must not put the case in doubt. */
static void test_reset_takes_carrier(void)
{
    if (need_namespaces()) {
        g_autofree char *hooks = g_strdup_printf(
            "out1, --control, node.socket]\nhooks: {reset: [sh, -c, '%s node --control node.socket "
            "--tell reset; " FLAP("dff1", "0.2") "']}",
            dffdrill);
        g_autoptr(Drill) drill = LIVE(
            "--device", node_file_with("route-ethernet", "out1]", hooks, NULL), "sequence-start");
        drill_assert_all_pass(drill);
    }
}

/* libpcap reads a card's drops from /sys, for which a folder in a private namespace stands in. */
static void test_card_drops(void)
{
    static const char script[] = "mount -t tmpfs none /sys/class/net || exit 77\n"
                                 "mkdir -p /sys/class/net/dff0/statistics; exec \"$@\"\n";
    if (!need_namespaces()) {
        return;
    }
    const char *file = device_with_mishap(
        "rm happened; echo $$ >/sys/class/net/dff0/statistics/rx_missed_errors", "");
    g_autoptr(Drill) drill = DRILL(on_veth, "unshare", "--mount", "sh", "-c", script, "sh",
                                   dffdrill, "run", "--device", file, "originate-header");
    if (drill->process->status == 77) {
        g_test_skip("this system does not let a namespace mount a tmpfs");
        return;
    }
    drill_assert_exit(drill, 3);
    assert_contains(drill_case(drill, "originate-header", "reason"), "card dropped frames");
}

void add_outage_tests(void)
{
    static const char *const loadng[] = {"loadng-ethernet", "dff1", "route-expires"};
    static const char *const smf[] = {"smf-ethernet", "dff0", "lifetime-ipv6"};
    static const char *const no_carrier[] = {"ip link set dff1 down", "dff0 has no carrier"};
    static const char *const gone[] = {"ip link delete out0", "interface out0 has gone"};
    g_test_add_data_func("/outage/own-end", FLAP("dff0", "0.2"), test_short_outage);
    g_test_add_data_func("/outage/far-end", FLAP("dff1", "0.2"), test_short_outage);
    g_test_add_data_func("/outage/outside", FLAP("out0", "0.2"), test_short_outage);
    g_test_add_func("/outage/plugged-in-again", test_plugged_in_again);
    g_test_add_data_func("/outage/loadng", loadng, test_other_protocol);
    g_test_add_data_func("/outage/smf", smf, test_other_protocol);
    g_test_add_data_func("/outage/no-carrier", no_carrier, test_lasting_outage);
    g_test_add_data_func("/outage/gone", gone, test_lasting_outage);
    g_test_add_func("/outage/reset-takes-carrier", test_reset_takes_carrier);
    g_test_add_func("/outage/card-drops", test_card_drops);
}
