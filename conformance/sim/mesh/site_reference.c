/* The reference router in this process. */
#include "dff_quirks.h"
#include "site.h"

/* Section 7 has the core forward another version by the RIB alone, which is all that this needs. */
JOB_HOOK(pass_for_other_version)
{
    job->packet.header.version = 1;
}

JOB_HOOK(forward_plainly)
{
    const DeviceRoute *route = dff_node_route_to(node, &job->action.packet.destination);
    job->action.packet.header = job->carrier.packet.header;
    if (job->kind == DFF_EVENT_ORIGINATED) {
        job->carrier.has_header = false;
        job->action.kind = DFF_ACTION_FORWARD_PLAINLY;
        job->action.next_hop = route ? route->via[0] : DFF_HOP_NONE;
    }
}

static const DffQuirk plain = {.before = pass_for_other_version, .after = forward_plainly};

static const DeviceRoute *find_route(void *context, const DffAddress *destination)
{
    SiteSettings *settings = context;
    NodeSite site = settings->site;
    NodeId to = topology_node_at(site.topology, destination);
    return mesh_routes_find(site.routes, site.node, to, &settings->route) ? &settings->route : NULL;
}

void site_settings_init(SiteSettings *settings, NodeSite site)
{
    const TopologyNode *place = &site.topology->nodes[site.node];
    settings->site = site;
    settings->device = (DeviceFile){
        .format = site.topology->format,
        .self = topology_station(site.topology, site.node),
        .neighbor_count = place->link_count,
        .settings = &settings->dff,
    };
    settings->dff = (DffSettings){.hold_time = place->hold_time,
                                  .max_hop_limit = place->max_hop_limit,
                                  .policy = place->program->policy};
    for (guint hop = 0; hop < place->link_count; hop++) {
        settings->device.neighbors[hop] = topology_station(site.topology, place->links[hop].peer);
    }
}

DffNode *site_node_new(SiteSettings *settings)
{
    const MeshProgram *program = settings->site.topology->nodes[settings->site.node].program;
    DffNode *node = dff_node_new(&settings->device, program->is_plain ? &plain : program->quirk);
    node->rib = (DffNodeRib){.find = find_route, .context = settings};
    node->takes_plain_packets = program->is_plain;
    settings->node = node;
    return node;
}

Node *site_reference_new(SiteSettings *settings)
{
    const Topology *topology = settings->site.topology;
    Node *unicast = topology->route_source == ROUTES_LOADNG ? site_loadng_new(settings)
                                                            : &site_node_new(settings)->head;
    return topology->smf.relays ? site_smf_new(settings, unicast) : unicast;
}

void site_take_output(Node *outer, Node *inner, GQueue *awaiting, gpointer mark)
{
    while (inner->frames.head) {
        g_queue_push_tail_link(&outer->frames, g_queue_pop_head_link(&inner->frames));
        g_queue_push_tail(awaiting, mark);
    }
    while (inner->deliveries.head) {
        g_queue_push_tail_link(&outer->deliveries, g_queue_pop_head_link(&inner->deliveries));
    }
    outer->peak_tuples = inner->peak_tuples;
}
