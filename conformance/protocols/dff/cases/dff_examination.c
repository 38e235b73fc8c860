/* Checks a DFF device against its file. */
#include "dff_examination.h"

#include "examination.h"
#include "roles.h"
#include "test_packet.h"

#define HOP_LIMIT 64

/* It belongs to no case, even if one is in play. */
static TestPacket *make_packet(DffRun *run, PacketSpec spec, DffHop other)
{
    PacketSetting setting = {.prev = roles_usual_sender(&run->pool), .other = other};
    spec.like = VECTOR_ANY;
    TestPacket *packet = test_packet_make(run, &spec, &setting);
    if (packet) {
        packet->owner = run->head.setup;
    }
    return packet;
}

static TestPacket *new_packet(DffRun *run, PacketTarget target, StepKind birth)
{
    PacketSpec spec = {.target = target, .seq = VECTOR_ANY, .birth = birth};
    return make_packet(run, spec, roles_usual_sender(&run->pool));
}

/* Its sequence number leaves the first octet of a draft-03 header to the flags. */
static TestPacket *new_packet_for_any_profile(DffRun *run)
{
    return make_packet(run, (PacketSpec){.seq = address_pool_sequence(&run->pool) & 0xFF}, 0);
}

static DffObservation *answer_to(DffRun *run, const TestPacket *packet, guint try_number)
{
    Harness *harness = &run->head;
    DffObservation *observation =
        dff_await(run, packet, harness_now(harness) + examination_patience(harness, try_number));
    if (observation) {
        harness_settle(harness, &observation->head, true);
    }
    return observation;
}

static DffObservation *send_bytes(DffRun *run, TestPacket *packet, WireSpan bytes, guint try_number)
{
    return dff_send(run, packet, roles_usual_sender(&run->pool), bytes)
               ? answer_to(run, packet, try_number)
               : NULL;
}

static DffObservation *send_packet(DffRun *run, TestPacket *packet, guint try_number)
{
    return packet ? send_bytes(run, packet, bytes_span(packet->original), try_number) : NULL;
}

static DffObservation *ask_to_send(DffRun *run, TestPacket *packet, guint try_number)
{
    link_originate(run->head.link, &packet->destination_ip, bytes_span(packet->payload));
    DffObservation *own = answer_to(run, packet, try_number);
    run->awaited = own ? NULL : packet;
    link_finish_hook(run->head.link);
    run->awaited = NULL;
    return own ? own : answer_to(run, packet, 1); /* a slow hook may only now have done it */
}

static DffObservation *ask_for_echo(DffRun *run, TestPacket *packet, guint try_number)
{
    WireBuffer request;
    wire_buffer_clear(&request);
    test_packet_write_echo_request(run, packet, &request);
    return send_bytes(run, packet, wire_buffer_span(&request), try_number);
}

/* A router need not have a route to its neighbour, nor use any but that, so both are tried. */
static DffObservation *get_own_packet(DffRun *run,
                                      DffObservation *(*ask)(DffRun *, TestPacket *, guint))
{
    DffObservation *own = NULL;
    for (guint i = 0; !own && i < EXAMINATION_TRIES && !link_trouble(run->head.link); i++) {
        bool is_routed = run->pool.route && i % 2 == 0;
        TestPacket *packet =
            new_packet(run, is_routed ? TARGET_ROUTED : TARGET_OTHER, STEP_ORIGINATE);
        bool can_ask = ask != ask_to_send || link_can_originate(run->head.link);
        own = packet && can_ask ? ask(run, packet, i) : NULL;
    }
    if (own && own->dff.has_header) {
        sequence_note(&run->sequence, own->dff.packet.header.seq);
    } else {
        run->sequence = (SequenceJudge){0}; /* it may have used up numbers unseen */
    }
    return own;
}

bool dff_answers_echo(DffRun *run)
{
    g_autoptr(DffObservation) own = get_own_packet(run, ask_for_echo);
    return own != NULL;
}

bool dff_sends_when_asked(DffRun *run)
{
    g_autoptr(DffObservation) own = get_own_packet(run, ask_to_send);
    return own != NULL;
}

