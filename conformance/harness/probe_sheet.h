/* What `dffdrill probe` has found so far. */
#ifndef PROBE_SHEET_H
#define PROBE_SHEET_H

#include <glib.h>
#include <stdbool.h>

typedef struct {
    GString *out;
    guint problems;
    bool is_up;              /* the device did what any device of its protocol does */
    GPtrArray *skip_reasons; /* of const char *: for each case that would be skipped, why */
} ProbeSheet;

void probe_say(ProbeSheet *sheet, bool is_fine, const char *format, ...) G_GNUC_PRINTF(3, 4);

#endif
