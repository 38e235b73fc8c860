#include "harness.h"

#define UNDECLARED_MEMORY_TIME (5 * G_TIME_SPAN_SECOND)
#define USUAL_NEED 8 /* of a case, with its probes */

/* A little more, since a packet that comes again renews its entry. */
gint64 load_drain_time(const Harness *harness)
{
    gint64 declared = harness->load.memory_time;
    return (declared ? declared : UNDECLARED_MEMORY_TIME) * 9 / 8;
}

guint load_now(Harness *harness)
{
    GArray *times = harness->load.times;
    gint64 oldest = harness_now(harness) - load_drain_time(harness);
    guint gone = 0;
    while (gone < times->len && g_array_index(times, gint64, gone) <= oldest) {
        gone++;
    }
    return g_array_remove_range(times, 0, gone)->len;
}

void load_add(Harness *harness)
{
    if (!harness->pace->leeway) {
        return;
    }
    gint64 now = harness_now(harness);
    g_array_append_val(harness->load.times, now);
    guint load = load_now(harness);
    for (guint i = 0; i < harness->attempts->len; i++) {
        Attempt *attempt = harness->attempts->pdata[i];
        if (attempt == harness->active || attempt->wake_at) { /* its entry may be pushed out */
            attempt->load = MAX(attempt->load, load);
        }
    }
}

bool load_is_light(Harness *harness)
{
    return !harness->load.limit || 2 * load_now(harness) < harness->load.limit;
}

gint64 load_time_to_room(Harness *harness, bool wants_all)
{
    guint limit = harness->load.limit;
    guint most = wants_all ? 0 : limit ? limit - MIN(limit, USUAL_NEED) : G_MAXUINT;
    guint load = load_now(harness);
    return load <= most ? 0
                        : g_array_index(harness->load.times, gint64, load - most - 1) +
                              load_drain_time(harness) - harness_now(harness);
}

void load_await_room(Harness *harness, bool wants_all)
{
    gint64 time = load_time_to_room(harness, wants_all);
    if (time) {
        harness_listen(harness, harness_now(harness) + time, NULL);
    }
}
