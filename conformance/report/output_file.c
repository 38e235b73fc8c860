#include "output_file.h"

#include "text_file.h"

#include <errno.h>
#include <fcntl.h>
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
    g_autoptr(OutputStream) trial = output_stream_open(path, error);
    /* A full disk still takes an empty file. */
    return trial && ((fputc('\n', trial->file) != EOF && fflush(trial->file) == 0) ||
                     refuse(path, g_strerror(errno), error));
}

bool output_folder_make(const char *path, GError **error)
{
    if (g_mkdir_with_parents(path, 0777) != 0) {
        g_set_error(error, INPUT_ERROR, 0, "cannot make the folder %s: %s", path,
                    g_strerror(errno));
        return false;
    }
    return true;
}

OutputStream *output_stream_open(const char *path, GError **error)
{
    g_autoptr(OutputStream) stream = g_new0(OutputStream, 1);
    bool is_stdout = g_str_equal(path, "-");
    stream->path = g_strdup(is_stdout ? "standard output" : path);
    if (is_stdout || is_special(path)) {
        stream->file = is_stdout ? stdout : fopen(path, "wb");
    } else {
        stream->target = follow_links(path);
        g_autofree char *draft = g_strconcat(stream->target, ".XXXXXX", NULL);
        int fd = g_mkstemp_full(draft, O_WRONLY | O_CLOEXEC, 0666);
        stream->draft = fd < 0 ? NULL : g_steal_pointer(&draft);
        stream->file = fd < 0 ? NULL : fdopen(fd, "wb");
    }
    if (!stream->file) {
        refuse(path, g_strerror(errno), error);
        return NULL;
    }
    return g_steal_pointer(&stream);
}

bool output_stream_finish(OutputStream *stream, GError **error)
{
    bool is_written = fflush(stream->file) == 0 && !ferror(stream->file);
    if (is_written && stream->draft) {
        is_written = (!g_file_test(stream->target, G_FILE_TEST_EXISTS) ||
                      fsync(fileno(stream->file)) == 0 || errno == EINVAL) &&
                     rename(stream->draft, stream->target) == 0;
    }
    if (is_written) {
        g_clear_pointer(&stream->draft, g_free);
    }
    return is_written || refuse(stream->path, g_strerror(errno), error);
}

void output_stream_free(OutputStream *stream)
{
    if (stream->file && stream->file != stdout) {
        fclose(stream->file);
    }
    if (stream->draft) {
        unlink(stream->draft);
    }
    g_free(stream->draft);
    g_free(stream->target);
    g_free(stream->path);
    g_free(stream);
}

bool output_file_write(const char *path, const GString *contents, GError **error)
{
    g_autoptr(OutputStream) stream = output_stream_open(path, error);
    if (!stream) {
        return false;
    }
    fwrite(contents->str, 1, contents->len, stream->file);
    return output_stream_finish(stream, error);
}
