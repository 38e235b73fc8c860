/* Checks a device against its file: what any protocol's device must do, and then the protocol's
 * own. */
#include "harness.h"
#include "report_print.h"

#define LONGEST_AIR_TIME 4300 /* of a frame, which stands between two retries too */

void examination_say(Examination *examination, bool is_fine, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    print_plain(examination->out, is_fine ? "ok       %s\n" : "PROBLEM  %s\n", text);
    examination->problems += !is_fine;
}

static void check_neighbors(Harness *harness, Examination *examination)
{
    const DeviceFile *device = harness->device;
    guint problems = examination->problems;
    for (harness->probe_from = 0; harness->probe_from < device->neighbor_count;
         harness->probe_from++) {
        if (!harness_probe(harness, NULL)) {
            examination_say(examination, false,
                            "it ignores packets from %s; check that it has that neighbour",
                            device->neighbors[harness->probe_from].name);
        }
    }
    harness->probe_from = DFF_HOP_NONE;
    if (examination->problems == problems) {
        examination_say(examination, true, "it takes packets from each of its %u neighbours",
                        device->neighbor_count);
    }
}

static void check_retries(Harness *harness, Examination *examination)
{
    const DeviceLink *link = &harness->device->link;
    const GPtrArray *events = harness->setup->events;
    guint copies = 0;
    gint64 times[2] = {0};
    guint first = events->len;
    harness->setup->background = 0; /* the retries are counted from the log, so they need room */
    link_plan(harness->link, G_MAXUINT32);
    harness->loses_next_answer = true;
    bool is_answered = harness_probe(harness, NULL);
    harness->loses_next_answer = false;
    link_plan(harness->link, 0);
    /* It may be slower than its file says, or try more often. */
    for (guint before = G_MAXUINT; is_answered && copies != before;) {
        before = copies;
        harness_listen(harness, harness_now(harness) + 4 * link->ack_wait + harness->device->grace,
                       NULL);
        for (; first < events->len; first++) {
            const ReportEvent *event = events->pdata[first];
            if (event->lost) {
                times[copies++ > 0] = event->time_us;
            }
        }
    }
    if (copies) {
        examination_say(examination, copies - 1 == link->retries,
                        "with no ACK it retried %u times; `link.retries` is %u", copies - 1,
                        link->retries);
    }
    if (copies > 1) {
        gint64 wait = (times[1] - times[0]) / (copies - 1);
        examination_say(examination,
                        wait <= 2 * link->ack_wait + LONGEST_AIR_TIME && 2 * wait >= link->ack_wait,
                        "it waits about %s ms for an ACK; `link.ack_wait` is %s ms",
                        duration_in_ms(wait < 2000 ? wait : wait / 1000 * 1000).text,
                        duration_in_ms(link->ack_wait).text);
    }
}

bool harness_examine(Harness *harness, Examination *examination)
{
    const Protocol *protocol = harness->protocol;
    g_autofree char *problem = NULL;
    if (harness_wake(harness, &problem) != DEVICE_IS_UP) {
        examination_say(examination, false, "%s", problem);
        return false;
    }
    examination_say(examination, true, "the device %s", protocol->probe_text);
    if (protocol->examine) {
        protocol->examine(harness, examination);
    }
    if (protocol->takes_probes_from_all) {
        check_neighbors(harness, examination);
    }
    if (link_is_radio(harness->link)) { /* last, since a neighbour may be blacklisted for it */
        check_retries(harness, examination);
    }
    const char *trouble = link_trouble(harness->link);
    trouble = !trouble && protocol->explain ? protocol->explain(harness) : trouble;
    if (trouble) {
        examination_say(examination, false, "%s", trouble);
    }
    return true;
}
