/* The tester as the device's neighbours: it sends, listens, acknowledges and probes. */
#include "interrupt.h"
#include "loadng_stage.h"

#define MS G_TIME_SPAN_MILLISECOND
#define TICKS_PER_WAIT 8
#define MAX_TICKS_PER_WAIT 4096

DffTime loadng_now(const LoadngStage *stage)
{
    return (DffTime)(session_now(stage->session) / MS);
}

ReportEvent *loadng_inject(LoadngStage *stage, DffHop from, const LoadngPacket *packet)
{
    const DeviceFile *device = stage->device;
    LoadngHop hop = {&device->neighbors[from], packet->type == LOADNG_RREQ ? NULL : &device->self,
                     link_take_sequence(stage->session->rig.link, from)};
    WireBuffer octets;
    WireBuffer frame;
    wire_buffer_clear(&octets);
    wire_buffer_clear(&frame);
    if (packet->type == LOADNG_DATA) {
        loadng_data_packet(device, &packet->originator, &packet->destination,
                           (WireSpan){&hop.sequence, 1}, &octets);
        loadng_frame_data(device, hop, wire_buffer_span(&octets), &frame);
    } else {
        wire_loadng_put_packet(packet, &octets);
        loadng_frame_control(device, hop, wire_buffer_span(&octets), &frame);
    }
    return session_send(stage->session, wire_buffer_span(&frame));
}

static bool names(const LoadngPacket *packet, const DffAddress *address)
{
    return address->length && (dff_address_equal(&packet->originator, address) ||
                               dff_address_equal(&packet->destination, address));
}

/* The rest is the probe's, an earlier case's, or the device's own business. */
static bool is_of_story(const LoadngStage *stage, const LoadngPacket *packet)
{
    const DffAddress *addresses = stage->addresses;
    bool is_named = packet->type == LOADNG_RREP_ACK || /* nothing else asks for one */
                    packet->originator.length != addresses[ROLE_DEVICE].length;
    for (int role = stage->vector->names_neighbor ? ROLE_PREV : ROLE_SOURCE; role <= ROLE_STRANGER;
         role++) {
        is_named |= names(packet, &addresses[role]);
    }
    for (guint i = 0; i < stage->sought->len; i++) {
        is_named |= names(packet, &g_array_index(stage->sought, DffAddress, i));
    }
    return is_named;
}

static void acknowledge(LoadngStage *stage, const LoadngMessage *rrep, bool is_judged)
{
    DffHop hop = device_hop_by_address(stage->device, &rrep->to);
    LoadngPacket ack = {
        .type = LOADNG_RREP_ACK, .seq = rrep->packet.seq, .originator = rrep->packet.originator};
    if (hop >= stage->device->neighbor_count) {
        return;
    }
    loadng_inject(stage, hop, &ack)->background = !is_judged;
    if (is_judged) {
        LoadngLink link = loadng_device_link(stage->device, hop);
        loadng_judge_acknowledge(stage->judge, &ack, &link, loadng_now(stage));
    }
}

/* Section 12.4. Any link-local address may be the interface's. */
static void check_ip_source(LoadngStage *stage, const Observation *observation,
                            const LoadngFrame *frame)
{
    const DffAddress *source = &frame->link.ip_source;
    bool is_link_local = source->octets[0] == 0xFE && (source->octets[1] & 0xC0) == 0x80;
    if (frame->kind == LOADNG_FRAME_CONTROL && frame->packet.type == LOADNG_RREQ &&
        source->length && !is_link_local && !dff_address_equal(source, &stage->device->self.ip)) {
        session_find(stage->session, loadng_requirement(LREQ_RREQ_TO_ALL), observation, NULL,
                     "the RREQ's IP source is %s, which is not the device's",
                     wire_address_text(source).text);
    }
}

