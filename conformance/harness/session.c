/* A session's frames, clock and findings. */
#include "session.h"

#include "interrupt.h"

gint64 session_now(const Session *session)
{
    return link_now(session->rig.link);
}

gint64 session_grace(const Session *session)
{
    const Rig *rig = &session->rig;
    return link_is_virtual(rig->link) ? 0 : rig->device->grace * session->patience;
}

gint64 session_timeout(const Session *session)
{
    return link_is_virtual(session->rig.link) ? 0 : session->rig.device->timeout;
}

static GPtrArray *current_events(const Session *session)
{
    return session->attempt ? session->attempt->events : session->rig.setup_events;
}

static bool has_room(Session *session)
{
    return rig_has_room(&session->rig, current_events(session), session->step,
                        session->attempt ? &session->case_background : &session->setup_background);
}

static ReportEvent *add_event(Session *session, gint64 time, const char *summary)
{
    return rig_add_event(&session->rig, current_events(session), session->step, time, summary);
}

ReportEvent *session_note(Session *session, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return add_event(session, session_now(session), text);
}

/* The neighbour at the far end of a frame. The string is never freed. */
static const char *peer_in(const DeviceFile *device, WireSpan frame, bool from_tester)
{
    WireMacFrame mac;
    if (!wire_mac_read(device->format.framing, frame, &mac)) {
        return "?";
    }
    const DffAddress *address = from_tester ? &mac.source : &mac.destination;
    DffHop hop = device_hop_by_mac(device, address);
    if (hop < device->neighbor_count) {
        return device->neighbors[hop].name;
    }
    return wire_mac_is_to_all(address) ? "all" : "other";
}

static ReportEvent *add_frame(Session *session, gint64 time, const char *summary, GBytes *frame,
                              bool from_tester)
{
    ReportEvent *event = add_event(session, time, summary);
    rig_set_frame(&session->rig, event, SIDE_DOMAIN, frame, session->last_peer, from_tester);
    return event;
}

ReportEvent *session_send(Session *session, WireSpan frame)
{
    g_autoptr(GBytes) bytes = g_bytes_new(frame.data, frame.length);
    g_autoptr(GString) summary = g_string_new(NULL);
    session->script->describe(session->rig.device, frame, summary);
    session->last_peer = peer_in(session->rig.device, frame, true);
    ReportEvent *event = add_frame(session, session_now(session), summary->str, bytes, true);
    link_inject(session->rig.link, SIDE_DOMAIN, frame);
    return event;
}

static void log_background(Session *session, const LinkEvent *event, const char *summary)
{
    if (!has_room(session)) {
        return;
    }
    ReportEvent *logged = event->kind == LINK_LOG ? add_event(session, event->time, summary)
                                                  : add_frame(session, event->time, summary,
                                                              event->bytes, event->from_tester);
    logged->background = true;
    logged->lost = event->lost;
}

/* NULL for what is only logged. */
static Observation *take(Session *session, const LinkEvent *event)
{
    const DeviceFile *device = session->rig.device;
    g_autoptr(GString) summary = g_string_new(NULL);
    Observation observation = {event->kind == LINK_DELIVERY, event->bytes, event->time, NULL,
                               event->ticket};
    if (event->kind == LINK_FOREIGN) {
        if (has_room(session)) {
            rig_add_foreign(&session->rig, current_events(session), session->step, event);
        }
        return NULL;
    }
    if (event->kind == LINK_HANDLED || event->kind == LINK_LOG) {
        log_background(session, event, event->text);
        return NULL;
    }
    if (observation.is_delivery) {
        observation.event = add_event(session, event->time, "delivered to the application");
    } else {
        session->last_peer = peer_in(device, bytes_span(event->bytes), false);
        if (event->side != SIDE_DOMAIN ||
            !session->script->describe(device, bytes_span(event->bytes), summary)) {
            log_background(session, event, summary->len ? summary->str : "unrelated traffic");
            link_settle(session->rig.link, event->ticket, true);
            return NULL;
        }
        observation.event = add_frame(session, event->time, summary->str, event->bytes, false);
    }
    g_bytes_ref(observation.bytes);
    return g_memdup2(&observation, sizeof observation);
}

/* What a device logged before it broke down may say why. */
static void keep_last_words(Session *session)
{
    for (LinkEvent *event; (event = link_next(session->rig.link, 0)); link_event_free(event)) {
        if (event->kind == LINK_LOG) {
            log_background(session, event, event->text);
        }
    }
}

Observation *session_hear(Session *session, gint64 deadline)
{
    Link *link = session->rig.link;
    while (!link_trouble(link) && !interrupt_requested()) {
        g_autoptr(LinkEvent) event = link_next(link, deadline);
        Observation *observation = event ? take(session, event) : NULL;
        if (observation) {
            return observation;
        }
        if (!event && (!link_is_virtual(link) || link_now(link) >= deadline)) {
            break;
        }
        if (!event) {
            link_advance(link, MIN(deadline, link_now(link) + session->tick));
        }
    }
    if (link_trouble(link)) {
        keep_last_words(session);
    }
    return NULL;
}

void session_settle(Session *session, Observation *observation, bool acknowledged)
{
    if (observation->ticket) {
        link_settle(session->rig.link, observation->ticket, acknowledged);
        observation->event->lost = !acknowledged;
        observation->ticket = 0;
    }
}

void session_release(Session *session, Observation *observation)
{
    session_settle(session, observation, true);
    g_bytes_unref(observation->bytes);
    g_free(observation);
}

void session_weigh_doubts(Session *session, bool has_finding)
{
    LinkDoubts doubts = link_take_doubts(session->rig.link);
    session->excuse = doubts.missed_by_device ? doubts.missed_by_device : session->excuse;
    if (doubts.missed_frames || (has_finding && session->excuse)) {
        session->attempt->doubt = doubts.missed_frames ? doubts.missed_frames : session->excuse;
    }
}

void session_find(Session *session, Requirement requirement, const Observation *observation,
                  const char *const *acceptable, const char *format, ...)
{
    /* Silence proves nothing of a device that has died, or that was never given the word. */
    if (!observation && (session_is_stopped(session) && session->attempt->reason)) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    ReportFinding *finding = attempt_add_finding(session->attempt, requirement, message);
    if (!finding) {
        return;
    }
    session_weigh_doubts(session, true);
    ReportEvent *event = observation ? observation->event : session_note(session, "nothing comes");
    event->offending = true;
    finding->step = session->attempt->progress = session->step;
    finding->line = session->line;
    finding->actual = event->to ? g_strdup_printf("to %s: %s", event->to, event->summary)
                                : g_strdup(observation ? "delivered" : "nothing");
    for (; acceptable && *acceptable; acceptable++) {
        g_ptr_array_add(finding->acceptable, g_strdup(*acceptable));
    }
}

bool session_is_stopped(Session *session)
{
    attempt_check_link(session->attempt, session->rig.link);
    return attempt_is_stopped(session->attempt);
}

void session_note_reading(Session *session, const char *id, const char *place, const char *question,
                          const char *followed)
{
    if (session->report) {
        run_report_add_reading(session->report, id, place, question, followed);
    }
}
