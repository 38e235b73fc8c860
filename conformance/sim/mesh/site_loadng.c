/* A reference router that gets its routes from LOADng: a node round the one that forwards. */
#include "device_link.h"
#include "loadng_rib.h"
#include "relay_set.h"
#include "site.h"
#include "wire_loadng.h"

enum {
    MOST_HELD = 256,
    MOST_ROUTES = 1024,
};

/* Whom the link layer's word on a frame concerns. */
typedef enum {
    AWAITS_FORWARDER = DFF_HOP_SELF,
    AWAITS_NOBODY = DFF_HOP_NONE,
    /* Any other value is the neighbour to which an RREP went. */
} Awaits;

/* A packet of the node's own, during the discovery of its destination. */
typedef struct {
    GBytes *payload; /* first, for node_held_free */
    DffAddress destination;
    DffAddress ip;
} HeldPacket;

typedef struct {
    Node head; /* first, so that the two convert */
    Node *forwarder;
    DffNode *node; /* the forwarder's */
    NodeSite site;
    WireLoadngCarrier carrier;
    LoadngRouter router;
    LoadngRib rib;
    GQueue awaiting; /* of Awaits */
    GQueue held;
    DeviceRoute route;
    LoadngBlacklisted blacklist[DEVICE_MAX_NEIGHBORS];
    LoadngPendingAck pending; /* never used: the link layer tells of lost RREPs */
    LoadngDiscovery discoveries[MOST_HELD];
} LoadngSiteNode;

static DffTime now_of(const LoadngSiteNode *self)
{
    return (DffTime)self->head.now / 1000;
}

static const DffAddress *address_of(const LoadngSiteNode *self, DffHop hop)
{
    const DeviceFile *device = self->node->device;
    return device_dff_address(device, &device->neighbors[hop]);
}

static DffHop hop_of(void *context, const DffAddress *neighbor)
{
    const NodeSite *site = &((LoadngSiteNode *)context)->site;
    return topology_hop_to(site->topology, site->node, topology_node_at(site->topology, neighbor));
}

/*
 * LOADng asks only about the first copy and better ones, so its Routing Set does the work of RFC
 * 6621 B.2 step 2. A better copy counts as a new packet: held back, it would leave routes longer.
 */
static bool may_relay(void *context, G_GNUC_UNUSED const LoadngPacket *rreq, const LoadngLink *link)
{
    const NodeSite *site = &((LoadngSiteNode *)context)->site;
    return relay_set_serves(site->topology->rreq_relays, site->node,
                            hop_of(context, &link->previous_hop));
}

/* B.2 step 3. A route from a stranger's copy would make a selector's look like a duplicate. */
static bool ignores(LoadngSiteNode *self, const LoadngPacket *packet, const LoadngLink *link)
{
    const RelaySet *relays = self->site.topology->rreq_relays;
    return relays && relay_set_algorithm(relays) == SMF_S_MPR && packet->type == LOADNG_RREQ &&
           relay_set_standing(relays, self->site.node, hop_of(self, &link->previous_hop)) ==
               SMF_SENDER_STRANGER &&
           !loadng_router_owns(&self->router, &packet->destination);
}

static void transmit(LoadngSiteNode *self, const LoadngAction *action)
{
    const DeviceFile *device = self->node->device;
    DffHop to =
        action->kind == LOADNG_ACTION_UNICAST ? hop_of(self, &action->address) : DFF_HOP_NONE;
    WireBuffer packet;
    WireBuffer frame;
    wire_buffer_clear(&packet);
    wire_buffer_clear(&frame);
    wire_loadng_put_packet(&action->packet, &packet);
    WireLoadngFrame carried = {
        .source = device->self.mac,
        .destination = to == DFF_HOP_NONE ? (DffAddress){0} : device->neighbors[to].mac,
        .sequence = ++self->node->mac_sequence,
        .payload = wire_buffer_span(&packet),
    };
    wire_loadng_frame(&self->carrier, &carried, &frame);
    g_queue_push_tail(&self->head.frames, g_bytes_new(frame.data, frame.length));
    g_queue_push_tail(&self->awaiting,
                      GUINT_TO_POINTER(action->packet.type == LOADNG_RREP ? to : AWAITS_NOBODY));
}

