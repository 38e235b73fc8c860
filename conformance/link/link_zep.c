/* The zep link: 802.15.4 over UDP, with the tester giving or withholding each ACK. */
#include "link_backend.h"
#include "udp_socket.h"
#include "wire_zep.h"

#define DATAGRAMS_PER_TURN 64

typedef struct {
    UdpSocket udp;
    GQueue unacknowledged; /* the MAC sequence numbers of the tester's frames, oldest first */
} Zep;

static bool open_zep(Link *link, GError **error)
{
    Zep *zep = link->state = g_new0(Zep, 1);
    const DeviceLink *settings = &link->device->link;
    bool is_open = udp_socket_open(&zep->udp, settings->listen.host ? &settings->listen : NULL,
                                   &settings->address, error);
    zep->udp.header.channel = settings->channel;
    return is_open;
}

static void close_zep(Link *link)
{
    Zep *zep = link->state;
    udp_socket_close(&zep->udp);
    g_queue_clear(&zep->unacknowledged);
    g_free(zep);
}

/* Sent once: a device that let a MAC retry through would take it for a loop. */
static void transmit(Link *link, LinkSide side, WireSpan frame)
{
    Zep *zep = link->state;
    WireMacFrame mac;
    if (side == SIDE_OUTSIDE) {
        link_send_ethernet(link, link->outside, frame);
        return;
    }
    udp_socket_send_frame(&zep->udp, frame);
    if (wire_mac_read(WIRE_FRAMING_WPAN, frame, &mac) && mac.ack_request) {
        g_queue_push_tail(&zep->unacknowledged, GUINT_TO_POINTER(mac.sequence));
    }
    if (zep->unacknowledged.length > UINT8_MAX) {
        g_queue_pop_head(&zep->unacknowledged);
    }
}

/* An ACK that passes over an earlier frame of ours shows that the device never had that one. */
static void take_ack(Link *link, uint8_t sequence)
{
    Zep *zep = link->state;
    int passed_over = g_queue_index(&zep->unacknowledged, GUINT_TO_POINTER(sequence));
    if (passed_over > 0) {
        link->doubts.missed_frames = "the device did not acknowledge one of the tester's frames";
    }
    for (int i = 0; i <= passed_over; i++) {
        g_queue_pop_head(&zep->unacknowledged);
    }
}

static void settle(Link *link, guint64 ticket, Fate fate)
{
    const DeviceLink *settings = &link->device->link;
    const RecentFrame *recent = link_find_recent(link, ticket);
    WireMacFrame mac;
    if (!recent) {
        link->doubts.missed_by_device = "frames came faster than the tester could acknowledge them";
        return;
    }
    if (fate != FATE_ACKNOWLEDGED ||
        !wire_mac_read(WIRE_FRAMING_WPAN, bytes_span(recent->bytes), &mac) || !mac.ack_request) {
        return;
    }
    WireBuffer ack;
    wire_buffer_clear(&ack);
    wire_wpan_write_ack_for(&mac, &ack);
    udp_socket_send_frame(&((Zep *)link->state)->udp, wire_buffer_span(&ack));
    link_push_handled(link, SIDE_DOMAIN, wire_buffer_span(&ack), true, "ACK");

    bool was_last_try = recent->copies > settings->retries;
    bool was_slow = link_now(link) - recent->arrived > settings->ack_wait / 2;
    if (was_last_try && (settings->retries > 0 || was_slow)) {
        link->doubts.missed_by_device = "an ACK may have reached the device too late";
    }
}

static void receive(Link *link, WireSpan datagram, gint64 arrived)
{
    WireZep zep = {0};
    WireMacFrame mac;
    const char *defect = wire_zep_read(datagram, &zep);
    WireSpan frame = zep.frame;
    if (defect) {
        g_autofree char *line = g_strconcat("the tester passed over a datagram: ", defect, NULL);
        link_push_log(link, line);
    } else if (wire_mac_read(WIRE_FRAMING_WPAN, frame, &mac) && mac.kind == WIRE_MAC_ACK) {
        take_ack(link, mac.sequence);
        link_push_handled(link, SIDE_DOMAIN, frame, false, "ACK");
    } else {
        link_repeat_fate(link, link_receive(link, SIDE_DOMAIN, frame, arrived));
    }
}

static bool poll_zep(Link *link, gint64 deadline)
{
    UdpSocket *udp = &((Zep *)link->state)->udp;
    bool has_time = link_now(link) < deadline;
    link_wait_live(link, udp->fd, deadline);
    /* One frame at a time, so that each is settled before the next is read. */
    WireBuffer datagram;
    gint64 arrived = 0;
    guint64 tickets = link->tickets;
    for (int i = 0; i < DATAGRAMS_PER_TURN && link->tickets == tickets &&
                    udp_socket_receive(udp, &datagram, &arrived);
         i++) {
        receive(link, wire_buffer_span(&datagram), arrived);
    }
    return has_time;
}

const LinkBackend zep_backend = {open_zep, close_zep, transmit, poll_zep, settle};
