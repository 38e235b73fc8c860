/* Plays a vector's steps, and leaves a device that cannot be reset ready for the next case. */
#include "loadng_stage.h"

#define MS G_TIME_SPAN_MILLISECOND
#define NEVER_MS ((DffTime)1 << 40) /* for a timer that is not declared */
#define OTHER_LENGTH 4              /* none of the tester's links has such addresses */
#define PARTING_SEQ 1000
#define UNDECLARED_HOLD_TIME (10 * G_TIME_SPAN_MINUTE)

static gint64 now(const LoadngStage *stage)
{
    return session_now(stage->session);
}

static LoadngJudge *new_judge(const LoadngStage *stage)
{
    const LoadngSettings *settings = stage->settings;
    LoadngTerms terms = {
        .config = loadng_device_config(stage->device, NEVER_MS),
        .knows_ack_required = settings->rrep_ack_required != LOADNG_UNDECLARED,
        .knows_retries = settings->rreq_retries != LOADNG_UNDECLARED,
        .knows_traversal_time = settings->net_traversal_time != 0,
        .ratelimit = (guint)MAX(settings->rreq_ratelimit, 0),
        .slack = (DffTime)((settings->max_delay + session_grace(stage->session)) / MS),
        .tolerance = (DffTime)(settings->timer_tolerance / MS),
    };
    return loadng_judge_new(&terms);
}

static DffAddress address_for(const LoadngStage *stage, int role)
{
    DffAddress address = stage->addresses[role];
    if (!stage->scene->other_length) {
        return address;
    }
    DffAddress other = {.length = OTHER_LENGTH, .octets = {192, 0}};
    memcpy(other.octets + 2, address.octets + address.length - 2, 2);
    return other;
}

static void arrive(LoadngStage *stage)
{
    static const uint8_t tlv_flags[] = {
        [TEST_TLV_REMOVE] = LOADNG_RIFUNKNOWN, [TEST_TLV_DROP] = LOADNG_DIFUNKNOWN};
    const LoadngFields *fields = &stage->scene->message;
    LoadngPacket packet = {.type = (uint8_t)fields->type,
                           .originator = address_for(stage, fields->originator)};
    if (packet.type != LOADNG_RREP_ACK) {
        packet.destination = address_for(stage, fields->destination);
    }
    if (packet.type <= LOADNG_RREP || packet.type == LOADNG_RREP_ACK) {
        packet.seq = (uint16_t)fields->seq;
    }
    if (packet.type <= LOADNG_RREP) {
        packet.metric = (uint8_t)fields->metric;
        packet.flags =
            (uint8_t)(stage->scene->reserved | (fields->ack_required ? LOADNG_ACKREQUIRED : 0));
        packet.weak_links = (uint8_t)fields->weak_links;
        packet.hop_count = (uint8_t)fields->hops;
    }
    uint8_t room[8];
    if (fields->tlv != TEST_TLV_NONE) {
        LoadngTlv tlv = {LOADNG_TEST_TLV, tlv_flags[fields->tlv], 3, (const uint8_t *)"tlv"};
        loadng_tlv_append(&packet.tlvs, &tlv, room, sizeof room);
    }
    if (packet.type == LOADNG_DATA) {
        g_array_append_val(stage->sought, packet.destination);
    }
    DffHop from = loadng_cast_neighbor(stage->device, (LoadngRole)fields->neighbor);
    LoadngLink link = loadng_device_link(stage->device, from);
    loadng_judge_arrive(stage->judge, &packet, &link, loadng_now(stage));
    loadng_inject(stage, from, &packet);
}

static void originate(LoadngStage *stage)
{
    Link *link = stage->session->rig.link;
    int role = stage->scene->message.destination;
    int count = role == ROLE_CROWD ? 2 * stage->settings->rreq_ratelimit + 1 : 1;
    for (int i = 0; i < count; i++) {
        DffAddress to = role == ROLE_CROWD ? loadng_fresh_address(stage) : stage->addresses[role];
        DffAddress ip = device_ip_of(stage->device, &to);
        uint8_t payload = stage->run->mac_sequence++;
        g_array_append_val(stage->sought, to);
        session_note(stage->session, "the application sends to %s", wire_address_text(&to).text);
        loadng_judge_originate(stage->judge, &to, loadng_now(stage));
        link_originate(link, &ip, (WireSpan){&payload, 1});
        link_finish_hook(link);
        loadng_listen(stage, now(stage), NULL);
    }
}

