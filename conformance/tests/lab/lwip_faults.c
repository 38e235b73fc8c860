/* Faults for the lwIP example, put round its calls by the linker. LWIP_FAULT names one. */
#include <dff_router.h>
#include <frame.h>
#include <netif/lowpan6.h>
#include <stdlib.h>
#include <string.h>

__typeof__(dff_router_receive) __real_dff_router_receive, __wrap_dff_router_receive;
__typeof__(dff_router_link_failed) __real_dff_router_link_failed, __wrap_dff_router_link_failed;
__typeof__(lowpan6_input) __real_lowpan6_input, __wrap_lowpan6_input;

static bool has_fault(const char *name)
{
    const char *fault = getenv("LWIP_FAULT");
    return fault && strcmp(fault, name) == 0;
}

DffAction __wrap_dff_router_receive(DffRouter *router, const DffPacket *packet, DffHop previous_hop,
                                    DffTime now)
{
    DffAction action = __real_dff_router_receive(router, packet, previous_hop, now);
    if (has_fault("loop-without-ret") && action.step == DFF_STEP_LOOP) {
        action.packet.header.ret = false;
    }
    if (has_fault("hop-limit-kept")) {
        action.packet.hop_limit = packet->hop_limit;
    }
    return action;
}

DffAction __wrap_dff_router_link_failed(DffRouter *router, const DffAction *failed, DffTime now)
{
    DffAction action = __real_dff_router_link_failed(router, failed, now);
    if (has_fault("failure-without-dup")) {
        action.packet.header.dup = failed->packet.header.dup;
    }
    return action;
}

/* This one lies past all of the example's code, at lwIP's door. */
err_t __wrap_lowpan6_input(struct pbuf *p, struct netif *netif)
{
    enum {
        FRAGMENT_MASK = 0xF8,
        FRAGN = 0xE0
    };
    Frame frame;
    if (has_fault("lwip-misses-fragments") && frame_read(p->payload, p->len, &frame) &&
        (frame.payload[0] & FRAGMENT_MASK) == FRAGN) {
        pbuf_free(p);
        return ERR_OK;
    }
    return __real_lowpan6_input(p, netif);
}
