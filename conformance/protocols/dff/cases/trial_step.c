/* Plays one step: gives the device its event, and follows it until it has an answer. */
#include "trial_state.h"

/* Enough for each neighbour and some returns, or for the fragments of the greatest packet. */
#define MAX_EXCHANGES 100

static bool is_explored(const DffVectorStep *step)
{
    return step->outcome_count > 0 && step->outcomes[0].kind == EXPECT_LEGAL;
}

static TestPacket *make_packet(Trial *trial, const DffVectorStep *step)
{
    const PacketSpec *spec = vector_packet(trial->vector, step->packet);
    PacketState *model = spec->like == VECTOR_ANY ? NULL : &trial->packets[spec->like];
    if (model && (!model->packet || !model->packet->has_identity)) {
        return NULL;
    }
    PacketSetting setting = {
        .model = model ? model->packet : NULL,
        .round = trial->round,
        .prev = roles_resolve(&trial->roles, "prev"),
        .other =
            spec->target == TARGET_OTHER ? roles_resolve(&trial->roles, "other") : DFF_HOP_NONE,
    };
    TestPacket *packet = test_packet_make(trial->bench, spec, &setting);
    if (packet && model && spec->difference == DIFFERS_IN_FRAGMENT) {
        model->packet->completed_by = packet;
    }
    return packet;
}

static void begin_event(Trial *trial, Exchange *exchange, DffEventKind kind)
{
    Link *link = trial->bench->rig.link;
    const TestPacket *packet = exchange->state->packet;
    exchange->event = (DffJudgeEvent){
        .kind = kind,
        .packet = packet->identity,
        .from = DFF_HOP_SELF,
        .from_this_router = packet->spec.birth != STEP_RECEIVE,
        .earliest = link_now(link),
        .unseen_links = link_has_acks(link) ? 0 : trial->links_down,
    };
    if (exchange->event.unseen_links) {
        link_cut_off(link, trial->links_down);
    }
}

static bool send_from(Trial *trial, TestPacket *packet, DffHop from, const WireBuffer *bytes)
{
    if (!bench_send(trial->bench, packet, from, wire_buffer_span(bytes))) {
        attempt_stop(&trial->head, VERDICT_SKIP,
                     "with these addresses its packet does not fit in a frame");
        return false;
    }
    return true;
}

static bool receive(Trial *trial, Exchange *exchange)
{
    const DffVectorStep *step = exchange->step;
    PacketState *state = exchange->state;
    TestPacket *packet = state->packet;
    DffHop from = g_str_equal(step->from, "chosen") ? state->chosen
                                                    : roles_resolve(&trial->roles, step->from);
    if (from == DFF_HOP_NONE || !packet->original) {
        if (!is_explored(step)) {
            attempt_stop(&trial->head, VERDICT_SKIP, "no neighbour can play `%s` at step %u",
                         step->from, trial->step + 1);
        }
        return false;
    }
    begin_event(trial, exchange, DFF_EVENT_RECEIVED);
    DffJudgeEvent *event = &exchange->event;
    event->from = from;
    event->packet.hop_limit = step->hop_limit;
    event->packet.header = step->header;
    event->packet.header.seq = packet->identity.header.seq;
    event->malformed = step->form >= FORM_FIRST_MALFORMED;
    event->may_drop = packet->may_drop || step->form >= FORM_OPTION_LENGTH_2;
    state->first_sender = state->first_sender == DFF_HOP_NONE ? from : state->first_sender;
    trial->roles.used |= HOP_BIT(from);

    WireBuffer bytes;
    test_packet_write_copy(&trial->bench->rig.device->format, packet, step, &bytes);
    return send_from(trial, packet, from, &bytes);
}

static void originate(Trial *trial, const DffVectorStep *step, TestPacket *packet)
{
    Bench *bench = trial->bench;
    if (link_can_originate(bench->rig.link) && !step->by_echo) {
        bench_note(bench, "the device is asked to send to %s",
                   wire_address_text(&packet->destination_ip).text);
        link_originate(bench->rig.link, &packet->destination_ip, bytes_span(packet->payload));
        return;
    }
    WireBuffer request;
    wire_buffer_clear(&request);
    test_packet_write_echo_request(bench, packet, &request);
    send_from(trial, packet, roles_resolve(&trial->roles, "prev"), &request);
}

static void enter(Trial *trial, const TestPacket *packet)
{
    WireBuffer datagram;
    wire_buffer_clear(&datagram);
    test_packet_write_datagram(trial->bench, packet, &datagram);
    bench_send_from_outside(trial->bench, wire_buffer_span(&datagram));
}

static void fail_link(Trial *trial, Exchange *exchange, DffObservation *lost)
{
    begin_event(trial, exchange, DFF_EVENT_LINK_FAILED);
    /* A live device's retries began when it sent the frame. */
    if (!link_is_virtual(trial->bench->rig.link)) {
        exchange->event.earliest = lost->time;
    }
    bench_settle(trial->bench, lost, false);
    observation_free(lost);
}