/* Takes what the forwarder has done. */
static void collect(LoadngSiteNode *self)
{
    site_take_output(&self->head, self->forwarder, &self->awaiting,
                     GUINT_TO_POINTER(AWAITS_FORWARDER));
}

/* It is told the time only when it has something to do, since most frames are RREQs. */
static Node *forwarder_now(LoadngSiteNode *self)
{
    node_set_time(self->forwarder, self->head.now);
    return self->forwarder;
}

/* Found or not, the forwarder gets the packets. With no route, DFF searches and `plain` drops. */
static void release(LoadngSiteNode *self, const DffAddress *destination)
{
    for (GList *item = self->held.head, *next; item; item = next) {
        HeldPacket *held = item->data;
        next = item->next;
        if (dff_address_equal(&held->destination, destination)) {
            g_queue_delete_link(&self->held, item);
            self->forwarder->kind->send(forwarder_now(self), &held->ip, bytes_span(held->payload));
            node_held_free(held);
        }
    }
    collect(self);
}

static void carry_out(LoadngSiteNode *self, const LoadngOutcome *outcome)
{
    for (const LoadngAction *action = outcome->actions; action < outcome->actions + outcome->count;
         action++) {
        if (action->kind == LOADNG_ACTION_BROADCAST || action->kind == LOADNG_ACTION_UNICAST) {
            transmit(self, action);
        } else {
            release(self, &action->address);
        }
    }
    if (outcome->step != LOADNG_STEP_NO_BETTER) {
        DffTime due = loadng_router_wake_at(&self->router);
        self->head.wake_at = due == LOADNG_NEVER ? 0 : (gint64)due * 1000;
    }
}

/* DFF knows its neighbours without LOADng, and tries a destination among them first. */
static const DeviceRoute *find_route(void *context, const DffAddress *destination)
{
    LoadngSiteNode *self = context;
    DffHop hop = loadng_rib_next_hop(&self->rib, destination);
    if (hop == DFF_HOP_NONE && !self->node->takes_plain_packets) {
        hop = hop_of(self, destination);
    }
    self->route.via_count = 1;
    self->route.via[0] = hop;
    return hop == DFF_HOP_NONE ? NULL : &self->route;
}

static void hear_decision(void *context, const DffNodeJob *job)
{
    LoadngSiteNode *self = context;
    LoadngOutcome outcome;
    if (job->kind == DFF_EVENT_LINK_FAILED) {
        loadng_rib_link_failed(&self->rib, &job->failed, &outcome);
        carry_out(self, &outcome);
    } else if (job->kind == DFF_EVENT_RECEIVED) {
        loadng_rib_received(&self->rib, &job->action, &outcome);
        carry_out(self, &outcome);
    }
}

static void hear_success(void *context, const DffAction *sent)
{
    LoadngSiteNode *self = context;
    if (sent->next_hop < self->node->device->neighbor_count) {
        loadng_router_data_sent(&self->router, &sent->packet.destination,
                                address_of(self, sent->next_hop), now_of(self));
    }
}

static void tick(Node *head)
{
    LoadngSiteNode *self = (LoadngSiteNode *)head;
    while (head->wake_at && head->wake_at <= head->now) {
        LoadngOutcome outcome;
        loadng_router_wake(&self->router, now_of(self), &outcome);
        carry_out(self, &outcome);
    }
}

static void send_payload(Node *head, const DffAddress *ip, WireSpan payload)
{
    LoadngSiteNode *self = (LoadngSiteNode *)head;
    bool is_mesh_under = self->node->device->format.mode == WIRE_MESH_UNDER;
    DffAddress destination = is_mesh_under ? wire_address_from_ipv6(ip) : *ip;
    if (self->held.length == MOST_HELD &&
        !loadng_router_route(&self->router, &destination, now_of(self))) {
        return;
    }
    HeldPacket held = {g_bytes_new(payload.data, payload.length), destination, *ip};
    g_queue_push_tail(&self->held, g_memdup2(&held, sizeof held));
    LoadngOutcome outcome;
    loadng_router_discover(&self->router, self->router.config.interfaces.addresses, &destination,
                           now_of(self), &outcome);
    carry_out(self, &outcome);
}

