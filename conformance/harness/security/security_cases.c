#include "security_cases.h"

#include "examination.h"
#include "firm_step.h"
#include "shared_requirements.h"

/*
 * A true replay holds a packet that the device knows, and LOADng and SMF drop that anyway. So
 * OLD_COUNTER sends a new one under a counter that was passed over, as if it had been held up.
 */
typedef enum {
    WRONG_MIC,
    WRONG_KEY,
    FORGED_COUNTER,
    OLD_COUNTER,
    REPLAY,
    PLAIN,
    NO_MIC,
    SHORTER_MIC,
    UNENCRYPTED,
    SPOILING_COUNT,
} Spoiling;

static const struct {
    const char *id;
    const char *title;
    const char *frame; /* as findings name it */
} spoilings[SPOILING_COUNT] = {
    {"security-wrong-mic", "A frame with one wrong bit in its MIC has no effect",
     "a frame with a wrong MIC"},
    {"security-wrong-key", "A frame under another key has no effect", "a frame under another key"},
    {"security-forged-counter", "A forged frame's counter does not shut its alleged sender out",
     "a frame with a wrong MIC and a higher counter"},
    {"security-old-counter", "A frame with an old counter has no effect",
     "a frame with an old counter"},
    {"security-replay", "The last frame has no effect when it is replayed", "a replayed frame"},
    {"security-plain", "A packet in a plain frame is not routed", "a plain frame"},
    {"security-no-mic", "A packet at level 4, with no MIC, is not routed", "a frame with no MIC"},
    {"security-shorter-mic", "A packet with a shorter MIC is not routed",
     "a frame with a shorter MIC"},
    {"security-unencrypted", "A packet that is only authenticated is not routed",
     "a frame that is not encrypted"},
};

typedef struct {
    Case head;
    Spoiling spoiling;
} SecurityCase;

typedef struct {
    Attempt *attempt;
    Harness *harness;
    Spoiling spoiling;
    MacSecurity *security;
    guint first; /* the watched probe's frames, in the log */
    guint end;
    gint64 patience; /* that a sound probe has needed */
    bool goes_back;  /* its answer went to its sender */
} SecurityTrial;

static uint8_t level_of(Spoiling spoiling, uint8_t declared)
{
    switch (spoiling) {
    case PLAIN:
        return 0;
    case NO_MIC:
        return WIRE_LEVEL_ENCRYPTS;
    case SHORTER_MIC:
        return wire_mic_size(declared) > wire_mic_size(1) ? declared - 1 : declared;
    case UNENCRYPTED:
        return declared > WIRE_LEVEL_ENCRYPTS ? declared - WIRE_LEVEL_ENCRYPTS : declared;
    default:
        return declared;
    }
}

static SharedRequirement rule_of(Spoiling spoiling, const DeviceFile *device)
{
    if (spoiling < PLAIN) {
        return spoiling < OLD_COUNTER ? SHARED_WPAN_MIC : SHARED_WPAN_COUNTER;
    }
    bool is_declared = device && device->security && device->security->minimum_level > 0;
    return is_declared ? SHARED_WPAN_MINIMUM : SHARED_WPAN_DOWNGRADE;
}

static const char *why_unfit(const Case *self, const DeviceFile *device)
{
    const DeviceSecurity *security = device->security;
    Spoiling spoiling = ((const SecurityCase *)self)->spoiling;
    if (!security) {
        return "it needs `security` in the device file";
    }
    uint8_t declared = security->control & WIRE_LEVEL_MASK;
    if (spoiling < OLD_COUNTER && !wire_mic_size(declared)) {
        return "level 4 has no MIC, so no device can tell a forgery";
    }
    uint8_t level = level_of(spoiling, declared);
    if (spoiling >= PLAIN && level == declared) {
        return "there is no such level below the device's";
    }
    bool is_allowed = spoiling >= PLAIN && security->minimum_level >= 0 &&
                      wire_level_meets(level, (unsigned)security->minimum_level);
    return is_allowed ? "`security.minimum_level` allows that level" : NULL;
}

