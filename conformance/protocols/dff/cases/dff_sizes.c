/*
 * Packets at the edges of what a link carries. A device has limits that its file does not declare,
 * so it may drop a long packet until it has shown that it has the room.
 */
#include "dff_attempt.h"
#include "vector_fit.h"

enum {
    /* Enough to halve the range from TOKEN_SIZE to LARGE_PAYLOAD down to one octet. */
    HALVINGS = 8,
    /* The longest payload, and then the edges between one and two frames, and two and three. */
    EDGE_ROUNDS = 1 + 2 * HALVINGS,
    FIRST_FRAGMENT_HEADER = 4,
};

static bool is_wpan(const DffRun *run)
{
    return run->head.device->format.framing == WIRE_FRAMING_WPAN;
}

static bool fragments(const DffRun *run)
{
    return is_wpan(run) && dff_settings(run->head.device)->fragmentation;
}

static bool takes_send_word(const DffRun *run)
{
    return link_has_send_word(run->head.link) && link_can_originate(run->head.link);
}

static bool ends_here(const PacketSpec *spec)
{
    return spec->target == TARGET_DEVICE || spec->target == TARGET_OUTSIDE;
}

static bool has_odd_fragments(const PacketSpec *spec)
{
    return spec->oddity >= WITH_LAST_FRAGMENT_FIRST &&
           spec->oddity <= WITH_FRAGMENT_OF_OTHER_SENDER;
}

static PacketPayload payload_at(const PacketSpec *spec, guint index)
{
    return spec->payloads.count ? spec->payloads.values[index] : spec->payload;
}

static guint rounds_of(const DffRun *run, PacketPayload payload)
{
    return payload == PAYLOAD_FRAGMENT_EDGES && fragments(run) ? EDGE_ROUNDS : 1;
}

static guint payload_rounds(const DffRun *run, const PacketSpec *spec)
{
    guint rounds = 0;
    for (guint i = 0; i < MAX(spec->payloads.count, 1); i++) {
        rounds += rounds_of(run, payload_at(spec, i));
    }
    return rounds;
}

guint dff_size_rounds(const DffRun *run, const PacketSpec *spec)
{
    return payload_rounds(run, spec) * MAX(spec->oddities.count, 1);
}

/* Sets this round's choices, and returns the round's number among those of its payload. */
static guint choose(const DffAttempt *attempt, PacketSpec *spec)
{
    guint rounds = payload_rounds(attempt->run, spec);
    guint round = attempt->round % rounds;
    guint index = 0;
    while (round >= rounds_of(attempt->run, payload_at(spec, index))) {
        round -= rounds_of(attempt->run, payload_at(spec, index++));
    }
    spec->payload = payload_at(spec, index);
    if (spec->oddities.count) {
        spec->oddity = spec->oddities.values[attempt->round / rounds % spec->oddities.count];
    }
    return round;
}

static size_t next_in_search(SizeNotes *notes, guint round)
{
    if (round == 0) {
        notes->fits = notes->overflows = 0;
        return LARGE_PAYLOAD;
    }
    if ((round - 1) % HALVINGS == 0) {
        notes->fits = MAX(notes->overflows, TOKEN_SIZE) - 1;
        notes->overflows = LARGE_PAYLOAD + 1;
    }
    return notes->fits + 1 < notes->overflows ? (notes->fits + notes->overflows) / 2 : 0;
}

/* A tunnel packet beyond the MTU goes in IPv6 fragments (RFC 2473 section 7.1), or not at all. */
static size_t fitting_reported_mtu(const DffAttempt *attempt)
{
    const DeviceFile *device = attempt->run->head.device;
    for (guint i = 0; i < attempt->vector->packets->len; i++) {
        guint32 mtu = attempt->sizes[i].reported_mtu;
        if (mtu > LARGE_PAYLOAD && mtu <= entry_mtu(device) &&
            (mtu != WIRE_IPV6_MIN_MTU || !attempt->run->router.route_over)) {
            return mtu - TEST_HEADERS_SIZE;
        }
    }
    return 0;
}

