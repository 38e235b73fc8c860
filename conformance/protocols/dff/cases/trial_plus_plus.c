/* The part of a trial that only a DFF++ case has. */
#include "plus_plus_claim.h"
#include "trial_state.h"

/* A probe or another case's packet for the same destination leaves a tuple that we do not follow.
 */
static bool has_company(const Trial *trial, const DffAddress *destination)
{
    const GPtrArray *packets = trial->bench->packets;
    for (guint i = trial->first_packet; i < packets->len; i++) {
        const TestPacket *packet = g_ptr_array_index(packets, i);
        if (!trial_state_of(trial, packet) &&
            dff_address_equal(&packet->identity.destination, destination)) {
            return true;
        }
    }
    return false;
}

void trial_rule_plus_plus(Trial *trial, const Exchange *exchange)
{
    if (!trial->plus_plus || attempt_is_stopped(&trial->head)) {
        return;
    }
    if (has_company(trial, &exchange->event.packet.destination)) {
        attempt_stop(&trial->head, VERDICT_SKIP,
                     "needs a destination to itself: wider `routes` and `unrouted` in the device "
                     "file");
        return;
    }
    DffFinding breach = plus_plus_rules_apply(trial->plus_plus, &exchange->event, &exchange->deed);
    if (trial->signs.too_near_expiry && !link_is_virtual(trial->bench->rig.link)) {
        trial->head.doubt = "a step came too near the tuple's expiry to tell what was right";
    }
    /* The other rules are also applied with no claim, to tell whether the device is DFF++. */
    if (breach.requirement == REQ_NONE ||
        (breach.requirement == REQ_PLUS_TRIED &&
         !device_is_held_to(trial->bench->rig.device, REQ_PLUS_TRIED))) {
        return;
    }
    Exchange broken = {.step = exchange->step, .observation = exchange->observation};
    g_autoptr(GPtrArray) acceptable = g_ptr_array_new();
    g_ptr_array_add(acceptable, (gpointer) "the same, but to the next in the list of DFF++");
    ruling_add(&broken.ruling, breach.requirement, "%s", breach.message);
    trial_add_findings(trial, &broken, acceptable);
}

void trial_finish_plus_plus(Trial *trial)
{
    if (!vector_is_plus_plus(trial->vector)) {
        return;
    }
    DffRequirement id = g_array_index(trial->vector->head.requirements, DffRequirement, 0);
    if (id == REQ_PLUS_TRIED && !device_is_held_to(trial->bench->rig.device, id)) {
        attempt_stop(&trial->head, VERDICT_SKIP,
                     "the fourth step is optional, and claimed by `next_hop_policy: dff++4`");
    } else if (!trial->signs.tested[id]) {
        attempt_stop(&trial->head, VERDICT_SKIP,
                     "the device's choices are allowed, and never put the rule to the test");
    }
}
