#include "udp_socket.h"

#include "interrupt.h"
#include "text_file.h"
#include "wire_zep.h"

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

bool udp_socket_open(UdpSocket *udp, const char *host, guint16 port, bool listens, GError **error)
{
    *udp = (UdpSocket){.fd = -1, .listens = listens};
    g_autofree char *service = g_strdup_printf("%u", port);
    struct addrinfo *found = NULL;
    int status = getaddrinfo(host, service, &(struct addrinfo){.ai_socktype = SOCK_DGRAM}, &found);
    if (status != 0) {
        g_set_error(error, INPUT_ERROR, 0, "cannot resolve %s: %s", host, gai_strerror(status));
        return false;
    }
    udp->fd = socket(found->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    bool ready = udp->fd >= 0 &&
                 setsockopt(udp->fd, SOL_SOCKET, SO_TIMESTAMP, &(int){1}, sizeof(int)) == 0 &&
                 (listens ? bind(udp->fd, found->ai_addr, found->ai_addrlen)
                          : bind_towards(udp->fd, found)) == 0;
    if (!ready) {
        g_set_error(error, INPUT_ERROR, 0, "cannot %s %s port %u: %s",
                    listens ? "listen at" : "reach", host, port, g_strerror(errno));
        udp_socket_close(udp);
    } else if (!listens) {
        memcpy(&udp->peer, found->ai_addr, found->ai_addrlen);
        udp->peer_length = found->ai_addrlen;
    }
    freeaddrinfo(found);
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
    wire_zep_write(frame, udp->sent++, &datagram);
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
    if (udp->listens) {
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
