/* Seeded faults in flags, Hop Limit and the choice of Next Hop. */
#include "dff_quirks.h"

static bool gives_up_at(const DffNodeJob *job, DffStep step)
{
    return quirk_transmits(job, step) && job->action.search_ended;
}

static bool goes_on_at(const DffNodeJob *job, DffStep step)
{
    return quirk_transmits(job, step) && !job->action.search_ended;
}

JOB_HOOK(drops)
{
    job->action.kind = DFF_ACTION_DROP;
}

JOB_HOOK(never_forwards)
{
    job->is_refused = true;
}

JOB_HOOK(no_decrement)
{
    if (job->kind == DFF_EVENT_RECEIVED) {
        job->action.packet.hop_limit++;
    }
}

JOB_HOOK(restores_hop_limit)
{
    job->action.packet.hop_limit++;
}

JOB_HOOK(forwards_at_zero)
{
    if (job->packet.hop_limit == 1) {
        job->action.packet.hop_limit = 0;
        quirk_send(job, dff_node_usual_candidate(node, &job->packet, 0), false);
    }
}

JOB_HOOK(hop_limit_wraps)
{
    if (job->packet.hop_limit == 0) {
        job->action.packet.hop_limit = UINT8_MAX;
        quirk_send(job, dff_node_usual_candidate(node, &job->packet, 0), false);
    }
}

JOB_HOOK(drops_last_hop)
{
    if (job->kind == DFF_EVENT_RECEIVED && job->action.kind == DFF_ACTION_TRANSMIT &&
        job->action.packet.hop_limit == 1) {
        job->action.kind = DFF_ACTION_DROP;
    }
}

JOB_HOOK(signed_hop_limit)
{
    job->is_refused = job->kind == DFF_EVENT_RECEIVED && job->packet.hop_limit > INT8_MAX;
}

JOB_HOOK(decrements_before_delivery)
{
    if (job->packet.hop_limit <= 1) {
        drops(node, job);
    }
}

JOB_HOOK(drops_duplicate)
{
    if (job->packet.header.dup) {
        drops(node, job);
    }
}

JOB_HOOK(delivers_and_forwards)
{
    dff_node_deliver(node, &job->carrier);
    quirk_send(job, dff_node_usual_candidate(node, &job->packet, 1), false);
}

JOB_HOOK(clears_dup)
{
    job->action.packet.header.dup = false;
}

JOB_HOOK(sets_dup)
{
    job->action.packet.header.dup = true;
}

JOB_HOOK(keeps_ret)
{
    job->action.packet.header.ret |= job->packet.header.ret;
}

JOB_HOOK(drops_unknown_return)
{
    if (job->packet.header.ret) {
        drops(node, job);
    }
}

JOB_HOOK(clears_ret)
{
    job->action.packet.header.ret = false;
}

JOB_HOOK(loop_to_first_sender)
{
    if (quirk_tuple(node, &job->packet)->search.prev_hop != DFF_HOP_SELF) {
        job->action.next_hop = quirk_tuple(node, &job->packet)->search.prev_hop;
    }
}

JOB_HOOK(loop_return_recovered)
{
    job->failed.step = job->failed.step == DFF_STEP_LOOP ? DFF_STEP_NEW : job->failed.step;
}

JOB_HOOK(accepts_any_return)
{
    DffTuple *tuple = quirk_tuple(node, &job->packet);
    if (job->kind == DFF_EVENT_RECEIVED && tuple && job->packet.header.ret &&
        job->from != tuple->search.prev_hop && !dff_search_tried(&tuple->search, job->from)) {
        job->from = tuple->search.next_hops[0];
    }
}

JOB_HOOK(accepts_upstream_return)
{
    quirk_send(job, job->from, true);
}

JOB_HOOK(only_last_hop_may_return)
{
    const DffTuple *tuple = quirk_tuple(node, &job->packet);
    job->is_refused = job->kind == DFF_EVENT_RECEIVED && tuple && job->packet.header.ret &&
                      tuple->search.next_hops[tuple->search.next_hop_count - 1] != job->from;
}

JOB_HOOK(sets_ret)
{
    job->action.packet.header.ret = true;
}

