#include "typed_words.h"

#include "text_file.h"

#include <string.h>

#define MAX_WORD 64

bool share_parse(const char *text, double *share)
{
    char *unit = NULL;
    double number = g_ascii_strtod(text, &unit);
    unit += strspn(unit, " ");
    if (!g_ascii_isdigit(text[text[0] == '.']) ||
        !(g_str_equal(unit, "%") ? number <= 100 : !*unit && number < 1)) {
        return false;
    }
    *share = *unit ? number / 100 : number;
    return true;
}

static size_t edit_distance(const char *a, const char *b)
{
    size_t row[MAX_WORD + 1];
    size_t length = MIN(strlen(b), MAX_WORD);
    for (size_t j = 0; j <= length; j++) {
        row[j] = j;
    }
    for (size_t i = 0; a[i] && i < MAX_WORD; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (g_ascii_tolower(a[i]) != g_ascii_tolower(b[j - 1]));
            size_t shifted = MIN(row[j], row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = MIN(replaced, shifted);
        }
    }
    return row[length];
}

const char *nearest_word(const char *word, const char *const *known)
{
    const char *nearest = NULL;
    size_t least = MAX(2, strlen(word) / 3) + 1;
    for (; *known; known++) {
        size_t distance = edit_distance(word, *known);
        if (distance < least && distance < strlen(*known)) {
            least = distance;
            nearest = *known;
        }
    }
    return nearest;
}

char *guess_or_advice(const char *word, const char *const *known, const char *advice)
{
    const char *nearest = nearest_word(word, known);
    return nearest ? g_strdup_printf("did you mean \"%s\"?", nearest) : g_strdup(advice);
}

void refuse_unknown(const char *noun, const char *word, const char *const *known,
                    const char *advice, GError **error)
{
    g_autofree char *hint = guess_or_advice(word, known, advice);
    g_set_error(error, INPUT_ERROR, 0, "unknown %s \"%s\"; %s", noun, word, hint);
}
