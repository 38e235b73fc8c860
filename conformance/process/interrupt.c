#include "interrupt.h"

#include <signal.h>

static volatile sig_atomic_t requested;

static void note_request(int signal_number)
{
    (void)signal_number;
    requested = 1;
}

void interrupt_reset_inherited(void)
{
    sigset_t none;
    sigemptyset(&none);
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

/* That is how nohup, and a script's `&`, protect a program. */
static void catch_unless_ignored(int signal_number, const struct sigaction *action)
{
    struct sigaction inherited;
    if (sigaction(signal_number, NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
        sigaction(signal_number, action, NULL);
    }
}

static void set_actions(const struct sigaction *action)
{
    sigaction(SIGTERM, action, NULL);
    catch_unless_ignored(SIGHUP, action);
    catch_unless_ignored(SIGINT, action);
    signal(SIGPIPE, SIG_IGN);
}

void interrupt_catch(void)
{
    set_actions(&(struct sigaction){.sa_handler = note_request});
}

void interrupt_catch_and_resume(void)
{
    set_actions(&(struct sigaction){.sa_handler = note_request, .sa_flags = SA_RESTART});
}

void interrupt_release(void)
{
    set_actions(&(struct sigaction){.sa_handler = SIG_DFL});
}

bool interrupt_requested(void)
{
    return requested;
}

void poll_until(struct pollfd *fds, size_t count, gint64 deadline)
{
    gint64 left = MAX(0, deadline - g_get_monotonic_time());
    struct timespec timeout = {left / G_USEC_PER_SEC, left % G_USEC_PER_SEC * 1000};
    if (ppoll(fds, count, &timeout, NULL) < 0) {
        for (size_t i = 0; i < count; i++) {
            fds[i].revents = 0;
        }
    }
}

gint64 monotonic_time_of(const struct timeval *stamp)
{
    gint64 age = g_get_real_time() - (stamp->tv_sec * G_USEC_PER_SEC + stamp->tv_usec);
    return g_get_monotonic_time() - MAX(0, age);
}
