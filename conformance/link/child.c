#include "child.h"

#include "text_file.h"

#include <glib-unix.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#define TIME_TO_END (500 * G_TIME_SPAN_MILLISECOND)

static void prepare_child(gpointer unused)
{
    (void)unused;
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGPIPE, SIG_DFL);
}

Child *child_start(const char *const *argv, const char *folder, GError **error)
{
    g_auto(GStrv) words = g_strdupv((GStrv)argv);
    char *self = g_str_equal(argv[0], "dffdrill") ? g_file_read_link("/proc/self/exe", NULL) : NULL;
    if (self) {
        g_free(words[0]);
        words[0] = self;
    }
    g_autofree Child *child = g_new0(Child, 1);
    int output = -1;
    int errors = -1;
    g_autoptr(GError) cause = NULL;
    if (!g_spawn_async_with_pipes(folder, words, NULL,
                                  G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, prepare_child,
                                  NULL, &child->pid, &child->input, &output, &errors, &cause)) {
        g_set_error(error, INPUT_ERROR, 0, "cannot start it in %s: %s", folder, cause->message);
        return NULL;
    }
    g_unix_set_fd_nonblocking(child->input, TRUE, NULL);
    g_unix_set_fd_nonblocking(output, TRUE, NULL);
    g_unix_set_fd_nonblocking(errors, TRUE, NULL);
    line_reader_init(&child->output, output);
    line_reader_init(&child->errors, errors);
    return g_steal_pointer(&child);
}

/* It is not reaped here, so that its id cannot pass to another process before child_stop. */
bool child_has_ended(const Child *child, char **how)
{
    siginfo_t info = {0};
    waitid(P_PID, (id_t)child->pid, &info, WEXITED | WNOHANG | WNOWAIT);
    if (info.si_pid != 0 && how) {
        if (info.si_code != CLD_EXITED) {
            *how = g_strdup_printf("crashed (%s)", g_strsignal(info.si_status));
        } else {
            *how = info.si_status ? g_strdup_printf("exited with code %d", info.si_status) : NULL;
        }
    }
    return info.si_pid != 0;
}

void child_stop(Child *child)
{
    close(child->input);
    kill(-child->pid, SIGTERM);
    gint64 deadline = g_get_monotonic_time() + TIME_TO_END;
    while (!child_has_ended(child, NULL) && g_get_monotonic_time() < deadline) {
        g_usleep(200);
    }
    kill(-child->pid, SIGKILL);
    kill(child->pid, SIGKILL); /* in case it has left its group */
    while (waitpid(child->pid, NULL, 0) < 0 && errno == EINTR) {
    }
    close(child->output.fd);
    close(child->errors.fd);
    g_free(child->last_error_line);
    g_free(child);
}
