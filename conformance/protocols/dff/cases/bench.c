#include "bench.h"

#include <string.h>

#define MAX_STRAYS 16

const WireFormat outside_format = {.mode = WIRE_ROUTE_OVER, .framing = WIRE_FRAMING_ETHERNET};

Ledger *ledger_new(void)
{
    Ledger *ledger = g_new0(Ledger, 1);
    ledger->events = report_events_new();
    ledger->packets = g_ptr_array_new();
    return ledger;
}

void ledger_free(Ledger *ledger)
{
    g_queue_clear_full(&ledger->strays, (GDestroyNotify)observation_free);
    g_ptr_array_unref(ledger->events);
    g_ptr_array_unref(ledger->packets);
    g_free(ledger);
}

static void free_packet(gpointer data)
{
    TestPacket *packet = data;
    g_bytes_unref(packet->payload);
    g_bytes_unref(packet->original);
    g_bytes_unref(packet->given);
    g_free(packet);
}

static DffJudgeRouter describe_router(const DeviceFile *device)
{
    DffJudgeRouter router = {
        .profile = device->format.profile,
        .route_over = device->format.mode == WIRE_ROUTE_OVER,
        .address = *device_dff_address(device, &device->self),
        .neighbor_count = device->neighbor_count,
        .hold_time = device->hold_time,
        .hold_time_tolerance = device->hold_time_tolerance,
        .max_hop_limit = device->max_hop_limit,
    };
    for (guint i = 0; i < device->neighbor_count; i++) {
        router.neighbor_names[i] = device->neighbors[i].name;
    }
    return router;
}

Bench *bench_open(const DeviceFile *device, GError **error)
{
    Link *link = link_open(device, error);
    if (!link) {
        return NULL;
    }
    Bench *bench = g_new0(Bench, 1);
    bench->rig.device = device;
    bench->rig.link = link;
    bench->router = describe_router(device);
    bench->packets = g_ptr_array_new_with_free_func(free_packet);
    bench->setup = bench->active = bench->chatter_ledger = ledger_new();
    bench->rig.setup_events = bench->setup->events;
    bench->chatter_peer = "?";
    /* A live device remembers the last run; on the pipe, every run has the same bytes. */
    bench->nonce = link_is_virtual(link) ? 0 : g_random_int();
    address_pool_init(&bench->pool, device, bench->nonce);
    return bench;
}

void bench_close(Bench *bench)
{
    link_close(bench->rig.link);
    ledger_free(bench->setup);
    g_ptr_array_unref(bench->packets);
    g_free(bench);
}

void bench_forget_packets(Bench *bench)
{
    bench->nonce++;
    bench->active = bench->chatter_ledger = bench->setup;
    g_ptr_array_set_size(bench->setup->packets, 0);
    g_ptr_array_set_size(bench->setup->events, 0);
    bench->setup->background = 0;
    g_queue_clear_full(&bench->setup->strays, (GDestroyNotify)observation_free);
    g_ptr_array_set_size(bench->packets, 0);
}

TestPacket *bench_new_packet(Bench *bench)
{
    TestPacket *packet = g_new0(TestPacket, 1);
    guint32 words[] = {g_htonl(0x44464621), g_htonl(bench->nonce), g_htonl(bench->packets->len)};
    G_STATIC_ASSERT(sizeof words == TOKEN_SIZE); /* "DFF!", the run, the packet */
    memcpy(packet->token, words, TOKEN_SIZE);
    packet->ledger = bench->active;
    g_ptr_array_add(bench->packets, packet);
    g_ptr_array_add(bench->active->packets, packet);
    return packet;
}

static ReportEvent *add_event(Bench *bench, Ledger *ledger, gint64 time, const char *summary)
{
    return rig_add_event(&bench->rig, ledger->events, ledger->step, time, summary);
}

ReportEvent *bench_note(Bench *bench, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return add_event(bench, bench->active, link_now(bench->rig.link), text);
}

