/* `dffdrill matrix`. */
#ifndef MATRIX_COMMAND_H
#define MATRIX_COMMAND_H

#include <glib.h>

typedef struct {
    GStrv programs;
    GStrv topologies; /* NULL for the bundled ones */
    char *mode;
    char *output;
} MatrixOptions;

/* Returns the exit code. */
int command_matrix(const MatrixOptions *options, GError **error);

#endif
