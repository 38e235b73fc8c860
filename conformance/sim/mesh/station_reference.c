/* The reference router as a station, in this process. */
#include "quirks.h"
#include "site.h"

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
    SiteSettings *settings = context;
    StationSite site = settings->site;
    NodeId to = topology_node_at(site.topology, destination);
    return mesh_routes_find(site.routes, site.node, to, &settings->route) ? &settings->route : NULL;
}

void site_settings_init(SiteSettings *settings, StationSite site)
{
    const TopologyNode *place = &site.topology->nodes[site.node];
    settings->site = site;
    settings->device = (DeviceFile){
        .format = site.topology->format,
        .self = topology_station(site.topology, site.node),
        .neighbor_count = place->link_count,
        .hold_time = place->hold_time,
        .max_hop_limit = place->max_hop_limit,
        .policy = place->program->policy,
    };
    for (guint hop = 0; hop < place->link_count; hop++) {
        settings->device.neighbors[hop] = topology_station(site.topology, place->links[hop].peer);
    }
}

Node *site_node_new(SiteSettings *settings)
{
    const MeshProgram *program = settings->site.topology->nodes[settings->site.node].program;
    Node *node = node_new(&settings->device, program->is_plain ? &plain : program->quirk);
    node->rib = (NodeRib){.find = find_route, .context = settings};
    node->takes_plain_packets = program->is_plain;
    settings->node = node;
    return node;
}

Station *site_station_new(SiteSettings *settings)
{
    static Station *(*const with_protocol[ROUTE_SOURCE_COUNT])(SiteSettings *) = {
        [ROUTES_LOADNG] = station_loadng_new,
    };
    const Topology *topology = settings->site.topology;
    RouteSource source = topology->route_source;
    Station *unicast = with_protocol[source] ? with_protocol[source](settings)
                                             : dff_station_new(site_node_new(settings));
    return topology->smf.relays ? station_smf_new(settings, unicast) : unicast;
}

void site_take_output(Station *outer, Station *inner)
{
    while (inner->frames.head) {
        g_queue_push_tail_link(&outer->frames, g_queue_pop_head_link(&inner->frames));
    }
    while (inner->deliveries.head) {
        g_queue_push_tail_link(&outer->deliveries, g_queue_pop_head_link(&inner->deliveries));
    }
    outer->peak_tuples = inner->peak_tuples;
}
