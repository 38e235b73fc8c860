#include "output_file.h"

#include "text_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool refuse(const char *path, const char *cause, GError **error)
{
    g_set_error(error, INPUT_ERROR, 0, "cannot write %s: %s", path, cause);
    return false;
}

/* A device or a named pipe is written to, and not replaced. */
static bool is_special(const char *path)
{
    return g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

static char *follow_links(const char *path)
{
    char *target = realpath(path, NULL);
    char *copy = g_strdup(target ? target : path);
    free(target);
    return copy;
}

bool output_file_check(const char *path, GError **error)
{
    if (g_str_equal(path, "-")) {
        return true;
    }
    if (!*path || g_file_test(path, G_FILE_TEST_IS_DIR)) {
        return refuse(path, *path ? "it is a folder" : "the name is empty", error);
    }
    if (g_file_test(path, G_FILE_TEST_EXISTS) && access(path, W_OK) != 0) {
        return refuse(path, g_strerror(errno), error);
    }
    if (is_special(path)) {
        return true;
    }
    g_autofree char *target = follow_links(path);
    g_autofree char *trial = g_strconcat(target, ".XXXXXX", NULL);
    int fd = g_mkstemp(trial);
    if (fd < 0) {
        return refuse(path, g_strerror(errno), error);
    }
    close(fd);
    unlink(trial);
    return true;
}

bool output_file_write(const char *path, const GString *contents, GError **error)
{
    bool is_stdout = g_str_equal(path, "-");
    if (!is_stdout && !is_special(path)) {
        g_autofree char *target = follow_links(path);
        g_autoptr(GError) cause = NULL;
        return g_file_set_contents(target, contents->str, (gssize)contents->len, &cause) ||
               refuse(path, cause->message, error);
    }
    FILE *stream = is_stdout ? stdout : fopen(path, "wb");
    bool written = stream && fwrite(contents->str, 1, contents->len, stream) == contents->len &&
                   fflush(stream) == 0;
    int cause = errno;
    if (stream && !is_stdout) {
        fclose(stream);
    }
    return written || refuse(is_stdout ? "standard output" : path, g_strerror(cause), error);
}
