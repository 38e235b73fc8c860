#include "output_set.h"

#include "text_file.h"

#include <sys/stat.h>
#include <unistd.h>

/* Under whatever names. "-" is the stream given for it, which a shell may have opened on a file. */
static bool is_one_file(const char *one, int one_stream, const char *other, int other_stream)
{
    struct stat a;
    struct stat b;
    return (g_str_equal(one, "-") ? fstat(one_stream, &a) : stat(one, &a)) == 0 &&
           (g_str_equal(other, "-") ? fstat(other_stream, &b) : stat(other, &b)) == 0 &&
           S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool is_one_report(const char *one, const char *other)
{
    g_autofree char *a = g_canonicalize_filename(one, NULL);
    g_autofree char *b = g_canonicalize_filename(other, NULL);
    return (g_str_equal(a, b) && !g_str_equal(a, "/dev/null")) ||
           is_one_file(one, STDOUT_FILENO, other, STDOUT_FILENO);
}

bool output_set_check(OutputSet set, const char *const *inputs, const char *input_clash,
                      GError **error)
{
    for (guint format = 0; format < set.count; format++) {
        const char *path = set.paths[format];
        const char *clash = NULL;
        for (guint other = 0; path && other < format; other++) {
            if (set.paths[other] && is_one_report(path, set.paths[other])) {
                clash = "is named twice";
            }
        }
        for (const char *const *input = inputs; path && *input; input++) {
            clash = is_one_file(path, STDOUT_FILENO, *input, STDIN_FILENO) ? input_clash : clash;
        }
        if (clash) {
            g_set_error(error, INPUT_ERROR, 0, "%s %s; a report needs a file of its own", path,
                        clash);
            return false;
        }
        if (path && !output_file_check(path, error)) {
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
        if (g_strcmp0(set.paths[format], "-") == 0) {
            return stderr;
        }
    }
    return stdout;
}

bool output_set_show(OutputSet set, const GString *text, GError **error)
{
    if (output_set_screen(set) == stderr) {
        fputs(text->str, stderr);
        return true;
    }
    return output_file_write("-", text, error);
}
