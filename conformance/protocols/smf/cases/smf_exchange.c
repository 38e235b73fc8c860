/* The frames between the tester and an SMF device. */
#include "smf_stage.h"

#define LEAST_FRAME 60

void smf_stage_clear(SmfStage *stage)
{
    g_bytes_unref(stage->probe_answer);
    g_bytes_unref(stage->last_transmitted);
}

static DffAddress fresh_address(Session *session, uint8_t version)
{
    SmfRun *run = session->state;
    DffAddress address = smf_family(session->rig.device, version)->sources;
    if (!run->stride) {
        guint32 random = g_rand_int(session->random);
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

SmfRoles smf_fresh_cast(Session *session, uint8_t version)
{
    SmfRoles cast = {.version = smf_version_for(session->rig.device, version)};
    cast.token = g_rand_int(session->random);
    cast.first_id = (uint16_t)g_rand_int_range(session->random, 0x1000, 0xD000);
    for (int i = 0; i < 2; i++) {
        cast.sources[i] = fresh_address(session, cast.version);
        DffAddress gateway = cast.gateways[0][i] = fresh_address(session, i ? 4 : 6);
        gateway.octets[gateway.length - 1] ^= 1;
        cast.gateways[1][i] = gateway;
    }
    return cast;
}

SmfSender smf_sender_in_role(const SmfStage *stage, SmfFrom role)
{
    const DeviceFile *device = stage->device;
    DffAddress mac = role == SMF_FROM_DEVICE ? device->self.mac
                                             : (DffAddress){WIRE_ETHERNET_SIZE, {2, 0, 0, 0, 0x55}};
    if (role < SMF_FROM_STRANGER) {
        mac = device->neighbors[smf_cast_neighbor(device, role)].mac;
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

void smf_inject(SmfStage *stage, const DffAddress *from, WireSpan packet, int padding)
{
    SmfPacket read;
    WireBuffer frame;
    if (!smf_packet_read((SmfSpan){packet.data, packet.length}, SMF_OPTION_TYPE, &read)) {
        g_return_if_reached();
    }
    WireMacFrame mac = {.source = *from, .destination = link_destination(&read), .payload = packet};
    wire_buffer_clear(&frame);
    wire_ip_frame_write(&mac, &frame);
    while (padding != SMF_UNSET && frame.length < LEAST_FRAME) {
        wire_put_u8(&frame, (unsigned)padding);
    }
    session_send(stage->session, wire_buffer_span(&frame));
}

void smf_originate(SmfStage *stage, WireSpan payload)
{
    Link *link = stage->session->rig.link;
    DffAddress group = smf_routers_group(6);
    session_note(stage->session, "the application sends to %s", wire_ip_text(&group).text);
    link_originate(link, &group, payload);
    link_finish_hook(link);
}

static void take(SmfStage *stage, const Observation *observation)
{
    SmfTestFrame frame;
    bool is_ours = !observation->is_delivery &&
                   smf_test_frame_read(stage->device, bytes_span(observation->bytes), &frame);
    if (is_ours && stage->event_count && frame.token == stage->cast.token) {
        smf_weigh_frame(stage, observation, &frame);
        return;
    }
    if (is_ours && frame.token == stage->probe_token && !stage->probe_answer) {
        stage->probe_answer = g_bytes_ref(observation->bytes);
    }
    observation->event->background = true;
}

void smf_listen(SmfStage *stage, gint64 deadline, bool (*is_done)(const SmfStage *))
{
    Session *session = stage->session;
    gint64 give_up = deadline + stage->device->timeout; /* on a device that never stops talking */
    for (Observation *observation; !(is_done && is_done(stage)) &&
                                   session_now(session) <= give_up &&
                                   (observation = session_hear(session, deadline));) {
        take(stage, observation);
        session_release(session, observation);
    }
}

static bool has_probe(const SmfStage *stage)
{
    return stage->probe_answer != NULL;
}

gint64 smf_tick(const DeviceFile *device)
{
    return MAX(25, smf_settings(device)->max_delay / 4000) * G_TIME_SPAN_MILLISECOND;
}

gint64 smf_max_delay(const Session *session)
{
    gint64 declared = smf_settings(session->rig.device)->max_delay;
    gint64 slowest = ((const SmfRun *)session->state)->slowest;
    return slowest > declared + smf_tick(session->rig.device) ? slowest + slowest / 4 : declared;
}

bool smf_send_probe(SmfStage *stage, const SmfRoles *cast, gint64 deadline)
{
    Session *session = stage->session;
    SmfRun *run = session->state;
    GPtrArray *events = session->attempt ? session->attempt->events : session->rig.setup_events;
    guint first = events->len;
    gint64 sent = session_now(session);
    WireBuffer octets;
    wire_buffer_clear(&octets);
    stage->probe_token = cast->token;
    g_clear_pointer(&stage->probe_answer, g_bytes_unref);
    if (smf_device_election(stage->device) == SMF_ELECTED) {
        SmfSender sender = smf_sender_in_role(stage, SMF_FROM_PREV);
        smf_write_packet(stage->device, cast, &smf_plain_plan, &octets);
        smf_inject(stage, &sender.mac, wire_buffer_span(&octets), SMF_UNSET);
    } else if (link_can_originate(session->rig.link)) {
        smf_write_payload(cast, &smf_plain_plan, &octets);
        smf_originate(stage, wire_buffer_span(&octets));
    }
    for (; first < events->len; first++) {
        ((ReportEvent *)events->pdata[first])->background = true;
    }
    smf_listen(stage, deadline + smf_settings(stage->device)->max_delay, has_probe);
    if (stage->probe_answer && link_is_virtual(session->rig.link)) {
        run->slowest = MAX(run->slowest, session_now(session) - sent);
    }
    return has_probe(stage);
}
