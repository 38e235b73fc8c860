/*
 * Runs the tester, and meanwhile relays between it (port 17754) and a node (17755) with one thing
 * wrong, or with one habit of a real stack that the reference node lacks:
 *   faulty_air MISCHIEF COMMAND...
 */
#include "interrupt.h"
#include "udp_socket.h"

#include <signal.h>
#include <sys/wait.h>

enum {
    TESTER_PORT = 17754,
    NODE_PORT = 17755,
    FIXED_PEER_PORT = 17760,
    NODES_PAN = 0xABCD,
    ZEP_TYPE_AT = 3,
    ZEP_LENGTH_AT = 31,
    SECURITY_ENABLED = 0x08,
    LARGE_DATAGRAM = 60000,
};

static const WireFormat mesh_under = {.dispatch = 0x43, .pan = NODES_PAN};

static const char *mischief;
static UdpSocket tester;
static UdpSocket node;
static GPid child;
static bool has_booted;

static bool does(const char *name)
{
    return g_str_equal(mischief, name);
}

static void send_raw(const void *datagram, size_t length)
{
    sendto(tester.fd, datagram, length, 0, (struct sockaddr *)&tester.peer, tester.peer_length);
}

static void acknowledge(const WireMacFrame *mac)
{
    WireBuffer ack;
    wire_buffer_clear(&ack);
    wire_wpan_write_ack_for(mac, &ack);
    if (mac->ack_request) {
        udp_socket_send_frame(&tester, wire_buffer_span(&ack));
    }
}

/* The tester is held up, as on a busy host, while more comes than its socket has room for. */
static void overflow(void)
{
    static const uint8_t junk[LARGE_DATAGRAM] = {'E', 'X', 2, [ZEP_TYPE_AT] = 2};
    int room = 0;
    siginfo_t info;
    getsockopt(tester.fd, SOL_SOCKET, SO_RCVBUF, &room, &(socklen_t){sizeof room});
    kill(child, SIGSTOP);
    waitid(P_PID, (id_t)child, &info, WSTOPPED | WEXITED | WNOWAIT);
    for (int i = 0; i < room / LARGE_DATAGRAM + 3; i++) {
        send_raw(junk, sizeof junk);
    }
    kill(child, SIGCONT);
    g_usleep(2000);
}

/* What a build without DFF does: every packet goes to the one Next Hop. */
static void forward_plainly(WireMacFrame mac, const WireDff *packet)
{
    static uint8_t sequence;
    WireBuffer frame;
    acknowledge(&mac);
    if (packet->has_header && does("drops-dff")) {
        return;
    }
    mac.source = mac.destination;
    mac.destination = (DffAddress){WIRE_SHORT_SIZE, {0, 3}};
    mac.sequence = ++sequence;
    wire_buffer_clear(&frame);
    wire_dff_frame(&mesh_under, &mac, &frame);
    udp_socket_send_frame(&tester, wire_buffer_span(&frame));
}

/* Whether it is a mesh-under packet with uncompressed IPv6. */
static bool read_packet(const WireMacFrame *mac, WireDff *packet, WireIpv6 *ip)
{
    const char *defect = NULL;
    return mac->kind == WIRE_MAC_DATA &&
           wire_dff_read(&mesh_under, mac->payload, packet, &defect) == WIRE_DFF_OK &&
           wire_ipv6_read(wire_span_skip(packet->body, 1), ip);
}

static void take_from_tester(WireSpan frame, const WireMacFrame *mac)
{
    WireDff packet;
    WireIpv6 ip;
    bool is_packet = read_packet(mac, &packet, &ip);
    bool is_echo = is_packet && ip.next_header == WIRE_NEXT_ICMPV6;
    if (does("echoes")) {
        udp_socket_send_frame(&tester, frame);
    } else if (does("overflows") && is_packet) {
        overflow();
    }
    bool is_beacon_request = mac->type == WIRE_WPAN_COMMAND;
    if (does("beacons") && is_beacon_request) {
        static const uint8_t beacon[] = {0x00, 0x80, 1, 0x34, 0x12, 0x77, 0x00, 0xFF, 0xCF, 0, 0};
        udp_socket_send_frame(&tester, (WireSpan){beacon, sizeof beacon});
    }
    has_booted |= !does("boots-late") || is_beacon_request;
    bool filters = does("filters-pan") || does("hides-pan");
    if (!has_booted) {
        return;
    }
    if (filters && mac->has_pan && mac->pan != NODES_PAN && mac->pan != 0xFFFF) {
        return;
    }
    if (does("drops-unsecured") || does("hides-pan") || (does("no-echo") && is_echo)) {
        acknowledge(mac);
    } else if (is_packet && (does("no-dff") || does("drops-dff"))) {
        forward_plainly(*mac, &packet);
    } else {
        udp_socket_send_frame(&node, frame);
    }
}