/* Returns whether the device now has an event to answer. */
static bool prompt(Trial *trial, Exchange *exchange)
{
    PacketState *state = exchange->state;
    StepKind kind = exchange->step->kind;
    if (kind == STEP_RECEIVE) {
        return receive(trial, exchange);
    }
    if (kind == STEP_ORIGINATE || kind == STEP_ENTER) {
        begin_event(trial, exchange, DFF_EVENT_ORIGINATED);
        state->first_sender = DFF_HOP_SELF;
        if (kind == STEP_ENTER) {
            enter(trial, state->packet);
        } else {
            originate(trial, exchange->step, state->packet);
        }
        return !attempt_is_stopped(&trial->head);
    }
    if (state->unsettled && kind == STEP_LINK_FAILS) {
        fail_link(trial, exchange, g_steal_pointer(&state->unsettled));
        return true;
    }
    if (state->unsettled) {
        bench_settle(trial->bench, state->unsettled, true);
        g_clear_pointer(&state->unsettled, observation_free);
    } else if (!is_explored(exchange->step)) {
        attempt_stop(&trial->head, VERDICT_SKIP,
                     "the device sent nothing that step %u could be about", trial->step + 1);
    }
    return false;
}

static bool holds_another(const Trial *trial, const PacketState *state)
{
    for (guint i = 0; i < trial->vector->packets->len; i++) {
        if (trial->packets[i].unsettled && &trial->packets[i] != state) {
            return true;
        }
    }
    return false;
}

/* Returns whether there is an answer, silence included, that can be ruled on. */
static bool get_answer(Trial *trial, Exchange *exchange)
{
    Link *link = trial->bench->rig.link;
    bool could_originate = link_can_originate(link);
    exchange->observation = trial_observe(trial, exchange);
    if (could_originate && !link_can_originate(link) && trial->bench->rig.device->echo &&
        exchange->state->packet->spec.payload == PAYLOAD_SMALL &&
        exchange->state->packet->spec.target < TARGET_OUTSIDE) {
        link_take_unsupported(link); /* it lacks the pipe's `send`, so an echo request must do */
        originate(trial, exchange->step, exchange->state->packet);
        exchange->observation = trial_observe(trial, exchange);
    }
    exchange->event.latest = link_now(link);
    exchange->state->was_silent |= !exchange->observation;
    if (exchange->observation) {
        return true;
    }
    trial_check_link(trial);
    if (holds_another(trial, exchange->state)) {
        attempt_stop(&trial->head, VERDICT_SKIP, "the device sends one frame at a time");
    }
    return !attempt_is_stopped(&trial->head);
}

/* Follows the device through dead links and fragments to the answer that the vector is about. */
static bool follow(Trial *trial, Exchange *exchange)
{
    g_autofree WireReassembly *fragments =
        exchange->event.kind == DFF_EVENT_ORIGINATED ? g_new0(WireReassembly, 1) : NULL;
    for (int count = 0; count < MAX_EXCHANGES; count++) {
        if (!get_answer(trial, exchange)) {
            return false;
        }
        trial_rule(trial, exchange, fragments);
        bool is_lost = exchange->deed.kind == DEED_TRANSMITTED &&
                       trial->links_down & HOP_BIT(exchange->deed.to);
        bool is_over = attempt_is_stopped(&trial->head) || trial->restart.is_due;
        if (is_over || (!is_lost && !exchange->is_partial)) {
            return !is_over;
        }
        if (exchange->is_partial) {
            bench_settle(trial->bench, exchange->observation, true);
            g_clear_pointer(&exchange->observation, observation_free);
        } else if (trial->bench->rig.device->link.fails_by_solicitation) {
            attempt_stop(&trial->head, VERDICT_SKIP,
                         "the device had the neighbour's address cached, so its "
                         "link did not fail; see `link.neighbor_cache_time`");
            return false;
        } else {
            packet_state_note_sent(trial, exchange->state, exchange->deed.to);
            fail_link(trial, exchange, g_steal_pointer(&exchange->observation));
        }
    }
    attempt_stop(&trial->head, VERDICT_INCONCLUSIVE,
                 "the device never stops retransmitting: it sent the packet %d times",
                 MAX_EXCHANGES);
    return false;
}

static bool is_settled_later(const Trial *trial, const DffVectorStep *step, ExpectThen then)
{
    guint next = trial->step + (then == THEN_NEXT);
    const DffVectorStep *following = then <= THEN_REPEAT && next < trial->vector->steps->len
                                         ? vector_step(trial->vector, next)
                                         : NULL;
    return step->hold ||
           (following && following->kind == STEP_LINK_FAILS && following->packet == step->packet);
}

ExpectThen trial_play_step(Trial *trial, const DffVectorStep *step)
{
    Exchange exchange = {.step = step, .state = &trial->packets[step->packet]};
    if (!exchange.state->packet) {
        exchange.state->packet = make_packet(trial, step);
    }
    if (!exchange.state->packet) {
        trial->rounds_left_out++;
        return THEN_END;
    }
    if (step->count > 1) {
        trial_play_series(trial, &exchange);
        return THEN_NEXT;
    }
    if (!prompt(trial, &exchange)) {
        return THEN_NEXT;
    }
    const Expectation *outcome = follow(trial, &exchange) ? trial_match(trial, &exchange) : NULL;
    ExpectThen then = outcome ? outcome->then : THEN_END;
    if (outcome && exchange.deed.kind == DEED_TRANSMITTED && is_settled_later(trial, step, then)) {
        exchange.state->unsettled = exchange.observation;
    } else if (exchange.observation) {
        bench_settle(trial->bench, exchange.observation, true);
        observation_free(exchange.observation);
    }
    return then;
}
