/* One rule for every command: a failed write is exit 2, and a closed pipe changes nothing. */
#ifndef STANDARD_STREAMS_H
#define STANDARD_STREAMS_H

#include <glib.h>

/* Before anything is opened. From then on, a g_print that fails ends the program. */
void standard_streams_prepare(void);
void standard_streams_complain(const GError *error);

#endif