static bool is_for(G_GNUC_UNUSED const Case *self, const DeviceFile *device)
{
    return device->security != NULL;
}

static const char *skip_reason(const Harness *harness, const Case *self)
{
    return why_unfit(self, harness->device);
}

static void clear_case(G_GNUC_UNUSED Case *self)
{
}

/* Only what is asked of a case's protocol outside its play. */
static const Protocol link_layer = {.catalogue = &shared_catalogue,
                                    .case_size = sizeof(SecurityCase),
                                    .clear_case = clear_case,
                                    .is_for = is_for,
                                    .skip_reason = skip_reason};

bool case_is_of_security(const Case *self)
{
    return self->protocol == &link_layer;
}

void security_cases_add(const Protocol *protocol, const DeviceFile *device, GPtrArray *cases)
{
    for (Spoiling spoiling = 0; protocol->layers && spoiling < SPOILING_COUNT; spoiling++) {
        if (spoiling != REPLAY || protocol->answers_probe_again) {
            Case *self = case_new(&link_layer, spoilings[spoiling].id);
            guint rule = rule_of(spoiling, device);
            ((SecurityCase *)self)->spoiling = spoiling;
            self->title = g_strdup(spoilings[spoiling].title);
            self->tags = g_strsplit("security", " ", 0);
            self->path = g_strdup(SECURITY_CASE_PATH);
            g_array_append_val(self->requirements, rule);
            g_ptr_array_add(cases, self);
        }
    }
}

static ReportEvent *logged(const SecurityTrial *trial, guint index)
{
    return trial->harness->setup->events->pdata[index];
}

static bool is_answered(Attempt *setup)
{
    return setup->harness->watched.is_answered;
}

static void label(ReportEvent *event, const char *what)
{
    g_autofree char *summary = event->summary;
    event->summary = g_strdup_printf("%s: %s", what, summary);
}

void security_send_watched(Harness *harness, Sealing sealing)
{
    MacSecurity *security = link_security(harness->link);
    mac_security_set_sealing(security, sealing);
    harness->watched.key = harness->protocol->send_probe(harness, 0);
    harness->watched.is_answered = false;
    mac_security_set_sealing(security, (Sealing){0});
}

static void send_new(SecurityTrial *trial, Sealing sealing, const char *what)
{
    Harness *harness = trial->harness;
    harness_listen(harness, 0, NULL);
    trial->first = examination_mark(harness);
    security_send_watched(harness, sealing);
    trial->end = examination_mark(harness);
    for (guint i = trial->first; i < trial->end; i++) {
        label(logged(trial, i), what);
    }
}

/* The watched probe: the very octets, or in new and sound frames. */
static void send_again(SecurityTrial *trial, bool is_replay)
{
    Harness *harness = trial->harness;
    harness->watched.is_answered = false;
    for (guint i = trial->first; i < trial->end; i++) {
        const ReportEvent *event = logged(trial, i);
        WireMacFrame mac;
        WireBuffer frame;
        if (!event->aired || !wire_wpan_read(bytes_span(event->frame), false, &mac)) {
            continue;
        }
        mac.sequence =
            link_take_sequence(harness->link, device_hop_by_mac(harness->device, &mac.source));
        wire_buffer_clear(&frame);
        wire_mac_write(WIRE_FRAMING_WPAN, &mac, &frame);
        harness_send(harness, SIDE_DOMAIN,
                     is_replay ? bytes_span(event->aired) : wire_buffer_span(&frame),
                     is_replay ? "the same frame, replayed" : "the same packet, in a sound frame");
    }
}

static bool await_answer(SecurityTrial *trial, gint64 patience)
{
    Harness *harness = trial->harness;
    harness_listen(harness, harness_now(harness) + harness->max_delay + patience, is_answered);
    if (harness->watched.is_answered && harness->watched.answer.event) {
        harness->watched.answer.event->background = false;
    }
    return harness->watched.is_answered;
}

