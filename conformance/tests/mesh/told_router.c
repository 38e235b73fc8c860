/*
 * A reference router behind the shim, as a vendor's stack would be. The argument is a device file
 * for what such a stack is built with. All that the shim can hand over is taken from there alone.
 */
#include "bundled_registry.h"
#include "device_link.h"
#include "dff_device.h"
#include "loadng_device.h"
#include "node.h"
#include "pipe_shim.h"
#include "smf_device.h"

static DeviceFile *built;
static DeviceFile device;
static Node *node;

static DffAddress address_of(const PipeShimAddress *address)
{
    DffAddress copy = {.length = address->length};
    memcpy(copy.octets, address->octets, address->length);
    return copy;
}

static void configure_dff(const PipeShimSettings *told)
{
    DffSettings *settings = device.settings;
    settings->hold_time = told->dff.hold_time_ms * G_TIME_SPAN_MILLISECOND;
    settings->max_hop_limit = told->dff.max_hop_limit;
    g_array_set_size(device.routes, 0);
    for (size_t i = 0; i < told->dff.route_count; i++) {
        const PipeShimRoute *each = &told->dff.routes[i];
        DeviceRoute route = {.to = {address_of(&each->first), address_of(&each->last)}};
        for (; route.via_count < each->via.count; route.via_count++) {
            route.via[route.via_count] = each->via.index[route.via_count];
        }
        g_array_append_val(device.routes, route);
    }
}

static void configure_loadng(const PipeShimSettings *told)
{
    LoadngSettings *settings = device.settings;
    settings->host_count = (guint)told->loadng.host_count;
    for (size_t i = 0; i < told->loadng.host_count; i++) {
        settings->hosts[i] = address_of(&told->loadng.hosts[i]);
    }
    settings->weak_neighbors = 0;
    for (size_t i = 0; i < told->neighbor_count; i++) {
        settings->weak_neighbors |= (guint32)told->neighbors[i].is_weak << i;
    }
}

static void configure_family(SmfFamily *family, DffAddress *ip, const PipeShimFamily *told)
{
    family->is_forwarded = told->is_forwarded;
    family->dpd = told->uses_hash ? SMF_DPD_HASH : SMF_DPD_IDENTIFIER;
    *ip = address_of(&told->ip);
}

static void configure_smf(const PipeShimSettings *told)
{
    SmfSettings *settings = device.settings;
    configure_family(&settings->ipv6, &settings->ips[0], &told->smf.ipv6);
    configure_family(&settings->ipv4, &settings->ips[1], &told->smf.ipv4);
    settings->option_type = told->smf.option_type;
    settings->algorithm = (SmfAlgorithm)told->smf.algorithm;
    settings->neighborhood = (SmfNeighborhood){{told->smf.priority, address_of(&told->smf.id)},
                                               settings->peers,
                                               (uint16_t)told->smf.peer_count,
                                               (uint8_t)told->neighbor_count};
    settings->selectors = 0;
    for (size_t i = 0; i < told->neighbor_count; i++) {
        settings->selectors |= (SmfNeighborSet)told->neighbors[i].is_selector << i;
    }
    for (size_t i = 0; i < told->smf.peer_count; i++) {
        const PipeShimPeer *peer = &told->smf.peers[i];
        settings->peers[i] = (SmfPeer){.rank = {peer->priority, address_of(&peer->id)}};
        for (size_t j = 0; j < peer->links.count; j++) {
            settings->peers[i].links |= 1U << peer->links.index[j];
        }
    }
}

static const char *configure(G_GNUC_UNUSED void *context, const PipeShimSettings *told)
{
    static void (*const parts[])(const PipeShimSettings *) = {[PIPE_SHIM_DFF] = configure_dff,
                                                              [PIPE_SHIM_LOADNG] = configure_loadng,
                                                              [PIPE_SHIM_SMF] = configure_smf};
    device = *built;
    device.format.mode = told->is_route_over ? WIRE_ROUTE_OVER : WIRE_MESH_UNDER;
    device.format.pan = told->pan;
    device.format.compression = told->uses_iphc ? WIRE_COMPRESSION_IPHC : WIRE_COMPRESSION_NONE;
    for (size_t i = 0; i < G_N_ELEMENTS(told->contexts); i++) {
        device.format.contexts[i] =
            (WireContext){address_of(&told->contexts[i].prefix), told->contexts[i].prefix_bits};
    }
    device.self = (DeviceStation){NULL, address_of(&told->mac), address_of(&told->ip)};
    device.neighbor_count = (uint8_t)told->neighbor_count;
    for (size_t i = 0; i < told->neighbor_count; i++) {
        const PipeShimNeighbor *each = &told->neighbors[i];
        device.neighbors[i].mac = address_of(&each->mac);
        device.neighbors[i].ip = address_of(&each->ip);
    }
    parts[told->protocol](told);
    node = device.protocol->node->start(&device, NULL);
    return NULL;
}

static void pass_on(GQueue *queue, void (*say)(const uint8_t *, size_t))
{
    for (GBytes *bytes; (bytes = g_queue_pop_head(queue)); g_bytes_unref(bytes)) {
        say(bytes_span(bytes).data, bytes_span(bytes).length);
    }
}

static void answer(void)
{
    pass_on(&node->frames, pipe_shim_transmit);
    pass_on(&node->deliveries, pipe_shim_deliver);
}

static void reset(G_GNUC_UNUSED void *context)
{
    node_reset(node);
}

static void set_time(G_GNUC_UNUSED void *context, uint64_t ms)
{
    node_set_time(node, (gint64)ms * G_TIME_SPAN_MILLISECOND);
    answer();
}

static void receive(G_GNUC_UNUSED void *context, const uint8_t *frame, size_t length)
{
    node->kind->receive(node, (WireSpan){frame, length});
    answer();
}

static void transmit_done(G_GNUC_UNUSED void *context, bool acknowledged)
{
    node->kind->settle(node, acknowledged);
    answer();
}

static void send_udp(G_GNUC_UNUSED void *context, const uint8_t *address, const uint8_t *payload,
                     size_t length)
{
    DffAddress ip = {.length = 16};
    memcpy(ip.octets, address, ip.length);
    node->kind->send(node, &ip, (WireSpan){payload, length});
    answer();
}

int main(int argc, char **argv)
{
    g_assert_cmpint(argc, ==, 2);
    built = device_file_load(&bundled_registry, argv[1], NULL);
    g_assert_nonnull(built);
    PipeShimStack stack = {NULL, reset, set_time, receive, transmit_done, send_udp, NULL};
    return pipe_shim_serve_configured(&stack, configure);
}
