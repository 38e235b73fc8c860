/* SPDX-License-Identifier: MIT */
#include <dff_router.h>
#include <stdio.h>

static DffHop candidate(void *context, const DffPacket *packet, unsigned rank)
{
    (void)context, (void)packet; /* a real policy lists the RIB's hops for the packet first */
    return rank < 3 ? (DffHop)(rank + 1) : DFF_HOP_NONE; /* neighbours 1, 2 and 3 */
}

int main(void)
{
    static DffTuple tuples[64];
    DffConfig config = {.address = {2, {0x00, 0x10}}, .hold_time = 5000, .max_hop_limit = 64};
    config.rules.policy.candidate = candidate;
    DffRouter router;
    dff_router_init(&router, &config, tuples, 64);

    const uint8_t received[] = {0x43, 0x00, 0x00, 0x07}; /* what follows the mesh header */
    DffPacket packet = {.originator = {2, {0, 1}}, .destination = {2, {0, 9}}, .hop_limit = 20};
    if (!dff_lowpan_read(received, sizeof received, &packet.header)) {
        return 1;
    }
    DffAction action = dff_router_receive(&router, &packet, 1, 0);
    while (action.kind == DFF_ACTION_TRANSMIT) {
        printf("to %d: DUP=%d RET=%d Hop Limit %d\n", action.next_hop, action.packet.header.dup,
               action.packet.header.ret, action.packet.hop_limit);
        action = dff_router_link_failed(&router, &action, 0); /* no ACK came */
    }
}
