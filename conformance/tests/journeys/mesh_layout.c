#include "mesh_model.h"

#include <stdlib.h>

static DeviceStation station(WireMode mode, guint index, bool is_long)
{
    uint8_t high = (uint8_t)((index + 1) >> 8);
    uint8_t low = (uint8_t)(index + 1);
    DffAddress ip = {16, {0x20, 0x01, 0x0D, 0xB8, [14] = high, low}};
    if (mode == WIRE_ROUTE_OVER) {
        return (DeviceStation){NULL, {6, {2, 0, 0, 0, high, low}}, ip};
    }
    DffAddress mac =
        is_long ? (DffAddress){8, {2, 0, 0, 0, 0, 0, high, low}} : (DffAddress){2, {high, low}};
    return (DeviceStation){NULL, mac, wire_address_to_ipv6(&ip, &mac)};
}

void mesh_init(Mesh *mesh, WireMode mode, guint count, guint32 seed, bool has_long_addresses)
{
    *mesh = (Mesh){.mode = mode,
                   .count = count,
                   .routers = g_new0(MeshRouter, count),
                   .random = g_rand_new_with_seed(seed),
                   .sniffer_random = g_rand_new_with_seed(~seed),
                   .events = g_sequence_new(g_free)};
    for (guint i = 0; i < count; i++) {
        DeviceFile *device = mesh->routers[i].device = g_new0(DeviceFile, 1);
        device->format = (WireFormat){.mode = mode,
                                      .dispatch = DFF_DISPATCH,
                                      .pan = 0xABCD,
                                      .compression = WIRE_COMPRESSION_IPHC,
                                      .framing = mode == WIRE_MESH_UNDER ? WIRE_FRAMING_WPAN
                                                                         : WIRE_FRAMING_ETHERNET};
        device->self = station(mode, i, has_long_addresses && i % 5 == 3);
        device->routes = g_array_new(FALSE, TRUE, sizeof(DeviceRoute));
        device->unrouted = g_array_new(FALSE, TRUE, sizeof(WireRange));
    }
}

void mesh_clear(Mesh *mesh)
{
    for (guint i = 0; i < mesh->count; i++) {
        g_clear_pointer(&mesh->routers[i].current, node_transmission_free);
        node_free(mesh->routers[i].node);
        device_file_free(mesh->routers[i].device);
    }
    g_sequence_free(mesh->events);
    g_rand_free(mesh->random);
    g_rand_free(mesh->sniffer_random);
    g_free(mesh->routers);
}

static MeshLink *add_neighbor(Mesh *mesh, guint index, guint peer)
{
    MeshRouter *router = &mesh->routers[index];
    guint hop = router->device->neighbor_count++;
    router->device->neighbors[hop] = mesh->routers[peer].device->self;
    router->links[hop].peer = peer;
    return &router->links[hop];
}

static DeviceRoute *add_route(Mesh *mesh, guint index, guint destination)
{
    const DeviceFile *far = mesh->routers[destination].device;
    const DffAddress *address = device_dff_address(far, &far->self);
    GArray *routes = mesh->routers[index].device->routes;
    DeviceRoute route = {.to = {*address, *address}};
    g_array_append_val(routes, route);
    return &g_array_index(routes, DeviceRoute, routes->len - 1);
}

void mesh_lay_out_example(Mesh *mesh, int example)
{
    /* Each router's neighbours, with its Next Hop towards G first. */
    const char *neighbors[] = {"BC", "DEA", "FA", "GB", "GB", "GC", "DEF"};
    if (example == 3) {
        neighbors[0] = "CB";
    } else if (example == 4) {
        neighbors[0] = "BCD";
        neighbors[3] = "AB";
    }
    for (guint i = 0; i < mesh->count; i++) {
        for (const char *peer = neighbors[i]; *peer; peer++) {
            MeshLink *link = add_neighbor(mesh, i, (guint)(*peer - 'A'));
            link->frame_loss = example == 2 && i == 1 && *peer != 'A' ? 100 : 0;
            link->ack_loss = example == 3 && i == 0 && *peer == 'C' ? 100 : 0;
        }
        add_route(mesh, i, mesh->count - 1)->via_count = 1;
    }
}

static int grid_distance(guint a, guint b, guint width)
{
    int across = abs((int)(a % width) - (int)(b % width));
    int down = abs((int)(a / width) - (int)(b / width));
    return 2 * MAX(across, down) + MIN(across, down);
}

static void add_grid_route(Mesh *mesh, guint index, guint sink, guint width)
{
    const MeshRouter *router = &mesh->routers[index];
    guint count = router->device->neighbor_count;
    DffHop best = 0;
    for (guint hop = 1; hop < count; hop++) {
        if (grid_distance(router->links[hop].peer, sink, width) <
            grid_distance(router->links[best].peer, sink, width)) {
            best = (DffHop)hop;
        }
    }
    int luck = g_rand_int_range(mesh->random, 0, 100);
    if (luck >= 4) {
        DeviceRoute *route = add_route(mesh, index, sink);
        route->via[route->via_count++] =
            luck < 12 ? (DffHop)g_rand_int_range(mesh->random, 0, (gint32)count) : best;
    }
}

void mesh_lay_out_grid(Mesh *mesh, int loss, const guint *sinks, guint sink_count)
{
    guint width = 1;
    while (width * width < mesh->count) {
        width++;
    }
    for (guint a = 0; a < mesh->count; a++) {
        for (guint b = a + 1; b < MIN(mesh->count, a + width + 2); b++) {
            int distance = grid_distance(a, b, width);
            if (distance == 2 || (distance == 3 && g_rand_int_range(mesh->random, 0, 4) == 0)) {
                bool is_poor = loss && g_rand_int_range(mesh->random, 0, 5) == 0;
                MeshLink *ends[] = {add_neighbor(mesh, a, b), add_neighbor(mesh, b, a)};
                for (int end = 0; end < 2; end++) {
                    ends[end]->frame_loss = is_poor ? 80 : loss;
                    ends[end]->ack_loss = is_poor ? 30 : loss / 2;
                }
            }
        }
    }
    for (guint i = 0; i < mesh->count; i++) {
        for (guint sink = 0; sink < sink_count; sink++) {
            add_grid_route(mesh, i, sinks[sink], width);
        }
    }
}