static DffObservation *forward_any(DffRun *run, Examination *examination)
{
    DffObservation *seen = NULL;
    for (guint i = 0; !seen && i < EXAMINATION_TRIES && examination_goes_on(examination); i++) {
        seen = send_packet(run, new_packet_for_any_profile(run), i);
    }
    return seen;
}

static void check_route(DffRun *run, Examination *examination)
{
    const DeviceFile *device = run->head.device;
    g_autoptr(DffObservation) seen = forward_any(run, examination);
    const DeviceRoute *route = run->pool.route;
    if (!seen || seen->kind != OBSERVED_FRAME) {
        examination_conclude(examination, "a second packet did not come out; check that `routes` "
                                          "and `unrouted` match the device's RIB");
    } else if (!seen->dff.has_header) {
        examination_conclude(
            examination,
            "what it sends has no DFF header that we can read; check `mode` and `dispatch`");
    } else if (seen->to >= device->neighbor_count) {
        examination_say(examination, false, "it sent to %s, which `neighbors` does not list",
                        wire_address_text(&seen->mac.destination).text);
    } else if (seen->dff.packet.header.ret && device->neighbor_count > 1 && !run->router.recosted) {
        examination_conclude(examination, "it hands a new packet straight back; give the device "
                                          "the `routes` and `neighbors` of its file");
    } else if (route && route->via[0] != roles_usual_sender(&run->pool) &&
               !(run->router.recosted & HOP_BIT(route->via[0]))) {
        bool is_on_route = false; /* a router may order its routes anew */
        for (guint i = 0; i < route->via_count; i++) {
            is_on_route |= seen->to == route->via[i];
        }
        examination_say(examination, is_on_route,
                        "a routed packet went to %s; `routes` has %s first%s",
                        device->neighbors[seen->to].name, device->neighbors[route->via[0]].name,
                        is_on_route ? "" : ". List the device's Next Hops under `via`");
    }
}

/* Sends a copy with this header, and says whether it comes out with another. */
static bool changes_header(DffRun *run, TestPacket *packet, DffHeader header, guint try_number)
{
    WireBuffer copy;
    DffVectorStep step = {.header = header, .hop_limit = HOP_LIMIT};
    test_packet_write_copy(&run->head.device->format, packet, &step, &copy);
    g_autoptr(DffObservation) seen = send_bytes(run, packet, wire_buffer_span(&copy), try_number);
    const DffHeader *out = seen && seen->dff.has_header ? &seen->dff.packet.header : NULL;
    return out && (out->ret != header.ret || out->dup != header.dup || out->version ||
                   out->seq != packet->identity.header.seq);
}

/*
 * Plain forwarding carries a DFF header along untouched. DFF clears RET in a new packet, even if it
 * has no room for a tuple, and sets it in one that has looped.
 */
static bool acts_on_header(DffRun *run)
{
    for (guint i = 0; i < EXAMINATION_TRIES; i++) {
        TestPacket *returned = new_packet_for_any_profile(run);
        TestPacket *looping = new_packet_for_any_profile(run);
        if (returned && looping &&
            (changes_header(run, returned, (DffHeader){.ret = true}, 1) ||
             changes_header(run, looping, (DffHeader){0}, 1) ||
             changes_header(run, looping, (DffHeader){0}, i))) {
            return true;
        }
    }
    return false;
}

static void check_dff(DffRun *run, Examination *examination)
{
    if (acts_on_header(run)) {
        examination_say(examination, true, "it acts on the DFF header");
    } else {
        examination_conclude(examination,
                             "the device has no DFF: it forwards a packet, but never acts on the "
                             "DFF header, not even in one that has looped. Build it with DFF and "
                             "switch that on%s",
                             run->head.device->format.mode == WIRE_MESH_UNDER
                                 ? ", unless it speaks draft-03 with another `dispatch`"
                                 : "");
    }
}

