/*
 * A step of the RFC that only refers to another rule, or only writes the tuple, has no frame of its
 * own. It is broken with the rule that shows it, and a report must not go on calling it shown.
 */
#include "dff_outcomes.h"

typedef struct {
    const Question *question;
    const DffHypothesis *hypothesis;
    const DffDeed *deed;
    DffRuling *ruling;
    bool is_new; /* for certain, as the next is */
    bool is_known;
} Misdeed;

static bool has(const Misdeed *misdeed, DffRequirement requirement)
{
    for (guint i = 0; i < misdeed->ruling->finding_count; i++) {
        if (misdeed->ruling->findings[i].requirement == requirement) {
            return dff_requirement(requirement, misdeed->question->router->profile).level ==
                   LEVEL_MUST;
        }
    }
    return false;
}

static void name_selection(const Misdeed *misdeed)
{
    const DffJudgeEvent *event = misdeed->question->event;
    bool is_return = misdeed->is_known && event->packet.header.ret;
    if (event->kind == DFF_EVENT_LINK_FAILED ||
        !(has(misdeed, REQ_BEST_ROUTE) || has(misdeed, REQ_NOT_TRIED) ||
          has(misdeed, REQ_NOT_PREVIOUS) || has(misdeed, REQ_NOT_SELF)) ||
        !(misdeed->is_new || is_return)) {
        return;
    }
    ruling_add(misdeed->ruling,
               event->kind == DFF_EVENT_ORIGINATED ? REQ_ENTRY_SELECT
               : is_return                         ? REQ_RETURN_SELECT
                                                   : REQ_NEW_SELECT,
               "section 11 does not allow that Next Hop");
}

static void name_second_try(const Misdeed *misdeed)
{
    const DffJudgeEvent *event = misdeed->question->event;
    const DffSearch *search = &misdeed->hypothesis->search;
    if (!has(misdeed, REQ_NOT_TRIED) || search->next_hop_count == 0) {
        return;
    }
    bool is_routed = false;
    for (guint rank = 0; rank < event->route_length; rank++) {
        is_routed |= event->route[rank] == misdeed->deed->to;
    }
    if (search->next_hop_count == 1 && search->prev_hop != DFF_HOP_SELF) {
        ruling_add(misdeed->ruling, REQ_NEW_RECORD,
                   "it is as if its first Next Hop were not recorded");
    } else if (is_routed && search->next_hop_count >= event->route_length &&
               search->next_hops[search->next_hop_count - 1] != misdeed->deed->to) {
        ruling_add(misdeed->ruling, REQ_ONCE, "a Next Hop of the RIB came up again as a neighbour");
    }
}

static void name_known_packet(const Misdeed *misdeed)
{
    const DffJudgeEvent *event = misdeed->question->event;
    const DffDeed *deed = misdeed->deed;
    if (event->kind != DFF_EVENT_RECEIVED || !misdeed->is_known || deed->kind != DEED_TRANSMITTED) {
        return;
    }
    bool goes_back = deed->to == event->from && deed->packet.header.ret;
    if (has(misdeed, REQ_KNOWN_PACKET) && misdeed->hypothesis->written_by == DFF_STEP_NEW &&
        !misdeed->hypothesis->touched_since) {
        ruling_add(misdeed->ruling, REQ_NEW_TUPLE, "it is as if it had got no tuple when it came");
    } else if (has(misdeed, REQ_LOOP_TRANSMIT) && !deed->packet.header.ret && !goes_back) {
        ruling_add(misdeed->ruling, REQ_LOOP, "it was not taken for a loop");
    } else if (has(misdeed, REQ_EMPTY_LIST) && goes_back && event->packet.header.ret) {
        ruling_add(misdeed->ruling, REQ_RETURN, "a return was sent back like a loop");
    }
}

/* Only of a packet with nothing else about it that a router could trip over. */
static void name_unknown_sender(const Misdeed *misdeed)
{
    const DffJudgeEvent *event = misdeed->question->event;
    const DffJudgeRouter *router = misdeed->question->router;
    const DffHeader *header = &event->packet.header;
    if (has(misdeed, REQ_NEW_TRANSMIT) && misdeed->deed->kind == DEED_NOTHING && router->heeded &&
        !(router->heeded & HOP_BIT(event->from)) && !header->dup && !header->ret) {
        ruling_add(misdeed->ruling, REQ_NEIGHBOR_ADDRESSES,
                   "the device has taken packets from other neighbours, and none from %s",
                   dff_judge_hop_name(router, event->from));
    }
}

void diagnose_steps_broken(const Question *question, const DffHypothesis *hypothesis,
                           const DffDeed *deed, DffRuling *ruling)
{
    Misdeed misdeed = {
        .question = question,
        .hypothesis = hypothesis,
        .deed = deed,
        .ruling = ruling,
        .is_new = !hypothesis_may_have_tuple(question, hypothesis),
        .is_known = !hypothesis_may_lack_tuple(question, hypothesis),
    };
    name_second_try(&misdeed);
    name_selection(&misdeed);
    name_known_packet(&misdeed);
    name_unknown_sender(&misdeed);
}

DffRequirement ruling_route_rule(const DffRuling *ruling)
{
    DffRequirement found = REQ_NONE;
    for (guint i = 0; i < ruling->finding_count; i++) {
        DffRequirement each = ruling->findings[i].requirement;
        if (each == REQ_BEST_ROUTE || each == REQ_ALL_ROUTES || each == REQ_ORDER) {
            found = each;
        } else if (each == REQ_ENTRY_SELECT && i == 0) { /* its own packet went nowhere */
            found = REQ_BEST_ROUTE;
        } else if (each != REQ_ENTRY_SELECT && each != REQ_NEW_SELECT &&
                   each != REQ_RETURN_SELECT) {
            return REQ_NONE;
        }
    }
    return found;
}
