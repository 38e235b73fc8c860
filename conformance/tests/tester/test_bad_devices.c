/* Devices that crash, hang, flood or babble: each case ends, says why, and leaves no process. */
#include "drill.h"

/*
 * The reference node behind a shell filter. The filter sees each line for the node in $line, and
 * `trigger` says whether it is the frame of hop-limit-255.
 */
static const char *device_that(const char *misbehaves)
{
    g_autofree char *script =
        g_strdup_printf("trigger() { case $line in rx*bfff*) true ;; *) false ;; esac; }\n"
                        "mkfifo $$.in $$.out\n"
                        "'%s' node --device '%s' <$$.in >$$.out &\n"
                        "echo $$ $! >>pids\n"
                        "exec 3>$$.in 4<$$.out\n"
                        "while read -r line; do\n"
                        "  %s\n"
                        "  echo \"$line\" >&3\n"
                        "  while read -r answer <&4; do\n"
                        "    echo \"$answer\"\n"
                        "    case $answer in ok | unsupported) break ;; tx*) last=$answer ;; esac\n"
                        "  done\n"
                        "done\n",
                        dffdrill, node_file("mesh-pipe"), misbehaves);
    support_scratch_file("device.sh", script, -1);
    support_scratch_file("pids", "", -1);
    return node_file_with("mesh-pipe", "[dffdrill, node, --device, mesh-pipe.yaml]",
                          "[sh, device.sh]\ntimeout: 2s", ", batch: 256", "", NULL);
}

static bool is_running(const char *pid)
{
    g_autofree char *path = g_strconcat("/proc/", pid, "/stat", NULL);
    g_autofree char *status = NULL;
    return g_file_get_contents(path, &status, NULL, NULL) && !g_strrstr(status, ") Z ");
}

static void assert_nothing_is_left(void)
{
    g_autofree char *text = support_read_file(support_scratch_path("pids"));
    g_auto(GStrv) pids = g_strsplit_set(g_strstrip(text), " \n", 0);
    g_assert_nonnull(pids[0]);
    for (GStrv pid = pids; *pid; pid++) {
        for (int i = 0; i < 500 && is_running(*pid); i++) {
            g_usleep(10000); /* a killed process takes a moment to go */
        }
        g_assert_false(is_running(*pid));
    }
}

static void test_run_goes_on(gconstpointer data)
{
    const char *const *row = data;
    g_autoptr(Drill) drill =
        RUN("--device", device_that(row[1]), "hop-limit-255", "hop-limit-1", "return-exhausts");
    drill_assert_exit(drill, 3);
    g_assert_cmpstr(drill_case(drill, "hop-limit-255", "verdict"), ==, "inconclusive");
    assert_contains(drill_case(drill, "hop-limit-255", "reason"), row[2]);
    g_assert_cmpuint(drill_count(drill, "pass"), ==, 2);
    assert_lacks(drill->process->out, "\033");
    assert_nothing_is_left();
}

static void test_never_stops_retransmitting(void)
{
    const char *device =
        device_that("if [ \"$line\" = noack ]; then echo \"$last\"; echo ok; continue; fi");
    g_autoptr(Drill) drill =
        RUN("--device", device, "failure-next-candidate", "next-hop-best-first");
    assert_contains(drill_case(drill, "failure-next-candidate", "reason"),
                    "never stops retransmitting");
    g_assert_cmpstr(drill_case(drill, "next-hop-best-first", "verdict"), ==, "pass");
}

static void test_optional_words(void)
{
    const char *device =
        device_that("case $line in reset | send* | time*) echo unsupported; continue ;; esac");
    g_autoptr(Drill) drill =
        RUN("--device", device, "sequence-*", "expiry-before", "originate-header");
    drill_assert_exit(drill, 0);
    assert_contains(drill_case(drill, "expiry-before", "reason"),
                    "does not implement the pipe's `time`");
    g_assert_cmpstr(drill_case(drill, "originate-header", "verdict"), ==, "pass");
    g_assert_cmpstr(drill_case(drill, "sequence-start", "verdict"), ==, "pass");
    g_assert_cmpstr(drill_case(drill, "sequence-wrap", "verdict"), ==, "skip");
}

static void test_dead_on_arrival(void)
{
    g_autoptr(Drill) drill = RUN("--device", device_that("echo no licence >&2; exit 4"));
    drill_assert_exit(drill, 3);
    g_assert_cmpuint(drill_count(drill, "inconclusive"), ==, drill_count(drill, NULL));
    assert_contains(drill->process->out, "exited with code 4; its last words: no licence");
    assert_nothing_is_left();
}

static void test_interrupt_still_reports(void)
{
    const char *device = device_that("if trigger; then kill -INT $PPID; sleep 600; fi");
    g_autoptr(Drill) drill =
        RUN("--device", device, "hop-limit-255", "originate-header", "return-exhausts");
    drill_assert_exit(drill, 3);
    g_assert_cmpstr(drill_case(drill, "originate-header", "verdict"), ==, "pass");
    assert_contains(drill_case(drill, "hop-limit-255", "reason"), "interrupted");
    assert_contains(drill_case(drill, "return-exhausts", "reason"), "interrupted");
    assert_nothing_is_left();
}

int main(int argc, char **argv)
{
    static const char *const rows[][3] = {
        {"/crashes", "trigger && kill -KILL $$", "the device crashed (SIGKILL, Killed)"},
        {"/hangs", "if trigger; then trap '' TERM; sleep 600 & echo $! >>pids; wait; fi",
         "timeout: the device did not end its answer to `rx`"},
        {"/floods", "trigger && while :; do n=$((n + 1)); printf 'tx 0100%08x\\n' $n; done",
         "floods the link"},
        {"/logs-for-ever", "trigger && yes '# thinking'", "timeout"},
        {"/prints-garbage", "trigger && printf '\\033[2Jtx zz\\n'", "printed garbage"},
        {"/prints-odd-hex", "trigger && echo tx 123", "printed garbage: \"tx 123\""},
        {"/prints-an-endless-line", "trigger && tr '\\0' a </dev/zero", "printed garbage"},
    };
    g_test_init(&argc, &argv, NULL);
    signal(SIGINT, SIG_DFL); /* a script's `&` ignores it, and dffdrill would too */
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_test_add_data_func(rows[i][0], rows[i], test_run_goes_on);
    }
    g_test_add_func("/never-stops-retransmitting", test_never_stops_retransmitting);
    g_test_add_func("/optional-words", test_optional_words);
    g_test_add_func("/dead-on-arrival", test_dead_on_arrival);
    g_test_add_func("/interrupt", test_interrupt_still_reports);
    return g_test_run();
}
