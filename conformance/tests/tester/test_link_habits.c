/* The habits of real radios and interfaces cost a sound device nothing, and hide no fault. */
#include "drill.h"
#include "link_habits.h"

#define EVERY_RADIO_HABIT                                                                          \
    "half-duplex,lossy,fixed-peer,own-channel,new-dsn,frames-2015,lqi-mode,busy-air"
#define SOME_CASES                                                                                 \
    "failure-next-candidate", "loop-returns-to-sender", "originate-header", "hop-limit-1"

static const char *zep_file(const char *name)
{
    return node_file_with(name,
                          "ack_wait:", "listen: \"127.0.0.1:17755\", channel: 26, ack_wait:", NULL);
}

static void test_habit(gconstpointer data)
{
    const QuirkLabel *habit = data;
    if (need_namespaces()) {
        bool is_zep = g_str_equal(habit->only_in, "zep");
        g_autoptr(Drill) drill =
            LIVE("--device", is_zep ? zep_file("mesh-zep") : node_file("route-ethernet"),
                 "--variant", habit->name, SOME_CASES);
        drill_assert_live_passes(drill, 3);
    }
}

/* So the variants are no empty words. */
static void test_key_is_needed(gconstpointer variant)
{
    if (need_namespaces()) {
        g_autofree char *nodes_own = support_read_file(zep_file("mesh-zep"));
        support_scratch_file("node.yaml", nodes_own, -1);
        const char *file = node_file_with("mesh-zep", "mesh-zep.yaml]",
                                          "node.yaml]\nstartup_timeout: 500ms", NULL);
        g_autoptr(Drill) drill = LIVE("--device", file, "--variant", variant, "hop-limit-1");
        drill_assert_exit(drill, 3);
    }
}

static void test_all_at_once(void)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            LIVE("--device", zep_file("route-zep"), "--variant", EVERY_RADIO_HABIT, "failure-*",
                 "loop-*", "return-*", "deliver-*");
        drill_assert_live_passes(drill, 40);
        assert_contains(drill->process->out, "gives each MAC retry a new sequence number");
    }
}

/* Its RREQs are broadcasts, whose loss leaves no sign. `scripts/soak --radio` plays every case. */
static void test_loadng_on_a_lossy_radio(void)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill = LIVE("--device", node_file("loadng-zep"), "--variant",
                                      "half-duplex,lossy", "invalid-*", "rrep-*");
        drill_assert_live_passes(drill, 8);
    }
}

static void test_faults_are_caught(void)
{
    static const char *const rows[][5] = {
        {"mesh-zep", EVERY_RADIO_HABIT, "failure-no-dup", "failure-next-candidate", "DFF-10-1"},
        {"mesh-zep", "new-dsn", "retries-same-neighbor", "failure-next-candidate", "DFF-11-TRIED"},
        {"mesh-zep", "new-dsn", "sends-twice", "hop-limit-255", "DFF-9.2"},
        {"route-zep", "half-duplex", "wrong-link-source", "loop-returns-to-sender",
         "DFF-13.1.2-IPV6"},
        {"loadng-zep", "half-duplex,lossy", "stale-accepted", "invalid-stale-rreq",
         "LOADNG-11.1-STALE"},
        {"loadng-zep", "new-dsn", "rreq-twice", "rreq-forward", "LOADNG-12.2-FORWARD"},
        {"route-ethernet", "checksum-offload", "sends-twice", "hop-limit-255", "DFF-9.2"},
        {"smf-ethernet", "checksum-offload", "bridges", "forward-ipv4", "SMF-5-FRAME"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows) && (i || need_namespaces()); i++) {
        const char *const *row = rows[i];
        const char *file = g_str_has_suffix(row[0], "zep") ? zep_file(row[0]) : node_file(row[0]);
        g_autoptr(Drill) drill =
            LIVE("--device", file, "--strict", "--variant", row[1], "--fault", row[2], row[3]);
        drill_assert_exit(drill, 1);
        if (!drill_found_under(drill, row[4])) {
            g_test_fail_printf("%s is not found under %s:\n%s", row[2], row[4],
                               drill->process->out);
        }
    }
}

/* Only the kernel's mark excuses a checksum. */
static void test_wrong_checksum_fails(void)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill = LIVE("--device", node_file("route-ethernet"), "--fault",
                                      "own-bad-checksum", "originate-header");
        drill_assert_exit(drill, 1);
        assert_contains(drill->process->out, "checksum is wrong");
    }
}

static void test_two_protocol_variants_are_refused(void)
{
    g_autoptr(Drill) drill = RUN("--variant", "chatty,lossy,any-order");
    drill_assert_exit(drill, 2);
    assert_contains(drill->process->err, "expected one variant at most");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (LinkHabit habit = 0; habit < HABIT_COUNT; habit++) {
        g_autofree char *path = g_strconcat("/habit/", link_habit_labels[habit].name, NULL);
        g_test_add_data_func(path, &link_habit_labels[habit], test_habit);
    }
    g_test_add_data_func("/needs/listen", "fixed-peer", test_key_is_needed);
    g_test_add_data_func("/needs/channel", "own-channel", test_key_is_needed);
    g_test_add_func("/all-at-once", test_all_at_once);
    g_test_add_func("/loadng-on-a-lossy-radio", test_loadng_on_a_lossy_radio);
    g_test_add_func("/faults-are-caught", test_faults_are_caught);
    g_test_add_func("/wrong-checksum-fails", test_wrong_checksum_fails);
    g_test_add_func("/two-protocol-variants", test_two_protocol_variants_are_refused);
    return g_test_run();
}
