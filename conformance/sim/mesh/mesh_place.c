/* One node's queues: gives its station one event at a time, and takes what comes of it. */
#include "device_link.h"
#include "mesh_state.h"

static void enqueue(GQueue *queue, GBytes *frame, Copy copy)
{
    Parcel *parcel = g_new(Parcel, 1);
    *parcel = (Parcel){{parcel, NULL, NULL}, frame, copy};
    g_queue_push_tail_link(queue, &parcel->link);
}

static void parcel_free(Parcel *parcel)
{
    g_bytes_unref(parcel->frame);
    g_free(parcel);
}

static Node *wake(Mesh *mesh, NodeId node, Copy copy)
{
    Place *place = &mesh->places[node];
    place->in_hand = copy;
    node_set_time(place->station, mesh->now);
    return place->station;
}

/* Which copy a frame or a delivered payload is. */
static Copy identify(Mesh *mesh, const Place *place, GBytes *bytes)
{
    guint32 packet = record_packet_in(mesh->result, bytes_span(bytes));
    if (packet == place->in_hand.packet) {
        return place->in_hand;
    }
    return packet == NO_PACKET ? (Copy){.packet = NO_PACKET}
                               : record_first_copy(mesh->result, packet);
}

static void collect(Mesh *mesh, NodeId node)
{
    Place *place = &mesh->places[node];
    Node *station = place->station;
    for (GBytes *payload; (payload = g_queue_pop_head(&station->deliveries));
         g_bytes_unref(payload)) {
        Copy copy = identify(mesh, place, payload);
        if (copy.packet != NO_PACKET) {
            record_delivery(mesh->result, copy, node, mesh->now);
            referee_note_delivery(mesh->referee, node, copy.packet);
        }
    }
    for (GBytes *frame; (frame = g_queue_pop_head(&station->frames));) {
        enqueue(&place->outbox, frame, identify(mesh, place, frame));
        referee_note_frame(mesh->referee, node, bytes_span(frame));
    }
    g_queue_clear_full(&station->outside_frames, (GDestroyNotify)g_bytes_unref);
    if (station->wake_at && station->wake_at != place->alarm) {
        place->alarm = station->wake_at;
        agenda_add(&mesh->agenda, MAX(place->alarm, mesh->now), DUE_TIMER, node);
    }
    if (station->trouble && !mesh->result->trouble) {
        const TopologyNode *named = &mesh->topology->nodes[node];
        mesh->result->troubled = node;
        mesh->result->trouble = g_strdup_printf("node %s (%s): %s", named->name,
                                                named->program->name, station->trouble);
        mesh->is_stopped = true;
    }
}

static void take_up(Mesh *mesh, NodeId node, const Parcel *parcel)
{
    Node *station = wake(mesh, node, parcel->copy);
    if (parcel->frame) {
        referee_note_reception(mesh->referee, node, bytes_span(parcel->frame), station->now);
        station->kind->receive(station, bytes_span(parcel->frame));
        return;
    }
    const MeshPacket *packet =
        &g_array_index(mesh->result->packets, MeshPacket, parcel->copy.packet);
    const TopologyStream *stream = mesh_result_stream(mesh->result, packet);
    WireBuffer payload;
    record_write_payload(mesh->result, parcel->copy.packet, &payload);
    if (stream->to == ALL_NODES) {
        site_smf_send_to_all(station, stream->hop_limit, wire_buffer_span(&payload));
        return;
    }
    DffAddress ip = topology_station(mesh->topology, stream->to).ip;
    referee_note_sending(mesh->referee, node, parcel->copy.packet, station->now);
    station->kind->send(station, &ip, wire_buffer_span(&payload));
}

/* For a node that has nothing on the air. */
static void go_on(Mesh *mesh, NodeId node)
{
    Place *place = &mesh->places[node];
    while (place->outbox.length == 0 && is_running(mesh)) {
        referee_note_silence(mesh->referee, node);
        GList *next = g_queue_pop_head_link(&place->inbox);
        if (!next) {
            return;
        }
        take_up(mesh, node, next->data);
        parcel_free(next->data);
        collect(mesh, node);
    }
    place->attempts = 0;
    place->has_arrived = false;
    radio_schedule(mesh, node);
}

void place_start(Mesh *mesh, NodeId node)
{
    const TopologyNode *named = &mesh->topology->nodes[node];
    Place *place = &mesh->places[node];
    place->in_hand.packet = NO_PACKET;
    for (guint hop = 0; hop < named->link_count; hop++) {
        place->links[hop] = named->links[hop].quality;
    }
    collect(mesh, node);
    go_on(mesh, node);
}

void place_accept(Mesh *mesh, NodeId node, GBytes *frame, Copy copy)
{
    Place *place = &mesh->places[node];
    if (place->inbox.length + place->outbox.length > MESH_QUEUE_LENGTH) {
        mesh->result->nodes[node].overflows++;
        return;
    }
    bool is_idle = place->outbox.length == 0; /* and then nothing waits in its inbox */
    if (is_idle ? !is_running(mesh) : !mesh->settings->queues_output) {
        enqueue(&place->inbox, frame ? g_bytes_ref(frame) : NULL, copy);
        return;
    }
    take_up(mesh, node, &(Parcel){.frame = frame, .copy = copy});
    collect(mesh, node);
    if (is_idle) {
        go_on(mesh, node);
    }
}

void place_settle(Mesh *mesh, NodeId node, bool acknowledged)
{
    Place *place = &mesh->places[node];
    Parcel *sent = g_queue_pop_head_link(&place->outbox)->data;
    /* A program may hold its answer back behind a frame of its own, such as a HELLO. */
    Node *station = wake(mesh, node, sent->copy.packet == NO_PACKET ? place->in_hand : sent->copy);
    mesh->result->nodes[node].transmissions++;
    if (!acknowledged) {
        mesh->result->nodes[node].failures++;
        referee_note_failure(mesh->referee, node, bytes_span(sent->frame), station->now);
    }
    station->kind->settle(station, acknowledged);
    parcel_free(sent);
    collect(mesh, node);
    go_on(mesh, node);
}

void place_ring(Mesh *mesh, NodeId node)
{
    Place *place = &mesh->places[node];
    /* A node that is on the air is told the time when that ends. */
    if (place->outbox.length == 0 && place->station->wake_at &&
        place->station->wake_at <= mesh->now) {
        wake(mesh, node, (Copy){.packet = NO_PACKET});
        collect(mesh, node);
        go_on(mesh, node);
    }
}

void place_clear(Place *place)
{
    for (GList *item;
         (item = g_queue_pop_head_link(place->inbox.length ? &place->inbox : &place->outbox));) {
        parcel_free(item->data);
    }
    if (place->station) {
        node_free(place->station);
    }
}
