/* The frames between the tester and an SMF device. */
#include "smf_attempt.h"

#define LEAST_FRAME 60

static DffAddress fresh_address(Harness *harness, uint8_t version)
{
    SmfRun *run = (SmfRun *)harness;
    DffAddress address = smf_family(harness->device, version)->sources;
    if (!run->stride) {
        guint32 random = g_rand_int(harness->random);
        run->host = (uint16_t)random;
        run->stride = (uint16_t)(random >> 16 | 1);
    }
    do { /* some stacks take a last octet of 0 or 255 for a broadcast */
        run->host += run->stride;
    } while ((uint8_t)(run->host + 1) <= 1);
    address.octets[address.length - 2] = (uint8_t)(run->host >> 8);
    address.octets[address.length - 1] = (uint8_t)run->host;
    return address;
}

SmfRoles smf_fresh_roles(Harness *harness, uint8_t version)
{
    SmfRoles roles = {.version = smf_version_for(harness->device, version)};
    roles.token = g_rand_int(harness->random);
    roles.first_id = (uint16_t)g_rand_int_range(harness->random, 0x1000, 0xD000);
    for (int i = 0; i < 2; i++) {
        roles.sources[i] = fresh_address(harness, roles.version);
        DffAddress gateway = roles.gateways[0][i] = fresh_address(harness, i ? 4 : 6);
        gateway.octets[gateway.length - 1] ^= 1;
        roles.gateways[1][i] = gateway;
    }
    return roles;
}

SmfSender smf_sender_in_role(const DeviceFile *device, SmfFrom role)
{
    DffAddress mac = role == SMF_FROM_DEVICE ? device->self.mac
                                             : (DffAddress){WIRE_ETHERNET_SIZE, {2, 0, 0, 0, 0x55}};
    if (role < SMF_FROM_STRANGER) {
        mac = device->neighbors[smf_role_neighbor(device, role)].mac;
    }
    while (role == SMF_FROM_STRANGER && device_hop_by_mac(device, &mac) != DFF_HOP_NONE) {
        mac.octets[WIRE_ETHERNET_SIZE - 1]++;
    }
    return smf_device_sender(device, &mac);
}

/* Any other packet goes in a group's frame too: SMF hears that, and unicast routing does not. */
static DffAddress link_destination(const SmfPacket *packet)
{
    DffAddress routers = smf_routers_group(packet->version);
    if (smf_address_is_multicast(&packet->destination)) {
        return wire_ip_group_mac(&packet->destination);
    }
    return packet->destination.octets[0] == 0xFF ? wire_ethernet_broadcast
                                                 : wire_ip_group_mac(&routers);
}

void smf_inject(Harness *harness, const DffAddress *from, WireSpan packet, int padding)
{
    SmfPacket read;
    WireBuffer frame;
    if (!smf_packet_read((SmfSpan){packet.data, packet.length}, SMF_OPTION_TYPE, &read)) {
        g_return_if_reached();
    }
    WireMacFrame mac = {.source = *from, .destination = link_destination(&read), .payload = packet};
    load_add(harness);
    wire_buffer_clear(&frame);
    wire_ip_frame_write(&mac, &frame);
    while (padding != SMF_UNSET && frame.length < LEAST_FRAME) {
        wire_put_u8(&frame, (unsigned)padding);
    }
    g_autoptr(GString) summary = g_string_new(NULL);
    smf_describe_frame(harness->device, wire_buffer_span(&frame), summary);
    harness_send(harness, SIDE_DOMAIN, wire_buffer_span(&frame), summary->str);
}

void smf_originate(Harness *harness, WireSpan payload)
{
    DffAddress group = smf_routers_group(6);
    harness_note(harness, "the application sends to %s", wire_ip_text(&group).text);
    load_add(harness);
    link_originate(harness->link, &group, payload);
    link_finish_hook(harness->link);
}

static SmfAttempt *owner_of(const Harness *harness, uint32_t token)
{
    for (guint i = harness->attempts->len; i-- > 0;) {
        SmfAttempt *attempt = harness->attempts->pdata[i];
        if (attempt->event_count && attempt->roles.token == token) {
            return attempt;
        }
    }
    return NULL;
}

void smf_observe(Harness *harness, Observation *observation)
{
    SmfRun *run = (SmfRun *)harness;
    g_autoptr(GString) summary = g_string_new(NULL);
    SmfTestFrame frame;
    if (observation->is_delivery ||
        !smf_test_frame_read(harness->device, observation->bytes, &frame)) {
        harness_charge(harness, observation, NULL, true,
                       observation->is_delivery ? "delivered to the application"
                                                : "unrelated traffic");
        return;
    }
    SmfAttempt *owner = owner_of(harness, frame.token);
    smf_describe_frame(harness->device, observation->bytes, summary);
    harness_charge(harness, observation, (Attempt *)owner, owner && owner->is_finished,
                   summary->str);
    if (owner && !owner->is_finished) {
        smf_weigh_frame(owner, observation, &frame);
    } else if (owner && !attempt_is_stopped(&owner->head)) {
        attempt_blame_lateness(&owner->head, observation);
    } else if (frame.token == run->probe.token && !run->probe_answer.length) {
        wire_put_span(&run->probe_answer, observation->bytes);
    }
    harness_take_answer(harness, observation, frame.token);
}

static gint64 usual_stride(const Harness *harness)
{
    return MAX(25, harness->max_delay / 4000) * G_TIME_SPAN_MILLISECOND;
}

gint64 smf_stride(const Harness *harness, G_GNUC_UNUSED gint64 span)
{
    gint64 asked = ((const SmfRun *)harness)->clock_stride;
    return MAX(usual_stride(harness), asked - asked % G_TIME_SPAN_MILLISECOND);
}

/* In real time a slow probe may be the host's doing, and grace allows for it. */
gint64 smf_max_delay(const Harness *harness)
{
    gint64 slowest = harness->slowest_probe;
    gint64 noise = usual_stride(harness) + harness_leeway(harness, slowest);
    return slowest > harness->max_delay + noise ? slowest + slowest / 4 : harness->max_delay;
}

guint32 smf_send_probe(Harness *harness, G_GNUC_UNUSED guint number)
{
    SmfRun *run = (SmfRun *)harness;
    const DeviceFile *device = harness->device;
    WireBuffer octets;
    wire_buffer_clear(&octets);
    wire_buffer_clear(&run->probe_answer);
    run->probe = smf_fresh_roles(harness, run->probe_version);
    if (smf_device_election(device) == SMF_ELECTED) {
        SmfSender sender = smf_sender_in_role(device, SMF_FROM_PREV);
        smf_write_packet(device, &run->probe, &smf_plain_plan, &octets);
        smf_inject(harness, &sender.mac, wire_buffer_span(&octets), SMF_UNSET);
    } else if (link_can_originate(harness->link)) {
        smf_write_payload(&run->probe, &smf_plain_plan, &octets);
        smf_originate(harness, wire_buffer_span(&octets));
    }
    return run->probe.token;
}
