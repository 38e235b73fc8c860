/* Checks a DFF device against its file. */
#include "dff_run.h"
#include "report_print.h"
#include "roles.h"
#include "test_packet.h"
#include "vector_fit.h"
#include "wake.h"

typedef struct {
    Bench *bench;
    ProbeSheet *sheet;
} Probe;

static TestPacket *new_packet(Bench *bench, PacketTarget target, StepKind birth, DffHop from)
{
    PacketSpec spec = {.target = target, .seq = VECTOR_ANY, .like = VECTOR_ANY, .birth = birth};
    return test_packet_make(bench, &spec, &(PacketSetting){.prev = from});
}

static DffObservation *answer_to(Bench *bench, const TestPacket *packet)
{
    DffObservation *observation =
        bench_await(bench, packet, NULL, link_now(bench->rig.link) + bench->rig.device->timeout);
    if (observation) {
        bench_settle(bench, observation, true);
    }
    return observation;
}

static DffObservation *send_packet(Bench *bench, TestPacket *packet, DffHop from)
{
    bool sent = packet && bench_send(bench, packet, from, bytes_span(packet->original));
    return sent ? answer_to(bench, packet) : NULL;
}

static void check_route(Probe *probe)
{
    Bench *bench = probe->bench;
    const DeviceFile *device = bench->rig.device;
    DffHop from = roles_usual_sender(&bench->pool);
    g_autoptr(DffObservation) seen =
        send_packet(bench, new_packet(bench, TARGET_ANY, STEP_RECEIVE, from), from);
    const DeviceRoute *route = bench->pool.route;
    if (!seen || seen->kind != OBSERVED_FRAME) {
        probe_say(probe->sheet, false, "a second packet did not come out");
    } else if (seen->lacks_context) {
        probe_say(probe->sheet, false, "it uses an IPHC context; give the prefix under `contexts`");
    } else if (!seen->dff.has_header) {
        probe_say(probe->sheet, false,
                  "what it sends has no DFF header that we can read; check `mode` and `dispatch`");
    } else if (seen->to >= device->neighbor_count) {
        probe_say(probe->sheet, false, "it sent to %s, which `neighbors` does not list",
                  wire_address_text(&seen->mac.destination).text);
    } else if (route && route->via[0] != from) {
        probe_say(probe->sheet, seen->to == route->via[0],
                  "a routed packet went to %s; `routes` has %s first",
                  device->neighbors[seen->to].name, device->neighbors[route->via[0]].name);
    }
}

static void check_neighbors(Probe *probe)
{
    Bench *bench = probe->bench;
    guint heard = 0;
    for (DffHop hop = 0; hop < bench->rig.device->neighbor_count; hop++) {
        g_autoptr(DffObservation) seen =
            send_packet(bench, new_packet(bench, TARGET_ANY, STEP_RECEIVE, hop), hop);
        heard += seen != NULL;
        if (!seen) {
            probe_say(probe->sheet, false,
                      "it ignores packets from %s; check that it has that neighbour",
                      bench->rig.device->neighbors[hop].name);
        }
    }
    if (heard == bench->rig.device->neighbor_count) {
        probe_say(probe->sheet, true, "it takes packets from each of its %u neighbours", heard);
    }
}

static void check_own_packets(Probe *probe)
{
    Bench *bench = probe->bench;
    const DeviceFile *device = bench->rig.device;
    DffHop from = roles_usual_sender(&bench->pool);
    g_autoptr(DffObservation) own = NULL;
    if (link_is_virtual(bench->rig.link) || device->echo) {
        g_autoptr(DffObservation) seen =
            send_packet(bench, new_packet(bench, TARGET_DEVICE, STEP_RECEIVE, from), from);
        bool delivers = seen && seen->kind == OBSERVED_DELIVERY;
        probe_say(
            probe->sheet, delivers,
            delivers ? "it takes delivery of a packet for its own address"
                     : "a packet for its own address was not delivered; check `device` and `echo`");
        own = link_is_virtual(bench->rig.link) ? NULL : g_steal_pointer(&seen);
    }
    TestPacket *packet = link_can_originate(bench->rig.link)
                             ? new_packet(bench, TARGET_ANY, STEP_ORIGINATE, from)
                             : NULL;
    if (packet) {
        g_clear_pointer(&own, observation_free);
        link_originate(bench->rig.link, &packet->destination_ip, bytes_span(packet->payload));
        own = answer_to(bench, packet);
        link_finish_hook(bench->rig.link);
        if (!link_take_unsupported(bench->rig.link)) {
            probe_say(probe->sheet, own != NULL,
                      own ? "it sends a packet when asked to" : "it sent nothing when asked to");
        }
    }
    if (own && own->dff.has_header && device->max_hop_limit) {
        probe_say(probe->sheet, own->dff.packet.hop_limit == device->max_hop_limit,
                  "its own packets start with Hop Limit %d; `max_hop_limit` is %d",
                  own->dff.packet.hop_limit, device->max_hop_limit);
    }
}

