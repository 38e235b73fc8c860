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
    if (udp->peer_length) {
        sendto(udp->fd, datagram.data, datagram.length, 0, (struct sockaddr *)&udp->peer,
               udp->peer_length);
    }
}

bool udp_socket_receive(UdpSocket *udp, WireBuffer *datagram, gint64 *arrived)
{
    struct sockaddr_storage sender;
    union {
        struct cmsghdr aligned;
        char room[CMSG_SPACE(sizeof(struct timeval))];
    } control;
    struct msghdr message = {
        .msg_name = &sender,
        .msg_namelen = sizeof sender,
        .msg_iov = &(struct iovec){datagram->data, sizeof datagram->data},
        .msg_iovlen = 1,
        .msg_control = &control,
        .msg_controllen = sizeof control,
    };
    ssize_t length = recvmsg(udp->fd, &message, 0);
    if (length < 0) {
        return false;
    }
    wire_buffer_clear(datagram);
    datagram->length = (size_t)length;
    if (udp->follows) {
        udp->peer = sender;
        udp->peer_length = message.msg_namelen;
    }
    *arrived = g_get_monotonic_time();
    const struct cmsghdr *stamp = CMSG_FIRSTHDR(&message);
    if (stamp && stamp->cmsg_type == SCM_TIMESTAMP) {
        struct timeval when;
        memcpy(&when, CMSG_DATA(stamp), sizeof when);
        *arrived = monotonic_time_of(&when);
    }
    return true;
}
