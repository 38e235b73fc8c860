#include "device_link.h"
#include "mesh_model.h"

enum {
    ATTEMPTS = 4,
    AIR_TIME = 2000,
    ACK_DELAY = 200,
    MAX_BACKOFF = 6000,
};

/* The capture begins at 2026-01-01 00:00 UTC. */
#define START_SECONDS 1767225600

typedef struct {
    gint64 time;
    guint router;
} Turn;

static int compare_turns(gconstpointer a, gconstpointer b, gpointer unused)
{
    const Turn *one = a;
    const Turn *other = b;
    (void)unused;
    if (one->time != other->time) {
        return one->time < other->time ? -1 : 1;
    }
    return (int)one->router - (int)other->router;
}

static bool happens(GRand *random, int percent)
{
    return g_rand_int_range(random, 0, 100) < percent;
}

static void sniff(Mesh *mesh, WireSpan frame)
{
    struct pcap_pkthdr header = {
        {START_SECONDS + mesh->now / G_USEC_PER_SEC, mesh->now % G_USEC_PER_SEC},
        (guint32)frame.length,
        (guint32)frame.length};
    int copies = happens(mesh->sniffer_random, mesh->missed)
                     ? 0
                     : 1 + happens(mesh->sniffer_random, mesh->twice);
    for (; copies > 0; copies--) {
        pcap_dump((u_char *)mesh->sniffer, &header, frame.data);
        mesh->frames++;
    }
}

static void schedule(Mesh *mesh, guint index)
{
    Turn *turn = g_new(Turn, 1);
    *turn = (Turn){mesh->now + AIR_TIME +
                       (mesh->jitters ? g_rand_int_range(mesh->random, 0, MAX_BACKOFF) : 0),
                   index};
    g_sequence_insert_sorted(mesh->events, turn, compare_turns, NULL);
}

static void take_from_queue(Mesh *mesh, guint index)
{
    MeshRouter *router = &mesh->routers[index];
    mesh->deliveries += router->node->deliveries.length;
    g_queue_clear_full(&router->node->deliveries, (GDestroyNotify)g_bytes_unref);
    if (!router->current && (router->current = g_queue_pop_head(&router->node->outbox))) {
        router->attempts = 0;
        router->has_arrived = false;
        schedule(mesh, index);
    }
}

static Node *wake_node(Mesh *mesh, guint index)
{
    node_set_time(mesh->routers[index].node, (DffTime)mesh->now / 1000);
    return mesh->routers[index].node;
}

/* Returns whether the sender hears an ACK. */
static bool cross_link(Mesh *mesh, MeshRouter *router, const MeshLink *link)
{
    const MeshRouter *peer = &mesh->routers[link->peer];
    WireSpan frame = bytes_span(router->current->frame);
    WireMacFrame mac;
    /* With no retries, a frame is lost as often as four in a row would be. */
    int tries = mesh->mode == WIRE_MESH_UNDER ? 1 : ATTEMPTS;
    bool arrives = false;
    while (tries-- > 0 && !arrives) {
        arrives = !happens(mesh->random, link->frame_loss);
    }
    if (!arrives || !wire_mac_read(peer->device->format.framing, frame, &mac) ||
        !dff_address_equal(&mac.destination, &peer->device->self.mac)) {
        return false;
    }
    if (mesh->mode == WIRE_MESH_UNDER) {
        WireBuffer ack;
        wire_buffer_clear(&ack);
        wire_wpan_write_ack(mac.sequence, &ack);
        mesh->now += mesh->jitters ? 1 : ACK_DELAY;
        sniff(mesh, wire_buffer_span(&ack));
    }
    if (!router->has_arrived || peer->passes_retries_up) {
        node_receive(wake_node(mesh, link->peer), frame);
        take_from_queue(mesh, link->peer);
    }
    router->has_arrived = true;
    return !happens(mesh->random, link->ack_loss);
}

static void transmit(Mesh *mesh, guint index)
{
    MeshRouter *router = &mesh->routers[index];
    DffHop to = router->current->to;
    sniff(mesh, bytes_span(router->current->frame));
    bool is_done =
        to >= router->device->neighbor_count || cross_link(mesh, router, &router->links[to]);
    if (!is_done && mesh->mode == WIRE_MESH_UNDER && ++router->attempts < ATTEMPTS) {
        schedule(mesh, index);
        return;
    }
    node_settle(wake_node(mesh, index), g_steal_pointer(&router->current), is_done);
    take_from_queue(mesh, index);
}

void mesh_send(Mesh *mesh, guint from, guint to, guint32 reading)
{
    char text[1024];
    int length =
        g_snprintf(text, sizeof text, "%*u Wh", CLAMP(mesh->payload, 3, 1000) - 3, reading);
    node_send_udp(wake_node(mesh, from), &mesh->routers[to].device->self.ip,
                  (WireSpan){(const uint8_t *)text, (size_t)length});
    take_from_queue(mesh, from);
}

void mesh_run(Mesh *mesh, gint64 until)
{
    for (GSequenceIter *first;
         !g_sequence_iter_is_end(first = g_sequence_get_begin_iter(mesh->events));) {
        Turn turn = *(Turn *)g_sequence_get(first);
        if (turn.time > until) {
            break;
        }
        g_sequence_remove(first);
        mesh->now = MAX(mesh->now, turn.time);
        transmit(mesh, turn.router);
    }
    mesh->now = MAX(mesh->now, until);
}
