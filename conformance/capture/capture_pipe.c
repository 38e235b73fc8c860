#include "capture_pipe.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "interrupt.h"

/* The same Ctrl-C stops the sniffer, which then writes out what it has held back. */
enum {
    QUIET_MS = 100,
    GRACE_US = 500000,
    CHUNK_SIZE = 65536,
};

struct CapturePipe {
    int source;
    int ends[2];
    char *path;
    GThread *thread;
};

/* Returns how many octets it passed on, or -1 once either side has closed. */
static gssize pass_chunk(const CapturePipe *live)
{
    struct pollfd fds[] = {{live->source, POLLIN, 0}, {live->ends[1], 0, 0}};
    int ready = 0;
    while ((ready = poll(fds, G_N_ELEMENTS(fds), QUIET_MS)) < 0 && errno == EINTR) {
    }
    if (ready <= 0 || fds[1].revents) {
        return ready ? -1 : 0;
    }
    char chunk[CHUNK_SIZE];
    gssize length = read(live->source, chunk, sizeof chunk);
    if (length <= 0) {
        return length < 0 && errno == EAGAIN ? 0 : -1;
    }
    for (gssize done = 0; done < length;) {
        gssize written = write(live->ends[1], chunk + done, (size_t)(length - done));
        if (written < 0) {
            return -1;
        }
        done += written;
    }
    return length;
}

static void pass_the_rest(const CapturePipe *live)
{
    int waiting = 0;
    gssize owed = ioctl(live->source, FIONREAD, &waiting) == 0 ? waiting : 0;
    gint64 deadline = g_get_monotonic_time() + GRACE_US;
    for (gssize length = 1; length > 0 && (owed > 0 || g_get_monotonic_time() < deadline);) {
        length = pass_chunk(live);
        owed -= length;
    }
}

static gpointer pass_on(gpointer data)
{
    const CapturePipe *live = data;
    while (pass_chunk(live) >= 0) {
        if (interrupt_requested()) {
            pass_the_rest(live);
            break;
        }
    }
    close(live->ends[1]);
    return NULL;
}

static int open_source(const char *path)
{
    struct stat status;
    if (g_str_equal(path, "-")) {
        bool is_live = fstat(STDIN_FILENO, &status) == 0 &&
                       (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
        return is_live ? dup(STDIN_FILENO) : -1;
    }
    return stat(path, &status) == 0 && S_ISFIFO(status.st_mode) ? open(path, O_RDONLY | O_NONBLOCK)
                                                                : -1;
}

CapturePipe *capture_pipe_open(const char *path)
{
    int ends[2];
    int source = open_source(path);
    if (source < 0) {
        return NULL;
    }
    if (pipe(ends) != 0) {
        close(source);
        return NULL;
    }
    CapturePipe *live = g_new(CapturePipe, 1);
    *live = (CapturePipe){source, {ends[0], ends[1]}, g_strdup_printf("/dev/fd/%d", ends[0]), NULL};
    if (access(live->path, R_OK) == 0) {
        interrupt_catch_and_resume();
        live->thread = g_thread_try_new("pipe", pass_on, live, NULL);
        if (live->thread) {
            return live;
        }
        interrupt_release();
    }
    close(ends[1]);
    capture_pipe_close(live);
    return NULL;
}

const char *capture_pipe_path(const CapturePipe *live)
{
    return live->path;
}

void capture_pipe_close(CapturePipe *live)
{
    if (!live) {
        return;
    }
    close(live->ends[0]);
    if (live->thread) {
        g_thread_join(live->thread);
    }
    close(live->source);
    g_free(live->path);
    g_free(live);
}
