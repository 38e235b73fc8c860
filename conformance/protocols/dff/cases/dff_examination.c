/* Checks a DFF device against its file. */
#include "roles.h"
#include "test_packet.h"

static TestPacket *new_packet(DffRun *run, PacketTarget target, StepKind birth, DffHop from)
{
    PacketSpec spec = {.target = target, .seq = VECTOR_ANY, .like = VECTOR_ANY, .birth = birth};
    return test_packet_make(run, &spec, &(PacketSetting){.prev = from});
}

static DffObservation *answer_to(DffRun *run, const TestPacket *packet)
{
    DffObservation *observation =
        dff_await(run, packet, harness_now(&run->head) + run->head.device->timeout);
    if (observation) {
        harness_settle(&run->head, &observation->head, true);
    }
    return observation;
}

static DffObservation *send_packet(DffRun *run, TestPacket *packet, DffHop from)
{
    bool sent = packet && dff_send(run, packet, from, bytes_span(packet->original));
    return sent ? answer_to(run, packet) : NULL;
}

static void check_route(DffRun *run, Examination *examination)
{
    const DeviceFile *device = run->head.device;
    DffHop from = roles_usual_sender(&run->pool);
    g_autoptr(DffObservation) seen =
        send_packet(run, new_packet(run, TARGET_ANY, STEP_RECEIVE, from), from);
    const DeviceRoute *route = run->pool.route;
    if (!seen || seen->kind != OBSERVED_FRAME) {
        examination_say(examination, false, "a second packet did not come out");
    } else if (seen->lacks_context) {
        examination_say(examination, false,
                        "it uses an IPHC context; give the prefix under `contexts`");
    } else if (!seen->dff.has_header) {
        examination_say(
            examination, false,
            "what it sends has no DFF header that we can read; check `mode` and `dispatch`");
    } else if (seen->to >= device->neighbor_count) {
        examination_say(examination, false, "it sent to %s, which `neighbors` does not list",
                        wire_address_text(&seen->mac.destination).text);
    } else if (route && route->via[0] != from) {
        examination_say(examination, seen->to == route->via[0],
                        "a routed packet went to %s; `routes` has %s first",
                        device->neighbors[seen->to].name, device->neighbors[route->via[0]].name);
    }
}

static void check_own_packets(DffRun *run, Examination *examination)
{
    const DeviceFile *device = run->head.device;
    DffHop from = roles_usual_sender(&run->pool);
    g_autoptr(DffObservation) own = NULL;
    if (link_shows_deliveries(run->head.link) || dff_settings(device)->echo) {
        g_autoptr(DffObservation) seen =
            send_packet(run, new_packet(run, TARGET_DEVICE, STEP_RECEIVE, from), from);
        bool delivers = seen && seen->kind == OBSERVED_DELIVERY;
        examination_say(
            examination, delivers,
            delivers ? "it takes delivery of a packet for its own address"
                     : "a packet for its own address was not delivered; check `device` and `echo`");
        own = link_shows_deliveries(run->head.link) ? NULL : g_steal_pointer(&seen);
    }
    TestPacket *packet = link_can_originate(run->head.link)
                             ? new_packet(run, TARGET_ANY, STEP_ORIGINATE, from)
                             : NULL;
    if (packet) {
        g_clear_pointer(&own, dff_observation_free);
        link_originate(run->head.link, &packet->destination_ip, bytes_span(packet->payload));
        own = answer_to(run, packet);
        link_finish_hook(run->head.link);
        if (!link_take_unsupported(run->head.link)) {
            examination_say(examination, own != NULL,
                            own ? "it sends a packet when asked to"
                                : "it sent nothing when asked to");
        }
    }
    if (own && own->dff.has_header && dff_settings(device)->max_hop_limit) {
        examination_say(examination,
                        own->dff.packet.hop_limit == dff_settings(device)->max_hop_limit,
                        "its own packets start with Hop Limit %d; `max_hop_limit` is %d",
                        own->dff.packet.hop_limit, dff_settings(device)->max_hop_limit);
    }
}

void dff_examine(Harness *harness, Examination *examination)
{
    check_route((DffRun *)harness, examination);
    check_own_packets((DffRun *)harness, examination);
}

/*
 * A header whose first octet is zero reads the same way in both formats. Sent twice it makes a
 * loop, and the two formats set RET in different bits of that octet.
 */
const char *dff_check_profile(Harness *harness)
{
    DffRun *run = (DffRun *)harness;
    const DeviceFile *device = harness->device;
    DffHop from = roles_usual_sender(&run->pool);
    PacketSpec spec = {.seq = address_pool_sequence(&run->pool) & 0xFF, .like = VECTOR_ANY};
    TestPacket *packet = device->format.mode == WIRE_MESH_UNDER
                             ? test_packet_make(run, &spec, &(PacketSetting){.prev = from})
                             : NULL;
    g_autoptr(DffObservation) forwarded = send_packet(run, packet, from);
    g_autoptr(DffObservation) returned = forwarded ? send_packet(run, packet, from) : NULL;
    DffHeader answer = returned ? returned->dff.packet.header : (DffHeader){0};
    harness_listen(harness, 0, NULL);
    if (device->format.profile == DFF_PROFILE_RFC6971 && answer.version == 1 && !answer.ret) {
        return "the device sets RET where draft-03 has it, so it seems to speak that draft and not "
               "RFC 6971; test it with `profile: draft-03` in the device file";
    }
    if (device->format.profile == DFF_PROFILE_DRAFT03 && answer.seq >> 8 == 0x10 && !answer.ret) {
        return "the device sets RET where RFC 6971 has it, so it seems to speak the RFC and not "
               "draft-03; test it with `profile: rfc6971` in the device file";
    }
    return NULL;
}
