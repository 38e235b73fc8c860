/* SMF in a reference router: a node round the one that deals with unicast. */
#include "relay_set.h"
#include "site.h"
#include "smf_digest.h"

#define FIRST_ENTRIES 8

/* A packet has one entry at a time, so the cache never has to refuse one. */
G_STATIC_ASSERT(TOPOLOGY_MAX_FLOODS < UINT16_MAX);

typedef struct {
    Node head; /* first, so that the two convert */
    Node *unicast;
    const SiteSettings *settings;
    SmfRouter router;
    GQueue awaiting; /* for each frame with no word from the link yet, its node */
} SmfSiteNode;

static DffTime now_of(const SmfSiteNode *self)
{
    return (DffTime)self->head.now / 1000;
}

/* Takes what the other node has done. */
static void collect(SmfSiteNode *self)
{
    site_take_output(&self->head, self->unicast, &self->awaiting, self->unicast);
    self->head.wake_at = self->unicast->wake_at;
}

/* So that thousands of nodes fit in memory. */
static void make_room_for_an_entry(SmfRouter *router)
{
    if (router->count < router->capacity) {
        return;
    }
    uint16_t capacity = (uint16_t)MIN(2 * router->capacity, UINT16_MAX);
    g_autofree SmfCacheEntry *old = router->cache;
    smf_router_move_cache(router, g_new(SmfCacheEntry, capacity), capacity);
}

/* SMF forwards IP packets, so there is no mesh header even in mesh-under. */
static void transmit(SmfSiteNode *self, const WireBuffer *packet, SmfOutcome outcome)
{
    if (outcome.step != SMF_STEP_TRANSMIT) {
        return;
    }
    const DeviceFile *device = &self->settings->device;
    const WireFormat *format = &device->format;
    DffAddress group = smf_routers_group(6);
    WireMacFrame mac = {
        .kind = WIRE_MAC_DATA,
        .source = device->self.mac,
        .destination = wire_ip_group_destination(format->framing, &group),
        .has_pan = true,
        .pan = format->pan,
        .sequence = ++self->settings->node->mac_sequence,
        .payload = {packet->data, outcome.length},
    };
    WireBuffer lowpan;
    if (format->framing == WIRE_FRAMING_WPAN) {
        WireLowpanLink link = wire_dff_lowpan_link(format, &mac.source, &mac.destination);
        wire_buffer_clear(&lowpan);
        wire_lowpan_write(mac.payload, format->compression, &link, &lowpan);
        mac.payload = wire_buffer_span(&lowpan);
    }
    WireBuffer frame;
    wire_buffer_clear(&frame);
    wire_mac_write(format->framing, &mac, &frame);
    g_queue_push_tail(&self->head.frames, g_bytes_new(frame.data, frame.length));
    g_queue_push_tail(&self->awaiting, self);
}

static SmfBuffer lend(WireBuffer *packet)
{
    return (SmfBuffer){packet->data, packet->length, sizeof packet->data};
}

void site_smf_send_to_all(Node *head, uint8_t hop_limit, WireSpan payload)
{
    SmfSiteNode *self = (SmfSiteNode *)head;
    WireIpv6 header = {.hop_limit = hop_limit,
                       .source = self->settings->device.self.ip,
                       .destination = smf_routers_group(6)};
    WireMessage udp = WIRE_TEST_MESSAGE(payload);
    WireBuffer packet;
    wire_buffer_clear(&packet);
    wire_ipv6_write_message(&header, &udp, &packet);
    make_room_for_an_entry(&self->router);
    transmit(self, &packet, smf_router_originate(&self->router, lend(&packet), now_of(self)));
}

/* False unless the frame holds UDP for the group. `udp` points into `packet`. */
static bool unframe(const WireFormat *format, const WireMacFrame *mac, WireBuffer *packet,
                    WireMessage *udp)
{
    wire_buffer_clear(packet);
    if (format->framing == WIRE_FRAMING_WPAN) {
        WireLowpanLink link = wire_dff_lowpan_link(format, &mac->source, &mac->destination);
        wire_lowpan_read(mac->payload, &link, 0, packet);
    } else {
        wire_put_span(packet, mac->payload);
    }
    DffAddress group = smf_routers_group(6);
    WireIpv6 ip;
    return wire_ipv6_read(wire_buffer_span(packet), &ip) &&
           dff_address_equal(&ip.destination, &group) && wire_message_read(&ip, udp);
}

static void receive(Node *head, WireSpan frame)
{
    SmfSiteNode *self = (SmfSiteNode *)head;
    const DeviceFile *device = &self->settings->device;
    WireMacFrame mac;
    WireBuffer packet;
    WireMessage udp;
    if (!wire_mac_read(device->format.framing, frame, &mac) ||
        !wire_mac_is_to_all(&mac.destination) || !unframe(&device->format, &mac, &packet, &udp)) {
        self->unicast->kind->receive(self->unicast, frame);
        collect(self);
        return;
    }
    /* SMF hides no copy from the host's own applications. */
    g_queue_push_tail(&head->deliveries, g_bytes_new(udp.data.data, udp.data.length));
    NodeSite site = self->settings->site;
    SmfSender sender = {mac.source, relay_set_standing(site.topology->smf.relays, site.node,
                                                       device_hop_by_mac(device, &mac.source))};
    make_room_for_an_entry(&self->router);
    transmit(self, &packet,
             smf_router_receive(&self->router, lend(&packet), &sender, now_of(self)));
}

static void tick(Node *head)
{
    SmfSiteNode *self = (SmfSiteNode *)head;
    node_set_time(self->unicast, head->now);
    collect(self);
}

static void send_payload(Node *head, const DffAddress *ip, WireSpan payload)
{
    SmfSiteNode *self = (SmfSiteNode *)head;
    self->unicast->kind->send(self->unicast, ip, payload);
    collect(self);
}

static void settle(Node *head, bool acknowledged)
{
    SmfSiteNode *self = (SmfSiteNode *)head;
    if (g_queue_pop_head(&self->awaiting) == self->unicast) {
        self->unicast->kind->settle(self->unicast, acknowledged);
        collect(self);
    }
}

static void free_node(Node *head)
{
    SmfSiteNode *self = (SmfSiteNode *)head;
    node_free(self->unicast);
    smf_digest_free(&self->router.config.hash);
    g_queue_clear(&self->awaiting);
    g_free(self->router.cache);
    g_free(self);
}

Node *site_smf_new(const SiteSettings *settings, Node *unicast)
{
    static const NodeKind kind = {tick, send_payload, receive, settle, free_node, NULL, NULL};
    const TopologySmf *smf = &settings->site.topology->smf;
    SmfSiteNode *self = g_new(SmfSiteNode, 1);
    *self = (SmfSiteNode){.head.kind = &kind, .unicast = unicast, .settings = settings};
    SmfConfig config = {
        .option_type = smf->option_type,
        .ipv6_dpd = smf->dpd,
        .max_packet_lifetime = smf->max_packet_lifetime,
        .hash = smf_digest_new(SMF_PROFILE_RFC6621),
        .mac = settings->device.self.mac,
        .ips = &settings->device.self.ip,
        .ip_count = 1,
        .algorithm = relay_set_algorithm(smf->relays),
        .is_relay = relay_set_has(smf->relays, settings->site.node),
    };
    smf_router_init(&self->router, &config, g_new(SmfCacheEntry, FIRST_ENTRIES), FIRST_ENTRIES);
    collect(self);
    return &self->head;
}
