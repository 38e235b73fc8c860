/* Checks a device file against its device, before any verdict rests on the two agreeing. */
#include "commands.h"
#include "data_files.h"
#include "interrupt.h"
#include "output_file.h"
#include "report_print.h"
#include "roles.h"
#include "test_packet.h"
#include "vector_fit.h"
#include "wake.h"

typedef struct {
    Bench *bench;
    GString *out;
    guint problems;
} Probe;

G_GNUC_PRINTF(3, 4) static void say(Probe *probe, bool is_fine, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    print_plain(probe->out, is_fine ? "ok       %s\n" : "PROBLEM  %s\n", text);
    probe->problems += !is_fine;
}

static TestPacket *new_packet(Bench *bench, PacketTarget target, StepKind birth, DffHop from)
{
    PacketSpec spec = {.target = target, .seq = VECTOR_ANY, .like = VECTOR_ANY, .birth = birth};
    return test_packet_make(bench, &spec, &(PacketSetting){.prev = from});
}

static Sighting *answer_to(Bench *bench, const TestPacket *packet)
{
    Sighting *sighting =
        bench_await(bench, packet, NULL, link_now(bench->link) + bench->device->timeout);
    if (sighting) {
        bench_settle(bench, sighting, true);
    }
    return sighting;
}

static Sighting *send_packet(Bench *bench, TestPacket *packet, DffHop from)
{
    bool sent = packet && bench_send(bench, packet, from, bytes_span(packet->original));
    return sent ? answer_to(bench, packet) : NULL;
}

static void check_route(Probe *probe)
{
    Bench *bench = probe->bench;
    const DeviceFile *device = bench->device;
    DffHop from = roles_usual_sender(&bench->pool);
    g_autoptr(Sighting) seen =
        send_packet(bench, new_packet(bench, TARGET_ANY, STEP_RECEIVE, from), from);
    const DeviceRoute *route = bench->pool.route;
    if (!seen || seen->kind != SIGHTING_FRAME) {
        say(probe, false, "a second packet did not come out");
    } else if (seen->lacks_context) {
        say(probe, false, "it uses an IPHC context; give the prefix under `contexts`");
    } else if (!seen->dff.has_header) {
        say(probe, false,
            "what it sends has no DFF header that we can read; check `mode` and `dispatch`");
    } else if (seen->to >= device->neighbor_count) {
        say(probe, false, "it sent to %s, which `neighbors` does not list",
            wire_address_text(&seen->mac.destination).text);
    } else if (route && route->via[0] != from) {
        say(probe, seen->to == route->via[0], "a routed packet went to %s; `routes` has %s first",
            device->neighbors[seen->to].name, device->neighbors[route->via[0]].name);
    }
}

static void check_neighbors(Probe *probe)
{
    Bench *bench = probe->bench;
    guint heard = 0;
    for (DffHop hop = 0; hop < bench->device->neighbor_count; hop++) {
        g_autoptr(Sighting) seen =
            send_packet(bench, new_packet(bench, TARGET_ANY, STEP_RECEIVE, hop), hop);
        heard += seen != NULL;
        if (!seen) {
            say(probe, false, "it ignores packets from %s; check that it has that neighbour",
                bench->device->neighbors[hop].name);
        }
    }
    if (heard == bench->device->neighbor_count) {
        say(probe, true, "it takes packets from each of its %u neighbours", heard);
    }
}

static void check_own_packets(Probe *probe)
{
    Bench *bench = probe->bench;
    const DeviceFile *device = bench->device;
    DffHop from = roles_usual_sender(&bench->pool);
    g_autoptr(Sighting) own = NULL;
    if (link_is_virtual(bench->link) || device->echo) {
        g_autoptr(Sighting) seen =
            send_packet(bench, new_packet(bench, TARGET_DEVICE, STEP_RECEIVE, from), from);
        bool delivers = seen && seen->kind == SIGHTING_DELIVERY;
        say(probe, delivers,
            delivers ? "it takes delivery of a packet for its own address"
                     : "a packet for its own address was not delivered; check `device` and `echo`");
        own = link_is_virtual(bench->link) ? NULL : g_steal_pointer(&seen);
    }
    TestPacket *packet = link_can_originate(bench->link)
                             ? new_packet(bench, TARGET_ANY, STEP_ORIGINATE, from)
                             : NULL;
    if (packet) {
        g_clear_pointer(&own, sighting_free);
        link_originate(bench->link, &packet->destination_ip, bytes_span(packet->payload));
        own = answer_to(bench, packet);
        link_finish_hook(bench->link);
        if (!link_take_unsupported(bench->link)) {
            say(probe, own != NULL,
                own ? "it sends a packet when asked to" : "it sent nothing when asked to");
        }
    }
    if (own && own->dff.has_header && device->max_hop_limit) {
        say(probe, own->dff.packet.hop_limit == device->max_hop_limit,
            "its own packets start with Hop Limit %d; `max_hop_limit` is %d",
            own->dff.packet.hop_limit, device->max_hop_limit);
    }
}

