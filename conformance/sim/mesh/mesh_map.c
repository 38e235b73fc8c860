/*
 * Draws a mesh: its links as they start, its relays and faulty nodes, and its first packet's way.
 */
#include "graph_layout.h"
#include "mesh_formats.h"
#include "relay_set.h"

#include <math.h>

enum {
    MOST_DRAWN = 1000,
    MOST_NAMED = 100,
    MARGIN = 30,
};

static Point *lay_out_by_links(const Topology *topology, Point size)
{
    g_autoptr(GArray) edges = g_array_new(FALSE, FALSE, sizeof(Edge));
    for (NodeId id = 0; id < topology->node_count; id++) {
        for (guint hop = 0; hop < topology->nodes[id].link_count; hop++) {
            Edge edge = {id, topology->nodes[id].links[hop].peer};
            if (edge.one < edge.other) {
                g_array_append_val(edges, edge);
            }
        }
    }
    return layout_graph(topology->node_count, edges, size);
}

/* May make `size` smaller. */
static Point *place_nodes(const Topology *topology, Point *size)
{
    if (!topology->has_positions) {
        return lay_out_by_links(topology, *size);
    }
    Point *points = g_new0(Point, topology->node_count);
    Point extent = {1, 1};
    for (NodeId id = 0; id < topology->node_count; id++) {
        extent =
            (Point){MAX(extent.x, topology->nodes[id].x), MAX(extent.y, topology->nodes[id].y)};
    }
    double scale = MIN(size->x / extent.x, size->y / extent.y);
    for (NodeId id = 0; id < topology->node_count; id++) {
        points[id] = (Point){topology->nodes[id].x * scale, topology->nodes[id].y * scale};
    }
    *size = (Point){extent.x * scale, extent.y * scale};
    return points;
}

static void draw_line(Point from, Point to, const char *kind, GString *out)
{
    g_string_append_printf(out, "<path class=\"%s\" d=\"M%.0f %.0fL%.0f %.0f\"/>\n", kind, from.x,
                           from.y, to.x, to.y);
}

static bool is_useless(const LinkQuality *quality)
{
    return quality->is_down || quality->loss == 1 || quality->ack_loss == 1;
}

static void draw_links(const Topology *topology, const Point *points, GString *out)
{
    for (NodeId id = 0; id < topology->node_count; id++) {
        for (guint hop = 0; hop < topology->nodes[id].link_count; hop++) {
            const TopologyLink *link = &topology->nodes[id].links[hop];
            bool is_broken = is_useless(&link->quality) ||
                             is_useless(&topology->nodes[link->peer].links[link->back].quality);
            if (id < link->peer) {
                draw_line(points[id], points[link->peer], is_broken ? "broken" : "link", out);
            }
        }
    }
}

static void draw_first_path(const MeshResult *result, const Point *points, GString *out)
{
    if (result->packets->len == 0) {
        return;
    }
    g_autoptr(GArray) path =
        mesh_result_path(result, &g_array_index(result->packets, MeshPacket, 0));
    for (guint i = 1; i < path->len; i++) {
        draw_line(points[g_array_index(path, NodeId, i - 1)],
                  points[g_array_index(path, NodeId, i)], "way", out);
    }
}

static void draw_first_flood(const MeshResult *result, const Point *points, GString *out)
{
    for (NodeId id = 0; id < result->topology->node_count; id++) {
        if (result->nodes[id].first_heard_from != NO_NODE) {
            draw_line(points[result->nodes[id].first_heard_from], points[id], "way", out);
        }
    }
}

/* Those of multicast, or else those of RREQs. NULL where there is no choice of relays to show. */
static const RelaySet *drawn_relays(const Topology *topology)
{
    const RelaySet *relays = topology->smf.relays;
    return relays && relay_set_algorithm(relays) != SMF_CF ? relays : topology->rreq_relays;
}

static void print_legend(const MeshResult *result, GString *out)
{
    const RelaySet *relays = drawn_relays(result->topology);
    bool is_flood = result->packets->len &&
                    mesh_result_is_flood(result, &g_array_index(result->packets, MeshPacket, 0));
    g_string_append(out, "<p class=\"faint\">");
    g_string_append(out, is_flood ? "The thick lines show how the first packet reached each node. "
                                  : "The thick line is the first packet's path. ");
    if (relays) {
        print_markup(out, "A filled node relays %s. ",
                     relays == result->topology->smf.relays ? "multicast" : "RREQs");
    }
    g_string_append(out, "A dashed link is broken, at least one way, when the run begins. A red "
                         "node broke a rule or ended the run.</p>\n");
}

static void draw_nodes(const MeshResult *result, const Point *points, GString *out)
{
    const Topology *topology = result->topology;
    g_autofree bool *is_faulty = g_new0(bool, topology->node_count);
    for (guint i = 0; i < result->findings->len; i++) {
        const MeshFinding *finding = &g_array_index(result->findings, MeshFinding, i);
        is_faulty[finding->node] |= finding->is_violation;
    }
    const RelaySet *relays = drawn_relays(topology);
    bool has_names = topology->node_count <= MOST_NAMED;
    for (NodeId id = 0; id < topology->node_count; id++) {
        const TopologyNode *node = &topology->nodes[id];
        const char *sound = relays && relay_set_has(relays, id) ? " class=\"relay\"" : "";
        g_string_append_printf(out, "<g%s transform=\"translate(%.0f %.0f)\"><circle r=\"%d\"/>",
                               is_faulty[id] || id == result->troubled ? " class=\"faulty\""
                                                                       : sound,
                               points[id].x, points[id].y, has_names ? 16 : 4);
        print_markup(out, "<title>%s: %s</title><text y=\"4\">%s</text></g>\n", node->name,
                     node->program->name, has_names ? node->name : NULL);
    }
}

void mesh_map(const MeshResult *result, GString *out)
{
    const Topology *topology = result->topology;
    if (topology->node_count > MOST_DRAWN) {
        return;
    }
    double side = CLAMP(90 * sqrt(topology->node_count), 200, 760);
    Point size = {1.4 * side, side};
    g_autofree Point *points = place_nodes(topology, &size);
    g_string_append_printf(out,
                           "<h2>Network</h2>\n<svg class=\"map\" role=\"img\" aria-label=\"The "
                           "network\" width=\"%.0f\" viewBox=\"%d %d %.0f %.0f\">\n",
                           size.x + 2 * MARGIN, -MARGIN, -MARGIN, size.x + 2 * MARGIN,
                           size.y + 2 * MARGIN);
    draw_links(topology, points, out);
    draw_first_path(result, points, out);
    draw_first_flood(result, points, out);
    draw_nodes(result, points, out);
    g_string_append(out, "</svg>\n");
    print_legend(result, out);
}