static void check_delivery(DffRun *run, Examination *examination)
{
    g_autoptr(DffObservation) seen =
        send_packet(run, new_packet(run, TARGET_DEVICE, STEP_RECEIVE), 0);
    if (seen && seen->kind == OBSERVED_DELIVERY) {
        examination_say(examination, true, "it takes delivery of a packet for its own address");
    } else {
        examination_say(examination, false,
                        "a packet for its own address was not delivered; check `device.ip`");
    }
}

static DffObservation *check_echo(DffRun *run, Examination *examination)
{
    DffObservation *own = get_own_packet(run, ask_for_echo);
    if (own) {
        examination_say(examination, true, "it answers ICMPv6 echo");
    } else {
        examination_say(examination, false,
                        "it answers no ICMPv6 echo request for %s. If that is its address, put "
                        "`echo: false` in the device file",
                        wire_address_text(&run->head.device->self.ip).text);
    }
    return own;
}

/* A router may keep its tuples through a reset, or its counter. One with both has had none. */
static void check_reset(DffRun *run, Examination *examination,
                        DffObservation *(*ask)(DffRun *, TestPacket *, guint))
{
    Harness *harness = &run->head;
    g_autofree char *problem = NULL;
    g_autoptr(DffObservation) before = ask ? get_own_packet(run, ask) : NULL;
    TestPacket *packet = new_packet_for_any_profile(run);
    g_autoptr(DffObservation) forwarded = send_packet(run, packet, 0);
    if (!forwarded || forwarded->dff.packet.header.ret) {
        return;
    }
    link_power_up(harness->link, false);
    if (link_trouble(harness->link)) {
        return;
    }
    if (harness_wake(harness, &problem) != DEVICE_IS_UP) {
        examination_conclude(examination, "after `hooks.reset`, %s", problem);
        return;
    }
    bool remembers = changes_header(run, packet, (DffHeader){0}, 0);
    g_autoptr(DffObservation) after = remembers && before ? get_own_packet(run, ask) : NULL;
    if (after && after->dff.packet.header.seq > before->dff.packet.header.seq) {
        examination_say(examination, false,
                        "`hooks.reset` ended well and did nothing: the device still knew an "
                        "earlier packet, and its sequence numbers went on. Mend the hook, or take "
                        "`reset` out of `hooks`, as also if it keeps both in flash");
    } else if (remembers && !after) {
        examination_remark(examination,
                           "after `hooks.reset` it still knew an earlier packet. The frames cannot "
                           "tell whether it keeps its Processed Set or the hook did nothing");
    } else {
        examination_say(examination, true, "it is up again after `hooks.reset`");
    }
}

static void check_own_packets(DffRun *run, Examination *examination)
{
    Harness *harness = &run->head;
    const DffSettings *settings = dff_settings(harness->device);
    DffObservation *(*ask)(DffRun *, TestPacket *, guint) = NULL;
    g_autoptr(DffObservation) own = NULL;
    guint problems = examination->problems;
    if (link_shows_deliveries(harness->link)) {
        check_delivery(run, examination);
    }
    bool has_address = examination->problems == problems;
    if (link_can_originate(harness->link)) {
        own = get_own_packet(run, ask_to_send);
        ask = own ? ask_to_send : NULL;
        examination_say_sending(harness, examination, own, "a packet");
    }
    if (settings->echo && has_address && examination_goes_on(examination)) {
        g_autoptr(DffObservation) reply = check_echo(run, examination);
        if (reply && !own) {
            own = g_steal_pointer(&reply);
            ask = ask_for_echo;
        }
    }
    if (own && own->dff.has_header && settings->max_hop_limit) {
        int found = own->dff.packet.hop_limit;
        g_autofree char *line =
            g_strdup_printf(". Put `max_hop_limit: %d` in the device file", found);
        examination_say(examination, found == settings->max_hop_limit,
                        "its own packets start with Hop Limit %d; `max_hop_limit` is %d%s", found,
                        settings->max_hop_limit, found == settings->max_hop_limit ? "" : line);
    }
    /* In a run, it would spoil the cases that wait. */
    if (harness->device->hooks[HOOK_RESET] && !harness->report &&
        examination_goes_on(examination)) {
        check_reset(run, examination, ask);
    }
}

