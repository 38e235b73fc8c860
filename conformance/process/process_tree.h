/* A child and all that it has started, whichever process groups they have moved to. */
#ifndef PROCESS_TREE_H
#define PROCESS_TREE_H

#include <glib.h>
#include <stdbool.h>

/* How long a program has between SIGTERM and SIGKILL. */
#define TIME_TO_END (500 * G_TIME_SPAN_MILLISECOND)

/* Adds `root` and its descendants to an array of GPid. */
void process_tree_add(GArray *tree, GPid root);
/* Signals each of them once, and the rest of each group that one of them leads. */
void process_tree_signal(const GArray *tree, int signal_number);
bool process_tree_runs(const GArray *tree);
bool process_tree_dumps_core(const GArray *tree);

/*
 * fork() for a helper that runs no other program. It has every signal blocked, and no descriptor
 * but `kept`. It bears `name`, so that killing dffdrill by name spares it.
 */
GPid process_fork_helper(const char *name, int kept);
void process_reap(GPid pid, int *status);

#endif