static gint64 timer_length(const LoadngSettings *settings, LoadngTimer timer)
{
    const gint64 lengths[] = {
        [TIMER_R_HOLD] = settings->r_hold_time,
        [TIMER_B_HOLD] = settings->b_hold_time,
        [TIMER_ACK] = settings->rrep_ack_timeout,
        [TIMER_DISCOVERY] = (2 * settings->net_traversal_time + settings->timer_tolerance) *
                            (settings->rreq_retries + 1),
    };
    return lengths[timer];
}

/* A quarter more, or the tolerance, for a device whose clock is coarse. */
static gint64 well_past(const LoadngStage *stage, gint64 length)
{
    return length + MAX(length / 4, stage->settings->timer_tolerance) + stage->settings->max_delay +
           session_grace(stage->session);
}

/* Three fifths of a timer, but no more of a blacklisting than a coarse clock is sure to keep. */
static gint64 most_of(LoadngStage *stage, gint64 last_began, gint64 length)
{
    gint64 until = last_began + length * 3 / 5;
    if (stage->scene->timer != TIMER_B_HOLD || !stage->settings->timer_tolerance) {
        return until;
    }
    DffTime end = MIN(loadng_judge_next_timer(stage->judge, loadng_now(stage)), NEVER_MS);
    return MIN(until, (gint64)end * MS - 2 * (session_grace(stage->session) + MS));
}

static void pass_time(LoadngStage *stage, gint64 last_began)
{
    gint64 length = timer_length(stage->settings, stage->scene->timer);
    gint64 until = stage->scene->waits_past ? now(stage) + well_past(stage, length)
                                            : most_of(stage, last_began, length);
    session_note(stage->session, "%" G_GINT64_FORMAT " ms pass", MAX(until - now(stage), 0) / MS);
    loadng_listen(stage, until, NULL);
}

static void break_link(LoadngStage *stage)
{
    Link *link = stage->session->rig.link;
    LoadngRole role = (LoadngRole)stage->scene->broken;
    DffHop hop = loadng_cast_neighbor(stage->device, role);
    session_note(stage->session, "the link to %s fails", stage->device->neighbors[hop].name);
    loadng_judge_break_link(stage->judge, &stage->addresses[role]);
    if (!link_has_acks(link)) {
        link_cut_off(link, 1U << hop);
        loadng_listen(stage, now(stage) + stage->device->link.neighbor_cache_time, NULL);
    }
}

static bool is_stopped(const LoadngStage *stage)
{
    return session_is_stopped(stage->session);
}

static bool has_all(const LoadngStage *stage)
{
    return is_stopped(stage) || !loadng_judge_is_waiting(stage->judge);
}

/* Waits for what is owed, and then for as long as it takes to show that nothing else is coming. */
static void hear_out(LoadngStage *stage)
{
    Session *session = stage->session;
    Link *link = session->rig.link;
    bool is_cut_off = stage->scene->broken != LOADNG_ANY && !link_has_acks(link);
    gint64 due = now(stage) + stage->settings->max_delay +
                 (is_cut_off ? stage->device->link.failure_time : 0);
    loadng_listen(stage, due, is_stopped);
    loadng_listen(stage, due + stage->device->timeout, has_all);
    if (!link_is_virtual(link)) {
        loadng_listen(stage, link_quiet_at(link), is_stopped);
        if (!is_stopped(stage) && !loadng_send_probe(stage, now(stage) + stage->device->timeout)) {
            session->attempt->doubt = "the probe that proves silence got no answer";
            attempt_stop(session->attempt, VERDICT_INCONCLUSIVE, "%s", session->attempt->doubt);
        }
    }
    loadng_listen(stage, now(stage) + session_grace(session), is_stopped);
    link_cut_off(link, 0);
}

static void play_scene(LoadngStage *stage, gint64 last_began)
{
    const LoadngScene *scene = stage->scene;
    DffTime timer = loadng_judge_next_timer(stage->judge, loadng_now(stage));
    DffTime margin = (DffTime)(session_grace(stage->session) / MS) + 1;
    if (scene->kind != SCENE_WAIT && timer <= loadng_now(stage) + margin) {
        loadng_give_up_on_timers(stage);
        return;
    }
    memset(stage->matches, 0, sizeof stage->matches);
    if (scene->broken != LOADNG_ANY) {
        break_link(stage);
    }
    if (scene->kind == SCENE_ARRIVE) {
        arrive(stage);
    } else if (scene->kind == SCENE_SEND) {
        originate(stage);
    } else {
        pass_time(stage, last_began);
    }
    if (scene->hurries) {
        return;
    }
    if (scene->kind != SCENE_WAIT || scene->pattern_count || !has_all(stage)) {
        hear_out(stage);
    }
    if (!is_stopped(stage)) {
        loadng_weigh_silence(stage);
    }
    stage->was_overtaken |= timer <= loadng_now(stage) && !scene->waits_past;
}

