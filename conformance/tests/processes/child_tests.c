/* Hooks and commands live and end as they would in a shell. */
#include "process_tests.h"

/* The daemon prints more than a pipe holds, once the tester has gone. */
static void test_daemon_outlives_hook(void)
{
    if (!need_namespaces()) {
        return;
    }
    const char *file = device_with_hook(
        "(for i in $(seq 600); do [ -e tester-gone ] && break; sleep 0.05; done\n"
        " head -c 200000 /dev/zero && head -c 200000 /dev/zero >&2 && touch daemon-lived) &\n"
        "echo $! >>pids; exec \"$@\"\n",
        "");
    g_autoptr(Drill) drill = LIVE("--device", file, "originate-header");
    support_scratch_file("tester-gone", "", -1);
    drill_assert_all_pass(drill);
    assert_file_comes("daemon-lived");
    assert_all_have_ended();
}

static void test_hung_hook_is_ended_whole(void)
{
    if (!need_namespaces()) {
        return;
    }
    const char *file = device_with_hook("sleep 60 & echo $$ $! >>pids\n"
                                        "timeout 60 sleep 60 & echo $! >>pids\n"
                                        "(setsid sleep 60 & echo $! >>pids)\n"
                                        "echo no answer from the console; wait\n",
                                        "startup_timeout: 1s");
    g_autoptr(Drill) drill = LIVE("--device", file, "originate-header");
    drill_assert_exit(drill, 3);
    assert_all_have_ended();
    assert_contains(drill->process->out, "hooks.send did not end within startup_timeout");
}

static void test_hook_reads_input(void)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            LIVE("--device", device_with_hook("cat; exec \"$@\"", ""), "originate-header");
        drill_assert_all_pass(drill);
    }
}

/* As ssh does. */
static void test_hook_ends_late(void)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            LIVE("--device", device_with_hook("\"$@\"; sleep 0.3", ""), "originate-header");
        drill_assert_all_pass(drill);
    }
}

/* Each wait of the tester's is a voluntary context switch. Polling makes thousands a second. */
static void test_waits_without_spinning(void)
{
    if (!need_namespaces()) {
        return;
    }
    const char *file =
        device_with_hook("waits() { sed -n 's/^voluntary_ctxt_switches://p' /proc/$PPID/status; }\n"
                         "ticks() { cut -d ' ' -f 14,15 /proc/$PPID/stat | tr ' ' +; }\n"
                         "exec >&- 2>&-; waits=$(waits) ticks=$(ticks); sleep 0.4\n"
                         "echo $(($(waits) - $waits > 200 || $(ticks) - ($ticks) > 15)) >spun\n"
                         "exec \"$@\" >/dev/null 2>&1\n",
                         "");
    g_autoptr(Drill) drill = LIVE("--device", file, "originate-header");
    drill_assert_all_pass(drill);
    g_autofree char *spun = support_read_file(support_scratch_path("spun"));
    g_assert_cmpstr(spun, ==, "0\n");
}

static void test_ignored_sigchld(void)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            DRILL(on_veth, "env", "--ignore-signal=CHLD", dffdrill, "run", "--device",
                  device_with_hook("exec \"$@\"", ""), "originate-header");
        drill_assert_all_pass(drill);
    }
}

static void test_blocked_signals(void)
{
    g_autoptr(Drill) drill = DRILL("env", "--block-signal", dffdrill, "run", "--device",
                                   pipe_device_behind("kill -TERM $PPID; exec \"$@\""), "hop-*");
    drill_assert_exit(drill, 3);
    assert_contains(drill_case(drill, "hop-limit-1", "reason"), "interrupted");
}

static void test_nohup(void)
{
    const char *file = pipe_device_behind("kill -HUP $PPID; kill -INT $PPID; exec \"$@\"");
    g_autoptr(Drill) drill = DRILL("env", "--ignore-signal=INT", "nohup", dffdrill, "run",
                                   "--device", file, "hop-limit-1");
    drill_assert_all_pass(drill);
}

static void test_killed_tester_leaves_nothing(void)
{
    const char *file = pipe_device_behind("(trap '' TERM; exec sleep 60) & echo $$ $! >>pids\n"
                                          "setsid sleep 60 & echo $! >>pids\n"
                                          "kill -KILL $PPID; wait\n");
    g_autoptr(SupportRun) run = SUPPORT_RUN(dffdrill, "run", "--device", file, "hop-limit-1");
    g_assert_cmpint(run->status, ==, 128 + SIGKILL);
    assert_all_have_ended();
}

static void test_wrapped_device_may_clean_up(void)
{
    const char *file = pipe_device_behind(
        "mkfifo ready\n"
        "(trap 'sleep 0.02; : >cleaned; exit' TERM; sleep 60 & echo >ready; wait) &\n"
        "echo $! >>pids; setsid sleep 60 & echo $! >>pids\n"
        "read -r line <ready; \"$@\"; wait\n");
    g_autoptr(Drill) drill = RUN("--device", file, "hop-limit-1");
    drill_assert_all_pass(drill);
    assert_file_comes("cleaned");
    assert_all_have_ended();
}

static void test_wrapper_may_kill_its_group(void)
{
    g_autoptr(Drill) drill = RUN("--device", pipe_device_behind("kill 0"), "hop-limit-1");
    assert_contains(drill_case(drill, "hop-limit-1", "reason"), "crashed (SIGTERM, ");
}

static void test_last_words_on_the_pipe(void)
{
    const char *file = pipe_device_behind("ulimit -c 0; seq -f '# step %g' 9; kill -SEGV $$");
    g_autoptr(Drill) drill = RUN("--device", file, "hop-limit-1");
    assert_contains(drill_case(drill, "hop-limit-1", "reason"),
                    "the device crashed (SIGSEGV, Segmentation fault); its last words: step 5 | "
                    "step 6 | step 7 | step 8 | step 9");
}

static void test_last_words_behind_a_wrapper(void)
{
    if (!need_namespaces()) {
        return;
    }
    const char *file = zep_device_behind(
        "ulimit -c 0; sh -c 'seq 9000; echo table full; kill -ABRT $$'; exit $?\n");
    g_autoptr(Drill) drill = LIVE("--device", file, "hop-limit-1");
    const char *reason = drill_case(drill, "hop-limit-1", "reason");
    assert_contains(reason, "exited with code 134");
    assert_contains(reason, "crashed (SIGABRT, Aborted)");
    assert_contains(reason, "9000 | table full");
}

void add_child_tests(void)
{
    g_test_add_func("/hook/daemon", test_daemon_outlives_hook);
    g_test_add_func("/hook/hangs", test_hung_hook_is_ended_whole);
    g_test_add_func("/hook/reads-input", test_hook_reads_input);
    g_test_add_func("/hook/ends-late", test_hook_ends_late);
    g_test_add_func("/hook/no-spinning", test_waits_without_spinning);
    g_test_add_func("/signals/ignored-sigchld", test_ignored_sigchld);
    g_test_add_func("/signals/blocked", test_blocked_signals);
    g_test_add_func("/signals/nohup", test_nohup);
    g_test_add_func("/command/tester-killed", test_killed_tester_leaves_nothing);
    g_test_add_func("/command/cleans-up", test_wrapped_device_may_clean_up);
    g_test_add_func("/command/kills-its-group", test_wrapper_may_kill_its_group);
    g_test_add_func("/command/last-words-pipe", test_last_words_on_the_pipe);
    g_test_add_func("/command/last-words-live", test_last_words_behind_a_wrapper);
}
