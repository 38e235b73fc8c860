/* What the inputs are made with. */
#include "offer.h"

static TestPacket *make(Offer *offer, StepKind birth, PacketTarget target, size_t payload)
{
    PacketSpec spec = {.target = target, .seq = VECTOR_ANY, .like = VECTOR_ANY, .birth = birth};
    spec.tunnel = target == TARGET_OUTSIDE && offer->run->router.route_over;
    PacketSetting setting = {.prev = offer->from,
                             .other = target == TARGET_OTHER
                                          ? roles_resolve(&offer->attempt->roles, "other")
                                          : DFF_HOP_NONE,
                             .length = payload ? MAX(payload, TOKEN_SIZE) : 0};
    TestPacket *packet = test_packet_make(offer->run, &spec, &setting);
    if (!packet) {
        offer->why_left_out = "the device file offers no address for its packets";
        return NULL;
    }
    offer->run->awaited = packet;
    packet->offer = offer;
    packet->sender = offer->from;
    g_ptr_array_add(offer->packets, packet);
    return packet;
}

TestPacket *offer_packet(Offer *offer, PacketTarget target, size_t payload)
{
    return make(offer, STEP_RECEIVE, target, payload);
}

TestPacket *offer_outside_packet(Offer *offer, PacketTarget target, size_t payload)
{
    return make(offer, STEP_ENTER, target, payload);
}

TestPacket *offer_own_packet(Offer *offer, PacketTarget target, size_t payload)
{
    return make(offer, STEP_ORIGINATE, target, payload);
}

void offer_originate(Offer *offer, const TestPacket *packet)
{
    Harness *harness = &offer->run->head;
    harness_note(harness, "the device is asked to send to %s",
                 wire_address_text(&packet->destination_ip).text);
    attempt_rely_on(&offer->attempt->head, AID_SEND_HOOK);
    link_originate(harness->link, &packet->destination_ip, bytes_span(packet->payload));
}

void offer_send(Offer *offer, TestPacket *packet, WireSpan bytes)
{
    packet->sender = offer->from;
    if (!dff_send(offer->run, packet, offer->from, bytes)) {
        offer->why_left_out = "with these addresses its packet does not fit in a frame";
    }
}

void offer_send_ipv6(Offer *offer, TestPacket *packet, WireSpan datagram)
{
    if (packet->spec.birth == STEP_ENTER) {
        dff_send_from_outside(offer->run, packet, datagram);
        return;
    }
    WireBuffer bytes;
    wire_buffer_clear(&bytes);
    test_packet_wrap(&offer->device->format, &packet->identity, datagram, &packet->spec, &bytes);
    offer_send(offer, packet, wire_buffer_span(&bytes));
}

WireMacFrame offer_mac(Offer *offer, LinkSide side, WireSpan payload)
{
    const DeviceFile *device = offer->device;
    if (side == SIDE_OUTSIDE) {
        return (WireMacFrame){.source = device->outside.host.mac,
                              .destination = device->outside.device_mac,
                              .payload = payload};
    }
    return (WireMacFrame){.source = device->neighbors[offer->from].mac,
                          .destination = device->self.mac,
                          .has_pan = true,
                          .pan = device->format.pan,
                          .sequence = link_take_sequence(offer->run->head.link, offer->from),
                          .ack_request = true,
                          .payload = payload};
}

void offer_send_frame(Offer *offer, TestPacket *packet, LinkSide side, WireSpan frame,
                      WireSpan meant)
{
    Harness *harness = &offer->run->head;
    if (side == SIDE_DOMAIN && frame.length > link_frame_room(harness->link)) {
        offer->why_left_out = "with these addresses its packet does not fit in a frame";
        return;
    }
    if (packet) {
        g_bytes_unref(packet->heard);
        g_bytes_unref(packet->given);
        packet->heard = g_bytes_new(meant.data, meant.length);
        packet->given = side == SIDE_DOMAIN ? g_bytes_ref(packet->heard) : NULL;
        packet->sender = offer->from;
        packet->is_from_outside = side == SIDE_OUTSIDE;
    }
    harness_send(harness, side, frame, offer->step->input->name);
}

void offer_send_lowpan(Offer *offer, TestPacket *packet, WireSpan lowpan, WireSpan meant)
{
    WireMacFrame mac = offer_mac(offer, SIDE_DOMAIN, lowpan);
    WireBuffer frame;
    wire_buffer_clear(&frame);
    wire_mac_write(WIRE_FRAMING_WPAN, &mac, &frame);
    offer_send_frame(offer, packet, SIDE_DOMAIN, wire_buffer_span(&frame), meant);
}

static bool control_has_come(Attempt *head)
{
    const GPtrArray *offers = ((DffAttempt *)head)->offers;
    const Offer *offer = offers->pdata[offers->len - 1];
    const TestPacket *control = offer->packets->pdata[offer->packets->len - 1];
    unsigned due = offer->step->must & (control->spec.target == TARGET_DEVICE ? CAME_TAKEN : ~0U);
    for (guint i = 0; i < offer->results->len; i++) {
        const OfferResult *result = offer->results->pdata[i];
        if (result->packet == control && due >> result->outcome & 1) {
            return true;
        }
    }
    return false;
}

bool offer_await_control(Offer *offer)
{
    Attempt *head = &offer->attempt->head;
    Harness *harness = &offer->run->head;
    attempt_prove_silence(head, harness_now(harness) + harness_grace(harness), control_has_come);
    bool has_come = control_has_come(head);
    g_ptr_array_set_size(offer->packets, (int)offer->packets->len - 1);
    return has_come;
}

bool offer_pause(Offer *offer, gint64 time)
{
    Harness *harness = &offer->run->head;
    harness_listen(harness, 0, NULL);
    if (!harness_jump(harness, harness_now(harness) + time)) {
        return false;
    }
    harness_listen(harness, 0, NULL);
    return !link_take_unsupported(harness->link);
}
