/* How good a piece of news is, as a colour in a terminal and a class in HTML. */
#ifndef REPORT_TONE_H
#define REPORT_TONE_H

#include <glib.h>
#include <stdbool.h>

typedef enum {
    TONE_GOOD,
    TONE_BAD,
    TONE_CAUTION,
    TONE_UNSURE,
} Tone;

const char *tone_class(Tone tone);
/* Appends the text, escaped, and in the tone's colour if `colour`. */
void screen_paint(GString *out, const char *text, Tone tone, bool colour);

Tone tone_of_exit_code(int code);
/* "PASS", "FAIL" or "INCONCLUSIVE". */
const char *exit_code_word(int code);

#endif
