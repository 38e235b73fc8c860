/* The UDP socket under the zep link, for both of its ends. */
#ifndef UDP_SOCKET_H
#define UDP_SOCKET_H

#include "wire_buffer.h"

#include <glib.h>
#include <sys/socket.h>

typedef struct {
    int fd;
    bool listens;
    struct sockaddr_storage peer; /* for a listener, whoever it last heard from */
    socklen_t peer_length;
    uint32_t sent;
} UdpSocket;

/* Listens at the address, or else sends to it. */
bool udp_socket_open(UdpSocket *udp, const char *host, guint16 port, bool listens, GError **error);
void udp_socket_close(UdpSocket *udp);

/* Sends an 802.15.4 frame in a ZEP datagram. */
void udp_socket_send_frame(UdpSocket *udp, WireSpan frame);
/* Never blocks. `arrived` is when the kernel took the datagram, on the monotonic clock. */
bool udp_socket_receive(UdpSocket *udp, WireBuffer *datagram, gint64 *arrived);

#endif
