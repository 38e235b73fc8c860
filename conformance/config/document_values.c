/* The getters of document.h that interpret a scalar's text. */
#include "document.h"

#include <string.h>

enum {
    MAX_LISTED_WORDS = 32,
};

void doc_unknown(DocValue value, const char *noun, const char *word, const char *const *known)
{
    const char *nearest = nearest_word(word, known);
    if (nearest) {
        doc_fail(value, "unknown %s \"%.80s\"; did you mean \"%s\"?", noun, word, nearest);
    } else if (*known && g_strv_length((GStrv)known) <= MAX_LISTED_WORDS) {
        g_autofree char *all = g_strjoinv(", ", (GStrv)known);
        doc_fail(value, "unknown %s \"%.80s\"; expected one of: %s", noun, word, all);
    } else {
        doc_fail(value, "unknown %s \"%.80s\"", noun, word);
    }
}

gint64 doc_integer(DocValue value, gint64 min, gint64 max, gint64 fallback)
{
    if (!doc_present(value)) {
        return fallback;
    }
    g_autofree char *what =
        g_strdup_printf("a whole number from %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT, min, max);
    const char *text = doc_text(value, what);
    if (!text) {
        return fallback;
    }
    bool is_hex = g_ascii_strncasecmp(text, "0x", 2) == 0;
    gint64 number = 0;
    if (!g_ascii_string_to_signed(is_hex ? text + 2 : text, is_hex ? 16 : 10, min, max, &number,
                                  NULL)) {
        doc_expected(value, what);
        return fallback;
    }
    return number;
}

bool doc_boolean(DocValue value, bool fallback)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    const char *text = doc_text(value, "true or false");
    for (size_t i = 0; text && i < G_N_ELEMENTS(words); i++) {
        if (g_ascii_strcasecmp(text, words[i]) == 0) {
            return i % 2;
        }
    }
    if (text) {
        doc_expected(value, "true or false");
    }
    return fallback;
}

gint64 doc_time(DocValue value, gint64 min_us, DurationClock clock, gint64 fallback)
{
    const char *text = doc_text(value, "a time with its unit, such as 5s or 500ms");
    DurationReading reading = {fallback, NULL};
    if (text && !duration_read(text, min_us, clock, &reading)) {
        doc_fail(value, "%s", reading.remark);
        reading.time = fallback;
    } else if (reading.remark) {
        doc_note(value, reading.remark);
    }
    g_free(reading.remark);
    return reading.time;
}

double doc_share(DocValue value, double fallback)
{
    const char *what = "a share from 0% to 100%";
    const char *text = doc_text(value, what);
    double share = fallback;
    if (text && !share_parse(text, &share)) {
        doc_expected(value, what);
    }
    return share;
}

int doc_choice(DocValue value, const char *const *names, int fallback)
{
    if (!doc_present(value)) {
        return fallback;
    }
    g_autofree char *all = g_strjoinv(", ", (GStrv)names);
    g_autofree char *what = g_strconcat("one of ", all, NULL);
    const char *text = doc_text(value, what);
    for (int i = 0; text && names[i]; i++) {
        if (g_ascii_strcasecmp(text, names[i]) == 0) {
            return i;
        }
    }
    if (text) {
        doc_unknown(value, "value", text, names);
    }
    return fallback;
}

DocValue doc_as_name_among(DocValue value, const char *const *names)
{
    const char *word = value.null_node ? doc_text(doc_as_name(value), "a name") : NULL;
    return word && g_strv_contains(names, word) ? doc_as_name(value) : value;
}

GStrv doc_words(DocValue list, const char *what)
{
    if (!doc_present(list)) {
        return NULL;
    }
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    for (guint i = 0; i < doc_count(list); i++) {
        const char *word = doc_text(doc_item(list, i), what);
        if (word) {
            g_strv_builder_add(words, word);
        }
    }
    return g_strv_builder_end(words);
}
