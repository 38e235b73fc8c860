/* IP of either version on Ethernet. An IPv4 address is a DffAddress of four octets. */
#ifndef WIRE_IP_H
#define WIRE_IP_H

#include "wire_mac.h"

#define WIRE_IPV4_SIZE 4

extern const DffAddress wire_ethernet_broadcast;

bool wire_ip_parse(const char *text, DffAddress *ip);
WireAddressText wire_ip_text(const DffAddress *ip);

/* The Ethernet address of a multicast group: RFC 2464 section 7, and RFC 1112 section 6.4. */
DffAddress wire_ip_group_mac(const DffAddress *group);
/* That on Ethernet, and broadcast on 802.15.4, which has no groups. */
DffAddress wire_ip_group_destination(WireFraming framing, const DffAddress *group);

/* False unless the frame holds IPv4 or IPv6. The payload may end with the link's padding. */
bool wire_ip_frame_read(WireSpan bytes, WireMacFrame *frame);
/* Appends a frame whose EtherType goes with the version of its payload. */
void wire_ip_frame_write(const WireMacFrame *frame, WireBuffer *out);

#endif
