#include "report_tone.h"

#include "exit_code.h"
#include "report_print.h"

const char *tone_class(Tone tone)
{
    static const char *const names[] = {[TONE_QUIET] = "quiet",
                                        [TONE_BAD] = "bad",
                                        [TONE_GOOD] = "good",
                                        [TONE_CAUTION] = "caution",
                                        [TONE_UNSURE] = "unsure"};
    return names[tone];
}

void screen_set_tone(GString *out, Tone tone, bool colour)
{
    if (colour) {
        print_plain(out, "\033[%um", (guint)tone);
    }
}

void screen_paint(GString *out, const char *text, Tone tone, bool colour)
{
    screen_set_tone(out, tone, colour);
    print_plain(out, "%s", text);
    screen_set_tone(out, TONE_PLAIN, colour);
}

Tone tone_of_exit_code(int code)
{
    return code == EXIT_PASSED ? TONE_GOOD : code == EXIT_FAILED ? TONE_BAD : TONE_UNSURE;
}

const char *exit_code_word(int code)
{
    return code == EXIT_PASSED ? "PASS" : code == EXIT_FAILED ? "FAIL" : "INCONCLUSIVE";
}
