/* Hooks and commands that ask for a password, on a pseudo-terminal. */
#include "process_tests.h"

#include <glib/gstdio.h>
#include <poll.h>
#include <pty.h>
#include <sys/wait.h>
#include <utmp.h>

#define ASKS                                                                                       \
    "echo $$ >>pids; stty -echo </dev/tty; printf Password: >/dev/tty\n"                           \
    "read -r word </dev/tty; stty echo </dev/tty; [ \"$word\" = sesame ] || exit 9\n"
#define ASKS_AND_RUNS ASKS "exec \"$@\"\n"
#define CTRL_C "\003"

typedef struct {
    const char *prompt;
    const char *answer;
} Exchange;

/* Runs one case, and types each answer once its prompt has shown. */
static Drill *run_on_terminal(const char *file, const char *id, const Exchange *exchanges)
{
    /* What follows the run can read the terminal only if it has been given back. */
    static const char script[] = "trap : INT; \"$@\"; code=$?; stty -a && stty echo; exit $code";
    const char *json = support_scratch_path("report.json");
    g_remove(json);
    int keyboard = -1;
    int terminal = -1;
    g_assert_no_errno(openpty(&keyboard, &terminal, NULL, NULL, NULL));
    pid_t shell = fork();
    if (shell == 0) {
        close(keyboard);
        login_tty(terminal);
        execlp("sh", "sh", "-c", script, "sh", on_veth, dffdrill, "run", "--device", file, "--json",
               json, id, NULL);
        _exit(127);
    }
    close(terminal);
    GString *screen = g_string_new(NULL);
    size_t answered = 0;
    char text[4096];
    for (ssize_t count; poll(&(struct pollfd){keyboard, POLLIN, 0}, 1, 60000) > 0 &&
                        (count = read(keyboard, text, sizeof text)) > 0;) {
        g_string_append_len(screen, text, count);
        if (exchanges->prompt && strstr(screen->str + answered, exchanges->prompt)) {
            g_assert_cmpint(write(keyboard, exchanges->answer, strlen(exchanges->answer)), >, 0);
            answered = screen->len;
            exchanges++;
        }
    }
    int status = 0;
    waitpid(shell, &status, 0);
    close(keyboard);
    if (exchanges->prompt) {
        g_error("\"%s\" never showed:\n%s", exchanges->prompt, screen->str);
    }
    assert_lacks(screen->str, "sesame");
    assert_contains(screen->str, " echo ");
    assert_lacks(screen->str, "stty:");
    assert_all_have_ended();
    Drill *drill = g_new0(Drill, 1);
    drill->process = g_new0(SupportRun, 1);
    *drill->process = (SupportRun){WEXITSTATUS(status), g_string_free(screen, FALSE), g_strdup("")};
    drill->report = json_load_file(json, 0, NULL);
    return drill;
}

static void assert_passes_with_password(const char *file)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            run_on_terminal(file, "originate-header", (Exchange[]){{"Password:", "sesame\n"}, {0}});
        drill_assert_all_pass(drill);
    }
}

static void assert_is_interrupted(const char *file, const Exchange *exchanges)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill = run_on_terminal(file, "originate-header", exchanges);
        drill_assert_exit(drill, 3);
        assert_contains(drill_case(drill, "originate-header", "reason"), "interrupted");
        assert_lacks(drill->process->out, "crashed");
        assert_lacks(drill->process->out, "exited");
    }
}

static void test_hook_asks(void)
{
    assert_passes_with_password(device_with_hook(ASKS_AND_RUNS, ""));
}

/* timeout(1) is not stopped itself, though its child is. */
static void test_hook_asks_under_timeout(void)
{
    support_scratch_file("asks.sh", ASKS_AND_RUNS, -1);
    assert_passes_with_password(device_with_hook("exec timeout 60 sh asks.sh \"$@\"", ""));
}

static void test_live_command_asks(void)
{
    assert_passes_with_password(zep_device_behind(ASKS_AND_RUNS));
}

static void test_pipe_command_asks(void)
{
    assert_passes_with_password(pipe_device_behind(ASKS_AND_RUNS));
}

static void test_interrupt_at_the_prompt(void)
{
    assert_is_interrupted(device_with_hook(ASKS_AND_RUNS, ""),
                          (Exchange[]){{"Password:", CTRL_C}, {0}});
}

static void test_interrupt_while_command_has_terminal(void)
{
    static const char script[] = ASKS "echo booting >/dev/tty; exec sleep 60";
    static const Exchange exchanges[] = {{"Password:", "sesame\n"}, {"booting", CTRL_C}, {0}};
    assert_is_interrupted(zep_device_behind(script), exchanges);
    assert_is_interrupted(pipe_device_behind(script), exchanges);
}

static void test_unanswered_prompt(void)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            run_on_terminal(device_with_hook(ASKS_AND_RUNS, "startup_timeout: 1s"),
                            "originate-header", (Exchange[]){{"Password:", "s"}, {0}});
        drill_assert_exit(drill, 3);
        assert_contains(drill->process->out, "hooks.send did not end");
    }
}

void add_terminal_tests(void)
{
    g_test_add_func("/terminal/hook", test_hook_asks);
    g_test_add_func("/terminal/hook-under-timeout", test_hook_asks_under_timeout);
    g_test_add_func("/terminal/live-command", test_live_command_asks);
    g_test_add_func("/terminal/pipe-command", test_pipe_command_asks);
    g_test_add_func("/terminal/interrupt-at-prompt", test_interrupt_at_the_prompt);
    g_test_add_func("/terminal/interrupt-command", test_interrupt_while_command_has_terminal);
    g_test_add_func("/terminal/unanswered", test_unanswered_prompt);
}