static const char *why_no_size(const DffRun *run, const PacketSpec *spec)
{
    PacketPayload payload = spec->payload;
    bool is_packet_edge = payload >= PAYLOAD_BELOW_LARGEST && payload <= PAYLOAD_FRAGMENT_EDGES;
    bool is_received = spec->birth == STEP_RECEIVE;
    if (payload >= PAYLOAD_SMALLEST && spec->target == TARGET_DEVICE &&
        !link_shows_deliveries(run->head.link)) {
        return "only the pipe link shows the delivery of a packet of this size";
    }

    if (payload >= PAYLOAD_FIRST_LONG && (!is_packet_edge || payload == PAYLOAD_FRAGMENT_EDGES) &&
        payload != PAYLOAD_REPORTED_MTU && !is_wpan(run)) {
        return "needs 802.15.4 frames";
    }
    if (is_packet_edge && is_wpan(run) && !fragments(run)) {
        return "needs 6LoWPAN fragmentation: `fragmentation: true` in the device file";
    }
    /* Any other may leave the frame's length to the radio driver, which the tester has replaced. */
    if ((payload == PAYLOAD_ABOVE_LARGEST_FRAME || payload == PAYLOAD_SENDER_FRAME) &&
        !fragments(run)) {
        return "needs a device that knows a frame's size: `fragmentation: true` in the device file";
    }
    if (is_packet_edge && is_received && !run->router.route_over && !ends_here(spec)) {
        return "in mesh-under only the destination has the whole packet";
    }
    if (payload == PAYLOAD_ABOVE_LARGEST &&
        (!run->router.route_over || !dff_settings(run->head.device)->mtu)) {
        return "needs route-over, and `mtu` in the device file";
    }
    if (payload >= PAYLOAD_SMALLEST && spec->birth == STEP_ORIGINATE && !takes_send_word(run) &&
        (!dff_settings(run->head.device)->echo || spec->target >= TARGET_OUTSIDE ||
         payload == PAYLOAD_ABOVE_LARGEST)) {
        return "needs the pipe's `send`, or a packet that an echo request can ask for";
    }
    return NULL;
}

const char *round_skip_reason(const DffVector *vector, const PacketSpec *spec, const DffRun *run)
{
    bool is_received = spec->birth == STEP_RECEIVE;
    /* A device gives a packet up at its first lost fragment, and a radio loses them all. */
    bool is_long = packet_spec_is_long(spec) || spec->payload == PAYLOAD_LARGE;
    bool may_be_cut = is_wpan(run) && (run->router.route_over ? is_long || spec->birth == STEP_ENTER
                                                              : is_long && !is_received);
    bool loses_all =
        vector_has_step(vector, STEP_LINKS_DOWN)
            ? is_long
            : vector_has_step(vector, STEP_LINK_FAILS) && !link_waits_for_word(run->head.link);
    if (may_be_cut && loses_all) {
        return "only the pipe link can lose the last fragment of a packet and no other";
    }
    bool fills_mtu = spec->payload == PAYLOAD_BELOW_LARGEST || spec->payload == PAYLOAD_LARGEST ||
                     spec->payload == PAYLOAD_REPORTED_MTU;
    if (fills_mtu && !is_received && !run->router.route_over &&
        vector->steps->len > vector->packets->len) {
        return "the fragments of so long a packet may fill the device's Processed Set";
    }
    /* A fragment that is left over may block the device's one buffer for a minute. */
    if (has_odd_fragments(spec) && !(link_can_reset(run->head.link) && fragments(run))) {
        return "needs 6LoWPAN fragmentation, and the pipe link's reset";
    }
    bool is_malformed = spec->oddity == WITH_OTHER_IP_VERSION || spec->oddity == WITH_END_MISSING;
    if (is_malformed && is_received && is_wpan(run) &&
        !(run->router.route_over && packet_spec_crosses(spec) && spec->tunnel)) {
        return "6LoWPAN may work out an IPv6 header's version and length anew";
    }
    if (spec->oddity == WITH_HOP_BY_HOP && is_received && run->router.route_over && !spec->tunnel) {
        return "in route-over only a packet in a tunnel has a hop-by-hop header of its own";
    }
    return why_no_size(run, spec);
}

const char *dff_size_choose(DffAttempt *attempt, guint index, PacketSpec *spec,
                            PacketSetting *setting)
{
    SizeNotes *notes = &attempt->sizes[index];
    guint round = choose(attempt, spec);
    const char *why = round_skip_reason(attempt->vector, spec, attempt->run);
    notes->fragments_before = attempt->run->fragments_seen;
    if (why) {
        return why;
    }
    if (spec->payload == PAYLOAD_FRAGMENT_EDGES) {
        setting->length = next_in_search(notes, round);
        return setting->length ? NULL : "the edge has been found";
    }
    if (spec->payload == PAYLOAD_REPORTED_MTU) {
        setting->length = fitting_reported_mtu(attempt);
        return setting->length ? NULL
                               : "the device has reported no MTU that one tunnel packet holds";
    }
    return NULL;
}

/* A hook may have limits of its own, and one that fails ends the case. */
bool dff_size_needs_echo(const DffRun *run, const TestPacket *packet)
{
    return packet->spec.payload >= PAYLOAD_SMALLEST && !takes_send_word(run);
}

static guint width_of(const DffRun *run, DffHop hop)
{
    return run->head.device->neighbors[hop].mac.length == WIRE_EUI64_SIZE;
}