/* While it has the tuple, the same packet again is a loop. */
static Recall recall_packet(Harness *harness, gint64 age)
{
    DffRun *run = (DffRun *)harness;
    gint64 began = harness_now(harness);
    TestPacket *packet = new_packet_for_any_profile(run);
    g_autoptr(DffObservation) first = send_packet(run, packet, 0);
    harness_listen(harness, 0, NULL);
    if (!first || first->dff.packet.header.ret ||
        (age && !examination_jump(harness, began + age))) {
        return RECALL_UNCLEAR;
    }
    g_autoptr(DffObservation) second = send_packet(run, packet, 0);
    harness_listen(harness, 0, NULL);
    return !second ? RECALL_UNCLEAR : second->dff.packet.header.ret ? RECALL_KEPT : RECALL_GONE;
}

static void check_hold_time(Harness *harness, Examination *examination)
{
    const DffSettings *settings = dff_settings(harness->device);
    gint64 margin = settings->hold_time_tolerance + G_TIME_SPAN_MILLISECOND;
    MemoryCheck check = {.what = "a packet",
                         .key = "hold_time",
                         .declared = settings->hold_time,
                         .kept_at = settings->hold_time - margin,
                         .gone_at = settings->hold_time + margin,
                         .recall = recall_packet};
    examination_check_memory(harness, examination, &check);
}

/* A stack without DFF may drop what has the header, and forward the same packet without it. */
static void examine_silence(DffRun *run, Examination *examination)
{
    const WireFormat *format = &run->head.device->format;
    examination_suspect(examination, "it may be built without DFF, or `mode`, `neighbors` or "
                                     "`routes` may not be as it is configured");
    for (guint i = 0; i < 2 && examination_goes_on(examination); i++) {
        TestPacket *packet = new_packet(run, TARGET_ANY, STEP_RECEIVE);
        WireDff dff;
        WireBuffer plain;
        const char *defect = NULL;
        if (!packet ||
            wire_dff_read(format, bytes_span(packet->original), &dff, &defect) != WIRE_DFF_OK) {
            return;
        }
        dff.has_header = false;
        dff.options_before = dff.options_after = (WireSpan){0};
        wire_buffer_clear(&plain);
        wire_dff_write(format, &dff, &plain);
        g_autoptr(DffObservation) seen = send_bytes(run, packet, wire_buffer_span(&plain), 1);
        if (seen && seen->kind == OBSERVED_FRAME && !seen->dff.has_header) {
            examination_conclude(examination,
                                 "the device has no DFF: it forwards a packet without the DFF "
                                 "header, and drops one with it. Build it with DFF and switch that "
                                 "on");
        }
    }
}

void dff_examine(Harness *harness, Examination *examination)
{
    DffRun *run = (DffRun *)harness;
    if (examination_is_of_silence(examination)) {
        examine_silence(run, examination);
        return;
    }
    check_route(run, examination);
    /* The checks from here on make loops and fail links, and cases may follow. */
    for (DffHop hop = 0; hop < harness->device->neighbor_count; hop++) {
        run->router.recosted |= HOP_BIT(hop);
    }
    if (examination_goes_on(examination)) {
        check_dff(run, examination);
    }
    if (examination_goes_on(examination)) {
        check_own_packets(run, examination);
    }
    check_hold_time(harness, examination);
}

/*
 * A header whose first octet is zero reads the same way in both formats. Sent twice it makes a
 * loop, and the two formats set RET in different bits of that octet.
 */
const char *dff_check_profile(Harness *harness)
{
    DffRun *run = (DffRun *)harness;
    const DeviceFile *device = harness->device;
    TestPacket *packet =
        device->format.mode == WIRE_MESH_UNDER ? new_packet_for_any_profile(run) : NULL;
    g_autoptr(DffObservation) forwarded = send_packet(run, packet, 0);
    g_autoptr(DffObservation) returned = forwarded ? send_packet(run, packet, 0) : NULL;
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