static void take(LoadngStage *stage, Observation *observation)
{
    Session *session = stage->session;
    const LoadngScene *scene = stage->scene && !session_is_stopped(session) ? stage->scene : NULL;
    LoadngFrame frame;
    LoadngMessage message;
    loadng_frame_read(stage->device, bytes_span(observation->bytes), &frame);
    if (!loadng_message_in(stage->device, &frame, &message)) {
        if (scene) {
            session_find(session, loadng_requirement(LREQ_FORMAT), observation, NULL,
                         "the packet is malformed: %s", frame.defect);
        }
        return;
    }
    const LoadngPacket *packet = &message.packet;
    bool is_story = scene && is_of_story(stage, packet);
    bool is_lost = is_story && scene->broken != LOADNG_ANY &&
                   dff_address_equal(&message.to, &stage->addresses[scene->broken]);
    session_settle(session, observation, !is_lost);
    observation->event->background = !is_story;
    if (packet->type == LOADNG_RREP && names(packet, &stage->run->prober)) {
        stage->probe_was_answered = true;
    }
    if (packet->type == LOADNG_RREQ && packet->hop_count == 1) {
        stage->run->last_discovery = observation->time;
    }
    bool is_allowed = is_story && loadng_weigh_message(stage, observation, &message);
    if (is_allowed) {
        check_ip_source(stage, observation, &frame);
    }
    /* Even after a failure, or the neighbour would be blacklisted in the cases to come. */
    if (packet->type == LOADNG_RREP && packet->flags & LOADNG_ACKREQUIRED && !is_lost &&
        !(is_story && scene->withholds_ack)) {
        acknowledge(stage, &message, is_allowed);
    }
}

/* The pipe's clock moves in a few long strides, unless retries are to be timed. */
static gint64 tick_for(const LoadngStage *stage, gint64 span)
{
    gint64 tick = span / TICKS_PER_WAIT;
    gint64 traversal = stage->settings->net_traversal_time;
    if (stage->scene && stage->sought->len && traversal) {
        tick = MIN(tick, MAX(traversal / 10, span / MAX_TICKS_PER_WAIT));
    }
    return MAX(tick, MS);
}

void loadng_listen(LoadngStage *stage, gint64 deadline, bool (*is_done)(const LoadngStage *))
{
    Session *session = stage->session;
    session->tick = tick_for(stage, deadline - session_now(session));
    while (!is_done || !is_done(stage)) {
        Observation *observation = session_hear(session, deadline);
        if (!observation) {
            break;
        }
        if (!observation->is_delivery) {
            take(stage, observation);
        }
        session_release(session, observation);
        if (session_now(session) > deadline + MS) { /* a device that never stops talking */
            break;
        }
    }
}

static bool has_answer(const LoadngStage *stage)
{
    return stage->probe_was_answered;
}

static void probe_once(LoadngStage *stage, gint64 deadline)
{
    const DeviceFile *device = stage->device;
    LoadngPacket rreq = {.type = LOADNG_RREQ,
                         .seq = ++stage->run->probe_seq,
                         .hop_count = 2,
                         .originator = stage->run->prober,
                         .destination = *device_dff_address(device, &device->self)};
    loadng_inject(stage, loadng_probe_neighbor(device), &rreq)->background = true;
    loadng_listen(stage, deadline + stage->settings->max_delay, has_answer);
}

bool loadng_send_probe(LoadngStage *stage, gint64 deadline)
{
    Session *session = stage->session;
    Link *link = session->rig.link;
    stage->probe_was_answered = false;
    if (link_is_virtual(link)) {
        probe_once(stage, deadline);
        loadng_listen(stage, session_now(session) + stage->device->timeout, has_answer);
        return has_answer(stage);
    }
    /* It is a broadcast, which no MAC repeats. */
    gint64 interval = stage->device->grace + 2 * stage->device->link.ack_wait;
    do {
        probe_once(stage,
                   link_has_acks(link) ? MIN(deadline, session_now(session) + interval) : deadline);
        interval *= 2;
    } while (!has_answer(stage) && session_now(session) < deadline && !link_trouble(link) &&
             !interrupt_requested());
    return has_answer(stage);
}
