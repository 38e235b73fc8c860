/* A session as the runner's rig: waking the device, and what surrounds each case. */
#include "interrupt.h"
#include "session.h"

#define FIRST_INTERVAL (20 * G_TIME_SPAN_MILLISECOND)

typedef struct {
    Attempt attempt; /* first, so that the two convert */
    Session *session;
    const Case *vector;
    guint patience;
} Turn;

static const char *skip_reason(const Rig *rig, const Case *vector)
{
    const Session *session = (const Session *)rig;
    return session->script->skip_reason(session, vector);
}

static void drain(Session *session, gint64 until)
{
    for (Observation *observation; (observation = session_hear(session, until));) {
        observation->event->background = true;
        session_release(session, observation);
        if (session_now(session) > until) { /* a device that never stops talking */
            break;
        }
    }
}

static void idle(Rig *rig, gint64 until)
{
    Session *session = (Session *)rig;
    drain(session, until ? until : session_now(session) + session_grace(session));
}

static bool probe(Session *session, gint64 deadline)
{
    GPtrArray *events = session->attempt ? session->attempt->events : session->rig.setup_events;
    guint first = events->len;
    bool has_answered = session->script->probe(session, deadline);
    for (guint i = first; i < events->len; i++) {
        ((ReportEvent *)events->pdata[i])->background = true;
    }
    return has_answered;
}

static DeviceState wake(Rig *rig, char **problem)
{
    Session *session = (Session *)rig;
    Link *link = rig->link;
    if (link_trouble(link) || rig->is_in_doubt) {
        link_recover(link);
    }
    rig->is_in_doubt = false;
    gint64 deadline = link_now(link) + rig->device->startup_timeout;
    gint64 interval = link_is_virtual(link) ? 0 : FIRST_INTERVAL;
    do {
        if (link_hook_has_failed(link)) { /* a probe's hook may fail until the device has started */
            link_forgive_hook(link);
            drain(session, MIN(deadline, link_now(link) + interval));
        }
        if (probe(session, MIN(deadline, link_now(link) + interval))) {
            return DEVICE_FORWARDS;
        }
        interval = MIN(2 * interval, rig->device->timeout);
    } while (interval && link_now(link) < deadline && !interrupt_requested() &&
             (!link_trouble(link) || link_hook_has_failed(link)));

    *problem = link_trouble(link)
                   ? g_strdup(link_trouble(link))
                   : g_strdup_printf("nothing shows that the device %s; %s",
                                     session->script->probe_text, session->script->advice);
    return link_is_virtual(link) && !link_trouble(link) ? DEVICE_IS_MUTE : DEVICE_IS_DOWN;
}

static Attempt *begin(Rig *rig, const Case *vector, guint patience)
{
    g_autoptr(GPtrArray) events = report_events_new();
    Turn *turn = g_new(Turn, 1);
    *turn = (Turn){.session = (Session *)rig, .vector = vector, .patience = patience};
    attempt_init(&turn->attempt, events);
    return &turn->attempt;
}

/* The closing probe shows that the device is alive, so one that does nothing passes nothing. */
static void close_case(Session *session)
{
    Attempt *attempt = session->attempt;
    Link *link = session->rig.link;
    session->step = 0;
    link_cut_off(link, 0);
    attempt_check_link(attempt, link);
    if (!link_trouble(link) && !interrupt_requested() &&
        !probe(session, session_now(session) + session_timeout(session))) {
        session->rig.is_in_doubt = !link_is_virtual(link);
        attempt->doubt = link_is_virtual(link) ? NULL : "the closing probe got no answer";
        attempt_stop(attempt, VERDICT_INCONCLUSIVE, "the closing probe got no answer");
    }
    attempt_check_link(attempt, link);
    session_weigh_doubts(session, false);
}

static gint64 advance(Attempt *attempt)
{
    const Turn *turn = (const Turn *)attempt;
    Session *session = turn->session;
    Link *link = session->rig.link;
    gint64 began = g_get_monotonic_time();
    drain(session, session_now(session));
    session->is_fresh = link_try_reset(link);
    if (session->is_fresh) {
        g_rand_set_seed(session->random, g_str_hash(turn->vector->id));
    }
    link_take_unsupported(link);
    link_take_doubts(link);
    session->attempt = attempt;
    session->case_background = 0;
    session->excuse = NULL;
    session->patience = turn->patience;
    session->tick = G_TIME_SPAN_MILLISECOND;
    session->script->play(session, turn->vector);
    session->is_fresh = false;
    close_case(session);
    session->attempt = NULL;
    session->patience = 1;
    attempt->duration = g_get_monotonic_time() - began;
    return ATTEMPT_OVER;
}

static void end(Attempt *attempt)
{
    attempt_clear(attempt);
    g_free(attempt);
}

static bool session_open(Session *session, const DeviceFile *device, GError **error)
{
    static const RigKind kind = {.skip_reason = skip_reason,
                                 .wake = wake,
                                 .idle = idle,
                                 .begin = begin,
                                 .advance = advance,
                                 .end = end};
    const SessionScript *script = protocol_get(device->protocol)->script;
    Link *link = link_open(device, error);
    if (!link) {
        return false;
    }
    *session = (Session){
        .rig = {&kind, device, link, report_events_new()},
        .script = script,
        .state = g_malloc0(script->state_size),
        .random = link_is_virtual(link) ? g_rand_new_with_seed(0) : g_rand_new(),
        .patience = 1,
        .tick = G_TIME_SPAN_MILLISECOND,
        .last_peer = "?",
    };
    return true;
}

static void session_close(Session *session)
{
    link_close(session->rig.link);
    g_ptr_array_unref(session->rig.setup_events);
    g_rand_free(session->random);
    g_free(session->state);
}

bool session_run(const DeviceFile *device, const GPtrArray *cases, RunProgress progress,
                 RunReport *report, GError **error)
{
    Session session;
    if (!session_open(&session, device, error)) {
        return false;
    }
    Runner runner = {.rig = &session.rig, .report = report, .progress = progress};
    session.report = report;
    runner_play(&runner, cases);
    runner_clear(&runner);
    session_close(&session);
    return true;
}

bool session_probe(const DeviceFile *device, const GPtrArray *cases, ProbeSheet *sheet,
                   GError **error)
{
    Session session;
    if (!session_open(&session, device, error)) {
        return false;
    }
    g_autofree char *problem = NULL;
    sheet->is_up = wake(&session.rig, &problem) == DEVICE_FORWARDS;
    probe_say(sheet, sheet->is_up, "%s%s", sheet->is_up ? "the device " : "",
              sheet->is_up ? session.script->probe_text : problem);
    if (sheet->is_up && session.script->examine) {
        session.script->examine(&session, sheet);
    }
    for (guint i = 0; i < cases->len; i++) {
        const char *reason = session.script->skip_reason(&session, cases->pdata[i]);
        if (reason) {
            g_ptr_array_add(sheet->skip_reasons, (gpointer)reason);
        }
    }
    session_close(&session);
    return true;
}
