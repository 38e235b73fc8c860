#include "terminal.h"

#include "process_tree.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

/* Of pending signals the lowest comes first, so an usher passes on Ctrl-C before it leaves. */
#define DISMISSAL SIGRTMIN

/* Shared by the tester and its ushers. */
typedef struct {
    GPid tester_group;
    GPid borrower; /* 0 if none */
    struct termios modes;
} Loan;

static int terminal = -1;
static Loan *loan;

static bool open_terminal(void)
{
    static bool has_tried;
    if (has_tried) {
        return loan != NULL;
    }
    has_tried = true;
    terminal = open("/dev/tty", O_RDWR | O_CLOEXEC | O_NONBLOCK);
    void *shared = terminal < 0 ? MAP_FAILED
                                : mmap(NULL, sizeof *loan, PROT_READ | PROT_WRITE,
                                       MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED) {
        return false;
    }
    loan = shared;
    loan->tester_group = getpgrp();
    /* Without the terminal, the tester must still print, and be able to take it back. */
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGTTOU);
    sigaddset(&stops, SIGTTIN);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    return true;
}

/* Not while the run is in the background, nor while another child reads a password. */
static bool borrow(GPid group)
{
    struct termios modes;
    GPid holder = tcgetpgrp(terminal);
    if (holder == group || tcgetattr(terminal, &modes) < 0) {
        return true;
    }
    if (holder == loan->tester_group) {
        loan->modes = modes;
    } else if (holder != loan->borrower || (modes.c_lflag & (ICANON | ECHO)) == ICANON) {
        return false;
    }
    loan->borrower = group;
    tcsetpgrp(terminal, group);
    return true;
}

static void give_back(GPid group)
{
    if (loan->borrower == group && tcgetpgrp(terminal) == group) {
        tcsetattr(terminal, TCSANOW, &loan->modes);
        tcsetpgrp(terminal, loan->tester_group);
        loan->borrower = 0;
        kill(-loan->tester_group, SIGCONT); /* a pager may have been stopped meanwhile */
    }
}

G_GNUC_NORETURN static void be_usher(GPid group, GPid tester)
{
    static const struct timespec pause = {.tv_nsec = 100000000};
    const int heeded[] = {SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGTTIN, SIGTTOU, DISMISSAL};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < G_N_ELEMENTS(heeded); i++) {
        sigaddset(&signals, heeded[i]);
    }
    prctl(PR_SET_PDEATHSIG, DISMISSAL);
    if (getppid() != tester || setpgid(0, group) < 0) {
        _exit(0);
    }
    kill(-group, SIGCONT); /* whoever has asked already asks again */
    bool was_interrupted = false;
    bool is_stopped = false;
    siginfo_t info;
    for (int got; (got = sigtimedwait(&signals, &info, is_stopped ? &pause : NULL)) != DISMISSAL;) {
        if (got == SIGTTIN || got == SIGTTOU || (got < 0 && is_stopped)) {
            is_stopped = !borrow(group);
            kill(-group, is_stopped ? 0 : SIGCONT);
        } else if (got > 0 && info.si_code == SI_KERNEL && getppid() == tester) {
            if (got == SIGTSTP) {
                give_back(group);
                is_stopped = true;
            }
            was_interrupted |= got != SIGTSTP;
            kill(-loan->tester_group, got);
        }
    }
    give_back(group);
    _exit(was_interrupted);
}

GPid terminal_offer(GPid group)
{
    GPid tester = getpid();
    GPid usher = open_terminal() ? process_fork_helper("usher", terminal) : -1;
    if (usher == 0) {
        be_usher(group, tester);
    }
    return usher;
}

bool terminal_withdraw(GPid group, GPid usher)
{
    int status = 0;
    kill(usher, DISMISSAL);
    kill(usher, SIGCONT);
    process_reap(usher, &status);
    give_back(group); /* the child may have killed its whole group */
    return WIFEXITED(status) && WEXITSTATUS(status) != 0;
}
