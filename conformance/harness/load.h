/*
 * How many of the tester's packets a device may still remember. Its tables are small, and cases
 * follow each other faster than entries expire. Where time is virtual, nothing is counted: a case
 * begins with a reset, or with a jump of the clock.
 */
#ifndef LOAD_H
#define LOAD_H

#include "attempt.h"

/* Any device is taken to have room for this many. */
#define LEAST_LOAD 12

typedef struct {
    gint64 memory_time;  /* how long a packet is remembered, or 0 if the file does not say */
    GArray *times;       /* of gint64: when each was given, oldest first */
    guint limit;         /* 0 until the device has shown that it needs one */
    GPtrArray *innocent; /* of char *: requirements that it has broken under a light load too */
} Load;

/* For a protocol: the device is given a packet that takes an entry in its tables. */
void load_add(Harness *harness);
guint load_now(Harness *harness);
gint64 load_drain_time(const Harness *harness);
/* Whether less than half of the limit is taken. */
bool load_is_light(Harness *harness);
/* Until a case, or a round of one, fits under the limit; or until the device has forgotten all. */
gint64 load_time_to_room(Harness *harness, bool wants_all);
void load_await_room(Harness *harness, bool wants_all);

#endif
