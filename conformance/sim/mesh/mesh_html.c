#include "mesh_formats.h"
#include "relay_set.h"
#include "report_html_style.h"
#include "report_tone.h"

#define HTML_NODES 200

static const char map_style[] =
    ".map{max-width:100%;font:12px var(--mono)}.map path{stroke:var(--faint);stroke-opacity:.5}"
    ".map .broken{stroke:var(--caution);stroke-opacity:1;stroke-width:2;stroke-dasharray:5 5}"
    ".map .way{stroke:var(--link);stroke-opacity:.8;stroke-width:4}"
    ".map circle{fill:var(--panel);stroke:var(--text)}"
    ".map text{fill:var(--text);text-anchor:middle}"
    ".map .relay circle{fill:var(--text)}.map .relay text{fill:var(--page)}"
    ".map .faulty circle{fill:var(--bad);stroke:var(--bad)}.map .faulty text{fill:var(--page)}";

static void print_findings(const MeshResult *result, GString *out)
{
    if (result->findings->len + result->unmet->len) {
        g_string_append(out, "<h2>Findings</h2>\n");
    }
    for (guint i = 0; i < result->findings->len; i++) {
        const MeshFinding *finding = &g_array_index(result->findings, MeshFinding, i);
        const TopologyNode *node = &result->topology->nodes[finding->node];
        print_markup(out,
                     "<div class=\"finding %s\"><p><b>%s</b> (%s): <code>%s</code>, %u %s%s</p>"
                     "<p>Section %s: %s</p><p>First at ",
                     finding->is_violation ? "bad" : "caution", node->name, node->program->name,
                     finding->requirement, finding->count, mesh_finding_kind(finding),
                     plural(finding->count), finding->section, finding->rule);
        print_seconds(out, finding->time);
        print_markup(out, " s, near frame " U64 ": %s</p></div>\n", MAX(finding->frame, 1),
                     finding->message);
    }
    for (guint i = 0; i < result->unmet->len; i++) {
        print_markup(out, "<div class=\"finding bad\"><p><b>Not met</b>: %s</p></div>\n",
                     (char *)g_ptr_array_index(result->unmet, i));
    }
}

static void end_table(guint shown, guint all, GString *out)
{
    g_string_append(out, "</table></div>\n");
    if (shown < all) {
        print_markup(out, "<p class=\"faint\">The first %u of %u; --json lists more.</p>\n", shown,
                     all);
    }
}

static void print_packets(const MeshResult *result, GString *out)
{
    const TopologyNode *nodes = result->topology->nodes;
    guint shown = MIN(result->packets->len, HTML_PACKETS);
    print_markup(out,
                 "<h2>Packets</h2>\n<div class=\"table\"><table>\n<tr><th>Sent (s)</th>"
                 "<th>From</th><th>To</th><th>%s</th></tr>\n",
                 result->multicast.floods ? "What became of it"
                                          : "Path of the first copy to arrive");
    for (guint i = 0; i < shown; i++) {
        const MeshPacket *packet = &g_array_index(result->packets, MeshPacket, i);
        const TopologyStream *stream = mesh_result_stream(result, packet);
        g_autofree char *fate = mesh_packet_fate(result, packet);
        g_string_append(out, "<tr><td>");
        print_seconds(out, packet->sent);
        print_markup(out, "</td><td>%s</td><td>%s</td><td>%s</td></tr>\n", nodes[stream->from].name,
                     topology_destination_name(result->topology, stream->to), fate);
    }
    end_table(shown, result->packets->len, out);
}

static void print_relay_headings(const Topology *topology, GString *out)
{
    if (topology->smf.relays) {
        g_string_append(out, "<th>Relay</th><th>Floods received</th><th>Floods relayed</th>");
    }
    if (topology->rreq_relays) {
        g_string_append(out, "<th>RREQ relay</th>");
    }
}

static void print_relay_cells(const MeshResult *result, NodeId id, GString *out)
{
    const Topology *topology = result->topology;
    if (topology->smf.relays) {
        print_markup(out, "<td>%s</td><td>%u</td><td>" U64 "</td>",
                     relay_set_has(topology->smf.relays, id) ? "yes" : "no",
                     result->nodes[id].floods_received, result->nodes[id].floods_relayed);
    }
    if (topology->rreq_relays) {
        print_markup(out, "<td>%s</td>", relay_set_has(topology->rreq_relays, id) ? "yes" : "no");
    }
}

static void print_nodes(const MeshResult *result, GString *out)
{
    const Topology *topology = result->topology;
    guint shown = MIN(topology->node_count, HTML_NODES);
    g_string_append(out, "<h2>Nodes</h2>\n<div class=\"table\"><table>\n<tr><th>Node</th>"
                         "<th>Program</th><th>Address</th><th>Sent</th><th>Failed</th>");
    print_relay_headings(topology, out);
    g_string_append(out, "</tr>\n");
    for (NodeId id = 0; id < shown; id++) {
        DeviceStation station = topology_station(topology, id);
        print_markup(out,
                     "<tr><td>%s</td><td>%s</td><td><code>%s</code></td><td>" U64 "</td><td>" U64
                     "</td>",
                     topology->nodes[id].name, topology->nodes[id].program->name,
                     wire_address_text(&station.mac).text, result->nodes[id].transmissions,
                     result->nodes[id].failures);
        print_relay_cells(result, id, out);
        g_string_append(out, "</tr>\n");
    }
    end_table(shown, topology->node_count, out);
}

void mesh_html(const MeshResult *result, GString *out)
{
    int code = mesh_result_exit_code(result);
    g_autofree char *reason = mesh_reason(result);
    report_html_begin_page(out, result->topology->name, map_style);
    print_markup(out, "<div class=\"result %s\"><strong>%s</strong>%s</div>\n<dl>\n",
                 tone_class(tone_of_exit_code(code)), exit_code_word(code), reason);
    mesh_summary(result, print_summary_markup, out);
    g_string_append(out, "</dl>\n");
    print_findings(result, out);
    mesh_map(result, out);
    print_packets(result, out);
    print_nodes(result, out);
    g_string_append(out, "</body>\n</html>\n");
}
