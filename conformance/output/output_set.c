#include "output_set.h"

#include "file_kind.h"
#include "input_files.h"
#include "output_place.h"
#include "text_file.h"

#include <stdint.h>
#include <unistd.h>

#define ADVICE "; a report needs a file of its own"

/* The same for every name of one file or stream. NULL where any number of outputs may go. */
static char *identify(const OutputPlace *place)
{
    if (g_str_equal(place->target, "/dev/null")) {
        return NULL;
    }
    if (place->descriptor >= 0 && !S_ISREG(place->status.st_mode)) {
        return g_strdup_printf("stream %d", place->descriptor);
    }
    return place->exists ? g_strdup_printf("file %ju:%ju", (uintmax_t)place->status.st_dev,
                                           (uintmax_t)place->status.st_ino)
                         : g_strconcat("new ", place->target, NULL);
}

static bool check_nothing_is_lost(const char *path, const OutputPlace *place, bool is_capture,
                                  GError **error)
{
    const char *input = place->exists ? input_file_find(&place->status) : NULL;
    FileKind kind = output_place_is_replaced(place) ? file_kind_of(path) : FILE_OTHER;
    const char *noun = file_kind_name(kind == FILE_CAPTURE ? kind : FILE_OTHER);
    if (input && g_str_equal(input, path)) {
        g_set_error(error, INPUT_ERROR, 0, "%s is named twice: it is %s to be read" ADVICE, path,
                    noun);
    } else if (input) {
        g_set_error(error, INPUT_ERROR, 0, "%s is %s to be read, as %s" ADVICE,
                    g_str_equal(path, "-") ? "standard output" : path, noun, input);
    } else if (kind != FILE_OTHER && !(kind == FILE_CAPTURE && is_capture)) {
        g_set_error(error, INPUT_ERROR, 0,
                    "%s is %s, which %s would replace; name another file, or remove it", path,
                    file_kind_name(kind), is_capture ? "a capture" : "a report");
    } else {
        return true;
    }
    return false;
}

bool output_set_check(OutputSet set, GError **error)
{
    g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < set.count; i++) {
        const char *path = set.paths[i];
        if (!path) {
            continue;
        }
        g_auto(OutputPlace) place = output_place_find(path);
        char *identity = identify(&place);
        if (identity && !g_hash_table_add(taken, identity)) {
            g_set_error(error, INPUT_ERROR, 0, "%s is named twice" ADVICE, path);
            return false;
        }
        if (!check_nothing_is_lost(path, &place, i >= set.count - set.captures, error) ||
            !output_file_check(path, error)) {
            return false;
        }
    }
    return true;
}

bool output_set_write(OutputSet set, void (*write)(guint format, gconstpointer, GString *),
                      gconstpointer model, GError **error)
{
    bool written = true;
    for (guint format = 0; format < set.count; format++) {
        if (set.paths[format]) {
            g_autoptr(GString) document = g_string_new(NULL);
            write(format, model, document);
            written &= output_file_write(set.paths[format], document, written ? error : NULL);
        }
    }
    return written;
}

FILE *output_set_screen(OutputSet set)
{
    for (guint format = 0; format < set.count; format++) {
        if (set.paths[format]) {
            g_auto(OutputPlace) place = output_place_find(set.paths[format]);
            if (place.descriptor == STDOUT_FILENO) {
                return stderr;
            }
        }
    }
    return stdout;
}

bool output_set_show(OutputSet set, const GString *text, GError **error)
{
    return output_screen_write(output_set_screen(set), text, error);
}
