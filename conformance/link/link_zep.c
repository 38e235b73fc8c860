/* The zep link: 802.15.4 over UDP, with the tester giving or withholding each ACK. */
#include "neighbor_mac.h"
#include "udp_socket.h"

typedef struct {
    UdpSocket udp;
    NeighborMac *mac;
    bool device_names_channel; /* some write one number into every datagram, whatever theirs is */
} Zep;

static void send_frame(Link *link, WireSpan frame)
{
    udp_socket_send_frame(&((Zep *)link->state)->udp, frame);
}

static bool listen_for_frame(Link *link, gint64 deadline)
{
    Zep *zep = link->state;
    WireBuffer datagram;
    WireZep read;
    gint64 arrived = 0;
    link_wait_live(link, zep->udp.fd, deadline);
    if (!udp_socket_receive(&zep->udp, &datagram, &arrived)) {
        return false;
    }
    const char *defect = wire_zep_read(wire_buffer_span(&datagram), &read);
    if (defect) {
        g_autofree char *line = g_strconcat("the tester passed over a datagram: ", defect, NULL);
        link_push_log(link, line);
        return true;
    }
    bool is_on_channel = read.channel == link->device->link.channel;
    if (!is_on_channel && zep->device_names_channel) {
        senders_pass_over(link, SIDE_DOMAIN, read.frame, "a frame on another channel");
    } else if (neighbor_mac_hear(zep->mac, read.frame, arrived)) {
        zep->device_names_channel = is_on_channel;
    }
    return true;
}

static bool open_zep(Link *link, GError **error)
{
    static const Radio radio = {send_frame, listen_for_frame};
    const DeviceLink *settings = &link->device->link;
    Zep *zep = link->state = g_new0(Zep, 1);
    zep->mac = neighbor_mac_new(link, &radio);
    bool is_open = udp_socket_open(&zep->udp, settings->listen.host ? &settings->listen : NULL,
                                   &settings->address, error);
    zep->udp.header.channel = settings->channel;
    return is_open;
}

static void close_zep(Link *link)
{
    Zep *zep = link->state;
    udp_socket_close(&zep->udp);
    neighbor_mac_free(zep->mac);
    g_free(zep);
}

static void transmit(Link *link, LinkSide side, WireSpan frame)
{
    if (side == SIDE_OUTSIDE) {
        link_send_ethernet(link, side, frame);
    } else {
        neighbor_mac_transmit(((Zep *)link->state)->mac, frame);
    }
}

static bool poll_zep(Link *link, gint64 deadline)
{
    return neighbor_mac_poll(((Zep *)link->state)->mac, deadline);
}

static void settle(Link *link, guint64 ticket, Fate fate)
{
    (void)fate; /* it is in the link's record of the frame */
    neighbor_mac_settle(((Zep *)link->state)->mac, ticket);
}

const LinkBackend zep_backend = {open_zep, close_zep, transmit, poll_zep, settle};
