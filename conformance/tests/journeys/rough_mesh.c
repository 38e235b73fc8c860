#include "rough_mesh.h"

#include "dff_quirks.h"
#include "mesh_capture.h"
#include "mesh_routes.h"

#include <math.h>

enum {
    SINKS = 3,
    ENDLESS_STREAMS = 1000,
};

typedef struct {
    gboolean route_over;
    int routers;
    int packets;
    gint64 frames;
    int interval;
    int seed;
    int loss;
    int missed;
    int twice;
    int hold_time;
    int payload;
    gboolean other_version;
    gboolean mixed;
    char *fault;
    int faulty;
} Options;

typedef struct {
    const Options *options;
    MeshCapture *capture;
    GRand *random; /* its own, so that what is missed does not change what happens */
    gint64 frames;
} Sniffer;

static bool happens(GRand *random, int percent)
{
    return g_rand_int_range(random, 0, 100) < percent;
}

static guint pick(GRand *random, guint count)
{
    return (guint)g_rand_int_range(random, 0, (gint32)count);
}

static bool sniff(gint64 time, WireSpan frame, gpointer context)
{
    Sniffer *sniffer = context;
    const Options *options = sniffer->options;
    int copies = happens(sniffer->random, options->missed)
                     ? 0
                     : 1 + happens(sniffer->random, options->twice);
    bool is_written = true;
    for (; copies > 0; copies--, sniffer->frames++) {
        is_written = mesh_capture_write(time, frame, sniffer->capture);
    }
    return is_written && (!options->frames || sniffer->frames < options->frames);
}

static void roughen_links(Topology *topology, guint width, int loss, GRand *random)
{
    LinkQuality usual = {(float)loss / 100, (float)loss / 200, false};
    for (NodeId id = 0; id < topology->node_count; id++) {
        TopologyNode *node = &topology->nodes[id];
        for (int side = -1; side <= 1 && id + width < topology->node_count; side += 2) {
            if ((guint)((int)(id % width) + side) < width && happens(random, 25)) {
                topology_join(topology, id, (NodeId)((int)(id + width) + side), usual);
            }
        }
        for (TopologyLink *link = node->links; link < node->links + node->link_count; link++) {
            if (link->peer > id) {
                link->quality =
                    loss && happens(random, 20) ? (LinkQuality){.8F, .3F, false} : usual;
                topology->nodes[link->peer].links[link->back].quality = link->quality;
            }
        }
    }
}

/* The stale routes, less one in 25. */
static void thin_out_routes(Topology *topology, const NodeId *sinks, GRand *random)
{
    MeshRoutes *routes = mesh_routes_new(topology);
    for (NodeId id = 0; id < topology->node_count; id++) {
        GArray *given = topology->nodes[id].routes =
            g_array_new(FALSE, TRUE, sizeof(TopologyRoute));
        for (int sink = 0; sink < SINKS; sink++) {
            DeviceRoute found;
            if (mesh_routes_find(routes, id, sinks[sink], &found) && !happens(random, 4)) {
                TopologyRoute route = {sinks[sink], 1, {found.via[0]}};
                g_array_append_val(given, route);
            }
        }
    }
    mesh_routes_free(routes);
    topology->route_source = ROUTES_GIVEN;
}

JOB_HOOK(originates_version_1)
{
    job->action.packet.header.version |= job->kind == DFF_EVENT_ORIGINATED;
}

static void choose_routers(Topology *topology, const Options *options, GRand *random)
{
    static const uint8_t hop_limits[] = {3, 6, 16, 64, 64, 255};
    static const DffQuirk successor = {.after = originates_version_1};
    g_autoptr(GPtrArray) variants = reference_quirks(&dff_reference_node, false);
    for (NodeId id = 0; id < topology->node_count; id++) {
        TopologyNode *node = &topology->nodes[id];
        MeshProgram *program = mesh_program_load(NULL, "dff", NULL, NULL);
        g_ptr_array_add(topology->programs, program);
        node->program = program;
        if (options->mixed) {
            /* A set so small that this traffic fills it would rightly be blamed for forgetting. */
            const DffQuirk *variant = variants->pdata[pick(random, variants->len)];
            program->quirk = g_str_equal(variant->label.name, "sixteen-tuples") ? NULL : variant;
            node->passes_retries_up = happens(random, 25);
            node->max_hop_limit = hop_limits[pick(random, G_N_ELEMENTS(hop_limits))];
            node->has_long_address = id % 5 == 3;
        }
        program->quirk = options->other_version && id == 0 ? &successor : program->quirk;
        if (options->fault && id + 1 == (guint)options->faulty) {
            program->quirk = (const DffQuirk *)reference_find_quirk(&dff_reference_node, NULL,
                                                                    options->fault, true, NULL);
        }
    }
}

static void plan_traffic(Topology *topology, const Options *options, const NodeId *sinks,
                         GRand *random)
{
    guint streams = options->frames ? ENDLESS_STREAMS : (guint)options->packets;
    for (g_array_set_size(topology->streams, 0); topology->streams->len < streams;) {
        TopologyStream stream = {
            .from = pick(random, topology->node_count),
            .start = (gint64)topology->streams->len * options->interval,
            .every = (gint64)streams * options->interval,
            .count = (guint)(options->frames / streams) + 1, /* a packet makes a frame at least */
        };
        stream.to = sinks[pick(random, SINKS)];
        if (stream.from != stream.to) {
            g_array_append_val(topology->streams, stream);
        }
    }
    topology->payload_size = (guint)options->payload;
}

