#include "report_print.h"

#include <stdbool.h>
#include <string.h>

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

typedef struct {
    bool markup;
    const char *backslashed;
} Quoting;

static void append_argument(GString *out, Quoting quoting, const char *text)
{
    g_autofree char *line = report_text_line(text);
    if (quoting.markup) {
        g_autofree char *escaped = g_markup_escape_text(line, -1);
        g_string_append(out, escaped);
        return;
    }
    for (const char *next = line; *next; next++) {
        if (quoting.backslashed && strchr(quoting.backslashed, *next)) {
            g_string_append_c(out, '\\');
        }
        g_string_append_c(out, *next);
    }
}

static void append_formatted(GString *out, Quoting quoting, const char *format, va_list arguments)
{
    for (; *format; format++) {
        if (*format != '%') {
            g_string_append_c(out, *format);
        } else if (*++format == 's') {
            append_argument(out, quoting, va_arg(arguments, const char *));
        } else if (g_str_has_prefix(format, G_GUINT64_FORMAT)) {
            g_string_append_printf(out, U64, va_arg(arguments, guint64));
            format += strlen(G_GUINT64_FORMAT) - 1;
        } else {
            g_assert(*format == 'u');
            g_string_append_printf(out, "%u", va_arg(arguments, guint));
        }
    }
}

void print_plain(GString *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append_formatted(out, (Quoting){0}, format, arguments);
    va_end(arguments);
}

void print_markup(GString *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append_formatted(out, (Quoting){.markup = true}, format, arguments);
    va_end(arguments);
}

void print_backslashed(GString *out, const char *special, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append_formatted(out, (Quoting){.backslashed = special}, format, arguments);
    va_end(arguments);
}

void print_seconds(GString *out, gint64 microseconds)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    double seconds = (double)MAX(microseconds, 0) / G_USEC_PER_SEC;
    g_string_append(out, g_ascii_formatd(digits, sizeof digits, "%.3f", seconds));
}

guint print_width(const char *text)
{
    g_autofree char *line = report_text_line(text);
    guint width = 0;
    for (const char *next = line; *next; next = g_utf8_next_char(next)) {
        gunichar character = g_utf8_get_char(next);
        if (!g_unichar_iszerowidth(character)) {
            width += g_unichar_iswide(character) ? 2 : 1;
        }
    }
    return width;
}

void print_padded(GString *out, const char *text, guint width)
{
    print_plain(out, "%s", text);
    for (guint used = print_width(text); used < width; used++) {
        g_string_append_c(out, ' ');
    }
}

void print_summary_line(const char *label, const char *text, GString *out)
{
    print_padded(out, label, SUMMARY_LABEL_WIDTH);
    print_plain(out, "%s\n", text);
}

void print_summary_markup(const char *label, const char *text, GString *out)
{
    print_markup(out, "<dt>%s</dt><dd>%s</dd>\n", label, text);
}
