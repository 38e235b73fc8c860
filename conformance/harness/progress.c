#include "harness.h"

#define INTERVAL (G_TIME_SPAN_SECOND / 10)

void progress_note_case(Harness *harness, const Case *vector)
{
    harness->progress.id = vector->id;
    progress_show(harness, 0);
}

gint64 progress_show(Harness *harness, gint64 deadline)
{
    Progress *progress = &harness->progress;
    if (!progress->show || !progress->id) {
        return deadline;
    }
    gint64 now = g_get_monotonic_time();
    gint64 wait = harness_leeway(harness, MAX(deadline - harness_now(harness), 0));
    if (now >= progress->shown_at + INTERVAL) {
        progress->shown_at = now;
        progress->elapsed = now - progress->began;
        progress->left = wait + progress->elapsed / MAX(progress->done, 1) *
                                    (progress->total - MIN(progress->done, progress->total));
        progress->left += progress->waits_ahead ? 2 * harness->load.memory_time : 0;
        progress->show(progress);
    }
    /* The last part is left whole, since the link puts a deadline off while it sends. */
    return wait > 3 * G_TIME_SPAN_SECOND ? harness_now(harness) + G_TIME_SPAN_SECOND : deadline;
}
