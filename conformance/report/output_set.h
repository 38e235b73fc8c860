/* The reports that one command writes: a path or NULL for each format, and text for a person. */
#ifndef OUTPUT_SET_H
#define OUTPUT_SET_H

#include "output_file.h"

#include <stdio.h>

typedef struct {
    char *const *paths;
    guint count;
} OutputSet;

#define OUTPUT_SET(array) ((OutputSet){array, G_N_ELEMENTS(array)})

/*
 * Before the work: each can be written, and is neither another of them nor one of `inputs`, which
 * ends with NULL. `input_clash` says what is wrong with that, as in "is a capture to be read".
 */
bool output_set_check(OutputSet set, const char *const *inputs, const char *input_clash,
                      GError **error);

/* A file that cannot be written does not cost the others. */
bool output_set_write(OutputSet set, void (*write)(guint format, gconstpointer, GString *),
                      gconstpointer model, GError **error);

/* Standard output, unless a report goes there. */
FILE *output_set_screen(OutputSet set);
bool output_set_show(OutputSet set, const GString *text, GError **error);

#endif
