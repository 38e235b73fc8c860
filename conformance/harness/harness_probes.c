/* Probes: they find out whether the device is up, and prove its silence. */
#include "harness.h"
#include "interrupt.h"

#define FIRST_INTERVAL (10 * G_TIME_SPAN_MILLISECOND)
#define LAST_INTERVAL (250 * G_TIME_SPAN_MILLISECOND)

static bool can_wait(const Harness *harness)
{
    return !link_trouble(harness->link) && !interrupt_requested();
}

void harness_take_answer(Harness *harness, Observation *observation, guint32 key)
{
    for (guint i = 0; i < harness->probes->len; i++) {
        if (g_array_index(harness->probes, guint32, i) == key && !harness->probe_is_answered) {
            harness->probe_is_answered = true;
            harness_settle(harness, observation, !harness->loses_next_answer);
        }
    }
}

/* An earlier probe may have been on its way when the device was stopped. */
static void forget_probes(Harness *harness)
{
    g_array_set_size(harness->probes, 0);
    harness->probe_is_answered = false;
}

static bool is_answered(Attempt *attempt)
{
    const Harness *harness = attempt->harness;
    return harness->probe_is_answered || (harness->also_ends && harness->also_ends(attempt));
}

static bool is_answered_or_hopeless(Attempt *attempt)
{
    return attempt->harness->hopeless || is_answered(attempt);
}

/* Sends one more, and listens. Where time is virtual, a device may take all that it is allowed. */
static void probe_once(Harness *harness, gint64 patience, AttemptTest is_done)
{
    GPtrArray *events = harness->active->events;
    guint first = events->len;
    guint32 key = harness->protocol->send_probe(harness, harness->probes->len);
    g_array_append_val(harness->probes, key);
    for (; first < events->len; first++) {
        ((ReportEvent *)events->pdata[first])->background = true;
    }
    gint64 timeout = harness->device->timeout;
    harness_listen(harness, harness_now(harness) + harness->max_delay, is_done);
    harness_listen(harness,
                   harness_now(harness) + timeout - harness_leeway(harness, timeout - patience),
                   is_done);
}

/* One slow answer may be the host's doing, so grace grows only with two in a row. */
static void time_answer(Harness *harness, gint64 time)
{
    harness->slowest_probe = MAX(harness->slowest_probe, time);
    harness_note_answer_time(harness, MIN(time, harness->last_probe_time) - harness->max_delay);
    harness->last_probe_time = time;
}

bool harness_probe(Harness *harness, AttemptTest is_done)
{
    const DeviceFile *device = harness->device;
    Link *link = harness->link;
    gint64 began = harness_now(harness) - link_time_sending(link);
    gint64 left = device->timeout;
    forget_probes(harness);
    harness->also_ends = is_done;
    /* No MAC repeats a broadcast, so we do. */
    for (gint64 interval = device->grace + 2 * device->link.ack_wait;
         left > 0 && can_wait(harness) && !is_answered(harness->active); interval *= 2) {
        bool may_be_lost = harness->protocol->probe_is_broadcast && link_is_radio(link);
        gint64 patience = may_be_lost ? MIN(interval, left) : left;
        probe_once(harness, patience, is_answered);
        left -= patience;
    }
    if (harness->probe_is_answered && harness->probes->len == 1) {
        time_answer(harness, harness_now(harness) - link_time_sending(link) - began);
    }
    bool is_over = is_answered(harness->active);
    harness->also_ends = NULL;
    return is_over;
}

bool attempt_probe(Attempt *attempt, AttemptTest is_done)
{
    Harness *harness = attempt->harness;
    if (harness_probe(harness, is_done)) {
        return true;
    }
    attempt_is_over(attempt);
    harness->is_in_doubt = can_wait(harness) && harness->pace->attempts > 1;
    attempt_stop(attempt, VERDICT_INCONCLUSIVE,
                 "timeout: the device did not answer a probe within %" G_GINT64_FORMAT
                 " ms, so its silence shows nothing",
                 harness->device->timeout / 1000);
    return false;
}

/* Each MAC retry of a failed frame puts the end off. */
static void await_quiet(Harness *harness, gint64 deadline, AttemptTest is_done)
{
    do {
        deadline = MAX(deadline, harness_leeway(harness, link_quiet_at(harness->link)));
        harness_listen(harness, deadline, is_done);
    } while (!is_done(harness->active) && can_wait(harness) &&
             harness_leeway(harness, link_quiet_at(harness->link)) > deadline);
}

void attempt_prove_silence(Attempt *attempt, gint64 due, AttemptTest is_done)
{
    Harness *harness = attempt->harness;
    await_quiet(harness, due, is_done);
    if (harness->pace->leeway && !is_done(attempt) && can_wait(harness)) {
        link_finish_hook(harness->link);
        link_plan(harness->link, 0);
        if (attempt_probe(attempt, is_done)) {
            await_quiet(harness, harness_now(harness) + harness_grace(harness), is_done);
        }
    }
}

static char *explain_silence(const Harness *harness, bool heard_anything)
{
    const Protocol *protocol = harness->protocol;
    const char *advice = heard_anything ? NULL : link_advice(harness->link);
    g_autofree char *when =
        g_strdup_printf(" in %" G_GINT64_FORMAT " ms", harness->device->startup_timeout / 1000);
    return g_strdup_printf("%snothing%s shows that the device %s; %s",
                           harness->pace->leeway ? "timeout: " : "",
                           harness->pace->leeway ? when : "", protocol->probe_text,
                           advice ? advice : protocol->advice);
}

DeviceState harness_wake(Harness *harness, char **problem)
{
    Link *link = harness->link;
    Attempt *active = harness->active;
    harness->active = harness->setup;
    if (link_trouble(link) || harness->is_in_doubt) {
        link_recover(link);
    }
    guint frames_heard = harness->frames_heard;
    gint64 deadline = link_now(link) + harness->device->startup_timeout;
    harness->is_in_doubt = false;
    harness->hopeless = NULL;
    forget_probes(harness);
    for (gint64 interval = FIRST_INTERVAL; !is_answered_or_hopeless(harness->setup) &&
                                           harness->probes->len < harness->pace->wake_probes &&
                                           link_now(link) < deadline && !interrupt_requested();
         interval = MIN(2 * interval, LAST_INTERVAL)) {
        if (link_hook_has_failed(link)) { /* a probe's hook may fail until the device has started */
            link_forgive_hook(link);
            harness_listen(harness, MIN(deadline, link_now(link) + interval), NULL);
        } else if (link_trouble(link)) {
            break;
        }
        probe_once(harness, MIN(interval, deadline - link_now(link)), is_answered_or_hopeless);
    }
    harness_listen(harness, 0, NULL);
    harness->active = active;
    if (harness->probe_is_answered && !link_trouble(link)) {
        return DEVICE_IS_UP;
    }
    const char *cause = link_trouble(link) ? link_trouble(link) : harness->hopeless;
    *problem =
        cause ? g_strdup(cause) : explain_silence(harness, harness->frames_heard != frames_heard);
    return cause || harness->pace->leeway ? DEVICE_IS_DOWN : DEVICE_IS_MUTE;
}