static ReportEvent *inject(Bench *bench, LinkSide side, const char *sender, const WireBuffer *frame,
                           const char *summary)
{
    g_autoptr(GBytes) bytes = g_bytes_new(frame->data, frame->length);
    ReportEvent *event = add_event(bench, bench->active, link_now(bench->rig.link), summary);
    rig_set_frame(&bench->rig, event, side, bytes, sender, true);
    bench->chatter_ledger = bench->active;
    bench->chatter_peer = sender;
    link_inject(bench->rig.link, side, wire_buffer_span(frame));
    return event;
}

bool bench_send(Bench *bench, TestPacket *packet, DffHop from, WireSpan bytes)
{
    const DeviceFile *device = bench->rig.device;
    WireMacFrame mac = {.source = device->neighbors[from].mac,
                        .destination = device->self.mac,
                        .sequence = link_take_sequence(bench->rig.link, from),
                        .payload = bytes};
    WireBuffer frame;
    wire_buffer_clear(&frame);
    wire_dff_frame(&device->format, &mac, &frame);
    if (frame.overflowed ||
        (device->format.framing == WIRE_FRAMING_WPAN && frame.length > WIRE_WPAN_MAX_FRAME)) {
        return false;
    }
    g_autoptr(GString) summary = g_string_new(packet->is_probe ? "probe: " : "");
    packet_describe(&device->format, bytes, summary);
    inject(bench, SIDE_DOMAIN, device->neighbors[from].name, &frame, summary->str)->background =
        packet->is_probe;
    g_bytes_unref(packet->given);
    packet->given = g_bytes_new(bytes.data, bytes.length);
    return true;
}

void bench_send_from_outside(Bench *bench, WireSpan ipv6)
{
    const DeviceOutside *outside = &bench->rig.device->outside;
    WireMacFrame mac = {
        .source = outside->host.mac, .destination = outside->device_mac, .payload = ipv6};
    WireBuffer frame;
    wire_buffer_clear(&frame);
    wire_dff_frame(&outside_format, &mac, &frame);
    g_autoptr(GString) summary = g_string_new(NULL);
    packet_describe(&outside_format, ipv6, summary);
    inject(bench, SIDE_OUTSIDE, "outside", &frame, summary->str);
}

static bool has_room(Bench *bench, Ledger *ledger)
{
    return rig_has_room(&bench->rig, ledger->events, ledger->step, &ledger->background);
}

static void record_chatter(Bench *bench, const LinkEvent *event)
{
    Ledger *ledger = event->kind == LINK_LOG ? bench->active : bench->chatter_ledger;
    if (!has_room(bench, ledger)) {
        return;
    }
    if (event->kind == LINK_FOREIGN) {
        rig_add_foreign(&bench->rig, ledger->events, ledger->step, event);
        return;
    }
    g_autofree char *text = g_strconcat(event->kind == LINK_LOG ? "log: " : "", event->text, NULL);
    ReportEvent *recorded = add_event(bench, ledger, event->time, text);
    if (event->kind == LINK_HANDLED) {
        bool is_ethernet = bench->rig.device->format.framing == WIRE_FRAMING_ETHERNET;
        const char *peer = event->side == SIDE_OUTSIDE ? "outside"
                           : is_ethernet               ? "all"
                                                       : bench->chatter_peer;
        rig_set_frame(&bench->rig, recorded, event->side, event->bytes, peer, event->from_tester);
        recorded->background = true;
        recorded->lost = event->lost;
        bench->frames_heard += !event->from_tester;
    }
}

