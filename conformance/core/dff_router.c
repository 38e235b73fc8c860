/* SPDX-License-Identifier: MIT */
#include "dff_router.h"

void dff_router_init(DffRouter *router, const DffConfig *config, DffTuple *tuples,
                     uint16_t capacity)
{
    router->config = *config;
    router->now = 0;
    router->next_seq = 0; /* section 12 */
    dff_processed_set_init(&router->processed, tuples, capacity);
}

static DffAction handle(DffRouter *router, DffEvent *event, DffTime now)
{
    const DffConfig *config = &router->config;
    router->now = now;
    event->for_this_router = dff_address_equal(&event->packet.destination, &config->address);
    event->from_this_router = dff_address_equal(&event->packet.originator, &config->address);

    DffSearch new_search = {0};
    DffTuple *tuple = dff_processed_set_find(&router->processed, &event->packet, now);
    DffSearch *search = tuple ? &tuple->search : &new_search;
    DffAction action = dff_rules_apply(&config->rules, event, search, tuple != NULL);
    if (action.tuple_written) {
        dff_processed_set_write(&router->processed, &event->packet, search, now, config->hold_time);
    }
    return action;
}

/* Section 12. */
static uint16_t new_sequence_number(DffRouter *router)
{
    uint16_t seq = router->next_seq;
    router->next_seq = (uint16_t)((seq + 1) & dff_sequence_max(router->config.rules.profile));
    return seq;
}

DffAction dff_router_originate(DffRouter *router, const DffAddress *destination, DffTime now)
{
    DffEvent event = {
        .kind = DFF_EVENT_ORIGINATED,
        .packet = {.originator = router->config.address,
                   .destination = *destination,
                   .hop_limit = router->config.max_hop_limit,
                   .header = {.seq = new_sequence_number(router)}},
        .previous_hop = DFF_HOP_SELF,
    };
    return handle(router, &event, now);
}

DffAction dff_router_receive(DffRouter *router, const DffPacket *packet, DffHop previous_hop,
                             DffTime now)
{
    DffEvent event = {.kind = DFF_EVENT_RECEIVED, .packet = *packet, .previous_hop = previous_hop};
    return handle(router, &event, now);
}

DffAction dff_router_link_failed(DffRouter *router, const DffAction *failed, DffTime now)
{
    DffEvent event = {
        .kind = DFF_EVENT_LINK_FAILED,
        .packet = failed->packet,
        .previous_hop = failed->previous_hop,
        .failed = failed,
    };
    return handle(router, &event, now);
}