static bool answer_goes_back(const SecurityTrial *trial)
{
    const ReportEvent *answer = trial->harness->watched.answer.event;
    return answer && !g_strcmp0(answer->to, logged(trial, trial->first)->from);
}

/* No MAC repeats a broadcast that a radio has lost. */
static guint tries(const SecurityTrial *trial)
{
    const Harness *harness = trial->harness;
    return harness->protocol->probe_is_broadcast && link_is_radio(harness->link) ? EXAMINATION_TRIES
                                                                                 : 1;
}

static bool is_new_answered(SecurityTrial *trial, Sealing sealing, const char *what)
{
    for (guint i = 0; i < tries(trial) && harness_can_wait(trial->harness); i++) {
        send_new(trial, sealing, what);
        gint64 sent = harness_now(trial->harness);
        if (await_answer(trial, trial->harness->device->timeout / tries(trial))) {
            trial->patience = MAX(trial->patience, harness_now(trial->harness) - sent);
            return true;
        }
    }
    return false;
}

/* It shows that the device is alive and has room, and flushes out what it still had to send. */
static bool takes_sound_probe(SecurityTrial *trial)
{
    bool is_taken = is_new_answered(trial, (Sealing){0}, "sound");
    if (!is_taken && !attempt_is_over(trial->attempt)) {
        attempt_stop(trial->attempt, VERDICT_INCONCLUSIVE,
                     "the device did not answer a sound probe, so its silence shows nothing");
    }
    return is_taken;
}

static void find(SecurityTrial *trial, const Observation *observation, const char *expected,
                 const char *before, const char *after)
{
    SharedRequirement rule = rule_of(trial->spoiling, trial->harness->device);
    attempt_find(trial->attempt, catalogue_requirement(&shared_catalogue, rule), observation,
                 (const char *const[]){expected, NULL}, "%s%s%s%s", before,
                 spoilings[trial->spoiling].frame, after,
                 rule == SHARED_WPAN_DOWNGRADE
                     ? ". If it is meant to, or must not, say so by `security.minimum_level`"
                     : "");
}

/* Whether the watched probe gets no answer, though a later one does. */
static bool is_ignored(SecurityTrial *trial)
{
    Harness *harness = trial->harness;
    if (!await_answer(trial, trial->patience) && harness_leeway(harness, 1)) {
        if (!harness_probe(harness, is_answered) && !attempt_is_over(trial->attempt)) {
            attempt_stop(trial->attempt, VERDICT_INCONCLUSIVE,
                         "the device answered no probe after %s", spoilings[trial->spoiling].frame);
            return false;
        }
        await_answer(trial, harness_grace(harness));
    }
    if (harness->watched.is_answered) {
        find(trial, &harness->watched.answer, "nothing", "the device acted on ", "");
    }
    return !harness->watched.is_answered;
}

/* A packet that has left a tuple, a route or a cache entry is dropped next time, or sent back. */
static void check_no_trace(SecurityTrial *trial)
{
    /* On the pipe, a longer wait would let the device's timers blur what it remembers. */
    gint64 patience =
        2 * trial->patience +
        harness_leeway(trial->harness, trial->harness->device->timeout / tries(trial));
    bool is_taken = false;
    for (guint i = 0; i < tries(trial) && !is_taken; i++) {
        send_again(trial, false);
        is_taken = await_answer(trial, patience);
    }
    Observation answer = trial->harness->watched.answer;
    if (is_taken && (trial->goes_back || !answer_goes_back(trial))) {
        return;
    }
    /* A device whose tables are full treats any packet so. */
    if (takes_sound_probe(trial) && answer_goes_back(trial) == trial->goes_back) {
        find(trial, is_taken ? &answer : NULL, "what a new packet gets",
             "the device remembered the packet from ",
             ": it took the same packet, in a sound frame, for one that it had seen");
    } else {
        attempt_stop(trial->attempt, VERDICT_INCONCLUSIVE, "the device no longer forwards probes");
    }
}

