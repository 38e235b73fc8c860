/* What the stream that a person reads can show. */
#ifndef REPORT_SCREEN_H
#define REPORT_SCREEN_H

#include <stdbool.h>
#include <stdio.h>

bool screen_is_terminal(FILE *stream);
/* A terminal, unless NO_COLOR is set. */
bool screen_has_colour(FILE *stream);

#endif