/* No link has its limit one octet short of the usual one, but a buffer may. */
static bool is_usual_limit(const TestPacket *packet)
{
    return packet->spec.payload == PAYLOAD_LARGEST_FRAME || packet->spec.payload == PAYLOAD_LARGEST;
}

static bool is_passed_on(const Exchange *exchange)
{
    return exchange->event.kind != DFF_EVENT_ORIGINATED &&
           !ends_here(&exchange->state->packet->spec);
}

/* The neighbours that the device has not yet sent a packet as long as this one. */
static HopSet unproven_links(const DffAttempt *attempt, const Exchange *exchange)
{
    const DffRun *run = attempt->run;
    const TestPacket *packet = exchange->state->packet;
    const SizeNotes *notes = &attempt->sizes[exchange->step->packet];
    size_t size = g_bytes_get_size(packet->given);
    /* How well the headers compress may differ from one neighbour and Hop Limit to the next. */
    bool is_unsure = run->router.route_over && is_wpan(run);
    size_t sure =
        !is_wpan(run) || (is_unsure && fragments(run)) ? WIRE_IPV6_MIN_MTU : LEAST_FRAME_ROOM;
    /* What it can send, it may yet be unable to receive. */
    bool is_unheard =
        exchange->event.kind == DFF_EVENT_RECEIVED && packet->spec.birth != STEP_RECEIVE;
    HopSet links = 0;
    for (DffHop hop = 0; size > sure && hop < run->head.device->neighbor_count; hop++) {
        guint width = width_of(run, hop);
        size_t proven = notes->carried[width] + (is_usual_limit(packet) && notes->had_room[width]);
        links |= is_unsure || is_unheard || size > proven ? HOP_BIT(hop) : 0;
    }
    return links;
}

HopSet dff_size_tight_links(const DffAttempt *attempt, const Exchange *exchange)
{
    const TestPacket *packet = exchange->state->packet;
    return packet->is_long && packet->given && is_wpan(attempt->run) && is_passed_on(exchange)
               ? unproven_links(attempt, exchange)
               : 0;
}

/* A source may cut its own packet, or its tunnel's, into IPv6 fragments of any size. */
bool dff_size_is_ipv6_fragment(const DffRun *run, const DffObservation *observation)
{
    const WireFormat *format = &run->head.device->format;
    const WireDff *dff = &observation->dff;
    if (observation->kind != OBSERVED_FRAME || observation->result != WIRE_DFF_OK ||
        !dff->has_header) {
        return false;
    }
    WireBuffer datagram;
    wire_buffer_clear(&datagram);
    if (!run->router.route_over && wire_is_fragment(dff->body)) {
        WireLowpanLink link =
            wire_dff_lowpan_link(format, &dff->packet.originator, &dff->packet.destination);
        size_t size = wire_take_be16(&(WireReader){dff->body, false}) & 0x07FF;
        bool is_first = (dff->body.data[0] & 0x20) == 0;
        if (!is_first ||
            wire_lowpan_read(wire_span_skip(dff->body, FIRST_FRAGMENT_HEADER), &link, size,
                             &datagram) > WIRE_LOWPAN_UNKNOWN_CONTEXT ||
            size < datagram.length) {
            return false;
        }
        wire_put_zeros(&datagram, size - datagram.length);
    } else {
        wire_dff_datagram(format, dff, &datagram);
    }
    WireIpv6 inner;
    return innermost_packet(wire_buffer_span(&datagram), &inner, NULL) &&
           wire_ipv6_skip_extensions(&inner) && inner.next_header == WIRE_NEXT_FRAGMENT;
}

/* A border router may filter, and a link may refuse what it takes for damage. */
static bool may_be_refused(const Exchange *exchange)
{
    const PacketSpec *spec = &exchange->state->packet->spec;
    bool has_extension =
        spec->oddity >= WITH_DESTINATION_OPTIONS && spec->oddity <= WITH_DFF_OPTION;
    bool is_filtered = (has_extension || spec->oddity == WITH_ICMP_ERROR) &&
                       (packet_spec_crosses(spec) || ends_here(spec));
    return !exchange->state->sent_to &&
           (is_filtered || spec->oddity == WITH_TRAILER || has_odd_fragments(spec));
}

