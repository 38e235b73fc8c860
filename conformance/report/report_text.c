#include "report_text.h"

#include <stdbool.h>

static bool is_visible(gunichar character)
{
    /* XML forbids U+FFFE and U+FFFF. */
    if ((character & 0xFFFEU) == 0xFFFEU) {
        return false;
    }
    GUnicodeType type = g_unichar_type(character);
    return type != G_UNICODE_CONTROL && type != G_UNICODE_FORMAT &&
           type != G_UNICODE_LINE_SEPARATOR && type != G_UNICODE_PARAGRAPH_SEPARATOR;
}

static void append_character(GString *line, gunichar character)
{
    if (is_visible(character)) {
        g_string_append_unichar(line, character);
    } else if (character == '\n') {
        g_string_append(line, "\\n");
    } else if (character < 0x80) {
        g_string_append_printf(line, "\\x%02x", character);
    } else if (character <= 0xFFFF) {
        g_string_append_printf(line, "\\u%04x", character);
    } else {
        g_string_append_printf(line, "\\U%08x", character);
    }
}

/* Backslashes stay as they are, so that a second pass changes nothing. */
char *report_text_line(const char *text)
{
    GString *line = g_string_new(NULL);
    while (text && *text) {
        gunichar character = g_utf8_get_char_validated(text, -1);
        if (g_unichar_validate(character)) {
            append_character(line, character);
            text = g_utf8_next_char(text);
        } else {
            g_string_append_printf(line, "\\x%02x", (guchar)*text);
            text++;
        }
    }
    return g_string_free(line, FALSE);
}
