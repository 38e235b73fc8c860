#include "ethernet_port.h"
#include "link_backend.h"
#include "wire_nd.h"

enum {
    FLOOD_FRAMES = 1000,
    MAX_LOG_LINES = 200, /* for each prompt */
    SPARE_RETRIES = 16,
};

WireSpan bytes_span(GBytes *bytes)
{
    WireSpan span;
    span.data = g_bytes_get_data(bytes, &span.length);
    return span;
}

void link_event_free(LinkEvent *event)
{
    g_bytes_unref(event->bytes);
    g_free(event->text);
    g_free(event);
}

static void forget_recent(Link *link)
{
    for (int i = 0; i < RECENT_FRAMES; i++) {
        g_clear_pointer(&link->recent[i].bytes, g_bytes_unref);
    }
}

static bool start_command(Link *link, GError **error)
{
    const DeviceFile *device = link->device;
    g_clear_pointer(&link->child, child_stop);
    g_queue_clear_full(&link->events, (GDestroyNotify)link_event_free);
    forget_recent(link);
    link_note_prompt(link);
    if (!device->command) {
        return true;
    }
    link->child = child_start((const char *const *)device->command, device->folder, error);
    if (link_is_virtual(link)) {
        pipe_start_over(link);
    }
    return link->child != NULL;
}

Link *link_open(const DeviceFile *device, GError **error)
{
    static const LinkBackend *const backends[] = {[LINK_PIPE] = &pipe_backend,
                                                  [LINK_ZEP] = &zep_backend,
                                                  [LINK_ETHERNET] = &ethernet_backend};
    g_autoptr(Link) link = g_new0(Link, 1);
    link->device = device;
    link->backend = backends[device->link.type];
    link->wall_offset = link_is_virtual(link) ? 0 : g_get_real_time() - g_get_monotonic_time();

    if (!link->backend->open(link, error)) {
        g_prefix_error(error, "%s: link: ", device->path);
        return NULL;
    }
    if (device->outside.present && !link_is_virtual(link)) {
        link->outside = ethernet_port_open(device->outside.interface, false, error);
        if (!link->outside) {
            g_prefix_error(error, "%s: outside.interface: ", device->path);
            return NULL;
        }
    }
    if (!start_command(link, error)) {
        g_prefix_error(error, "%s: command: ", device->path);
        return NULL;
    }
    return g_steal_pointer(&link);
}

void link_close(Link *link)
{
    link_finish_hook(link);
    link_cut_off(link, 0);
    g_clear_pointer(&link->child, child_stop);
    g_clear_pointer(&link->outside, ethernet_port_close);
    if (link->state) {
        link->backend->close(link);
    }
    g_queue_clear_full(&link->events, (GDestroyNotify)link_event_free);
    forget_recent(link);
    g_free(link->trouble);
    g_free(link);
}

bool link_is_virtual(const Link *link)
{
    return link->backend == &pipe_backend;
}

gint64 link_now(const Link *link)
{
    return link_is_virtual(link) ? link->virtual_now : g_get_monotonic_time();
}

gint64 link_report_time(const Link *link, gint64 time)
{
    return time + link->wall_offset;
}

void link_note_prompt(Link *link)
{
    link->frames_unasked = 0;
    link->log_lines = 0;
    link->unasked_since = link_now(link);
    /* A pipe device need not count MAC sequence numbers, so a new prompt may get an old frame. */
    if (link_is_virtual(link)) {
        forget_recent(link);
    }
}

void link_inject(Link *link, LinkSide side, WireSpan frame)
{
    link_note_prompt(link);
    link->backend->transmit(link, side, frame);
}

LinkEvent *link_next(Link *link, gint64 deadline)
{
    while (g_queue_is_empty(&link->events) && !link->trouble && !interrupt_requested() &&
           link->backend->poll(link, deadline)) {
    }
    return g_queue_pop_head(&link->events);
}

LinkEvent *link_push(Link *link, LinkEventKind kind, LinkSide side, WireSpan bytes)
{
    LinkEvent *event = g_new0(LinkEvent, 1);
    event->kind = kind;
    event->side = side;
    event->time = link_now(link);
    event->bytes = g_bytes_new(bytes.data, bytes.length);
    g_queue_push_tail(&link->events, event);
    return event;
}

