/* A program that we start, in a process group of its own so that nothing of it is left behind. */
#ifndef CHILD_H
#define CHILD_H

#include "pipe_lines.h"

typedef struct {
    GPid pid;
    int input;         /* its standard input, which never blocks us */
    LineReader output; /* its standard output */
    LineReader errors;
    char *last_error_line;
} Child;

/* Runs `argv` in `folder` with no shell. The word "dffdrill" names this very program. */
Child *child_start(const char *const *argv, const char *folder, GError **error);

/* Whether it has ended. If so, `how` (unless NULL) gets words for it, or NULL for exit code 0. */
bool child_has_ended(const Child *child, char **how);

/* Ends its whole process group, and frees it. */
void child_stop(Child *child);

#endif
