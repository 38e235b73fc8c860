/* An Ethernet interface: libnet injects, and libpcap captures the IP frames that come in. */
#ifndef ETHERNET_PORT_H
#define ETHERNET_PORT_H

#include "interface_watch.h"
#include "wire_buffer.h"

#include <glib.h>

typedef struct EthernetPort EthernetPort;

/* What the tester keeps on a port, to ride out an outage. */
typedef struct {
    InterfaceWatch watch;
    bool device_is_starting;
    gint64 device_started;
    guint64 tickets; /* the link's, at that time */
    bool was_given_up;
} PortHealth;

/* IPv4 is left out unless it is asked for, since an interface may carry much that is unrelated. */
EthernetPort *ethernet_port_open(const char *interface, bool with_ipv4, GError **error);
void ethernet_port_close(EthernetPort *port);
/* Takes new sockets, or keeps the old ones if it cannot. */
bool ethernet_port_reopen(EthernetPort *port, GError **error);
/* The watch begins with the first call. */
PortHealth *ethernet_port_health(EthernetPort *port);

/* Sends exactly these octets. Returns NULL, or what went wrong, with errno set. */
const char *ethernet_port_send(EthernetPort *port, WireSpan frame);
/* Leaves its UDP or ICMPv6 checksum to the interface. False if it has none, and was not sent. */
bool ethernet_port_send_offloaded(EthernetPort *port, WireSpan frame);

/* Readable when a frame has come; -1 once the capture has failed. */
int ethernet_port_fd(const EthernetPort *port);
/*
 * Never blocks. `frame` is valid until the next call; `arrived` is on the monotonic clock.
 * A checksum that the sender left to the interface is filled in.
 */
bool ethernet_port_receive(EthernetPort *port, WireSpan *frame, gint64 *arrived);
/* Why the capture has failed, and shows nothing until it is reopened; or NULL. */
const char *ethernet_port_error(const EthernetPort *port);
/* A static string if the capture or the card has lost frames since the last call, or NULL. */
const char *ethernet_port_loss(EthernetPort *port);

#endif