static gint64 blacklist_span(const LoadngStage *stage)
{
    const LoadngSettings *settings = stage->settings;
    return well_past(stage, settings->rrep_ack_timeout + settings->b_hold_time) +
           settings->timer_tolerance;
}

/* Routes, the blacklist and discoveries may be kept in flash, so they are left to run out. */
static void outwait_kept_state(LoadngStage *stage)
{
    const LoadngSettings *settings = stage->settings;
    gint64 routes = settings->r_hold_time ? settings->r_hold_time : UNDECLARED_HOLD_TIME;
    /* Each of these starts another timer, but not until the pipe's clock has taken its stride. */
    gint64 chains = MAX(timer_length(settings, TIMER_DISCOVERY), blacklist_span(stage));
    loadng_listen(stage, now(stage) + well_past(stage, MAX(routes, 2 * chains)), NULL);
}

static void prepare(LoadngStage *stage)
{
    const LoadngRun *run = stage->run;
    /* If the tester was late with an RREP_ACK, the silence was that of the blacklist. */
    if (stage->session->patience > 1 && run->ended_in_silence &&
        stage->settings->rrep_ack_required == true) {
        loadng_listen(stage, now(stage) + blacklist_span(stage), NULL);
    }
    if (stage->vector->sends && run->last_discovery) { /* RREQ_RATELIMIT */
        loadng_listen(stage, run->last_discovery + well_past(stage, G_TIME_SPAN_SECOND), NULL);
    }
}

/* Ends the discoveries that are left, and sits out the blacklist. */
static void tidy_up(LoadngStage *stage, gint64 last_offence)
{
    for (guint i = 0; i < stage->sought->len; i++) {
        LoadngPacket rrep = {.type = LOADNG_RREP,
                             .seq = PARTING_SEQ,
                             .hop_count = 2,
                             .originator = g_array_index(stage->sought, DffAddress, i),
                             .destination = stage->addresses[ROLE_DEVICE]};
        loadng_inject(stage, loadng_probe_neighbor(stage->device), &rrep)->background = true;
        loadng_listen(stage, now(stage) + session_grace(stage->session) / 4, NULL);
    }
    if (last_offence) {
        loadng_listen(stage, last_offence + blacklist_span(stage), NULL);
    }
}

static void note_choices(const LoadngStage *stage)
{
    for (int choice = LOADNG_CHOICE_NONE + 1; choice < LOADNG_CHOICE_COUNT; choice++) {
        const LoadngReading *reading = &loadng_readings[choice];
        for (int answer = 0; answer < 2; answer++) {
            if (loadng_judge_has_chosen(stage->judge, (LoadngChoice)choice, answer)) {
                session_note_reading(stage->session, reading->id, reading->place, reading->question,
                                     reading->answers[answer]);
            }
        }
    }
}

void loadng_play(Session *session, const Case *head)
{
    LoadngStage stage = loadng_stage(session);
    const LoadngVector *vector = stage.vector = (const LoadngVector *)head;
    if (vector->names_neighbor && !session->is_fresh) {
        attempt_stop(session->attempt, VERDICT_SKIP, "it needs the pipe's `reset`");
        return;
    }
    if (session->is_fresh) {
        outwait_kept_state(&stage);
    } else {
        prepare(&stage);
    }
    g_autoptr(LoadngJudge) judge = stage.judge = new_judge(&stage);
    g_autoptr(GArray) sought = stage.sought = g_array_new(FALSE, FALSE, sizeof(DffAddress));
    gint64 last_began = now(&stage);
    gint64 last_offence = 0;
    stage.run->ended_in_silence = false;
    loadng_cast(&stage);
    for (guint i = 0; i < vector->scenes->len && !is_stopped(&stage); i++) {
        gint64 began = now(&stage);
        stage.scene = &g_array_index(vector->scenes, LoadngScene, i);
        session->step = i + 1;
        session->line = stage.scene->line;
        play_scene(&stage, last_began);
        last_began = began;
        if (stage.scene->withholds_ack || stage.scene->broken != LOADNG_ANY) {
            last_offence = now(&stage);
        }
    }
    if (!is_stopped(&stage)) {
        note_choices(&stage);
    }
    stage.scene = NULL;
    session->step = 0;
    link_cut_off(session->rig.link, 0);
    if (!session->is_fresh) {
        tidy_up(&stage, last_offence);
    }
}