/* IPHC with the source left to context 0 and the mesh header, and all else in line. */
static void compress_source(WireMacFrame mac, WireDff packet, const WireIpv6 *ip, WireBuffer *frame)
{
    WireBuffer body;
    WireBuffer payload;
    wire_buffer_clear(&body);
    wire_buffer_clear(&payload);
    wire_put(&body, (uint8_t[]){0x78, 0x70, ip->next_header, ip->hop_limit}, 4);
    wire_put_address(&body, &ip->destination);
    wire_put_span(&body, ip->payload);
    packet.body = wire_buffer_span(&body);
    wire_dff_write(&mesh_under, &packet, &payload);
    mac.payload = wire_buffer_span(&payload);
    wire_dff_frame(&mesh_under, &mac, frame);
}

static void take_from_node(WireSpan original, const WireMacFrame *mac)
{
    WireDff packet;
    WireIpv6 ip;
    WireBuffer frame;
    WireBuffer datagram;
    wire_buffer_clear(&frame);
    wire_buffer_clear(&datagram);
    if (does("uses-context") && read_packet(mac, &packet, &ip) &&
        dff_address_equal(&packet.packet.originator, &mac->source)) {
        compress_source(*mac, packet, &ip, &frame);
    } else {
        wire_put_span(&frame, original);
    }
    if (does("secures") && mac->kind == WIRE_MAC_DATA && frame.length) {
        frame.data[0] |= SECURITY_ENABLED;
    }
    wire_zep_write(&(WireZep){wire_buffer_span(&frame), .channel = WIRE_ZEP_CHANNEL}, &datagram);
    datagram.data[datagram.length - 1] ^= does("wrong-fcs") ? 0xFF : 0;
    if (does("wrong-length")) {
        datagram.data[ZEP_LENGTH_AT] -= 2;
    }
    for (int copy = 0; copy <= does("doubles"); copy++) {
        send_raw(datagram.data, datagram.length);
    }
}

static void take_what_has_come(UdpSocket *udp, void (*take)(WireSpan, const WireMacFrame *))
{
    WireBuffer datagram;
    WireZep zep;
    WireMacFrame mac;
    for (gint64 arrived = 0; udp_socket_receive(udp, &datagram, &arrived);) {
        if (!wire_zep_read(wire_buffer_span(&datagram), &zep) &&
            wire_mac_read(WIRE_FRAMING_WPAN, zep.frame, &mac)) {
            take(zep.frame, &mac);
        }
    }
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    char host[] = "127.0.0.1";
    int status = 0;
    g_assert_cmpint(argc, >, 2);
    mischief = argv[1];
    DeviceEndpoint elsewhere = {host, FIXED_PEER_PORT};
    bool is_fixed = does("fixed-peer"); /* as RIOT's and lwIP's connected sockets are */
    if (!udp_socket_open(&tester, &(DeviceEndpoint){host, TESTER_PORT},
                         is_fixed ? &elsewhere : NULL, &error) ||
        (is_fixed && connect(tester.fd, (struct sockaddr *)&tester.peer, tester.peer_length)) ||
        !udp_socket_open(&node, NULL, &(DeviceEndpoint){host, NODE_PORT}, &error) ||
        !g_spawn_async(NULL, argv + 2, NULL, G_SPAWN_DO_NOT_REAP_CHILD, NULL, NULL, &child,
                       &error)) {
        g_error("%s", error ? error->message : "cannot connect");
    }
    while (waitpid(child, &status, WNOHANG) == 0) {
        struct pollfd fds[] = {{tester.fd, POLLIN, 0}, {node.fd, POLLIN, 0}};
        poll_until(fds, G_N_ELEMENTS(fds), g_get_monotonic_time() + 20 * G_TIME_SPAN_MILLISECOND);
        take_what_has_come(&tester, take_from_tester);
        take_what_has_come(&node, take_from_node);
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
