/* The reference router as a station, in this process. */
#include "quirks.h"
#include "station.h"

typedef struct {
    Station station; /* first, so that the two convert */
    StationSite site;
    DeviceFile device;
    DeviceRoute route;
    Node *node;
    GQueue awaiting; /* of NodeTransmission */
} Reference;

/* Section 7 has the core forward another version by the RIB alone, which is all that this needs. */
JOB_HOOK(pass_for_other_version)
{
    job->packet.header.version = 1;
}

JOB_HOOK(forward_plainly)
{
    const DeviceRoute *route = node_route_to(node, &job->action.packet.destination);
    job->action.packet.header = job->carrier.packet.header;
    if (job->kind == DFF_EVENT_ORIGINATED) {
        job->carrier.has_header = false;
        job->action.kind = DFF_ACTION_FORWARD_PLAINLY;
        job->action.next_hop = route ? route->via[0] : DFF_HOP_NONE;
    }
}

static const Quirk plain = {.before = pass_for_other_version, .after = forward_plainly};

static const DeviceRoute *find_route(void *context, const DffAddress *destination)
{
    Reference *self = context;
    NodeId to = topology_node_at(self->site.topology, destination);
    return mesh_routes_find(self->site.routes, self->site.node, to, &self->route) ? &self->route
                                                                                  : NULL;
}

static Node *wake(Station *station)
{
    Node *node = ((Reference *)station)->node;
    node_set_time(node, (DffTime)station->now / 1000);
    return node;
}

static void collect(Station *station)
{
    Reference *self = (Reference *)station;
    Node *node = self->node;
    for (GList *item; (item = g_queue_pop_head_link(&node->outbox));) {
        g_queue_push_tail(&station->frames, g_bytes_ref(((NodeTransmission *)item->data)->frame));
        g_queue_push_tail_link(&self->awaiting, item);
    }
    for (GList *item; (item = g_queue_pop_head_link(&node->deliveries));) {
        g_queue_push_tail_link(&station->deliveries, item);
    }
    station->peak_tuples = node->takes_plain_packets ? 0 : node->router.processed.used;
}

static void send_payload(Station *station, const DffAddress *ip, WireSpan payload)
{
    node_send_udp(wake(station), ip, payload);
    collect(station);
}

static void receive(Station *station, WireSpan frame)
{
    node_receive(wake(station), frame);
    collect(station);
}

static void settle(Station *station, bool acknowledged)
{
    node_settle(wake(station), g_queue_pop_head(&((Reference *)station)->awaiting), acknowledged);
    collect(station);
}

static void free_reference(Station *station)
{
    Reference *self = (Reference *)station;
    g_queue_clear_full(&self->awaiting, (GDestroyNotify)node_transmission_free);
    node_free(self->node);
    g_free(self);
}

Station *station_reference_new(StationSite site)
{
    static const StationKind kind = {send_payload, receive, settle, free_reference};
    const TopologyNode *place = &site.topology->nodes[site.node];
    Reference *self = g_new0(Reference, 1);
    self->station.kind = &kind;
    self->site = site;
    self->device = (DeviceFile){
        .format = site.topology->format,
        .self = topology_station(site.topology, site.node),
        .neighbor_count = place->link_count,
        .hold_time = place->hold_time,
        .max_hop_limit = place->max_hop_limit,
        .policy = place->program->policy,
    };
    for (guint hop = 0; hop < place->link_count; hop++) {
        self->device.neighbors[hop] = topology_station(site.topology, place->links[hop].peer);
    }
    self->node = node_new(&self->device, place->program->is_plain ? &plain : place->program->quirk);
    self->node->rib = (NodeRib){find_route, self};
    self->node->takes_plain_packets = place->program->is_plain;
    return &self->station;
}
