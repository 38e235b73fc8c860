/*
 * A live pipe that ends at Ctrl-C. A thread passes its octets on through a pipe of our own, and
 * closes that when a signal has come: whoever reads sees an ordinary end, with no frame lost.
 */
#ifndef CAPTURE_PIPE_H
#define CAPTURE_PIPE_H

typedef struct CapturePipe CapturePipe;

/* NULL if `path` is to be opened as it is. "-" is standard input. It does not wait for a writer. */
CapturePipe *capture_pipe_open(const char *path);
/* What to open in place of `path`. Close that before the pipe. */
const char *capture_pipe_path(const CapturePipe *live);
void capture_pipe_close(CapturePipe *live);

#endif
