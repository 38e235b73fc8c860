/* SPDX-License-Identifier: MIT */
#include "dff_rules.h"

bool dff_search_tried(const DffSearch *search, DffHop hop)
{
    for (unsigned i = 0; i < search->next_hop_count; i++) {
        if (search->next_hops[i] == hop) {
            return true;
        }
    }
    return false;
}

/* Section 11. */
static DffHop select_next_hop(const DffRules *rules, const DffAction *action,
                              const DffSearch *search)
{
    if (search->next_hop_count >= DFF_MAX_NEXT_HOPS - 1) {
        return search->prev_hop;
    }
    for (unsigned rank = 0;; rank++) {
        DffHop hop = rules->policy.candidate(rules->policy.context, &action->packet, rank);
        if (hop == DFF_HOP_NONE) {
            return search->prev_hop;
        }
        if (hop != DFF_HOP_SELF && hop != action->previous_hop && hop != search->prev_hop &&
            !dff_search_tried(search, hop)) {
            return hop;
        }
    }
}

/* Select, record, set RET, transmit: 9.1 steps 4-6, 9.2 steps 5.2-5.5 and 6.2.3-7, 10 steps 2-8. */
static void continue_search(const DffRules *rules, const DffEvent *event, DffSearch *search,
                            DffAction *action)
{
    DffHop next_hop = select_next_hop(rules, action, search);
    if (!dff_search_tried(search, next_hop)) {
        search->next_hops[search->next_hop_count++] = next_hop;
    }
    action->tuple_written = true;
    action->next_hop = next_hop;
    action->search_ended = next_hop == search->prev_hop;
    action->packet.header.ret = action->search_ended; /* section 7 */

    /* The Originator has nobody to return the packet to (section 4, 9.2 step 6.2.6). */
    bool at_originator =
        next_hop == DFF_HOP_SELF || (action->step == DFF_STEP_RETURN && event->from_this_router);
    action->kind = action->search_ended && at_originator ? DFF_ACTION_DROP : DFF_ACTION_TRANSMIT;
}

static void begin_search(DffSearch *search, DffHop prev_hop)
{
    search->prev_hop = prev_hop;
    search->next_hop_count = 0;
}

/* Returns whether the packet may still travel. One that arrives with 0 may not. */
static bool decrement_hop_limit(DffPacket *packet)
{
    if (packet->hop_limit <= 1) {
        return false;
    }
    packet->hop_limit--;
    return true;
}

/* Section 9.1, from step 2. */
static void originate(const DffRules *rules, const DffEvent *event, DffSearch *search,
                      DffAction *action)
{
    action->step = DFF_STEP_ORIGINATE;
    action->packet.header = (DffHeader){.seq = event->packet.header.seq};
    begin_search(search, DFF_HOP_SELF);
    continue_search(rules, event, search, action);
}

/* Section 9.2, step 6. */
static void receive_known(const DffRules *rules, const DffEvent *event, DffSearch *search,
                          DffAction *action)
{
    const DffHeader *header = &event->packet.header;
    bool checks_returns = rules->profile == DFF_PROFILE_RFC6971;

    if (!header->ret && header->dup && rules->duplicates_go_on) { /* section 4.2 */
        action->step = DFF_STEP_DUPLICATE;
        continue_search(rules, event, search, action);
    } else if (!header->ret) { /* step 6.1 */
        action->step = DFF_STEP_LOOP;
        action->kind = DFF_ACTION_TRANSMIT;
        action->packet.header.ret = true;
        action->next_hop = event->previous_hop;
    } else if (checks_returns && !dff_search_tried(search, event->previous_hop)) { /* step 6.2.1 */
        action->step = DFF_STEP_RETURN_UNTRIED;
    } else if (checks_returns && event->previous_hop == search->prev_hop) { /* step 6.2.2 */
        action->step = DFF_STEP_RETURN_UPSTREAM;
    } else {
        action->step = DFF_STEP_RETURN;
        continue_search(rules, event, search, action);
    }
}

/* Section 9.2, from step 2. */
static void receive(const DffRules *rules, const DffEvent *event, DffSearch *search, bool known,
                    DffAction *action)
{
    if (event->for_this_router) { /* step 2 */
        action->step = DFF_STEP_DELIVER;
        action->kind = DFF_ACTION_DELIVER;
    } else if (!decrement_hop_limit(&action->packet)) { /* steps 3 and 4 */
        action->step = DFF_STEP_HOP_LIMIT;
    } else if (event->packet.header.version != 0) { /* section 7 */
        action->step = DFF_STEP_OTHER_VERSION;
        action->kind = DFF_ACTION_FORWARD_PLAINLY;
    } else if (!known) { /* step 5 */
        action->step = DFF_STEP_NEW;
        begin_search(search, event->previous_hop);
        continue_search(rules, event, search, action);
    } else {
        receive_known(rules, event, search, action);
    }
}

/* Whether the step that made the lost transmission asks for section 10. */
static bool failure_is_recovered(const DffRules *rules, const DffAction *failed)
{
    if (failed->kind != DFF_ACTION_TRANSMIT || failed->step == DFF_STEP_LOOP) {
        return false;
    }
    if (!failed->search_ended) {
        return true;
    }
    return failed->step != DFF_STEP_FAILURE && !rules->failed_return_ends; /* 10 step 8 */
}

/* Section 10. */
static void link_failed(const DffRules *rules, const DffEvent *event, DffSearch *search, bool known,
                        DffAction *action)
{
    if (!failure_is_recovered(rules, event->failed)) {
        action->step = DFF_STEP_FAILURE_FINAL;
        return;
    }
    if (!known) { /* step 4 */
        action->step = DFF_STEP_FAILURE_UNKNOWN;
        return;
    }
    action->step = DFF_STEP_FAILURE;
    action->packet.header.dup = true; /* step 1 */
    continue_search(rules, event, search, action);
    if (action->search_ended && rules->profile == DFF_PROFILE_RFC6971 &&
        !decrement_hop_limit(&action->packet)) { /* step 6 */
        action->kind = DFF_ACTION_DROP;
    }
}

DffAction dff_rules_apply(const DffRules *rules, const DffEvent *event, DffSearch *search,
                          bool known)
{
    DffAction action = {
        .kind = DFF_ACTION_DROP,
        .packet = event->packet,
        .next_hop = DFF_HOP_NONE,
        .previous_hop = event->previous_hop,
    };
    switch (event->kind) {
    case DFF_EVENT_ORIGINATED:
        originate(rules, event, search, &action);
        break;
    case DFF_EVENT_RECEIVED:
        receive(rules, event, search, known, &action);
        break;
    case DFF_EVENT_LINK_FAILED:
        link_failed(rules, event, search, known, &action);
        break;
    }
    return action;
}
