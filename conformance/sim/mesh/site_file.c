/* Writes the device file for a command's place in a topology. */
#include "site.h"

/* Up to this size a file has a route to every node. */
#define SMALL_MESH 256

bool site_file_covers(NodeSite site, NodeId destination)
{
    const Topology *topology = site.topology;
    return topology->node_count <= SMALL_MESH || topology->nodes[destination].has_traffic;
}

/* In YAML's double quotes, which can hold any text. */
static void append_quoted(GString *out, const char *text)
{
    g_string_append_c(out, '"');
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        gunichar letter = g_utf8_get_char(at);
        if (letter < ' ' || letter > '~' || letter == '"' || letter == '\\') {
            g_string_append_printf(out, "\\U%08X", letter);
        } else {
            g_string_append_c(out, (char)letter);
        }
    }
    g_string_append_c(out, '"');
}

static void append_command(GString *out, const DeviceFile *model, const char *path)
{
    g_string_append(out, "command: [");
    for (GStrv word = model->command; *word; word++) {
        const char *name = device_own_name_in(model, *word);
        g_autofree char *replaced =
            name ? g_strdup_printf("%.*s%s", (int)(name - *word), *word, path) : NULL;
        g_autofree char *text = g_utf8_make_valid(name ? replaced : *word, -1);
        append_quoted(out, text);
        g_string_append(out, word[1] ? ", " : "]\n");
    }
}

static void append_station(GString *out, const Topology *topology, NodeId node)
{
    DeviceStation station = topology_station(topology, node);
    g_string_append_printf(out, "{mac: \"%s\", ip: \"%s\"}\n", wire_address_text(&station.mac).text,
                           wire_address_text(&station.ip).text);
}

static void append_routes(GString *out, NodeSite site)
{
    const Topology *topology = site.topology;
    bool is_mesh_under = topology->format.mode == WIRE_MESH_UNDER;
    guint count = 0;
    g_string_append(out, "routes:");
    for (NodeId to = 0; to < topology->node_count; to++) {
        DeviceRoute route;
        if (!site_file_covers(site, to) || !mesh_routes_find(site.routes, site.node, to, &route)) {
            continue;
        }
        DeviceStation far = topology_station(topology, to);
        g_string_append_printf(out, "\n  - {to: \"%s\", via: [",
                               wire_address_text(is_mesh_under ? &far.mac : &far.ip).text);
        for (guint i = 0; i < route.via_count; i++) {
            g_string_append_printf(out, "%sn%u", i ? ", " : "",
                                   topology->nodes[site.node].links[route.via[i]].peer + 1);
        }
        g_string_append(out, "]}");
        count++;
    }
    g_string_append_printf(out, "%s\nunrouted: \"%s\"\n", count ? "" : " []",
                           is_mesh_under ? "0x7000-0x7fff" : "2001:db8:7::/64");
}

char *site_file_text(NodeSite site, const char *path)
{
    const Topology *topology = site.topology;
    const WireFormat *format = &topology->format;
    const TopologyNode *node = &topology->nodes[site.node];
    const DeviceFile *model = node->program->device;
    g_autoptr(GString) out = g_string_new("name: ");
    append_quoted(out, node->name);
    g_string_append_printf(out, "\nmode: %s\nprofile: %s\nlink:\n  type: pipe\n  framing: %s\n",
                           device_mode_names[format->mode], device_profile_names[format->profile],
                           device_framing_names[format->framing]);
    if (model->link.batch > 1) {
        g_string_append_printf(out, "  batch: %u\n", model->link.batch);
    }
    append_command(out, model, path);
    g_string_append_printf(
        out, "dispatch: 0x%02x\npan: 0x%04x\ncompression: %s\ndevice: ", format->dispatch,
        format->pan, device_compression_names[format->compression]);
    append_station(out, topology, site.node);
    g_string_append(out, "neighbors:\n");
    for (guint hop = 0; hop < node->link_count; hop++) {
        g_string_append_printf(out, "  n%u: ", node->links[hop].peer + 1);
        append_station(out, topology, node->links[hop].peer);
    }
    append_routes(out, site);
    g_string_append_printf(out, "hold_time: %ums\nmax_hop_limit: %u\nnext_hop_policy: %s\n",
                           (guint)(node->hold_time / 1000), node->max_hop_limit,
                           dff_policy_names[dff_settings(model)->policy]);
    g_string_append_printf(out, "timeout: %sms\nstartup_timeout: %sms\n",
                           duration_in_ms(model->timeout).text,
                           duration_in_ms(model->startup_timeout).text);
    return g_string_free(g_steal_pointer(&out), FALSE);
}
