/* An Ethernet interface that stops working: the run waits for it, and doubts what it has seen. */
#ifndef LINK_OUTAGE_H
#define LINK_OUTAGE_H

#include "ethernet_port.h"
#include "link_backend.h"

extern const LinkRow ethernet_link;

/* NULL if that side has none. */
EthernetPort *link_port(const Link *link, LinkSide side);
/* The device is starting, and may take the carrier away until it is next heard. */
void link_expect_outage(Link *link);
/*
 * Returns once the port works, or there is trouble, or the device is starting. `has_failed` says
 * that it has just refused a frame. Returns whether it has been opened anew.
 */
bool link_mend_port(Link *link, EthernetPort *port, bool has_failed);
/* Looks once more at a port that was given up. If it is still dead, that is the trouble again. */
bool link_ports_are_back(Link *link);

#endif
