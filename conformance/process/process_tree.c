#include "process_tree.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* NULL if the process has gone. */
static char *read_about(GPid pid, const char *name)
{
    g_autofree char *path = g_strdup_printf("/proc/%d/%s", pid, name);
    char *text = NULL;
    g_file_get_contents(path, &text, NULL, NULL);
    return g_steal_pointer(&text); /* or gcc 12 takes it for a dangling pointer */
}

static void add_children(GArray *tree, GPid parent)
{
    g_autofree char *path = g_strdup_printf("/proc/%d/task", parent);
    g_autoptr(GDir) threads = g_dir_open(path, 0, NULL);
    for (const char *thread; threads && (thread = g_dir_read_name(threads));) {
        g_autofree char *name = g_strdup_printf("task/%s/children", thread);
        g_autofree char *list = read_about(parent, name);
        GPid child = 0;
        for (char *at = list; at && (child = (GPid)strtol(at, &at, 10)) > 0;) {
            g_array_append_val(tree, child);
        }
    }
}

void process_tree_add(GArray *tree, GPid root)
{
    guint next = tree->len;
    g_array_append_val(tree, root);
    for (; next < tree->len; next++) {
        add_children(tree, g_array_index(tree, GPid, next));
    }
}

static bool contains(const GArray *tree, GPid pid)
{
    for (guint i = 0; i < tree->len; i++) {
        if (g_array_index(tree, GPid, i) == pid) {
            return true;
        }
    }
    return false;
}

void process_tree_signal(const GArray *tree, int signal_number)
{
    for (guint i = 0; i < tree->len; i++) {
        GPid pid = g_array_index(tree, GPid, i);
        kill(-pid, signal_number);
        GPid group = getpgid(pid);
        if (group > 0 && !contains(tree, group)) {
            kill(pid, signal_number);
        }
    }
}

bool process_tree_runs(const GArray *tree)
{
    bool runs = false;
    for (guint i = 0; i < tree->len && !runs; i++) {
        g_autofree char *stat = read_about(g_array_index(tree, GPid, i), "stat");
        const char *after_name = stat ? strrchr(stat, ')') : NULL;
        runs = after_name && !g_str_has_prefix(after_name, ") Z");
    }
    return runs;
}

bool process_tree_dumps_core(const GArray *tree)
{
    bool dumps = false;
    for (guint i = 0; i < tree->len && !dumps; i++) {
        g_autofree char *status = read_about(g_array_index(tree, GPid, i), "status");
        dumps = status && strstr(status, "\nCoreDumping:\t1");
    }
    return dumps;
}

static void close_all_but(int kept)
{
    DIR *folder = opendir("/proc/self/fd");
    if (!folder) {
        return;
    }
    for (const struct dirent *entry; (entry = readdir(folder));) {
        int fd = (int)strtol(entry->d_name, NULL, 10);
        if (entry->d_name[0] != '.' && fd != kept && fd != dirfd(folder)) {
            close(fd);
        }
    }
    closedir(folder);
}

GPid process_fork_helper(const char *name, int kept)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before);
    GPid pid = fork();
    if (pid != 0) {
        sigprocmask(SIG_SETMASK, &before, NULL);
        return pid;
    }
    prctl(PR_SET_NAME, name);
    size_t room = strlen(program_invocation_name) + 1;
    memset(program_invocation_name, 0, room);
    g_strlcpy(program_invocation_name, name, room);
    close_all_but(kept);
    return 0;
}

void process_reap(GPid pid, int *status)
{
    while (waitpid(pid, status, 0) < 0 && errno == EINTR) {
    }
}
