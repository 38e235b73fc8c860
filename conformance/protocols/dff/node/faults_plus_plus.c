/* Routers that claim DFF++ and get it wrong. `run` takes the claim from "plus-" or "plus-4-". */
#include "dff_quirks.h"

/* Defines a policy that is made from the sound one, and the hook `name` that installs it. */
#define POLICY_HOOK(name, fourth_step)                                                             \
    static DffHop name##_candidate(void *node, const DffPacket *packet, unsigned rank);            \
    static void name(DffNode *node)                                                                \
    {                                                                                              \
        dff_node_use_plus_plus(node, fourth_step);                                                 \
        node->router.config.rules.policy = (DffPolicy){name##_candidate, node};                    \
    }                                                                                              \
    static DffHop name##_candidate(void *node, const DffPacket *packet, unsigned rank)

static DffHop sound(DffNode *node, const DffPacket *packet, unsigned rank)
{
    DffPolicy policy = dff_plus_plus_policy(&node->plus_plus);
    return policy.candidate(policy.context, packet, rank);
}

POLICY_HOOK(route_second, false)
{
    return sound(node, packet, rank < 2 ? 1 - rank : rank);
}

POLICY_HOOK(no_step_2, false)
{
    DffHop hop = sound(node, packet, rank);
    return rank == 1 ? DFF_HOP_SELF : hop;
}

POLICY_HOOK(retries_early, false)
{
    return rank < 2 ? sound(node, packet, rank) : dff_node_usual_candidate(node, packet, rank - 2);
}

POLICY_HOOK(no_step_3, false)
{
    return rank < 2 || !((DffNode *)node)->plus_plus.last ? sound(node, packet, rank)
                                                          : DFF_HOP_NONE;
}

POLICY_HOOK(step_4_backwards, true)
{
    DffHop hop = sound(node, packet, rank);
    const DffSearch *last = rank < 2 ? NULL : ((DffNode *)node)->plus_plus.last;
    for (guint i = 0; last && i < last->next_hop_count; i++) {
        if (last->next_hops[i] == hop) {
            return last->next_hops[last->next_hop_count - 1 - i];
        }
    }
    return hop;
}

POLICY_HOOK(never_forgets, false)
{
    ((DffNode *)node)->router.now = 0;
    return sound(node, packet, rank);
}

POLICY_HOOK(forgets_early, false)
{
    DffNode *self = node;
    self->router.now = self->now + self->router.config.hold_time / 3;
    return sound(node, packet, rank);
}

static DffTuple *older(DffNode *node, const DffTuple *tuple)
{
    const DffTuple *next = dff_processed_set_older(&node->router.processed, tuple);
    return next && node->now < next->expires ? &node->tuples[next - node->tuples] : NULL;
}

JOB_HOOK(merges_destinations)
{
    DffTuple *newest = older(node, NULL);
    if (newest) {
        newest->destination = job->packet.destination;
    }
}

JOB_HOOK(hides_all_but_oldest)
{
    DffTuple *newer = NULL;
    for (DffTuple *tuple = NULL; (tuple = older(node, tuple));) {
        if (dff_address_equal(&tuple->destination, &job->packet.destination)) {
            if (newer) {
                newer->destination.length = 0;
            }
            newer = tuple;
        }
    }
}

JOB_HOOK(hides_renewed)
{
    DffTuple *tuple = quirk_tuple(node, &job->action.packet);
    if (job->action.step == DFF_STEP_NEW || job->action.step == DFF_STEP_ORIGINATE) {
        node->notes.count = job->action.packet.header.seq;
    } else if (tuple && tuple->seq != node->notes.count) {
        tuple->destination.length = 0;
    }
}

const DffQuirk plus_plus_faults[] = {
    FAULT("plus-route-second", "DFF-PLUS-1", "puts the last packet's Next Hop before the RIB's",
          .set_up = route_second),
    FAULT("plus-no-step-2", "DFF-PLUS-2", "leaves out the last packet's last Next Hop",
          .set_up = no_step_2),
    FAULT("plus-retries-early", "DFF-PLUS-3", "keeps what the last packet tried in step 3",
          .set_up = retries_early),
    FAULT("plus-no-step-3", "DFF-PLUS-3", "ends its list after step 2", .set_up = no_step_3),
    FAULT("plus-4-missing", "DFF-PLUS-4", "claims the fourth step, and has none",
          .set_up = quirk_use_plus_plus),
    FAULT("plus-4-backwards", "DFF-PLUS-4", "takes the fourth step from last to first",
          .set_up = step_4_backwards),
    FAULT("plus-any-destination", "DFF-PLUS-DESTINATION", "remembers across destinations",
          .set_up = quirk_use_plus_plus, .before = merges_destinations),
    FAULT("plus-oldest-tuple", "DFF-PLUS-NEWEST", "goes by the destination's oldest tuple",
          .set_up = quirk_use_plus_plus, .before = hides_all_but_oldest),
    FAULT("plus-last-made", "DFF-PLUS-NEWEST", "goes by the tuple made last, not one renewed since",
          .set_up = quirk_use_plus_plus, .after = hides_renewed),
    FAULT("plus-never-forgets", "DFF-PLUS-EXPIRY", "goes by tuples that have expired",
          .set_up = never_forgets),
    FAULT("plus-forgets-early", "DFF-PLUS-EXPIRY", "passes over tuples in their last third",
          .set_up = forgets_early),
    {.label.name = NULL},
};
