#include "support.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

static char *scratch_folder;
static GStringChunk *scratch_paths;

void support_run_free(SupportRun *run)
{
    g_free(run->out);
    g_free(run->err);
    g_free(run);
}

SupportRun *support_run(const char *const *argv)
{
    SupportRun *run = g_new0(SupportRun, 1);
    g_autoptr(GError) error = NULL;
    int status = 0;
    /* With the descriptors left open, GLib need not fork, which is slow under the sanitizers. */
    g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_LEAVE_DESCRIPTORS_OPEN,
                 NULL, NULL, &run->out, &run->err, &status, &error);
    g_assert_no_error(error);
    run->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    return run;
}

static void remove_scratch_folder(void)
{
    support_run_free(SUPPORT_RUN("rm", "-rf", "--", scratch_folder));
}

const char *support_scratch_path(const char *name)
{
    if (!scratch_folder) {
        scratch_folder = g_dir_make_tmp("dffdrill-test-XXXXXX", NULL);
        g_assert_nonnull(scratch_folder);
        scratch_paths = g_string_chunk_new(1024);
        atexit(remove_scratch_folder);
    }
    g_autofree char *path = g_build_filename(scratch_folder, name, NULL);
    return g_string_chunk_insert(scratch_paths, path);
}

const char *support_scratch_file(const char *name, const void *contents, gssize length)
{
    const char *path = support_scratch_path(name);
    g_autoptr(GError) error = NULL;
    g_file_set_contents(path, contents, length, &error);
    g_assert_no_error(error);
    return path;
}

char *support_read_file(const char *path)
{
    char *contents = NULL;
    g_autoptr(GError) error = NULL;
    g_file_get_contents(path, &contents, NULL, &error);
    g_assert_no_error(error);
    return contents;
}

GByteArray *support_hex(const char *hex)
{
    GByteArray *octets = g_byte_array_new();
    while (*hex) {
        if (*hex == ' ') {
            hex++;
            continue;
        }
        g_assert_true(g_ascii_isxdigit(hex[0]) && g_ascii_isxdigit(hex[1]));
        guint8 octet = (guint8)(g_ascii_xdigit_value(hex[0]) * 16 + g_ascii_xdigit_value(hex[1]));
        g_byte_array_append(octets, &octet, 1);
        hex += 2;
    }
    return octets;
}

bool support_is_sanitized(void)
{
    if (WITH_SANITIZERS) {
        g_test_message("differs in the plain build"); /* settled.awk reads this */
    }
    return WITH_SANITIZERS;
}

void support_setenv_if_sanitized(const char *name, const char *value)
{
    if (WITH_SANITIZERS) {
        g_setenv(name, value, TRUE);
    }
}

bool support_in_sample(const char *row, size_t index, size_t period)
{
    if (!support_is_sanitized() || g_test_thorough() || (g_str_hash(row) + index) % period == 0) {
        return true;
    }
    g_test_message("left to the plain build: repetition %zu of %s", index, row);
    return false;
}

bool support_test_in_sample(const char *row, size_t index, size_t period)
{
    bool is_in = support_in_sample(row, index, period);
    if (!is_in) {
        g_test_skip("not in the sanitizers' sample");
    }
    return is_in;
}

void support_check_contains(const char *file, int line, const char *text, const char *part,
                            gboolean wanted)
{
    g_assert_nonnull(text);
    if ((strstr(text, part) != NULL) != wanted) {
        g_error("%s:%d: \"%s\" is %s:\n%s", file, line, part, wanted ? "missing from" : "found in",
                text);
    }
}
