#include "rows.h"

#include <string.h>

/* `extra` is what the length counts before its own field's end, or leaves out after it. */
static void fill_length(char *frame, const char *mark, int extra)
{
    for (char *place = strstr(frame, mark); place; place = strstr(place, mark)) {
        int digits = 0;
        for (const char *rest = place + 4; *rest; rest++) {
            digits += g_ascii_isalnum(*rest);
        }
        g_autofree char *length = g_strdup_printf("%04x", (unsigned)(digits / 2 + extra));
        memcpy(place, length, 4);
    }
}

const char *rows_capture(LinkType link, const Row *rows)
{
    g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_free);
    for (; rows->frame; rows++) {
        char *frame = g_strdup(rows->frame);
        fill_length(frame, IPV6_LENGTH, -34);
        fill_length(frame, IPV4_LENGTH, 4);
        fill_length(frame, UDP_LENGTH, 6);
        fill_length(frame, MESSAGE_SIZE, 4);
        g_ptr_array_add(frames, frame);
    }
    g_ptr_array_add(frames, NULL);
    return capture_write(link, (const char *const *)frames->pdata);
}

void rows_check(LinkType link, const char *options, const char *fields, const Row *rows)
{
    g_autofree char *printed = tshark_fields(rows_capture(link, rows), options, fields);
    g_auto(GStrv) lines = g_regex_split_simple("\\|*\n", printed, 0, 0);
    for (unsigned i = 0; rows[i].frame; i++) {
        if (g_strcmp0(lines[i], rows[i].expected) != 0) {
            g_error("frame %u: expected \"%s\" in\n%s", i + 1, rows[i].expected, printed);
        }
    }
}
