/* An Ethernet interface: libnet injects, and libpcap captures the IP frames that come in. */
#ifndef ETHERNET_PORT_H
#define ETHERNET_PORT_H

#include "wire_buffer.h"

#include <glib.h>

typedef struct EthernetPort EthernetPort;

/* IPv4 is left out unless it is asked for, since an interface may carry much that is unrelated. */
EthernetPort *ethernet_port_open(const char *interface, bool with_ipv4, GError **error);
void ethernet_port_close(EthernetPort *port);

/* Sends exactly these octets. Returns NULL, or what went wrong. */
const char *ethernet_port_send(EthernetPort *port, WireSpan frame);
/* Leaves its UDP or ICMPv6 checksum to the interface. False if it has none, and was not sent. */
bool ethernet_port_send_offloaded(EthernetPort *port, WireSpan frame);

/* Readable when a frame has come. */
int ethernet_port_fd(const EthernetPort *port);
/*
 * Never blocks. `frame` is valid until the next call; `arrived` is on the monotonic clock.
 * A checksum that the sender left to the interface is filled in.
 */
bool ethernet_port_receive(EthernetPort *port, WireSpan *frame, gint64 *arrived);
/* Whether the capture has lost frames since the last call. */
bool ethernet_port_dropped(EthernetPort *port);

#endif
