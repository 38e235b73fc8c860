/* SPDX-License-Identifier: MIT */
/* Wraps lwIP's 6LoWPAN interface, so that its frames cross the mesh. */
#ifndef INTERFACE_H
#define INTERFACE_H

#include "frame.h"

#include <lwip/netif.h>

/* Takes over the output of a 6LoWPAN interface, gives it its addresses and brings it up. */
void interface_start(struct netif *netif);
/* A MeshDeliver. */
void interface_deliver(const Frame *frame);

#endif
