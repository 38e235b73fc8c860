/* SPDX-License-Identifier: MIT */
#include "loadng_rib.h"

#include "loadng_steps.h"

DffHop loadng_rib_next_hop(const LoadngRib *rib, const DffAddress *destination)
{
    const LoadngRoute *route = loadng_router_route(rib->loadng, destination, rib->dff->now);
    return route ? rib->hop_of(rib->context, &route->next_hop) : DFF_HOP_NONE;
}

static DffHop candidate(void *context, const DffPacket *packet, unsigned rank)
{
    return rank == 0 ? loadng_rib_next_hop(context, &packet->destination) : DFF_HOP_NONE;
}

DffPolicy loadng_rib_policy(LoadngRib *rib)
{
    return (DffPolicy){candidate, rib};
}

void loadng_rib_link_failed(const LoadngRib *rib, const DffAction *failed, LoadngOutcome *outcome)
{
    const DffPacket *packet = &failed->packet;
    const LoadngRoute *route =
        loadng_router_route(rib->loadng, &packet->destination, rib->dff->now);
    loadng_begin(outcome);
    if (route && rib->hop_of(rib->context, &route->next_hop) == failed->next_hop) {
        loadng_router_data_failed(rib->loadng, &packet->originator, &packet->destination,
                                  &route->next_hop, rib->dff->now, outcome);
    }
}

static bool shows_no_route(const LoadngRib *rib, const DffAction *action)
{
    const DffPacket *packet = &action->packet;
    DffHop next_hop = loadng_rib_next_hop(rib, &packet->destination);
    const DffTuple *tuple = NULL;
    switch (action->step) {
    case DFF_STEP_OTHER_VERSION:
        return next_hop == DFF_HOP_NONE;
    case DFF_STEP_NEW:
        return next_hop == DFF_HOP_NONE && !packet->header.dup;
    case DFF_STEP_RETURN:
        return next_hop == action->previous_hop;
    case DFF_STEP_LOOP:
        tuple = dff_processed_set_find(&rib->dff->processed, packet, rib->dff->now);
        return tuple && dff_search_tried(&tuple->search, next_hop);
    default:
        return false;
    }
}

void loadng_rib_received(const LoadngRib *rib, const DffAction *action, LoadngOutcome *outcome)
{
    loadng_begin(outcome);
    if (shows_no_route(rib, action)) {
        loadng_router_data_failed(rib->loadng, &action->packet.originator,
                                  &action->packet.destination, NULL, rib->dff->now, outcome);
    }
}