static void check_retries(Probe *probe)
{
    Bench *bench = probe->bench;
    const DeviceLink *link = &bench->device->link;
    DffHop from = roles_usual_sender(&bench->pool);
    TestPacket *packet = new_packet(bench, TARGET_ANY, STEP_RECEIVE, from);
    if (link->type != LINK_ZEP || !packet ||
        !bench_send(bench, packet, from, bytes_span(packet->original))) {
        return;
    }
    gint64 deadline =
        link_now(bench->link) + bench->device->timeout + (link->retries + 1) * link->ack_wait;
    g_autoptr(Sighting) lost = bench_await(bench, packet, NULL, deadline);
    if (!lost) {
        return;
    }
    guint first = bench->setup->events->len;
    bench_settle(bench, lost, false);
    g_autoptr(Sighting) next = bench_await(bench, packet, NULL, deadline);
    guint retries = 0;
    for (guint i = first; i < bench->setup->events->len; i++) {
        retries += ((ReportEvent *)g_ptr_array_index(bench->setup->events, i))->lost;
    }
    say(probe, retries == link->retries, "with no ACK it retried %u times; `link.retries` is %u",
        retries, link->retries);
    if (next) {
        bench_settle(bench, next, true);
        gint64 wait = (next->time - lost->time) / (retries + 1);
        say(probe, wait <= 2 * link->ack_wait && 2 * wait >= link->ack_wait,
            "it waits about %d ms for an ACK; `link.ack_wait` is %d ms", (int)(wait / 1000),
            (int)(link->ack_wait / 1000));
    }
}

static void list_skipped(Probe *probe, const Suite *suite)
{
    g_autoptr(GPtrArray) reasons = g_ptr_array_new();
    for (guint i = 0; i < suite->selected->len; i++) {
        const char *reason = vector_misfit(g_ptr_array_index(suite->selected, i), probe->bench);
        if (reason) {
            g_ptr_array_add(reasons, (gpointer)reason);
        }
    }
    print_plain(probe->out, "\n%u of %u cases fit this device file.\n",
                suite->selected->len - reasons->len, suite->selected->len);
    while (reasons->len) {
        gpointer reason = g_ptr_array_index(reasons, 0);
        guint count = 0;
        while (g_ptr_array_remove(reasons, reason)) {
            count++;
        }
        print_plain(probe->out, "  %u skipped: %s\n", count, (const char *)reason);
    }
}

int command_probe(const DeviceChoice *choice, GError **error)
{
    g_autoptr(DeviceFile) device =
        device_file_for_run(choice->path, choice->fault, choice->variant, error);
    g_autoptr(Suite) suite = device ? suite_load(&(Selection){0}, device, error) : NULL;
    interrupt_catch();
    g_autoptr(Bench) bench = suite ? bench_open(device, error) : NULL;
    if (!bench) {
        return EXIT_BAD_INPUT;
    }
    g_autoptr(GString) out = g_string_new(NULL);
    Probe probe = {bench, out, 0};
    say(&probe, true, "%s is valid, and the %s link is open", device->path,
        device_link_names[device->link.type]);

    g_autofree char *problem = NULL;
    bool forwards = bench_wake(bench, &problem) == DEVICE_FORWARDS;
    say(&probe, forwards, "%s", forwards ? "the device forwards a DFF packet" : problem);
    if (forwards) {
        check_route(&probe);
        check_neighbors(&probe);
        check_own_packets(&probe);
        check_retries(&probe);
        const char *other_profile = bench_check_profile(bench);
        if (other_profile || link_trouble(bench->link)) {
            say(&probe, false, "%s", other_profile ? other_profile : link_trouble(bench->link));
        }
    }
    list_skipped(&probe, suite);
    if (!output_file_write("-", out, error)) {
        return EXIT_BAD_INPUT;
    }
    return !forwards || interrupt_requested() ? EXIT_INCONCLUSIVE
           : probe.problems                   ? EXIT_FAILED
                                              : EXIT_PASSED;
}