static Topology *make_topology(const Options *options, GError **error)
{
    guint width = (guint)ceil(sqrt(options->routers));
    g_autofree char *text = g_strdup_printf(
        "{seed: %d, mode: %s, compression: iphc, grid: {width: %u, height: %u}, attempt_time: 2ms,"
        " jitter: 6ms, routes: stale, hold_time: %dms, traffic: {from: n1, to: n2}}",
        options->seed, device_mode_names[options->route_over], width,
        ((guint)options->routers + width - 1) / width, options->hold_time);
    Topology *topology = topology_parse(text, "the options", NULL, error);
    if (topology) {
        g_autoptr(GRand) random = g_rand_new_with_seed((guint32)options->seed);
        const NodeId sinks[SINKS] = {0, topology->node_count - 1, (NodeId)options->faulty - 1};
        roughen_links(topology, width, options->loss, random);
        thin_out_routes(topology, sinks, random);
        choose_routers(topology, options, random);
        plan_traffic(topology, options, sinks, random);
    }
    return topology;
}

static int write_capture(const Options *options, const char *path, GString *said)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GRand) random = g_rand_new_with_seed(~(guint32)options->seed);
    g_autoptr(Topology) topology = make_topology(options, &error);
    g_autoptr(MeshCapture) capture =
        topology ? mesh_capture_open(path, topology->format.framing, &error) : NULL;
    Sniffer sniffer = {options, capture, random, 0};
    MeshSettings settings = {.queues_output = true, .sniff = sniff, .context = &sniffer};
    g_autoptr(MeshResult) result = capture ? mesh_run(topology, &settings, &error) : NULL;
    if (!result || !mesh_capture_finish(capture, &error)) {
        g_string_printf(said, "%s\n", error ? error->message : "");
        return 2;
    }
    DeviceStation faulty = topology_station(topology, (NodeId)options->faulty - 1);
    g_string_printf(said, "frames %" G_GINT64_FORMAT " packets %u faulty %s\n", sniffer.frames,
                    result->packets->len,
                    options->fault ? wire_address_text(&faulty.mac).text : "none");
    return 0;
}

#define NUMBER(name, field, help)                                                                  \
    {                                                                                              \
        name, 0, 0, G_OPTION_ARG_INT, &options.field, help, "N"                                    \
    }

int rough_mesh_capture(int argc, char **argv, GString *said)
{
    Options options = {
        .routers = 25, .packets = 200, .interval = 20000, .seed = 1, .loss = 10, .hold_time = 5000};
    const GOptionEntry entries[] = {
        {"route-over", 0, 0, G_OPTION_ARG_NONE, &options.route_over,
         "On Ethernet, not mesh-under on 802.15.4", NULL},
        NUMBER("routers", routers, "In the grid, at least (default: 25)"),
        NUMBER("packets", packets, "To send (default: 200)"),
        {"frames", 0, 0, G_OPTION_ARG_INT64, &options.frames,
         "Send until the capture has about so many", "N"},
        NUMBER("interval", interval, "Microseconds between packets (default: 20000)"),
        NUMBER("seed", seed, "Of everything random (default: 1)"),
        NUMBER("loss", loss,
               "Percent lost on a good link (default: 10; 0 makes all links perfect)"),
        NUMBER("missed", missed, "Percent of frames that the sniffer misses"),
        NUMBER("twice", twice, "Percent that it records twice"),
        NUMBER("hold-time", hold_time, "In milliseconds (default: 5000)"),
        NUMBER("payload", payload, "The least octets in a packet"),
        {"other-version", 0, 0, G_OPTION_ARG_NONE, &options.other_version,
         "The first router originates packets with VER=1", NULL},
        {"mixed", 0, 0, G_OPTION_ARG_NONE, &options.mixed,
         "Legal variants, Hop Limits and address lengths at random", NULL},
        {"fault", 0, 0, G_OPTION_ARG_STRING, &options.fault, "One of `dffdrill node --list`",
         "NAME"},
        NUMBER("faulty", faulty, "The router that has it, from 1 (default: the middle one)"),
        {0},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("FILE.pcap|-");
    g_option_context_add_main_entries(context, entries, NULL);
    bool is_valid = g_option_context_parse(context, &argc, &argv, NULL) && argc == 2;
    options.faulty = options.faulty ? options.faulty : options.routers / 2 + 1;
    is_valid = is_valid && options.routers >= 4 && options.routers <= TOPOLOGY_MAX_NODES &&
               options.faulty > 0 && options.faulty <= options.routers && options.interval > 0 &&
               (!options.fault || (const DffQuirk *)reference_find_quirk(
                                      &dff_reference_node, NULL, options.fault, true, NULL));
    if (!is_valid) {
        g_string_assign(said, "bad arguments; see make_capture --help\n");
    }
    int status = is_valid ? write_capture(&options, argv[1], said) : 2;
    g_free(options.fault);
    return status;
}
