/* The harness's clock and log, and the way from the link to the protocol. */
#include "harness.h"

#include "accounts.h"
#include "security_findings.h"

enum {
    MAX_EVENTS = 50 * MAX_BACKGROUND_EVENTS, /* past which any frame counts as background */
    /* On a busy link, what had come by the deadline still counts; what keeps coming does not. */
    MAX_OVERDUE_EVENTS = 500,
};

static const Pace virtual_pace = {1, 2, 0, false, link_advance, "nothing"};
static const Pace real_pace = {3,    G_MAXUINT, 1,
                               true, NULL,      "nothing, though a later probe came out"};

Harness *harness_open(const DeviceFile *device, GError **error)
{
    const Protocol *protocol = device->protocol->cases;
    Link *link = link_open(device, error);
    if (!link) {
        return NULL;
    }
    bool is_virtual = link_is_virtual(link);
    Harness *harness = g_malloc0(protocol->run_size);
    *harness = (Harness){protocol,
                         device,
                         link,
                         ledger_new(device),
                         .random = is_virtual ? g_rand_new_with_seed(0) : g_rand_new(),
                         .attempts = g_ptr_array_new(),
                         .load = {.times = g_array_new(FALSE, FALSE, sizeof(gint64)),
                                  .innocent = g_ptr_array_new_with_free_func(g_free)},
                         .probe_from = DFF_HOP_NONE,
                         .pace = is_virtual ? &virtual_pace : &real_pace,
                         .last_peer = DFF_HOP_NONE,
                         .probes = g_array_new(FALSE, FALSE, sizeof(guint32))};
    harness->setup = harness->active = harness->last_owner = attempt_new(harness, NULL, 1);
    harness->culprit = harness->setup;
    harness->case_lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    protocol->open(harness);
    if (!harness_start(harness, error)) {
        g_clear_pointer(&harness, harness_close);
    }
    return harness;
}

void harness_close(Harness *harness)
{
    link_close(harness->link);
    if (harness->protocol->close) {
        harness->protocol->close(harness);
    }
    attempt_free(harness->setup);
    g_ptr_array_unref(harness->attempts);
    g_array_unref(harness->probes);
    g_hash_table_unref(harness->case_lines);
    g_array_unref(harness->load.times);
    g_ptr_array_unref(harness->load.innocent);
    ledger_destroy(harness->ledger);
    g_rand_free(harness->random);
    g_clear_pointer(&harness->run_notes, g_ptr_array_unref);
    g_free(harness->down);
    g_free(harness);
}

gint64 harness_now(const Harness *harness)
{
    return link_now(harness->link);
}

gint64 harness_leeway(const Harness *harness, gint64 time)
{
    return harness->pace->leeway * time;
}

gint64 harness_grace(const Harness *harness)
{
    const DeviceFile *device = harness->device;
    gint64 shown = MAX(3 * harness->slowest_answer, 2 * harness->active->lateness);
    return harness_leeway(
        harness, MAX(device->grace * harness->active->patience, MIN(shown, device->timeout)));
}

void harness_note_answer_time(Harness *harness, gint64 time)
{
    harness->slowest_answer = MAX(time, harness->slowest_answer * 7 / 8);
}

bool harness_jump(Harness *harness, gint64 time)
{
    if (harness->pace->jump) {
        harness->pace->jump(harness->link, time);
    }
    return harness->pace->jump != NULL;
}

static ReportEvent *add_event(const Harness *harness, Attempt *owner, gint64 time,
                              const char *summary)
{
    ReportEvent *event = g_new0(ReportEvent, 1);
    event->time_us = link_report_time(harness->link, time);
    event->step = owner->step;
    event->summary = g_strdup(summary);
    g_ptr_array_add(owner->events, event);
    return event;
}

/* NULL once the attempt's log is full. */
static ReportEvent *add_if_room(Harness *harness, Attempt *owner, gint64 time, const char *summary,
                                bool is_background)
{
    if ((!is_background && owner->events->len < MAX_EVENTS) ||
        ++owner->background <= MAX_BACKGROUND_EVENTS) {
        return add_event(harness, owner, time, summary);
    }
    if (owner->background == MAX_BACKGROUND_EVENTS + 1) {
        add_event(harness, owner, time,
                  "the tester leaves out further log lines and unrelated frames");
    }
    harness->left_out++;
    return NULL;
}

