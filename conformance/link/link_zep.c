/* The zep link: 802.15.4 over UDP, with the tester giving or withholding each ACK. */
#include "neighbor_mac.h"
#include "udp_socket.h"

typedef struct {
    UdpSocket udp;
    NeighborMac *mac;
    bool device_names_channel; /* some write one number into every datagram, whatever theirs is */
} Zep;

static void take_socket_news(Link *link, UdpSocket *udp)
{
    if (udp->has_dropped) {
        link_note_own_loss(link, "the tester's UDP socket overflowed");
    }
    if (udp->refusal) {
        link->signs.refusal = udp->refusal;
    }
    udp->has_dropped = false;
    udp->refusal = 0;
}

static void send_frame(Link *link, WireSpan frame)
{
    UdpSocket *udp = &((Zep *)link->state)->udp;
    udp->header.channel = link->signs.channel;
    udp_socket_send_frame(udp, frame);
    take_socket_news(link, udp);
}

static bool listen_for_frame(Link *link, gint64 deadline)
{
    Zep *zep = link->state;
    WireBuffer datagram;
    WireZep read;
    gint64 arrived = 0;
    link_wait_live(link, zep->udp.fd, deadline);
    bool has_come = udp_socket_receive(&zep->udp, &datagram, &arrived);
    take_socket_news(link, &zep->udp);
    if (!has_come) {
        return false;
    }
    link->signs.refusal = 0;
    const char *defect = wire_zep_read(wire_buffer_span(&datagram), &read);
    if (defect) {
        signs_note_unread(link, wire_buffer_span(&datagram), defect);
        return true;
    }
    link->signs.datagrams++;
    link->signs.heard_channel = read.channel;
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
    link_tune(link, settings->channel);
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

static Fate settle(Link *link, guint64 ticket, Fate fate)
{
    neighbor_mac_settle(((Zep *)link->state)->mac, ticket); /* it finds the fate in the record */
    return fate;
}

static void read_endpoint(DeviceEndpoint *endpoint, DocValue value, bool is_required)
{
    const char *what = "HOST:PORT, such as 127.0.0.1:17754 or \"[::1]:17754\"";
    const char *text = doc_text(is_required ? doc_require(value, what) : value, what);
    if (!text) {
        return;
    }
    const char *colon = strrchr(text, ':');
    guint64 port = 0;
    if (!colon || colon == text ||
        !g_ascii_string_to_unsigned(colon + 1, 10, 1, G_MAXUINT16, &port, NULL)) {
        doc_expected(value, what);
        return;
    }
    bool bracketed = text[0] == '[' && colon[-1] == ']';
    endpoint->host = bracketed ? g_strndup(text + 1, (gsize)(colon - text - 2))
                               : g_strndup(text, (gsize)(colon - text));
    endpoint->port = (guint16)port;
}

static void read_keys(DeviceFile *device, DocValue link)
{
    DeviceLink *settings = &device->link;
    read_endpoint(&settings->address, doc_get(link, "address"), true);
    read_endpoint(&settings->listen, doc_get(link, "listen"), false);
    settings->channel =
        (uint8_t)doc_integer(doc_get(link, "channel"), 0, UINT8_MAX, WIRE_ZEP_CHANNEL);
    settings->ack_wait = doc_duration(doc_get(link, "ack_wait"), 1, 50 * G_TIME_SPAN_MILLISECOND);
    settings->retries = (guint)doc_integer(doc_get(link, "retries"), 0, 64, 3);
}

const LinkRow zep_link = {
    .name = "zep",
    .keys =
        (const char *const[]){"type", "address", "listen", "channel", "ack_wait", "retries", NULL},
    .read = read_keys,
    .init_text = "  address: 127.0.0.1:17754  # where the device listens\n"
                 "  # listen: 127.0.0.1:17755 # the tester's end, if it sends to a fixed peer\n"
                 "  channel: 11\n"
                 "  ack_wait: 50ms            # how long it waits for an ACK\n"
                 "  retries: 3                # its MAC retries\n"
                 "# command: [./my-device]    # if the tester is to start it\n",
    .advice = "not even an ACK came, so check that it listens at `link.address`, and "
              "`link.listen`, `link.channel`, `pan` and `device.mac`",
    .framings = WPAN_FRAMES,
    .is_radio = true,
    .misses_start = true, /* it does not know where to send, and may use up numbers meanwhile */
    .backend = &(const LinkBackend){open_zep, close_zep, transmit, poll_zep, .settle = settle},
};
