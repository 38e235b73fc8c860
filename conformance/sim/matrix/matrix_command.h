/* `dffdrill matrix`. */
#ifndef MATRIX_COMMAND_H
#define MATRIX_COMMAND_H

#include "registry.h"

#include <glib.h>

typedef struct {
    const Registry *registry;
    GStrv programs;
    GStrv topologies; /* NULL for the bundled ones */
    char *mode;
    char *output;
} MatrixOptions;

/* Returns the exit code. */
int command_matrix(const MatrixOptions *options, GError **error);

#endif
