/* Sorts a router's errors by how easily missed frames make a sound router seem to commit them. */
#include "journey_errors.h"

#define POORLY_HEARD 0.35 /* the share missed */

/* What in the frames in hand points to a missed one as the true cause. */
typedef enum {
    LEAD_NONE,   /* a packet with DUP=0 has one copy, and that was seen to go this way */
    LEAD_FAINT,  /* it would take two missed frames or more */
    LEAD_NEAR,   /* one would do, from a router that is heard well */
    LEAD_STRONG, /* one would do, and the sniffer is apt to miss it */
} Lead;

static Situation situation_of(const View *view, const Explanation *explanation)
{
    const Transmission *cause = explanation->cause;
    if (!cause) {
        return view->subject->sender == view->state->originator ? SITUATION_OWN : SITUATION_NEW;
    }
    if (explanation->is_failure) {
        return cause->header.ret ? SITUATION_FAILED_RETURN : SITUATION_FAILURE;
    }
    if (cause->header.ret) {
        return SITUATION_RETURN;
    }
    return (view->sent_count ? SITUATION_AGAIN : SITUATION_NEW) + cause->header.dup;
}

static bool is_poorly_heard(const View *view, RouterId id)
{
    return id == NO_ROUTER ||
           evidence_missed_at_most(&routers_get(&view->journeys->routers, id)->evidence) >
               POORLY_HEARD;
}

/* A copy that was last seen elsewhere may have come to the router unheard. */
static Lead lead_of_spare_copies(const View *view)
{
    const Transmission *subject = view->subject;
    if (subject->header.ret && is_poorly_heard(view, subject->receiver)) {
        return LEAD_STRONG; /* any packet may be the answer to a loop from there */
    }
    Lead lead = subject->header.dup ? LEAD_FAINT : LEAD_NONE;
    for (guint i = 0; i < view->state->count && lead != LEAD_STRONG; i++) {
        const Transmission *other = &view->state->transmissions[i];
        if (other->is_answered || other->receiver == subject->sender ||
            other->hop_limit <= subject->hop_limit + 1 || other->header.dup > subject->header.dup) {
            continue;
        }
        if (other->hop_limit > subject->hop_limit + 2 || other->is_to_destination ||
            other->receiver == NO_ROUTER) {
            lead = MAX(lead, LEAD_FAINT);
        } else {
            lead = is_poorly_heard(view, other->receiver) ? LEAD_STRONG : LEAD_NEAR;
        }
    }
    return lead;
}

/* Then a frame to that neighbour and one from it would both have had to be missed. */
static bool goes_back_to_a_stranger(const View *view)
{
    RouterId receiver = view->subject->receiver;
    for (guint i = 0; i < view->state->count; i++) {
        const Transmission *other = &view->state->transmissions[i];
        if (other->sender == receiver || other->receiver == receiver) {
            return false;
        }
    }
    return view->subject->header.ret && !view->state->transmissions[0].is_unexplained &&
           !is_poorly_heard(view, receiver);
}

/* A router with no duplicate filter takes a MAC retry for a second copy. */
static Lead lead_of_retries(const View *view, const Explanation *explanation)
{
    const Transmission *subject = view->subject;
    const Transmission *cause = explanation->cause;
    for (guint i = 0; view->sent_count && subject->mac_sequence >= 0 && i < view->reception_count;
         i++) {
        const Transmission *given = view->receptions[i];
        if (given->hop_limit == subject->hop_limit + 1 && !given->header.ret &&
            given->header.dup <= subject->header.dup &&
            (subject->header.ret ? given->sender == subject->receiver : given->header.dup)) {
            return LEAD_NEAR;
        }
    }
    bool may_close_loop = cause && explanation->is_failure && subject->header.ret &&
                          cause->hop_limit == subject->hop_limit &&
                          cause->header.dup == subject->header.dup;
    return may_close_loop ? LEAD_STRONG : LEAD_NONE; /* with neither copy heard */
}