void link_push_handled(Link *link, LinkSide side, WireSpan frame, bool from_tester,
                       const char *text)
{
    LinkEvent *event = link_push(link, LINK_HANDLED, side, frame);
    event->from_tester = from_tester;
    event->text = g_strdup(text);
}

void link_push_log(Link *link, const char *line)
{
    if (link->log_lines++ < MAX_LOG_LINES) {
        link_push(link, LINK_LOG, SIDE_DOMAIN, (WireSpan){0})->text = g_strndup(line, 400);
    }
}

static bool has_address(const DeviceStation *station, const DffAddress *ip)
{
    DffAddress link_local = wire_address_to_ipv6(NULL, &station->mac);
    return dff_address_equal(ip, &station->ip) || dff_address_equal(ip, &link_local);
}

static const DeviceStation *station_to_answer(const Link *link, LinkSide side, const DffAddress *ip)
{
    const DeviceFile *device = link->device;
    if (side == SIDE_OUTSIDE) {
        return has_address(&device->outside.host, ip) ? &device->outside.host : NULL;
    }
    for (guint i = 0; i < device->neighbor_count; i++) {
        if (has_address(&device->neighbors[i], ip) && !(link->cut_off & 1U << i)) {
            return &device->neighbors[i];
        }
    }
    return NULL;
}

static bool answer_solicitation(Link *link, LinkSide side, WireSpan frame, gint64 arrived)
{
    WireNd nd;
    if (!wire_nd_read(frame, &nd) || !nd.is_solicitation) {
        return false;
    }
    const DeviceStation *station = station_to_answer(link, side, &nd.target);
    g_autofree char *text =
        g_strconcat("Neighbor Solicitation for ", wire_address_text(&nd.target).text, NULL);
    link_push_handled(link, side, frame, false, text);
    ((LinkEvent *)g_queue_peek_tail(&link->events))->lost = !station;
    if (station) {
        WireBuffer answer;
        wire_buffer_clear(&answer);
        wire_nd_write_advertisement(&nd, &station->mac, &answer);
        link->backend->transmit(link, side, wire_buffer_span(&answer));
        link_push_handled(link, side, wire_buffer_span(&answer), true, "Neighbor Advertisement");
        if (link_now(link) - arrived > link->device->link.failure_time / 2) {
            link->doubts.missed_by_device = "a Neighbor Advertisement may have come too late";
        }
    }
    return true;
}

static RecentFrame *take_as_retry(Link *link, WireSpan frame, gint64 arrived)
{
    for (int i = 0; i < RECENT_FRAMES; i++) {
        RecentFrame *recent = &link->recent[i];
        if (!recent->bytes || !wire_span_equal(bytes_span(recent->bytes), frame)) {
            continue;
        }
        recent->copies++;
        recent->arrived = arrived;
        link_push_handled(link, SIDE_DOMAIN, frame, false, "MAC retry");
        ((LinkEvent *)g_queue_peek_tail(&link->events))->lost = recent->fate == FATE_LOST;
        if (recent->copies > link->device->link.retries + SPARE_RETRIES) {
            link_set_trouble(link,
                             "the device never stops retransmitting: it sent one frame %u times",
                             recent->copies);
        }
        return recent;
    }
    return NULL;
}

static void count_unasked(Link *link)
{
    if (link_now(link) > link->unasked_since + G_USEC_PER_SEC) {
        link_note_prompt(link);
    }
    if (++link->frames_unasked > FLOOD_FRAMES) {
        link_set_trouble(link, "the device floods the link: over %d frames that nobody asked for",
                         FLOOD_FRAMES);
    }
}

guint64 link_receive(Link *link, LinkSide side, WireSpan frame, gint64 arrived)
{
    bool is_wpan = side == SIDE_DOMAIN && link->device->format.framing == WIRE_FRAMING_WPAN;
    count_unasked(link);
    if (!is_wpan && answer_solicitation(link, side, frame, arrived)) {
        return 0;
    }
    const RecentFrame *first_copy = is_wpan ? take_as_retry(link, frame, arrived) : NULL;
    if (first_copy) {
        return first_copy->ticket;
    }
    LinkEvent *event = link_push(link, LINK_FRAME, side, frame);
    event->ticket = ++link->tickets;
    if (is_wpan) {
        RecentFrame *recent = &link->recent[event->ticket % RECENT_FRAMES];
        g_bytes_unref(recent->bytes);
        *recent =
            (RecentFrame){g_bytes_ref(event->bytes), event->ticket, FATE_UNDECIDED, 1, arrived};
    }
    return event->ticket;
}

