#include "wake.h"

#include "interrupt.h"
#include "roles.h"
#include "test_packet.h"

#define FIRST_INTERVAL (10 * G_TIME_SPAN_MILLISECOND)
#define LAST_INTERVAL (250 * G_TIME_SPAN_MILLISECOND)

const TestPacket *bench_send_probe(Bench *bench, PacketSource source)
{
    DffHop from = roles_usual_sender(&bench->pool);
    TestPacket *probe = test_packet_make_probe(bench, source, from);
    return probe && bench_send(bench, probe, from, bytes_span(probe->original)) ? probe : NULL;
}

static char *explain_silence(const Bench *bench, bool heard_anything)
{
    const DeviceFile *device = bench->rig.device;
    if (bench->refuses_option) {
        return g_strdup(
            "the device does not know option 0xEE: it answered a DFF packet with ICMPv6 "
            "Parameter Problem, code 2, as a router without DFF does");
    }
    if (link_is_virtual(bench->rig.link)) {
        return g_strdup("the device did not forward a plain DFF packet; check that `mode`, `pan`, "
                        "`device` and `neighbors` match its configuration");
    }
    const char *advice =
        "it sends frames, so check `mode`, `profile`, `neighbors` and `routes`, and "
        "that link-layer security is off";
    if (!heard_anything && device->link.type == LINK_ZEP) {
        advice = "not even an ACK came, so check that it listens at `link.address`, and `pan` and "
                 "`device.mac`";
    } else if (!heard_anything) {
        advice = "nothing at all came, so check `link.interface`, the cable and `device.mac`";
    }
    return g_strdup_printf("timeout: the device forwarded no probe in %" G_GINT64_FORMAT " ms; %s",
                           device->startup_timeout / 1000, advice);
}

/* One from before may have been on its way when the device was stopped. */
static bool has_new_probe_out(const Bench *bench, guint first)
{
    bool has = false;
    for (guint i = first; i < bench->packets->len; i++) {
        has |= ((const TestPacket *)bench->packets->pdata[i])->came_out;
    }
    return has;
}

DeviceState bench_wake(Bench *bench, char **problem)
{
    Link *link = bench->rig.link;
    Ledger *active = bench->active;
    bench->active = bench->setup;
    if (link_trouble(link) || bench->rig.is_in_doubt) {
        link_recover(link);
    }
    guint first = bench->packets->len;
    guint frames_heard = bench->frames_heard;
    gint64 deadline = link_now(link) + bench->rig.device->startup_timeout;
    gint64 interval = FIRST_INTERVAL;
    bool has_address = true;
    bench->rig.is_in_doubt = bench->refuses_option = false;

    /* A router without DFF can say so only to an originator that it has a route to. */
    for (guint sent = 0; has_address && !has_new_probe_out(bench, first); sent++) {
        bool gives_up = link_is_virtual(link) ? sent == 2 : link_now(link) >= deadline;
        if (gives_up || bench->refuses_option || link_trouble(link) || interrupt_requested()) {
            break;
        }
        const TestPacket *probe = bench_send_probe(bench, sent % 2 ? SOURCE_PREV : SOURCE_FRESH);
        has_address = probe != NULL;
        bench_await(bench, NULL, probe, MIN(deadline, link_now(link) + interval));
        interval = MIN(2 * interval, LAST_INTERVAL);
    }
    bench_await(bench, NULL, NULL, 0);
    bench->active = active;

    if (link_trouble(link) || !has_address) {
        *problem = g_strdup(has_address ? link_trouble(link)
                                        : "`routes` and `unrouted` hold no address that is free");
        return DEVICE_IS_DOWN;
    }
    if (has_new_probe_out(bench, first)) {
        return DEVICE_FORWARDS;
    }
    *problem = explain_silence(bench, bench->frames_heard != frames_heard);
    return link_is_virtual(link) && !bench->refuses_option ? DEVICE_IS_MUTE : DEVICE_IS_DOWN;
}

/*
 * A header whose first octet is zero reads the same way in both formats. Sent twice it makes a
 * loop, and the two formats set RET in different bits of that octet.
 */
const char *bench_check_profile(Bench *bench)
{
    const DeviceFile *device = bench->rig.device;
    DffHop from = roles_usual_sender(&bench->pool);
    bench->active = bench->setup;
    PacketSpec spec = {.seq = address_pool_sequence(&bench->pool) & 0xFF, .like = VECTOR_ANY};
    TestPacket *packet = device->format.mode == WIRE_MESH_UNDER
                             ? test_packet_make(bench, &spec, &(PacketSetting){.prev = from})
                             : NULL;
    DffHeader answer = {0};
    for (int copy = 0; packet && copy < 2; copy++) {
        bench_send(bench, packet, from, bytes_span(packet->original));
        g_autoptr(DffObservation) observation =
            bench_await(bench, packet, NULL, link_now(bench->rig.link) + device->timeout);
        if (!observation) {
            return NULL;
        }
        bench_settle(bench, observation, true);
        answer = observation->dff.packet.header;
    }
    bench_await(bench, NULL, NULL, 0);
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