/* Its own first try may have been missed, or never have got onto the air. */
static bool may_follow_unheard_failure(const View *view, const Explanation *explanation,
                                       const Evidence *evidence)
{
    const Transmission *subject = view->subject;
    const Transmission *cause = explanation->cause;
    if (!cause || explanation->is_failure || !subject->header.dup ||
        (evidence->mac_numbers.has_begun && evidence->last_gap < cause->time)) {
        return false;
    }
    int hops = cause->hop_limit - subject->hop_limit;
    return hops == 2 ? subject->header.ret : hops == 1 && !cause->header.dup;
}

/*
 * A failure is inferred from a second transmission, and a return that was missed calls for one too.
 * It may be the MAC retry of the return before, or come after the router has sent the packet back.
 */
static bool may_answer_missed_return(const View *view, const Explanation *explanation)
{
    const Transmission *lost = explanation->cause;
    const Transmission *subject = view->subject;
    if (!lost || !explanation->is_failure) {
        return false;
    }
    if (lost->header.ret) {
        return !subject->header.ret;
    }
    /* The first with this Hop Limit shows what began them. */
    for (guint i = 0; i < view->sent_count; i++) {
        const Transmission *first = view->sent[i];
        if (first->hop_limit == subject->hop_limit && !first->header.ret &&
            first->header.dup >= subject->header.dup) {
            return first->steps & STEP_BIT(DFF_STEP_RETURN) || first->is_unexplained;
        }
    }
    return false;
}

/* A return for a router that was not heard to send the packet, in a span where it was missed. */
static bool may_have_sent_unheard(const View *view, const Explanation *explanation,
                                  const Evidence *evidence)
{
    return explanation->cause && explanation->cause->header.ret && view->sent_count == 0 &&
           (!evidence->mac_numbers.has_begun || evidence->last_gap >= view->state->journey.began);
}

/* One missed frame makes each packet with such a payload look like the one before, renumbered. */
static bool is_habitual(const MeshEvidence *mesh, guint32 digest)
{
    guint slot = digest % KNOWN_PAYLOADS;
    return mesh->digests[slot] == digest && mesh->repeats[slot] == HABITUAL_REPEATS;
}

bool is_about_contents(DffRequirement requirement)
{
    return requirement == REQ_VERSION || requirement == REQ_IPV6_FORMAT ||
           requirement == REQ_LOWPAN_FORMAT || requirement == REQ_MESH_FIELDS ||
           requirement == REQ_OPTION_RESERVED || requirement == REQ_LOWPAN_RESERVED;
}

/* Another copy has another Hop Limit and Previous Hop. */
static Likeness likeness_of(const View *view, const Explanation *explanation,
                            const Evidence *evidence, DffRequirement requirement)
{
    const DffHeader *header = &view->subject->header;
    const MeshEvidence *mesh = &view->journeys->evidence;
    bool fits_another_copy = header->ret;
    if (is_about_contents(requirement)) {
        return LIKE_NO_MISS;
    }
    switch (requirement) {
    case REQ_IDENTITY_KEPT: /* meters may send the same reading twice */
        if (is_habitual(mesh, view->subject->digest)) {
            return LIKENESS_COUNT;
        }
        return 20 * mesh->repeated_payloads > mesh->payloads ? LIKE_A_RARE_MISS : LIKE_NO_MISS;
    case REQ_DUP_KEPT:
        fits_another_copy = header->dup;
        break;
    case REQ_DECREMENT:
    case REQ_FAILURE_TRANSMIT:
    case REQ_LOOP_TRANSMIT:
    case REQ_RETURN_UNTRIED:
        fits_another_copy = true;
        break;
    default:
        break;
    }
    /* With too few hops left as well, it may have been further than the frames show. */
    const Transmission *cause = explanation->cause;
    fits_another_copy |= cause && cause->hop_limit - view->subject->hop_limit > 1;
    Lead lead = may_follow_unheard_failure(view, explanation, evidence) ||
                        may_have_sent_unheard(view, explanation, evidence)
                    ? LEAD_STRONG
                    : MAX(lead_of_spare_copies(view), lead_of_retries(view, explanation));
    if (may_answer_missed_return(view, explanation)) {
        if (cause->header.ret) {
            return lead < LEAD_NEAR ? LIKE_A_MISS : LIKENESS_COUNT;
        }
        bool looks_lost = cause->copies > 2 && !cause->is_acknowledged && !cause->is_answered;
        return looks_lost ? LIKE_A_COMMON_MISS : LIKENESS_COUNT;
    }
    if (!fits_another_copy && (lead < LEAD_STRONG || !header->ret)) {
        return lead < LEAD_STRONG ? LIKE_NO_MISS : LIKE_A_RARE_MISS;
    }
    if (view->state->count && goes_back_to_a_stranger(view)) {
        return LIKE_A_MISS;
    }
    /* A packet that has been to a neighbour and back unheard looks like one that a link lost. */
    if (explanation->is_failure && header->ret) {
        bool did_arrive = explanation->cause->is_acknowledged || explanation->cause->is_answered;
        return lead <= LEAD_FAINT && !did_arrive ? LIKE_A_MISS : LIKENESS_COUNT;
    }
    static const Likeness by_lead[] = {LIKE_NO_MISS, LIKE_A_MISS, LIKE_A_COMMON_MISS,
                                       LIKENESS_COUNT};
    return by_lead[lead];
}