/* No reset comes between the steps, since a device may forget counters at one. */
static void play(SecurityTrial *trial)
{
    Harness *harness = trial->harness;
    Spoiling spoiling = trial->spoiling;
    if (spoiling == OLD_COUNTER) {
        mac_security_set_counters_aside(trial->security);
    }
    if (!takes_sound_probe(trial)) {
        return;
    }
    WireMacFrame mac;
    const ReportEvent *probe = trial->first < trial->end ? logged(trial, trial->first) : NULL;
    if (!probe || !probe->aired || !wire_wpan_read(bytes_span(probe->frame), false, &mac)) {
        attempt_stop(trial->attempt, VERDICT_SKIP, "the device is not one that passes packets on");
        return;
    }
    trial->goes_back = answer_goes_back(trial);
    if (harness->protocol->takes_probes_from_all) { /* each neighbour has its own counter */
        harness->probe_from = device_hop_by_mac(harness->device, &mac.source);
    }
    trial->attempt->progress++;
    if (spoiling == REPLAY) {
        harness_listen(harness, harness_now(harness) + harness_grace(harness), NULL);
        send_again(trial, true);
    } else {
        if (spoiling == FORGED_COUNTER) {
            mac_security_set_counters_aside(trial->security);
        }
        send_new(trial,
                 (Sealing){true,
                           level_of(spoiling, harness->device->security->control & WIRE_LEVEL_MASK),
                           .has_wrong_mic = spoiling == WRONG_MIC || spoiling == FORGED_COUNTER,
                           .has_wrong_key = spoiling == WRONG_KEY,
                           .has_old_counter = spoiling == OLD_COUNTER},
                 spoilings[spoiling].frame);
    }
    if (spoiling == FORGED_COUNTER) {
        if (await_answer(trial, trial->patience)) {
            is_ignored(trial);
        } else if (!is_new_answered(trial, (Sealing){.has_old_counter = true},
                                    "sound, with a lower counter") &&
                   takes_sound_probe(trial)) {
            find(trial, NULL, "what a new packet gets", "after ",
                 ", the device dropped a sound frame whose counter was new");
        }
    } else if (is_ignored(trial) && spoiling == REPLAY) {
        takes_sound_probe(trial);
    } else if (!attempt_is_stopped(trial->attempt) && !trial->attempt->findings->len) {
        trial->attempt->progress++;
        check_no_trace(trial);
    }
}

void security_case_play(Attempt *attempt)
{
    Harness *harness = attempt->harness;
    Attempt *setup = harness->setup;
    if (!harness_leeway(harness, 1)) {
        firm_step_empty_tables(harness);
    }
    guint mark = examination_mark(harness);
    harness->culprit = harness->watched.owner = attempt;
    attempt->gaps = harness->gaps;
    attempt->excuses = harness->excuses;
    attempt->own_losses = link_own_losses(harness->link);
    attempt->load_limit = harness->load.limit;
    attempt->lines.begin = link_line_place(harness->link);
    if (!attempt_is_stopped(attempt)) {
        play(&(SecurityTrial){attempt, harness, ((const SecurityCase *)attempt->vector)->spoiling,
                              link_security(harness->link), .patience = 0});
    }
    harness->probe_from = DFF_HOP_NONE;
    harness_listen(harness, 0, NULL);
    harness->watched.owner = NULL;
    attempt_is_over(attempt);
    attempt->lines.end = link_line_place(harness->link);
    attempt->met_outage = link_own_losses(harness->link) != attempt->own_losses;
    if (harness->gaps != attempt->gaps) {
        attempt->doubt = harness->doubts.missed_frames;
    }
    if (attempt->reason && attempt->stop == VERDICT_INCONCLUSIVE && harness_leeway(harness, 1)) {
        harness->health = MAX(harness->health, DEVICE_MAY_BE_CUT_OFF);
    }
    while (setup->events->len > mark) {
        g_ptr_array_add(attempt->events, g_ptr_array_steal_index(setup->events, mark));
    }
}
