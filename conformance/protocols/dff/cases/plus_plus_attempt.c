/* The part of an attempt that only a DFF++ case has. */
#include "dff_attempt.h"
#include "plus_plus_claim.h"

/* A probe or another case's packet for the same destination leaves a tuple that we do not follow.
 */
static bool has_company(const DffAttempt *attempt, const DffAddress *destination)
{
    const GPtrArray *packets = attempt->run->packets;
    for (guint i = attempt->first_packet; i < packets->len; i++) {
        const TestPacket *packet = g_ptr_array_index(packets, i);
        if (!dff_state_of(attempt, packet) &&
            dff_address_equal(&packet->identity.destination, destination)) {
            return true;
        }
    }
    return false;
}

void dff_rule_plus_plus(DffAttempt *attempt, const Exchange *exchange)
{
    if (!attempt->plus_plus || attempt_is_stopped(&attempt->head)) {
        return;
    }
    if (has_company(attempt, &exchange->event.packet.destination)) {
        attempt_stop(&attempt->head, VERDICT_SKIP,
                     "needs a destination to itself: wider `routes` and `unrouted` in the device "
                     "file");
        return;
    }
    DffFinding finding =
        plus_plus_rules_apply(attempt->plus_plus, &exchange->event, &exchange->deed);
    if (attempt->signs.too_near_expiry) {
        attempt_blame_timing(&attempt->head,
                             "a step came too near the tuple's expiry to tell what was right");
    }
    /* The other rules are also applied with no claim, to tell whether the device is DFF++. */
    if (finding.requirement == REQ_NONE ||
        (finding.requirement == REQ_PLUS_TRIED &&
         !device_is_held_to(attempt->run->head.device, REQ_PLUS_TRIED))) {
        return;
    }
    Exchange broken = {.step = exchange->step, .observation = exchange->observation};
    g_autoptr(GPtrArray) acceptable = g_ptr_array_new();
    g_ptr_array_add(acceptable, (gpointer) "the same, but to the next in the list of DFF++");
    ruling_add(&broken.ruling, finding.requirement, "%s", finding.message);
    dff_add_findings(attempt, &broken, acceptable);
}

void dff_finish_plus_plus(DffAttempt *attempt)
{
    if (!vector_is_plus_plus(attempt->vector)) {
        return;
    }
    DffRequirement id = g_array_index(attempt->vector->head.requirements, DffRequirement, 0);
    if (id == REQ_PLUS_TRIED && !device_is_held_to(attempt->run->head.device, id)) {
        attempt_stop(&attempt->head, VERDICT_SKIP,
                     "the fourth step is optional, and claimed by `next_hop_policy: dff++4`");
    } else if (!attempt->signs.tested[id]) {
        attempt_stop(&attempt->head, VERDICT_SKIP,
                     "the device's choices are allowed, and never put the rule to the test");
    }
}