RecentFrame *link_find_recent(Link *link, guint64 ticket)
{
    RecentFrame *recent = &link->recent[ticket % RECENT_FRAMES];
    return recent->bytes && recent->ticket == ticket ? recent : NULL;
}

bool link_has_acks(const Link *link)
{
    return link->backend->settle != NULL;
}

void link_settle(Link *link, guint64 ticket, bool acknowledged)
{
    Fate fate = acknowledged ? FATE_ACKNOWLEDGED : FATE_LOST;
    RecentFrame *recent = link_find_recent(link, ticket);
    if (recent) {
        recent->fate = fate;
    }
    if (link_has_acks(link)) {
        link->backend->settle(link, ticket, fate);
    }
}

void link_repeat_fate(Link *link, guint64 ticket)
{
    const RecentFrame *recent = link_find_recent(link, ticket);
    if (recent && recent->fate != FATE_UNDECIDED) {
        link->backend->settle(link, ticket, recent->fate);
    }
}

gint64 link_quiet_at(const Link *link)
{
    const DeviceLink *settings = &link->device->link;
    gint64 quiet = 0;
    for (int i = 0; i < RECENT_FRAMES; i++) {
        const RecentFrame *recent = &link->recent[i];
        if (recent->bytes && recent->fate == FATE_LOST) {
            gint64 waits_left = MAX(1, (gint64)settings->retries + 2 - recent->copies);
            quiet = MAX(quiet, recent->arrived + waits_left * settings->ack_wait);
        }
    }
    return quiet;
}

bool link_can_power_up(const Link *link)
{
    /* A zep device cannot send before it has heard from us, and may use up numbers meanwhile. */
    const DeviceFile *device = link->device;
    return device->hooks[HOOK_RESET] || (device->command && device->link.type != LINK_ZEP);
}

void link_power_up(Link *link)
{
    if (link->device->hooks[HOOK_RESET]) {
        link_run_hook(link, HOOK_RESET, NULL, (WireSpan){0});
        link_finish_hook(link);
        forget_recent(link);
    } else if (!link_try_reset(link)) {
        link_recover(link);
    }
}

const char *link_take_unsupported(Link *link)
{
    return g_steal_pointer(&link->unsupported);
}

LinkDoubts link_take_doubts(Link *link)
{
    LinkDoubts doubts = link->doubts;
    link->doubts = (LinkDoubts){0};
    return doubts;
}

const char *link_trouble(const Link *link)
{
    return link->trouble;
}

void link_set_trouble(Link *link, const char *format, ...)
{
    if (!link->trouble) {
        va_list arguments;
        va_start(arguments, format);
        link->trouble = g_strdup_vprintf(format, arguments);
        va_end(arguments);
    }
}

void link_recover(Link *link)
{
    g_autoptr(GError) error = NULL;
    g_clear_pointer(&link->trouble, g_free);
    link->hook_has_failed = false;
    if (!start_command(link, &error)) {
        link_set_trouble(link, "the device's command: %s", error->message);
    }
}

void link_log_stream(Link *link, Child *child, LineReader *stream)
{
    line_reader_fill(stream);
    for (const char *line; (line = line_reader_next(stream));) {
        link_push_log(link, line);
        if (*line && stream == &child->errors) {
            g_free(child->last_error_line);
            child->last_error_line = g_strndup(line, 200);
        }
    }
}

bool link_check_child(Link *link, bool must_run)
{
    Child *child = link->child;
    g_autofree char *how = NULL;
    if (!child || !child_has_ended(child, &how) || (!how && !must_run)) {
        return false;
    }
    link_log_stream(link, child, &child->errors);
    link_set_trouble(link, "the device %s%s%s", how ? how : "exited",
                     child->last_error_line ? "; its last words: " : "",
                     child->last_error_line ? child->last_error_line : "");
    return true;
}
