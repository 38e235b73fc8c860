/* Writes the capture of a simulated mesh, for tests, benchmarks and pcaps/. */
#include "mesh_model.h"
#include "quirks.h"

#include <stdio.h>

/* Longer than any search, and short enough to end a faulty router's endless one. */
#define SETTLING_TIME (5 * (gint64)G_USEC_PER_SEC)

typedef struct {
    gboolean route_over;
    int example;
    int routers;
    int packets;
    gint64 frames;
    int interval;
    int seed;
    int loss;
    int missed;
    int twice;
    int hold_time;
    int faulty_hold_time;
    int payload;
    gboolean other_version;
    gboolean mixed;
    char *fault;
    int faulty;
} Options;

static const Quirk *find_fault(const char *name)
{
    g_autoptr(GPtrArray) faults = quirks_list(true);
    for (guint i = 0; name && i < faults->len; i++) {
        if (g_str_equal(((const Quirk *)faults->pdata[i])->name, name)) {
            return faults->pdata[i];
        }
    }
    return NULL;
}

JOB_HOOK(originates_version_1)
{
    job->action.packet.header.version |= job->kind == DFF_EVENT_ORIGINATED;
}

static void start_routers(Mesh *mesh, const Options *options)
{
    static const uint8_t hop_limits[] = {3, 6, 16, 64, 64, 255};
    static const Quirk successor = {.after = originates_version_1};
    g_autoptr(GPtrArray) variants = quirks_list(false);
    for (guint i = 0; i < mesh->count; i++) {
        MeshRouter *router = &mesh->routers[i];
        const Quirk *quirk = NULL;
        router->device->hold_time = options->hold_time * G_TIME_SPAN_MILLISECOND;
        if (options->mixed) {
            /* A set so small that this traffic fills it would rightly be blamed for forgetting. */
            quirk = variants->pdata[g_rand_int_range(mesh->random, 0, (gint32)variants->len)];
            quirk = g_str_equal(quirk->name, "sixteen-tuples") ? NULL : quirk;
            router->passes_retries_up = g_rand_int_range(mesh->random, 0, 4) == 0;
            router->device->max_hop_limit =
                hop_limits[g_rand_int_range(mesh->random, 0, G_N_ELEMENTS(hop_limits))];
        }
        bool is_faulty = options->fault && i + 1 == (guint)options->faulty;
        if (is_faulty && options->faulty_hold_time) {
            router->device->hold_time = options->faulty_hold_time * G_TIME_SPAN_MILLISECOND;
        }
        quirk = options->other_version && i == 0 ? &successor : quirk;
        router->node = node_new(router->device, is_faulty ? find_fault(options->fault) : quirk);
    }
}

static guint64 play_grid(Mesh *mesh, const Options *options)
{
    const guint sinks[] = {0, mesh->count - 1, (guint)options->faulty - 1};
    mesh_lay_out_grid(mesh, options->loss, sinks, G_N_ELEMENTS(sinks));
    start_routers(mesh, options);
    mesh->jitters = true;
    guint64 sent = 0;
    while (options->frames ? mesh->frames < (guint64)options->frames
                           : sent < (guint64)options->packets) {
        guint from = (guint)g_rand_int_range(mesh->random, 0, (gint32)mesh->count);
        guint to = sinks[g_rand_int_range(mesh->random, 0, G_N_ELEMENTS(sinks))];
        if (from != to) {
            mesh_send(mesh, from, to, (guint32)++sent);
        }
        mesh_run(mesh, mesh->now + options->interval);
    }
    return sent;
}

static int write_capture(const Options *options, const char *path)
{
    pcap_t *link =
        pcap_open_dead(options->route_over ? DLT_EN10MB : DLT_IEEE802_15_4_NOFCS, WIRE_BUFFER_SIZE);
    pcap_dumper_t *sniffer = pcap_dump_open(link, path);
    if (!sniffer) {
        fprintf(stderr, "%s\n", pcap_geterr(link));
        pcap_close(link);
        return 2;
    }
    Mesh mesh;
    mesh_init(&mesh, options->route_over ? WIRE_ROUTE_OVER : WIRE_MESH_UNDER,
              options->example ? 7 : (guint)options->routers, (guint32)options->seed,
              options->mixed);
    mesh.sniffer = sniffer;
    mesh.missed = options->missed;
    mesh.twice = options->twice;
    mesh.payload = options->payload;
    guint64 sent = 1;
    if (options->example) {
        mesh_lay_out_example(&mesh, options->example);
        start_routers(&mesh, options);
        mesh_send(&mesh, 0, mesh.count - 1, 4711);
    } else {
        sent = play_grid(&mesh, options);
    }
    mesh_run(&mesh, mesh.now + SETTLING_TIME);
    fprintf(stderr,
            "frames %" G_GUINT64_FORMAT " packets %" G_GUINT64_FORMAT
            " deliveries %" G_GUINT64_FORMAT " faulty %s\n",
            mesh.frames, sent, mesh.deliveries,
            options->fault
                ? wire_address_text(&mesh.routers[options->faulty - 1].device->self.mac).text
                : "none");
    mesh_clear(&mesh);
    pcap_dump_close(sniffer);
    pcap_close(link);
    return 0;
}

#define NUMBER(name, field, help)                                                                  \
    {                                                                                              \
        name, 0, 0, G_OPTION_ARG_INT, &options.field, help, "N"                                    \
    }

int main(int argc, char **argv)
{
    Options options = {
        .routers = 25, .packets = 200, .interval = 20000, .seed = 1, .loss = 10, .hold_time = 5000};
    const GOptionEntry entries[] = {
        {"route-over", 0, 0, G_OPTION_ARG_NONE, &options.route_over,
         "On Ethernet, not mesh-under on 802.15.4", NULL},
        NUMBER("example", example, "RFC 6971 Appendix A.N, not a grid"),
        NUMBER("routers", routers, "In the grid (default: 25)"),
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
        NUMBER("faulty-hold-time", faulty_hold_time, "The faulty router's, if that differs"),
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
    options.routers = options.example ? 7 : options.routers;
    options.faulty = options.faulty ? options.faulty : options.routers / 2 + 1;
    is_valid = is_valid && options.example >= 0 && options.example <= 4 && options.routers >= 4 &&
               options.routers < 0x7FFF && options.faulty > 0 &&
               options.faulty <= options.routers && options.interval > 0 &&
               (!options.fault || find_fault(options.fault));
    if (!is_valid) {
        fputs("bad arguments; see make_capture --help\n", stderr);
    }
    int status = is_valid ? write_capture(&options, argv[1]) : 2;
    g_free(options.fault);
    return status;
}
