/* The reports that one command writes: a path or NULL for each format, and text for a person. */
#ifndef OUTPUT_SET_H
#define OUTPUT_SET_H

#include "output_file.h"

#include <stdio.h>

typedef struct {
    char *const *paths;
    guint count;
    guint captures; /* so many of the last paths are for captures */
} OutputSet;

#define OUTPUT_SET(array, captures) ((OutputSet){array, G_N_ELEMENTS(array), captures})

/*
 * After the inputs are read or noted, and before the work: each can be written, and is no other of
 * them, no input, and no capture, vector, device or topology file. A capture may replace a capture.
 */
bool output_set_check(OutputSet set, GError **error);

/* A file that cannot be written does not cost the others. */
bool output_set_write(OutputSet set, void (*write)(guint format, gconstpointer, GString *),
                      gconstpointer model, GError **error);

/* Standard output, unless a report goes there. */
FILE *output_set_screen(OutputSet set);
bool output_set_show(OutputSet set, const GString *text, GError **error);

#endif