RouterError *evidence_find_error(Evidence *evidence, const RouterError *like)
{
    if (!evidence->errors) {
        evidence->errors = g_array_new(FALSE, FALSE, sizeof(RouterError));
    }
    for (guint i = 0; i < evidence->errors->len; i++) {
        RouterError *error = &g_array_index(evidence->errors, RouterError, i);
        if (error->situation == like->situation && error->is_return == like->is_return &&
            error->requirement == like->requirement) {
            return error;
        }
    }
    g_array_append_vals(evidence->errors, like, 1);
    RouterError *added = &g_array_index(evidence->errors, RouterError, evidence->errors->len - 1);
    memset(added->counts, 0, sizeof added->counts);
    added->firm = added->packets = 0;
    return added;
}

static void note_packet(RouterError *error, guint32 stream)
{
    guint room = G_N_ELEMENTS(error->recent_streams);
    for (guint i = 0; i < MIN(error->packets, room); i++) {
        if (error->recent_streams[i] == stream) {
            return;
        }
    }
    error->recent_streams[error->packets++ % room] = stream;
}

RARE static void note_error(const View *view, const Explanation *explanation,
                            const HopAnalysis *analysis, Evidence *evidence)
{
    Situation situation = situation_of(view, explanation);
    bool is_return = view->subject->header.ret;
    RouterError error = {situation, is_return, .first_frame = view->subject->frame,
                         .first_stream = view->state->journey.stream};
    const Transmission *cause = explanation->cause;
    bool is_counted = view->state->is_unsure && view->state->count;
    for (guint i = 0; i < analysis->finding_count; i++) {
        const JourneyFinding *finding = &analysis->findings[i];
        error.requirement = finding->requirement;
        g_strlcpy(error.message, finding->message, sizeof error.message);
        if (finding->is_violation && evidence->violations++ == 0) {
            evidence->first_violation = g_memdup2(&error, sizeof error);
        }
        if (is_counted ||
            dff_requirement(error.requirement, view->hop->profile).level != LEVEL_MUST) {
            continue;
        }
        Likeness likeness = likeness_of(view, explanation, evidence, error.requirement);
        if (likeness < LIKENESS_COUNT) {
            RouterError *counted = evidence_find_error(evidence, &error);
            counted->counts[likeness]++;
            note_packet(counted, error.first_stream);
            counted->firm += cause && !explanation->is_failure && cause->is_acknowledged;
        } else if (error.requirement == REQ_DUP_KEPT && evidence->unproved_dups++ == 0) {
            evidence->first_unproved_dup = error.first_frame;
            evidence->unproved_dup_stream = error.first_stream;
        }
        is_counted = true;
    }
}

void evidence_note_answer(const View *view, const Explanation *explanation,
                          const HopAnalysis *analysis, Evidence *evidence)
{
    if (analysis->finding_count) {
        note_error(view, explanation, analysis, evidence);
    } else {
        evidence->chances[situation_of(view, explanation)][view->subject->header.ret] +=
            explanation->count && !view->state->is_blind;
    }
}