static void record_observation(Bench *bench, const LinkEvent *event, DffObservation *observation,
                               const char *summary)
{
    const TestPacket *packet = observation->packet;
    Ledger *ledger = packet ? packet->ledger : bench->active;
    bool is_background = !packet || packet->is_probe;
    if ((is_background || ledger->strays.length >= MAX_STRAYS) && !has_room(bench, ledger)) {
        return;
    }
    observation->event = add_event(bench, ledger, event->time, summary);
    observation->event->background = is_background;
    if (event->kind == LINK_FRAME) {
        WireAddressText address = wire_address_text(&observation->mac.destination);
        bool is_neighbor = observation->to < bench->rig.device->neighbor_count;
        bench->chatter_ledger = ledger;
        bench->chatter_peer =
            is_neighbor ? bench->rig.device->neighbors[observation->to].name : "?";
        const char *peer = event->side == SIDE_OUTSIDE                         ? "outside"
                           : is_neighbor                                       ? bench->chatter_peer
                           : wire_mac_is_to_all(&observation->mac.destination) ? "all"
                           : observation->mac.destination.length               ? address.text
                                                                               : "?";
        rig_set_frame(&bench->rig, observation->event, event->side, event->bytes, peer, false);
    }
}

static void count_doubts(Bench *bench)
{
    LinkDoubts doubts = link_take_doubts(bench->rig.link);
    if (doubts.missed_frames) {
        bench->doubts.missed_frames = doubts.missed_frames;
        bench->gaps++;
    }
    if (doubts.missed_by_device) {
        bench->doubts.missed_by_device = doubts.missed_by_device;
        bench->excuses++;
    }
}

void bench_settle(Bench *bench, DffObservation *observation, bool acknowledged)
{
    if (observation->ticket) {
        link_settle(bench->rig.link, observation->ticket, acknowledged);
        count_doubts(bench);
        observation->ticket = 0;
    }
    if (observation->event && !acknowledged) {
        observation->event->lost = true;
    }
}

/* Returns the observation if it is of `wanted`, and deals with it otherwise. */
static DffObservation *take_event(Bench *bench, const LinkEvent *event, const TestPacket *wanted)
{
    if (event->kind != LINK_FRAME && event->kind != LINK_DELIVERY) {
        record_chatter(bench, event);
        return NULL;
    }
    g_autoptr(GString) summary = g_string_new(NULL);
    g_autoptr(DffObservation) observation = observation_read(bench, event, summary);
    TestPacket *packet = observation->packet;
    observation->excuses = bench->excuses;
    bench->frames_heard += event->kind == LINK_FRAME;
    record_observation(bench, event, observation, summary->str);
    if (packet && packet == wanted) {
        return g_steal_pointer(&observation);
    }
    bench_settle(bench, observation, true);
    if (packet && packet->is_probe) {
        bench->probes_looped += packet->came_out && observation->dff.packet.header.ret;
        packet->came_out |= observation->kind == OBSERVED_FRAME;
        bench->probes_out += observation->kind == OBSERVED_FRAME;
    } else if (packet && packet->ledger->strays.length < MAX_STRAYS) {
        g_queue_push_tail(&packet->ledger->strays, g_steal_pointer(&observation));
    }
    return NULL;
}

DffObservation *bench_await(Bench *bench, const TestPacket *packet, const TestPacket *probe,
                            gint64 deadline)
{
    /* On a busy link, what had come by the deadline still counts; what keeps coming does not. */
    enum {
        MAX_OVERDUE_EVENTS = 500
    };
    bool is_live = !link_is_virtual(bench->rig.link);
    for (guint overdue = 0; overdue < MAX_OVERDUE_EVENTS && !(probe && probe->came_out);) {
        g_autoptr(LinkEvent) event = link_next(bench->rig.link, deadline);
        count_doubts(bench);
        if (!event) {
            break;
        }
        DffObservation *observation = take_event(bench, event, packet);
        if (observation) {
            return observation;
        }
        /* The link bounds the log, which must not crowd out a frame. */
        overdue += is_live && event->kind != LINK_LOG && link_now(bench->rig.link) > deadline;
    }
    return NULL;
}

gint64 bench_grace(const Bench *bench)
{
    return MAX(bench->rig.device->grace,
               MIN(3 * bench->slowest_answer, bench->rig.device->timeout));
}