JOB_HOOK(exhausted_no_ret)
{
    job->action.packet.header.ret &= !gives_up_at(job, DFF_STEP_RETURN);
}

JOB_HOOK(exhausted_dropped)
{
    if (gives_up_at(job, DFF_STEP_RETURN)) {
        job->action.kind = DFF_ACTION_DROP;
    }
}

JOB_HOOK(exhausted_to_sender)
{
    if (gives_up_at(job, DFF_STEP_RETURN)) {
        job->action.next_hop = job->from;
    }
}

JOB_HOOK(exhausted_decrements)
{
    job->action.packet.hop_limit -= gives_up_at(job, DFF_STEP_RETURN);
}

JOB_HOOK(originator_drops_returns)
{
    if (dff_address_equal(&job->packet.originator, &node->router.config.address)) {
        drops(node, job);
    }
}

JOB_HOOK(originator_returns_to_self)
{
    if (job->action.search_ended && job->action.next_hop == DFF_HOP_SELF) {
        job->action.kind = DFF_ACTION_TRANSMIT;
    }
}

JOB_HOOK(failure_ignored)
{
    job->is_refused = job->kind == DFF_EVENT_LINK_FAILED;
}

JOB_HOOK(second_failure_ignored)
{
    job->is_refused = job->kind == DFF_EVENT_LINK_FAILED && job->failed.step == DFF_STEP_FAILURE;
}

JOB_HOOK(failure_after_return_ignored)
{
    job->is_refused = job->kind == DFF_EVENT_LINK_FAILED && job->failed.step == DFF_STEP_RETURN;
}

JOB_HOOK(own_failure_ignored)
{
    job->is_refused = job->kind == DFF_EVENT_LINK_FAILED && job->failed.step == DFF_STEP_ORIGINATE;
}

JOB_HOOK(failure_no_dup)
{
    job->action.packet.header.dup = job->packet.header.dup;
}

JOB_HOOK(failure_toggles_dup)
{
    job->action.packet.header.dup = !job->packet.header.dup;
}

JOB_HOOK(failure_decrements)
{
    job->action.packet.hop_limit -= goes_on_at(job, DFF_STEP_FAILURE);
}

JOB_HOOK(no_second_decrement)
{
    job->action.packet.hop_limit += gives_up_at(job, DFF_STEP_FAILURE);
}

JOB_HOOK(failure_returns_at_zero)
{
    if (job->action.kind == DFF_ACTION_DROP && job->action.next_hop != DFF_HOP_SELF) {
        job->action.packet.hop_limit = 0;
        job->action.kind = DFF_ACTION_TRANSMIT;
    }
}

JOB_HOOK(retries_return_forever)
{
    job->failed.step = job->failed.step == DFF_STEP_FAILURE ? DFF_STEP_RETURN : job->failed.step;
}

JOB_HOOK(retries_same_neighbor)
{
    if (goes_on_at(job, DFF_STEP_FAILURE) && !job->packet.header.dup) {
        job->action.next_hop = job->failed.next_hop;
    }
}

JOB_HOOK(route_back_to_sender)
{
    if (quirk_routed_candidate(node, &job->packet, 0) == job->from) {
        quirk_send(job, job->from, false);
    }
}

JOB_HOOK(sends_to_two)
{
    if (goes_on_at(job, DFF_STEP_NEW)) {
        dff_node_transmit(node, job);
        job->action.next_hop = (DffHop)((job->action.next_hop + 1U) % node->device->neighbor_count);
    }
}

static DffHop without_best(DffNode *node, const DffPacket *packet, unsigned rank)
{
    DffHop hop = dff_node_usual_candidate(node, packet, rank);
    return hop != DFF_HOP_NONE && hop == quirk_routed_candidate(node, packet, 0) ? DFF_HOP_SELF
                                                                                 : hop;
}

JOB_HOOK(unrouted_dropped)
{
    if (quirk_routed_candidate(node, &job->packet, 0) == DFF_HOP_NONE) {
        drops(node, job);
    }
}

JOB_HOOK(dead_end_no_ret)
{
    if (quirk_routed_candidate(node, &job->packet, 0) == DFF_HOP_NONE) {
        quirk_send(job, job->from, false);
    }
}