ReportEvent *harness_note(Harness *harness, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return add_event(harness, harness->active, harness_now(harness), text);
}

void harness_remark(Harness *harness, const char *note)
{
    GPtrArray *notes = harness->report ? harness->report->notes : NULL;
    if (notes && note && !g_ptr_array_find_with_equal_func(notes, note, g_str_equal, NULL)) {
        g_ptr_array_add(notes, g_strdup(note));
    }
}

/* Who is at the far end of a frame. An ACK does not say, and goes with the frame before it. */
static char *name_peer(Harness *harness, LinkSide side, WireSpan frame, bool from_tester)
{
    const DeviceFile *device = harness->device;
    WireMacFrame mac;
    if (side == SIDE_OUTSIDE || !wire_mac_read(device->format.framing, frame, &mac)) {
        return g_strdup(side == SIDE_OUTSIDE ? "outside" : "?");
    }
    const DffAddress *address = from_tester ? &mac.source : &mac.destination;
    if (mac.kind != WIRE_MAC_ACK) {
        harness->last_peer = device_hop_by_mac(device, address);
    }
    if (harness->last_peer < device->neighbor_count) {
        return g_strdup(device->neighbors[harness->last_peer].name);
    }
    return g_strdup(wire_mac_is_to_all(address) ? "all"
                    : address->length           ? wire_address_text(address).text
                                                : "?");
}

/* It takes `from` and `to`. */
static void set_frame(const Harness *harness, ReportEvent *event, LinkSide side, WireSpan frame,
                      char *from, char *to)
{
    bool is_wpan = side == SIDE_DOMAIN && harness->device->format.framing == WIRE_FRAMING_WPAN;
    event->medium = is_wpan ? REPORT_MEDIUM_WPAN : REPORT_MEDIUM_ETHERNET;
    event->frame = g_bytes_new(frame.data, frame.length);
    event->from = from;
    event->to = to;
}

static void set_own_frame(Harness *harness, ReportEvent *event, LinkSide side, WireSpan frame,
                          bool from_tester)
{
    char *ends[] = {g_strdup(REPORT_DEVICE), name_peer(harness, side, frame, from_tester)};
    set_frame(harness, event, side, frame, ends[from_tester], ends[!from_tester]);
}

ReportEvent *harness_send(Harness *harness, LinkSide side, WireSpan frame, const char *summary)
{
    ReportEvent *event = add_event(harness, harness->active, harness_now(harness), summary);
    set_own_frame(harness, event, side, frame, true);
    harness->last_owner = harness->active;
    const char *obstacle = link_inject(harness->link, side, frame, &event->aired);
    if (obstacle) {
        g_clear_pointer(&event->frame, g_bytes_unref);
        attempt_stop(harness->active, VERDICT_SKIP, "%s", obstacle);
    }
    return event;
}

void harness_charge(Harness *harness, Observation *observation, Attempt *owner, bool is_background,
                    const char *summary)
{
    observation->is_unrelated = !owner;
    is_background |= !owner;
    if (!is_background) {
        attempt_confirm_aids(owner, observation);
        observation->owner = owner;
    }
    harness->last_owner = owner ? owner : harness->active;
    ReportEvent *event = observation->event =
        add_if_room(harness, harness->last_owner, observation->time, summary, is_background);
    if (event) {
        event->background = is_background;
    }
    if (event && !observation->is_delivery) {
        set_own_frame(harness, event, observation->side, observation->bytes, false);
        event->aired = observation->aired ? g_bytes_ref(observation->aired) : NULL;
    }
}

static void count_doubts(Harness *harness)
{
    g_autofree char *breakdown = link_take_breakdown(harness->link);
    if (breakdown) {
        harness_note_breakdown(harness, breakdown);
    }
    LinkDoubts doubts = link_take_doubts(harness->link);
    harness->doubts.failed_links |= doubts.failed_links;
    if (doubts.missed_frames) {
        harness->doubts.missed_frames = doubts.missed_frames;
        harness->gaps++;
    }
    if (doubts.missed_by_device) {
        harness->doubts.missed_by_device = doubts.missed_by_device;
        harness->excuses++;
    }
}

