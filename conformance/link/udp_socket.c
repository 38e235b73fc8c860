#include "udp_socket.h"

#include "interrupt.h"
#include "text_file.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

/* Binds to the one local address that leads to the peer, so that no other network is listened to.
 */
static int bind_towards(int fd, const struct addrinfo *peer)
{
    struct sockaddr_storage local = {0};
    socklen_t length = sizeof local;
    int trial = socket(peer->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    bool found = trial >= 0 && connect(trial, peer->ai_addr, peer->ai_addrlen) == 0 &&
                 getsockname(trial, (struct sockaddr *)&local, &length) == 0;
    int cause = errno;
    close(trial);
    errno = cause;
    ((struct sockaddr_in *)&local)->sin_port = 0; /* IPv6 has its port in the same place */
    return found ? bind(fd, (struct sockaddr *)&local, length) : -1;
}

typedef struct addrinfo Resolved;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Resolved, freeaddrinfo)

static Resolved *resolve(const DeviceEndpoint *endpoint, int family, GError **error)
{
    g_autofree char *service = g_strdup_printf("%u", endpoint->port);
    Resolved hints = {.ai_family = family, .ai_socktype = SOCK_DGRAM};
    Resolved *found = NULL;
    int status = getaddrinfo(endpoint->host, service, &hints, &found);
    if (status != 0) {
        g_set_error(error, INPUT_ERROR, 0, "cannot resolve %s%s: %s", endpoint->host,
                    family == AF_UNSPEC ? "" : " in the other end's version of IP",
                    gai_strerror(status));
        return NULL;
    }
    return found;
}

/* A socket that is not connected hears of ICMP errors only if it asks. */
static void ask_for_news(int fd, int family)
{
    setsockopt(fd, SOL_SOCKET, SO_RXQ_OVFL, &(int){1}, sizeof(int));
    setsockopt(fd, IPPROTO_IP, IP_RECVERR, &(int){1}, sizeof(int));
    if (family == AF_INET6) {
        setsockopt(fd, IPPROTO_IPV6, IPV6_RECVERR, &(int){1}, sizeof(int));
    }
}

/* After a call has failed. Until its queue of errors is empty, the socket stays ready. */
static void take_error(UdpSocket *udp)
{
    bool lacks_room = errno == EAGAIN || errno == ENOBUFS;
    udp->has_dropped |= lacks_room;
    udp->refusal = lacks_room || errno == EINTR ? udp->refusal : errno;
    while (recvmsg(udp->fd, &(struct msghdr){0}, MSG_ERRQUEUE) >= 0) {
    }
}

bool udp_socket_open(UdpSocket *udp, const DeviceEndpoint *own, const DeviceEndpoint *peer,
                     GError **error)
{
    const DeviceEndpoint *first = own ? own : peer;
    *udp = (UdpSocket){.fd = -1, .follows = !peer, .header.channel = WIRE_ZEP_CHANNEL};
    g_return_val_if_fail(first, false);
    g_autoptr(Resolved) near = resolve(first, AF_UNSPEC, error);
    g_autoptr(Resolved) far = near && peer ? resolve(peer, near->ai_family, error) : NULL;
    if (!near || (peer && !far)) {
        return false;
    }
    udp->fd = socket(near->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    bool ready =
        udp->fd >= 0 &&
        setsockopt(udp->fd, SOL_SOCKET, SO_TIMESTAMP, &(int){1}, sizeof(int)) == 0 &&
        (own ? bind(udp->fd, near->ai_addr, near->ai_addrlen) : bind_towards(udp->fd, near)) == 0;
    if (!ready) {
        g_set_error(error, INPUT_ERROR, 0, "cannot %s %s port %u: %s", own ? "listen at" : "reach",
                    first->host, first->port, g_strerror(errno));
        udp_socket_close(udp);
    } else if (far) {
        ask_for_news(udp->fd, near->ai_family);
        memcpy(&udp->peer, far->ai_addr, far->ai_addrlen);
        udp->peer_length = far->ai_addrlen;
    }
    return ready;
}

void udp_socket_close(UdpSocket *udp)
{
    if (udp->fd >= 0) {
        close(udp->fd);
    }
    udp->fd = -1;
}

/* A datagram that cannot be sent is a frame lost on the air, and shows as one. */
void udp_socket_send_frame(UdpSocket *udp, WireSpan frame)
{
    WireBuffer datagram;
    wire_buffer_clear(&datagram);
    udp->header.frame = frame;
    wire_zep_write(&udp->header, &datagram);
    udp->header.sequence++;
    /* The first try may only bring the news of an earlier datagram. */
    for (int tries = 0; udp->peer_length && tries < 2 &&
                        sendto(udp->fd, datagram.data, datagram.length, 0,
                               (struct sockaddr *)&udp->peer, udp->peer_length) < 0;
         tries++) {
        take_error(udp);
    }
}

static void read_notes(UdpSocket *udp, struct msghdr *message, gint64 *arrived)
{
    *arrived = g_get_monotonic_time();
    for (struct cmsghdr *note = CMSG_FIRSTHDR(message); note; note = CMSG_NXTHDR(message, note)) {
        if (note->cmsg_type == SCM_TIMESTAMP) {
            struct timeval when;
            memcpy(&when, CMSG_DATA(note), sizeof when);
            *arrived = monotonic_time_of(&when);
        } else if (note->cmsg_type == SO_RXQ_OVFL) {
            uint32_t before = udp->drops;
            memcpy(&udp->drops, CMSG_DATA(note), sizeof udp->drops);
            udp->has_dropped |= udp->drops != before;
        }
    }
}

bool udp_socket_receive(UdpSocket *udp, WireBuffer *datagram, gint64 *arrived)
{
    struct sockaddr_storage sender;
    union {
        struct cmsghdr aligned;
        char room[CMSG_SPACE(sizeof(struct timeval)) + CMSG_SPACE(sizeof(uint32_t))];
    } control;
    struct msghdr message = {
        .msg_name = &sender,
        .msg_namelen = sizeof sender,
        .msg_iov = &(struct iovec){datagram->data, sizeof datagram->data},
        .msg_iovlen = 1,
        .msg_control = &control,
        .msg_controllen = sizeof control,
    };
    ssize_t length = 0;
    for (int tries = 0;
         tries < 2 && (length = recvmsg(udp->fd, &message, 0)) < 0 && errno != EAGAIN; tries++) {
        take_error(udp);
    }
    if (length < 0) {
        return false;
    }
    wire_buffer_clear(datagram);
    datagram->length = (size_t)length;
    if (udp->follows) {
        udp->peer = sender;
        udp->peer_length = message.msg_namelen;
    }
    read_notes(udp, &message, arrived);
    return true;
}