JOB_HOOK(version_searches)
{
    quirk_forward_plainly_again(node, job, dff_node_usual_candidate);
}

JOB_HOOK(version_hidden)
{
    node->notes.count = job->packet.header.version;
    job->packet.header.version = 0;
}

JOB_HOOK(version_restored)
{
    job->action.packet.header.version = (uint8_t)node->notes.count;
}

JOB_HOOK(sends_twice)
{
    if (goes_on_at(job, DFF_STEP_NEW)) {
        dff_node_transmit(node, job);
    }
}

const DffQuirk forwarding_faults[] = {
    FAULT("never-forwards", "DFF-9.2-5.5", "drops every packet", .before = never_forwards),
    FAULT("no-decrement", "DFF-9.2-3", "never decrements the Hop Limit", .after = no_decrement),
    FAULT("loop-no-decrement", "DFF-9.2-3", "returns a loop with the Hop Limit unchanged",
          AFTER(LOOP, restores_hop_limit)),
    FAULT("return-no-decrement", "DFF-9.2-3", "does not decrement on a return",
          AFTER(RETURN, restores_hop_limit)),
    FAULT("forwards-at-zero", "DFF-9.2-4", "tests the Hop Limit before decrementing it",
          AFTER(HOP_LIMIT, forwards_at_zero)),
    FAULT("hop-limit-wraps", "DFF-9.2-4", "decrements Hop Limit 0 to 255",
          AFTER(HOP_LIMIT, hop_limit_wraps)),
    FAULT("drops-last-hop", "DFF-9.2-4", "drops a packet that has one hop left",
          .after = drops_last_hop),
    FAULT("signed-hop-limit", "DFF-9.2-5.5", "takes a Hop Limit above 127 as negative",
          .before = signed_hop_limit),
    FAULT("decrements-before-delivery", "DFF-9.2-2", "does not deliver at Hop Limit 1",
          AFTER(DELIVER, decrements_before_delivery)),
    FAULT("delivery-drops-dup", "DFF-9.2-2", "does not deliver a packet with DUP=1",
          AFTER(DELIVER, drops_duplicate)),
    FAULT("delivers-and-forwards", "DFF-9.2-2", "forwards its own packets as well",
          AFTER(DELIVER, delivers_and_forwards)),
    FAULT("clears-dup", "DFF-7-DUP", "clears DUP on a new packet", AFTER(NEW, clears_dup)),
    FAULT("return-clears-dup", "DFF-7-DUP", "clears DUP along with RET", AFTER(RETURN, clears_dup)),
    FAULT("return-sets-dup", "DFF-7-DUP", "treats a return as a link failure",
          AFTER(RETURN, sets_dup)),
    FAULT("new-keeps-ret", "DFF-9.2-5.2", "leaves RET set on a new packet", AFTER(NEW, keeps_ret)),
    FAULT("drops-unknown-return", "DFF-9.2-5.5", "drops RET=1 with no tuple",
          AFTER(NEW, drops_unknown_return)),
    FAULT("loop-no-ret", "DFF-9.2-6.1.1", "returns a loop with RET=0", AFTER(LOOP, clears_ret)),
    FAULT("loop-dropped", "DFF-9.2-6.1.2", "drops a looping packet", AFTER(LOOP, drops)),
    FAULT("duplicate-dropped", "DFF-9.2-6.1.2", "drops a known packet with DUP=1",
          AFTER(LOOP, drops_duplicate)),
    FAULT("loop-to-first-sender", "DFF-9.2-6.1.2", "returns a loop to P_prev_hop",
          AFTER(LOOP, loop_to_first_sender)),
    FAULT("loop-return-recovered", "DFF-9.2-6.1.2", "runs section 10 for a lost loop return",
          .before = loop_return_recovered),
    FAULT("accepts-any-return", "DFF-9.2-6.2.1", "takes a return from an untried neighbour",
          .before = accepts_any_return),
    FAULT("accepts-upstream-return", "DFF-9.2-6.2.2", "takes a return from P_prev_hop",
          AFTER(RETURN_UPSTREAM, accepts_upstream_return)),
    FAULT("only-last-hop-may-return", "DFF-9.2-6.2.7", "takes returns from the last Next Hop only",
          .before = only_last_hop_may_return),
    FAULT("return-keeps-ret", "DFF-9.2-6.2.3", "sends a return on with RET=1",
          AFTER(RETURN, sets_ret)),
    FAULT("exhausted-no-ret", "DFF-9.2-6.2.6", "gives a packet back with RET=0",
          .after = exhausted_no_ret),
    FAULT("exhausted-dropped", "DFF-9.2-6.2.7", "drops a packet when candidates run out",
          .after = exhausted_dropped),
    FAULT("exhausted-to-sender", "DFF-11-EMPTY", "gives a packet back to its last sender",
          .after = exhausted_to_sender),
    FAULT("exhausted-decrements", "DFF-9.2-3", "decrements twice on any return",
          .after = exhausted_decrements),
    FAULT("originator-drops-returns", "DFF-9.2-6.2.6", "drops its own packet at the first return",
          AFTER(RETURN, originator_drops_returns)),
    FAULT("originator-returns-to-self", "DFF-11-SELF", "returns its own packet to itself",
          .after = originator_returns_to_self),
    FAULT("failure-ignored", "DFF-10-2", "does nothing when a link fails",
          .before = failure_ignored),
    FAULT("second-failure-ignored", "DFF-10-2", "recovers from one failure only",
          .before = second_failure_ignored),
    FAULT("return-failure-ignored", "DFF-10-2", "ignores a failure after a return",
          .before = failure_after_return_ignored),
    FAULT("own-failure-ignored", "DFF-9.1-6", "ignores a failure of its own packet",
          .before = own_failure_ignored),
    FAULT("failure-no-dup", "DFF-10-1", "does not set DUP after a failure",
          AFTER(FAILURE, failure_no_dup)),
    FAULT("failure-toggles-dup", "DFF-10-1", "flips DUP at each failure",
          AFTER(FAILURE, failure_toggles_dup)),
    FAULT("failure-decrements", "DFF-10-8", "decrements for each neighbour tried",
          .after = failure_decrements),
    FAULT("failure-sets-ret", "DFF-10-7", "sets RET after any failure", AFTER(FAILURE, sets_ret)),
    FAULT("no-second-decrement", "DFF-10-6", "returns after a failure at no cost",
          .after = no_second_decrement),
    FAULT("failure-returns-at-zero", "DFF-10-6", "returns a packet with Hop Limit 0",
          AFTER(FAILURE, failure_returns_at_zero)),
    FAULT("retries-return-forever", "DFF-10-8", "keeps trying a dead P_prev_hop",
          .before = retries_return_forever),
    FAULT("retries-same-neighbor", "DFF-11-TRIED", "tries a failed neighbour again",
          .after = retries_same_neighbor),
    FAULT("route-back-to-sender", "DFF-11-PREVIOUS", "follows its RIB back to the sender",
          AFTER(NEW, route_back_to_sender)),
    FAULT("sends-twice", "DFF-9.2", "sends a new packet to its Next Hop twice",
          .after = sends_twice),
    FAULT("sends-to-two", "DFF-9.2", "sends a new packet to two neighbours", .after = sends_to_two),
    FAULT("skips-best-route", "DFF-11-BEST", "never tries the RIB's best Next Hop",
          .candidate = without_best),
    FAULT("unrouted-dropped", "DFF-9.2-5.5", "drops a packet that it has no route for",
          AFTER(NEW, unrouted_dropped)),
    FAULT("dead-end-no-ret", "DFF-7-RET-SET", "gives a new packet back with RET=0",
          AFTER(NEW, dead_end_no_ret)),
    FAULT("version-dropped", "DFF-7-VER", "drops other versions", AFTER(OTHER_VERSION, drops)),
    FAULT("version-searches", "DFF-7-VER", "tries neighbours beyond the RIB for other versions",
          .after = version_searches),
    FAULT("version-ignored", "DFF-7-VER", "runs DFF on other versions", .before = version_hidden,
          .after = version_restored),
    {.label.name = NULL},
};
