/* SPDX-License-Identifier: MIT */
/* LOADng as the RIB of a DFF router, which tells it in turn of routes that have gone wrong. */
#ifndef LOADNG_RIB_H
#define LOADNG_RIB_H

#include "dff_router.h"
#include "loadng_router.h"

DFF_BEGIN_DECLS

/* Both routers use the same addresses. The time is that of the DFF router's last event. */
typedef struct {
    LoadngRouter *loadng;
    const DffRouter *dff;
    /* DFF's number for a neighbour, or DFF_HOP_NONE. */
    DffHop (*hop_of)(void *context, const DffAddress *neighbor);
    void *context;
} LoadngRib;

/* The Next Hop by which data may go to `destination`, or DFF_HOP_NONE. */
DffHop loadng_rib_next_hop(const LoadngRib *rib, const DffAddress *destination);

/* That Next Hop at rank 0, and no other: for DffPlusPlus.route, or to begin a list. Keeps `rib`. */
DffPolicy loadng_rib_policy(LoadngRib *rib);

/* Call it after dff_router_link_failed. Only the loss of the route's own Next Hop counts. */
void loadng_rib_link_failed(const LoadngRib *rib, const DffAction *failed, LoadngOutcome *outcome);

/*
 * Call it with what dff_router_receive returned. A route has failed if its Next Hop returns the
 * packet, or has led it round a loop. A packet that finds no route is reported too, unless DUP
 * shows that it left its route at an earlier failure.
 */
void loadng_rib_received(const LoadngRib *rib, const DffAction *action, LoadngOutcome *outcome);

DFF_END_DECLS
#endif
