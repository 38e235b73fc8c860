/* Waiting in real time. Ctrl-C becomes a flag, so that a run can stop its device and report. */
#ifndef INTERRUPT_H
#define INTERRUPT_H

#include <glib.h>
#include <poll.h>
#include <stdbool.h>
#include <sys/time.h>

/* Undoes blocked signals, and an ignored SIGCHLD, which would hide how any child ends. */
void interrupt_reset_inherited(void);
/* SIGTERM, and SIGINT and SIGHUP unless they came ignored. Also ignores SIGPIPE. */
void interrupt_catch(void);
/* The same, but a call that waits goes on waiting: for libraries that take EINTR for an error. */
void interrupt_catch_and_resume(void);
/* The signals end the program again. */
void interrupt_release(void);
bool interrupt_requested(void);

/* poll() until `deadline` on the monotonic clock. A signal ends it early. */
void poll_until(struct pollfd *fds, size_t count, gint64 deadline);

/* A time stamp that the kernel put on a frame, on the monotonic clock. */
gint64 monotonic_time_of(const struct timeval *stamp);

#endif
