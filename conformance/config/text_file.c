#include "text_file.h"

#include "input_files.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>

#define MAX_FILE_SIZE ((gsize)1024 * 1024)
#define UTF8_MARK "\xEF\xBB\xBF"

G_DEFINE_QUARK(dffdrill_input_error, input_error)

void input_note(const char *message)
{
    /* A matrix reads one file many times. */
    if (!g_quark_try_string(message)) {
        g_quark_from_string(message);
        g_autofree char *line = g_strdup(message);
        for (char *at = line; *at; at++) {
            if (g_ascii_iscntrl(*at)) {
                *at = '?';
            }
        }
        fprintf(stderr, "dffdrill: note: %s\n", line);
    }
}

guint text_line_at(const char *text, size_t offset)
{
    guint line = 1;
    for (size_t i = 0; i < offset && text[i]; i++) {
        line += text[i] == '\n';
    }
    return line;
}

static GString *read_octets(const char *path, GError **error)
{
    g_autoptr(GString) octets = g_string_sized_new(4096);
    input_file_note(path);
    FILE *file = fopen(path, "rb");
    int cause = errno;
    bool failed = !file;
    if (file) {
        char block[4096];
        size_t count = 0;
        while (octets->len <= MAX_FILE_SIZE && (count = fread(block, 1, sizeof block, file)) > 0) {
            g_string_append_len(octets, block, (gssize)count);
        }
        cause = errno;
        failed = ferror(file);
        fclose(file);
    }
    if (failed || octets->len > MAX_FILE_SIZE) {
        g_set_error(error, INPUT_ERROR, 0, "%s: cannot read it: %s", path,
                    failed ? g_strerror(cause) : "it is over the limit of 1 MiB");
        return NULL;
    }
    return g_steal_pointer(&octets);
}

static void unify_line_ends(GString *text)
{
    gsize length = 0;
    for (gsize i = 0; i < text->len; i++) {
        if (text->str[i] != '\r') {
            text->str[length++] = text->str[i];
        } else if (text->str[i + 1] != '\n') {
            text->str[length++] = '\n';
        }
    }
    g_string_truncate(text, length);
}

char *text_file_read(const char *path, GError **error)
{
    g_autoptr(GString) text = read_octets(path, error);
    if (!text) {
        return NULL;
    }
    if (g_str_has_prefix(text->str, "\xFF\xFE") || g_str_has_prefix(text->str, "\xFE\xFF")) {
        gsize length = 0;
        g_autofree char *converted =
            g_convert(text->str, (gssize)text->len, "UTF-8", "UTF-16", NULL, &length, NULL);
        if (converted) {
            g_string_append_len(g_string_truncate(text, 0), converted, (gssize)length);
        }
    }
    unify_line_ends(text);
    const char *end = NULL;
    if (!g_utf8_validate_len(text->str, text->len, &end)) {
        g_set_error(error, INPUT_ERROR, 0,
                    "%s:%u: not UTF-8 text (octet 0x%02x); save the file as UTF-8", path,
                    text_line_at(text->str, (size_t)(end - text->str)), (unsigned char)*end);
        return NULL;
    }
    return g_strdup(text->str +
                    (g_str_has_prefix(text->str, UTF8_MARK) ? sizeof UTF8_MARK - 1 : 0));
}