static void check_retries(Probe *probe)
{
    Bench *bench = probe->bench;
    const DeviceLink *link = &bench->rig.device->link;
    DffHop from = roles_usual_sender(&bench->pool);
    TestPacket *packet = new_packet(bench, TARGET_ANY, STEP_RECEIVE, from);
    if (link->type != LINK_ZEP || !packet ||
        !bench_send(bench, packet, from, bytes_span(packet->original))) {
        return;
    }
    gint64 deadline = link_now(bench->rig.link) + bench->rig.device->timeout +
                      (link->retries + 1) * link->ack_wait;
    g_autoptr(DffObservation) lost = bench_await(bench, packet, NULL, deadline);
    if (!lost) {
        return;
    }
    guint first = bench->setup->events->len;
    bench->setup->background = 0; /* the retries are counted from the events, so they need room */
    bench_settle(bench, lost, false);
    g_autoptr(DffObservation) next = bench_await(bench, packet, NULL, deadline);
    guint retries = 0;
    for (guint i = first; i < bench->setup->events->len; i++) {
        retries += ((ReportEvent *)g_ptr_array_index(bench->setup->events, i))->lost;
    }
    probe_say(probe->sheet, retries == link->retries,
              "with no ACK it retried %u times; `link.retries` is %u", retries, link->retries);
    if (next) {
        bench_settle(bench, next, true);
        gint64 wait = (next->time - lost->time) / (retries + 1);
        probe_say(probe->sheet, wait <= 2 * link->ack_wait && 2 * wait >= link->ack_wait,
                  "it waits about %s ms for an ACK; `link.ack_wait` is %s ms",
                  duration_in_ms(wait < 2000 ? wait : wait / 1000 * 1000).text,
                  duration_in_ms(link->ack_wait).text);
    }
}

bool dff_probe(const DeviceFile *device, const GPtrArray *cases, ProbeSheet *sheet, GError **error)
{
    g_autoptr(Bench) bench = bench_open(device, error);
    if (!bench) {
        return false;
    }
    Probe probe = {bench, sheet};
    g_autofree char *problem = NULL;
    sheet->is_up = bench_wake(bench, &problem) == DEVICE_FORWARDS;
    probe_say(sheet, sheet->is_up, "%s",
              sheet->is_up ? "the device forwards a DFF packet" : problem);
    if (sheet->is_up) {
        check_route(&probe);
        check_neighbors(&probe);
        check_own_packets(&probe);
        check_retries(&probe);
        const char *other_profile = bench_check_profile(bench);
        if (other_profile || link_trouble(bench->rig.link)) {
            probe_say(sheet, false, "%s",
                      other_profile ? other_profile : link_trouble(bench->rig.link));
        }
    }
    for (guint i = 0; i < cases->len; i++) {
        const DffVector *vector = g_ptr_array_index(cases, i);
        bool is_unclaimed =
            vector_is_plus_plus(vector) && !device_is_held_to(device, REQ_PLUS_LAST);
        const char *reason = is_unclaimed ? PLUS_PLUS_UNCLAIMED : vector_skip_reason(vector, bench);
        if (reason) {
            g_ptr_array_add(sheet->skip_reasons, (gpointer)reason);
        }
    }
    return true;
}
