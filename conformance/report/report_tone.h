/* How a piece of news is shown: as a colour in a terminal, and a class in HTML. */
#ifndef REPORT_TONE_H
#define REPORT_TONE_H

#include <glib.h>
#include <stdbool.h>

/* The values are the parameters of the terminal's Select Graphic Rendition sequence. */
typedef enum {
    TONE_PLAIN = 0, /* this and the next have no class */
    TONE_BOLD = 1,
    TONE_QUIET = 2,
    TONE_BAD = 31,
    TONE_GOOD = 32,
    TONE_CAUTION = 33,
    TONE_UNSURE = 35,
} Tone;

const char *tone_class(Tone tone);
/* Writes nothing unless `colour`. */
void screen_set_tone(GString *out, Tone tone, bool colour);
/* Appends the text, escaped, and in the tone's colour if `colour`. */
void screen_paint(GString *out, const char *text, Tone tone, bool colour);

Tone tone_of_exit_code(int code);
/* "PASS", "FAIL" or "INCONCLUSIVE". */
const char *exit_code_word(int code);

#endif