void harness_settle(Harness *harness, Observation *observation, bool acknowledged)
{
    if (!observation->ticket) {
        return;
    }
    guint gaps = harness->gaps;
    bool was_acknowledged = link_settle(harness->link, observation->ticket, acknowledged);
    observation->ticket = 0;
    count_doubts(harness);
    if (observation->event) {
        observation->event->lost = !was_acknowledged;
    }
    /*
     * A wrong frame meets a fate that was planned for the right one, and stays wrong. The link may
     * have given a better reason.
     */
    if (was_acknowledged != acknowledged && harness->gaps == gaps &&
        !attempt_failure(harness->active)) {
        harness->doubts.missed_frames =
            "the link acknowledged a frame that the case needs to be lost, or the reverse: it must "
            "be told which to acknowledge before they come";
        harness->gaps++;
    }
}

static void log_chatter(Harness *harness, const LinkEvent *event)
{
    bool is_line = event->kind == LINK_LOG;
    g_autofree char *text = g_strconcat(is_line ? "log: " : "", event->text, NULL);
    ReportEvent *logged = add_if_room(harness, is_line ? harness->active : harness->last_owner,
                                      event->time, text, true);
    harness->frames_heard += event->kind == LINK_HANDLED && !event->from_tester;
    if (!logged || is_line) {
        return;
    }
    logged->background = true;
    logged->lost = event->lost;
    logged->aired = event->aired ? g_bytes_ref(event->aired) : NULL;
    if (event->kind == LINK_FOREIGN) {
        set_frame(harness, logged, event->side, bytes_span(event->bytes), g_strdup("other"),
                  g_strdup("other"));
    } else {
        set_own_frame(harness, logged, event->side, bytes_span(event->bytes), event->from_tester);
    }
}

static void take(Harness *harness, const LinkEvent *event)
{
    if (event->kind != LINK_FRAME && event->kind != LINK_DELIVERY) {
        log_chatter(harness, event);
        return;
    }
    Observation observation = {event->kind == LINK_DELIVERY,
                               event->side,
                               bytes_span(event->bytes),
                               event->time,
                               event->aired,
                               .ticket = event->side == SIDE_DOMAIN ? event->ticket : 0,
                               .excuses = harness->excuses};
    harness->frames_heard += !observation.is_delivery;
    if (event->is_unreadable) { /* a neighbour's MAC acknowledges it, and then drops it */
        harness_charge(harness, &observation, NULL, true, unseal_result_text(event->unsealed));
        security_weigh_unreadable(harness, &observation, event->unsealed);
        harness_settle(harness, &observation, true);
        return;
    }
    if (!observation.is_delivery) {
        observation.ledger = harness->ledger;
        ledger_open(harness->ledger, observation.bytes, event->side == SIDE_OUTSIDE);
    }
    harness->protocol->observe(harness, &observation);
    if (!observation.is_delivery) {
        security_weigh_readable(harness, &observation, event->unsealed);
        accounts_close(harness, &observation);
    }
    harness_settle(harness, &observation, true);
}

void harness_listen(Harness *harness, gint64 deadline, AttemptTest is_done)
{
    const Protocol *protocol = harness->protocol;
    gint64 span = deadline - harness_now(harness);
    gint64 stride = harness->pace->jump && protocol->stride ? protocol->stride(harness, span) : 0;
    for (gint64 overdue = 0;
         overdue < MAX_OVERDUE_EVENTS && !(is_done && is_done(harness->active));) {
        gint64 pause = progress_show(harness, deadline);
        g_autoptr(LinkEvent) event = link_next(harness->link, pause);
        count_doubts(harness);
        if (event) {
            take(harness, event);
            /* The link bounds the log, which must not crowd out a frame. */
            overdue +=
                harness_leeway(harness, event->kind != LINK_LOG && harness_now(harness) > deadline);
        } else if (stride && harness_now(harness) < deadline && harness_can_wait(harness)) {
            harness_jump(harness, MIN(deadline, harness_now(harness) + stride));
        } else if (pause == deadline || !harness_can_wait(harness)) {
            break;
        }
    }
}