bool dff_size_excuses(const DffAttempt *attempt, const Exchange *exchange)
{
    const TestPacket *packet = exchange->state->packet;
    const PacketSpec *spec = &packet->spec;
    if (exchange->observation) {
        return packet->is_long && exchange->event.kind == DFF_EVENT_ORIGINATED &&
               dff_size_is_ipv6_fragment(attempt->run, exchange->observation);
    }
    if (may_be_refused(exchange)) {
        return true;
    }
    /* What it has said will fit, it has the room for. */
    if (!packet->is_long || spec->payload == PAYLOAD_REPORTED_MTU) {
        return false;
    }
    if (is_passed_on(exchange)) {
        return unproven_links(attempt, exchange) != 0;
    }
    bool is_least_mtu = spec->payload >= PAYLOAD_BELOW_LARGEST &&
                        spec->payload <= PAYLOAD_LARGEST &&
                        link_mtu(attempt->run) == WIRE_IPV6_MIN_MTU;
    if (packet_spec_crosses(spec) && (is_least_mtu || spec->birth == STEP_ENTER)) {
        return false;
    }
    /* The same packet may come in fragments from one neighbour, and in one frame from another. */
    size_t size = g_bytes_get_size(packet->payload);
    size_t taken = attempt->sizes[exchange->step->packet].taken;
    return size == taken || size > taken + is_usual_limit(packet);
}

static void note_search(DffAttempt *attempt, const Exchange *exchange, SizeNotes *notes)
{
    PacketSpec spec = *vector_packet(attempt->vector, exchange->step->packet);
    guint round = choose(attempt, &spec);
    guint frames = attempt->run->fragments_seen - notes->fragments_before;
    size_t length = g_bytes_get_size(exchange->state->packet->payload);
    uint16_t tag = attempt->run->last_tag_seen;
    if (frames && exchange->observation) {
        if (notes->has_tag && notes->tag == tag) {
            attempt_find(&attempt->head,
                         catalogue_requirement(&shared_catalogue, SHARED_LOWPAN_TAG),
                         &exchange->observation->head,
                         (const char *const[]){"a new datagram_tag for each datagram", NULL},
                         "two datagrams in a row have the tag 0x%04x", tag);
        }
        notes->has_tag = true;
        notes->tag = tag;
    }
    if (round > 0) {
        bool fits = exchange->observation && frames <= (round > HALVINGS ? 2 : 0);
        *(fits ? &notes->fits : &notes->overflows) = length;
    }
}

static void check_mtu(DffAttempt *attempt, const Exchange *exchange)
{
    const DffObservation *observation = exchange->observation;
    guint mtu = dff_settings(attempt->run->head.device)->mtu;
    WireIpv6 ip;
    if (!mtu || !attempt->run->router.route_over ||
        !wire_ipv6_read(bytes_span(observation->bytes), &ip) ||
        WIRE_IPV6_HEADER_SIZE + ip.payload.length <= mtu) {
        return;
    }
    Exchange too_big = {.step = exchange->step, .observation = exchange->observation};
    g_autoptr(GPtrArray) acceptable = g_ptr_array_new();
    g_ptr_array_add(acceptable, (gpointer) "nothing, or IPv6 fragments that fit");
    ruling_add(&too_big.ruling, REQ_MTU_DISCARD,
               "with its added headers the packet has %zu octets, and the MTU is %u",
               WIRE_IPV6_HEADER_SIZE + ip.payload.length, mtu);
    dff_add_findings(attempt, &too_big, acceptable);
}

void dff_size_note(DffAttempt *attempt, Exchange *exchange)
{
    const DffRun *run = attempt->run;
    const DffObservation *observation = exchange->observation;
    const TestPacket *packet = exchange->state->packet;
    SizeNotes *notes = &attempt->sizes[exchange->step->packet];
    bool is_new = exchange->event.kind == DFF_EVENT_ORIGINATED;
    /* After a restart the same size is tried again. */
    if (packet->spec.payload == PAYLOAD_FRAGMENT_EDGES && is_new && !exchange->is_partial &&
        !attempt->restart.is_due) {
        note_search(attempt, exchange, notes);
    }
    /* Each fragment has a tuple and a number, also those that never came out. */
    if (exchange->is_partial && packet->is_long) {
        load_add(&attempt->run->head);
    }
    if (!observation && (packet->is_long || packet->spec.payload == PAYLOAD_LARGE)) {
        attempt->run->sequence.next_is_known = attempt->run->sequence.at_power_up = false;
    }
    if (observation && observation->kind == OBSERVED_TOO_BIG) {
        notes->reported_mtu = observation->mtu;
    }
    if (!observation || !packet->is_long || exchange->is_partial) {
        return;
    }
    if (!is_passed_on(exchange) && !packet->is_unjudged) {
        notes->taken = MAX(notes->taken, g_bytes_get_size(packet->payload));
    }
    if (observation->kind != OBSERVED_FRAME ||
        observation->to >= run->head.device->neighbor_count) {
        return;
    }
    if (is_new) {
        check_mtu(attempt, exchange);
    }
    guint width = width_of(run, observation->to);
    if (packet->given && g_bytes_get_size(packet->given) >= notes->carried[width]) {
        notes->carried[width] = g_bytes_get_size(packet->given);
        notes->had_room[width] = observation->head.bytes.length < link_frame_room(run->head.link);
    }
}
