#include "dff_quirks.h"

DffTuple *quirk_tuple(DffNode *node, const DffPacket *packet)
{
    return dff_processed_set_find(&node->router.processed, packet, node->now);
}

bool quirk_transmits(const DffNodeJob *job, DffStep step)
{
    return job->action.step == step && job->action.kind == DFF_ACTION_TRANSMIT;
}

void quirk_send(DffNodeJob *job, DffHop to, bool ret)
{
    job->action.kind = DFF_ACTION_TRANSMIT;
    job->action.next_hop = to;
    job->action.packet.header.ret = ret;
}

void quirk_forward_plainly_again(DffNode *node, DffNodeJob *job,
                                 DffHop (*candidates)(DffNode *, const DffPacket *, unsigned))
{
    if (job->kind != DFF_EVENT_LINK_FAILED || job->failed.kind != DFF_ACTION_FORWARD_PLAINLY) {
        return;
    }
    unsigned rank = 0;
    DffHop hop;
    do {
        hop = candidates(node, &job->packet, rank++);
    } while (hop != job->failed.next_hop && hop != DFF_HOP_NONE);
    job->action = job->failed;
    job->action.next_hop = candidates(node, &job->packet, rank);
}

DffHop quirk_routed_candidate(DffNode *node, const DffPacket *packet, unsigned rank)
{
    const DeviceRoute *route = dff_node_route_to(node, &packet->destination);
    return route && rank < route->via_count ? route->via[rank] : DFF_HOP_NONE;
}

void quirk_use_plus_plus(DffNode *node)
{
    dff_node_use_plus_plus(node, false);
}
