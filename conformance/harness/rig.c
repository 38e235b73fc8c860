#include "rig.h"

void rig_play(Rig *rig, Attempt *attempt)
{
    for (gint64 wake_at; (wake_at = rig->kind->advance(attempt)) != ATTEMPT_OVER;) {
        rig->kind->idle(rig, wake_at);
        attempt_check_link(attempt, rig->link);
    }
}

ReportEvent *rig_add_event(const Rig *rig, GPtrArray *events, guint step, gint64 time,
                           const char *summary)
{
    ReportEvent *event = g_new0(ReportEvent, 1);
    event->time_us = link_report_time(rig->link, time);
    event->step = step;
    event->summary = g_strdup(summary);
    g_ptr_array_add(events, event);
    return event;
}

bool rig_has_room(Rig *rig, GPtrArray *events, guint step, guint64 *asked)
{
    if (++*asked <= MAX_BACKGROUND_EVENTS) {
        return true;
    }
    if (*asked == MAX_BACKGROUND_EVENTS + 1) {
        rig_add_event(rig, events, step, link_now(rig->link),
                      "the tester leaves out further log lines and unrelated frames");
    }
    rig->left_out++;
    return false;
}

char *rig_describe_left_out(const Rig *rig)
{
    guint64 count = rig->left_out + link_lines_left_out(rig->link);
    return count ? g_strdup_printf("log lines and unrelated frames left out, past the %d that a "
                                   "case keeps: %" G_GUINT64_FORMAT,
                                   MAX_BACKGROUND_EVENTS, count)
                 : NULL;
}

void rig_set_frame(const Rig *rig, ReportEvent *event, LinkSide side, GBytes *frame,
                   const char *peer, bool from_tester)
{
    bool is_wpan = side == SIDE_DOMAIN && rig->device->format.framing == WIRE_FRAMING_WPAN;
    event->medium = is_wpan ? REPORT_MEDIUM_WPAN : REPORT_MEDIUM_ETHERNET;
    event->frame = g_bytes_ref(frame);
    event->from = g_strdup(from_tester ? peer : REPORT_DEVICE);
    event->to = g_strdup(from_tester ? REPORT_DEVICE : peer);
}

void rig_add_foreign(const Rig *rig, GPtrArray *events, guint step, const LinkEvent *event)
{
    ReportEvent *added = rig_add_event(rig, events, step, event->time, event->text);
    rig_set_frame(rig, added, event->side, event->bytes, "other", true);
    g_free(added->to);
    added->to = g_strdup("other");
    added->background = true;
}