static void receive(Node *head, WireSpan bytes)
{
    LoadngSiteNode *self = (LoadngSiteNode *)head;
    WireMacFrame mac;
    WireLoadngFrame frame;
    if (!wire_mac_read(self->carrier.framing, bytes, &mac) ||
        !wire_loadng_unframe(&self->carrier, &mac, &frame)) {
        self->forwarder->kind->receive(forwarder_now(self), bytes);
        collect(self);
        return;
    }
    LoadngPacket packet;
    if (loadng_packet_read(frame.payload.data, frame.payload.length, &packet) != LOADNG_READ_OK) {
        return;
    }
    const Topology *topology = self->site.topology;
    LoadngLink link = {.previous_hop = mac.source};
    if (topology->format.mode == WIRE_ROUTE_OVER) {
        link.previous_hop = topology_station(topology, topology_node_at(topology, &mac.source)).ip;
    }
    if (ignores(self, &packet, &link)) {
        return;
    }
    LoadngOutcome outcome;
    loadng_router_receive(&self->router, &packet, &link, now_of(self), &outcome);
    carry_out(self, &outcome);
}

/* Only a lost RREP blacklists a neighbour (6.3). Lost data may be chance, as section 9 warns. */
static void settle(Node *head, bool acknowledged)
{
    LoadngSiteNode *self = (LoadngSiteNode *)head;
    guint awaits = GPOINTER_TO_UINT(g_queue_pop_head(&self->awaiting));
    if (awaits == AWAITS_FORWARDER) {
        self->forwarder->kind->settle(forwarder_now(self), acknowledged);
        collect(self);
    } else if (awaits != AWAITS_NOBODY && !acknowledged) {
        loadng_blacklist_add(&self->router.blacklist, address_of(self, (DffHop)awaits),
                             now_of(self) + self->router.config.b_hold_time);
    }
}

static void free_node(Node *head)
{
    LoadngSiteNode *self = (LoadngSiteNode *)head;
    node_free(self->forwarder);
    g_queue_clear(&self->awaiting);
    g_queue_clear_full(&self->held, node_held_free);
    g_free(self->router.routes.tuples);
    g_free(self);
}

/* Only the ends of streams originate RREQs and RREPs. */
static uint16_t routes_needed(NodeSite site)
{
    const Topology *topology = site.topology;
    guint ends = MIN(2 * topology->streams->len, topology->node_count);
    return (uint16_t)MIN(ends + topology->nodes[site.node].link_count + 1, MOST_ROUTES);
}

Node *site_loadng_new(SiteSettings *settings)
{
    static const NodeKind kind = {.tick = tick,
                                  .send = send_payload,
                                  .receive = receive,
                                  .settle = settle,
                                  .free = free_node};
    const DeviceFile *device = &settings->device;
    LoadngSiteNode *self = g_new0(LoadngSiteNode, 1);
    self->head.kind = &kind;
    self->site = settings->site;
    self->carrier = wire_loadng_default_carrier(device->format.framing, device->format.pan);
    self->node = site_node_new(settings);
    self->node->rib = (DffNodeRib){find_route, self, hear_decision, hear_success};
    self->forwarder = &self->node->head;
    self->rib = (LoadngRib){&self->router, &self->node->router, hop_of, self};

    LoadngConfig config = settings->site.topology->loadng;
    config.interfaces = (LoadngAddressSet){device_dff_address(device, &device->self), 1};
    if (settings->site.topology->rreq_relays) {
        config.hooks = (LoadngHooks){.may_relay = may_relay, .context = self};
    }
    uint16_t capacity = routes_needed(settings->site);
    LoadngMemory memory = {
        .routes = g_new(LoadngRoute, capacity),
        .route_capacity = capacity,
        .blacklist = self->blacklist,
        .blacklist_capacity = DEVICE_MAX_NEIGHBORS,
        .pending = &self->pending,
        .pending_capacity = 1,
        .discoveries = self->discoveries,
        .discovery_capacity = MOST_HELD,
    };
    loadng_router_init(&self->router, &config, &memory);
    return &self->head;
}
