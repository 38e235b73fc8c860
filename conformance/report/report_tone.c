#include "report_tone.h"

#include "exit_code.h"
#include "report_explain.h"
#include "report_print.h"

static const struct {
    const char *class_name;
    Ink ink;
} tones[] = {
    [TONE_GOOD] = {"good", INK_GREEN},
    [TONE_BAD] = {"bad", INK_RED},
    [TONE_CAUTION] = {"caution", INK_YELLOW},
    [TONE_UNSURE] = {"unsure", INK_MAGENTA},
};

const char *tone_class(Tone tone)
{
    return tones[tone].class_name;
}

void screen_paint(GString *out, const char *text, Tone tone, bool colour)
{
    ReportTerminalStyle style = {.colour = colour};
    report_ink(style, tones[tone].ink, out);
    print_plain(out, "%s", text);
    report_ink(style, INK_PLAIN, out);
}

Tone tone_of_exit_code(int code)
{
    return code == EXIT_PASSED ? TONE_GOOD : code == EXIT_FAILED ? TONE_BAD : TONE_UNSURE;
}

const char *exit_code_word(int code)
{
    return code == EXIT_PASSED ? "PASS" : code == EXIT_FAILED ? "FAIL" : "INCONCLUSIVE";
}
