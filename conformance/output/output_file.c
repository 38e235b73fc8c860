#include "output_file.h"

#include "output_place.h"
#include "text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/xattr.h>
#include <unistd.h>

static bool refuse(const char *path, const char *cause, GError **error)
{
    g_set_error(error, INPUT_ERROR, 0, "cannot write %s: %s",
                g_str_equal(path, "-") ? "standard output" : path, cause);
    return false;
}

static bool write_all(int descriptor, const char *octets, size_t length)
{
    while (length > 0) {
        ssize_t count = write(descriptor, octets, length);
        if (count >= 0) {
            octets += count;
            length -= (size_t)count;
        } else if (errno == EAGAIN) { /* another program has made a shared pipe non-blocking */
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else {
            return errno == EPIPE || errno == ECONNRESET; /* the reader has had enough */
        }
    }
    return true;
}

static ssize_t write_stream(void *cookie, const char *octets, size_t length)
{
    OutputStream *stream = cookie;
    if (!stream->failure && !write_all(stream->descriptor, octets, length)) {
        stream->failure = errno;
    }
    return stream->failure ? 0 : (ssize_t)length;
}

static int share_descriptor(int descriptor)
{
    if ((fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) {
        errno = EBADF;
        return -1;
    }
    return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
}

/* Beside the target if it can be. A file that is there already needs no right to its folder. */
static int open_draft(OutputStream *stream, bool exists)
{
    g_autofree char *folder = g_path_get_dirname(stream->target);
    g_autofree char *draft = g_build_filename(folder, ".dffdrill-XXXXXX", NULL);
    int descriptor = g_mkstemp_full(draft, O_RDWR | O_CLOEXEC, exists ? 0600 : 0666);
    if (descriptor >= 0) {
        stream->draft = g_steal_pointer(&draft);
    } else if (exists && errno != ENOSPC && errno != EDQUOT) {
        descriptor = open(g_get_tmp_dir(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
        descriptor = descriptor < 0 ? memfd_create("draft", MFD_CLOEXEC) : descriptor;
    }
    return descriptor;
}

OutputStream *output_stream_open(const char *path, GError **error)
{
    g_auto(OutputPlace) place = output_place_find(path);
    g_autoptr(OutputStream) stream = g_new0(OutputStream, 1);
    stream->path = g_strdup(path);
    stream->descriptor = -1;
    if (place.descriptor >= 0) {
        stream->descriptor = share_descriptor(place.descriptor);
    } else if (place.exists && !S_ISREG(place.status.st_mode)) {
        stream->descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    } else if (access(path, W_OK) == 0 || (errno == ENOENT && !g_str_has_suffix(path, "/"))) {
        stream->target = g_steal_pointer(&place.target);
        stream->descriptor = open_draft(stream, place.exists);
    }
    if (stream->descriptor >= 0) {
        stream->file = fopencookie(stream, "w", (cookie_io_functions_t){.write = write_stream});
    }
    if (!stream->file) {
        refuse(path, g_strerror(errno), error);
        return NULL;
    }
    return g_steal_pointer(&stream);
}

/* False where a new file could not be the same in all but its contents. */
static bool make_draft_alike(const OutputStream *stream, const struct stat *old)
{
    return old->st_nlink == 1 && listxattr(stream->target, NULL, 0) <= 0 &&
           flistxattr(stream->descriptor, NULL, 0) <= 0 &&
           fchown(stream->descriptor, old->st_uid, old->st_gid) == 0 &&
           fchmod(stream->descriptor, old->st_mode & ALLPERMS) == 0;
}

/* Room is claimed first, so that a full disk leaves the old contents. */
static bool copy_draft(int draft, int file)
{
    off_t size = lseek(draft, 0, SEEK_END);
    if (size > 0 && fallocate(file, FALLOC_FL_KEEP_SIZE, 0, size) != 0 &&
        (errno == ENOSPC || errno == EDQUOT)) {
        return false;
    }
    char block[BUFSIZ];
    for (off_t done = 0; done < size;) {
        ssize_t count = pread(draft, block, sizeof block, done);
        if (count <= 0 || !write_all(file, block, (size_t)count)) {
            return false;
        }
        done += count;
    }
    return ftruncate(file, size) == 0 && (fsync(file) == 0 || errno == EINVAL);
}

/* Returns an errno, or 0. */
static int put_draft_in_place(OutputStream *stream)
{
    struct stat old;
    bool exists = stat(stream->target, &old) == 0;
    if (stream->draft && (!exists || make_draft_alike(stream, &old))) {
        if (exists && fsync(stream->descriptor) != 0 && errno != EINVAL) {
            return errno;
        }
        if (rename(stream->draft, stream->target) == 0) { /* it fails over a mount point */
            g_clear_pointer(&stream->draft, g_free);
            return 0;
        }
    }
    int file = exists ? open(stream->target, O_WRONLY | O_CLOEXEC) : -1;
    int failure = file >= 0 && copy_draft(stream->descriptor, file) ? 0 : errno;
    if (file >= 0) {
        close(file);
    }
    return failure;
}

static bool flush(OutputStream *stream, GError **error)
{
    fflush(stream->file);
    return !stream->failure || refuse(stream->path, g_strerror(stream->failure), error);
}

bool output_stream_finish(OutputStream *stream, GError **error)
{
    if (!flush(stream, error)) {
        return false;
    }
    int failure = stream->target ? put_draft_in_place(stream) : 0;
    return !failure || refuse(stream->path, g_strerror(failure), error);
}

void output_stream_free(OutputStream *stream)
{
    if (stream->file) {
        fclose(stream->file);
    }
    if (stream->descriptor >= 0) {
        close(stream->descriptor);
    }
    if (stream->draft) {
        unlink(stream->draft);
    }
    g_free(stream->draft);
    g_free(stream->target);
    g_free(stream->path);
    g_free(stream);
}

bool output_file_check(const char *path, GError **error)
{
    g_auto(OutputPlace) place = output_place_find(path);
    if (!*path || (place.exists && S_ISDIR(place.status.st_mode))) {
        return refuse(path, *path ? "it is a folder" : "the name is empty", error);
    }
    if (place.descriptor < 0 && place.exists && !S_ISREG(place.status.st_mode)) {
        /* Not opened: the reader of a named pipe would take the closing for the end. */
        return access(path, W_OK) == 0 || refuse(path, g_strerror(errno), error);
    }
    g_autoptr(OutputStream) stream = output_stream_open(path, error);
    if (stream && stream->target) {
        fputc('\n', stream->file); /* a full disk still takes an empty file */
    }
    return stream && flush(stream, error);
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

bool output_screen_write(FILE *screen, const GString *text, GError **error)
{
    return write_all(fileno(screen), text->str, text->len) ||
           refuse(screen == stdout ? "-" : "standard error", g_strerror(errno), error);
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
