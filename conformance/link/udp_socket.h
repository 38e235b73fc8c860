/* The UDP socket under the zep link, for both of its ends. */
#ifndef UDP_SOCKET_H
#define UDP_SOCKET_H

#include "device_file.h"
#include "wire_zep.h"

#include <sys/socket.h>

typedef struct {
    int fd;
    bool follows;                 /* it has no peer of its own */
    struct sockaddr_storage peer; /* if it follows, whoever it last heard from */
    socklen_t peer_length;
    WireZep header; /* of what it sends; the caller sets the channel and the mode */

    bool has_dropped; /* a datagram, for lack of room. The caller clears this and the next. */
    int refusal;      /* an errno: why one did not reach the peer; or 0 */
    uint32_t drops;   /* the kernel's count */
} UdpSocket;

/* Listens at `own`, and sends to `peer`. One of them may be NULL. */
bool udp_socket_open(UdpSocket *udp, const DeviceEndpoint *own, const DeviceEndpoint *peer,
                     GError **error);
void udp_socket_close(UdpSocket *udp);

/* Sends an 802.15.4 frame in a ZEP datagram. */
void udp_socket_send_frame(UdpSocket *udp, WireSpan frame);
/* Never blocks. `arrived` is when the kernel took the datagram, on the monotonic clock. */
bool udp_socket_receive(UdpSocket *udp, WireBuffer *datagram, gint64 *arrived);

#endif
