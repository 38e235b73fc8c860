#include "dff_judge.h"

#include "dff_outcomes.h"

typedef struct {
    DffPacket packet;
    GArray *hypotheses; /* of DffHypothesis; never empty */
    HopSet recosted;    /* for its destination, by what became of it */
} PacketRecord;

struct DffJudge {
    DffJudgeRouter *router;
    GArray *records; /* of PacketRecord; a case has few packets */
};

static void clear_record(gpointer record)
{
    g_array_unref(((PacketRecord *)record)->hypotheses);
}

DffJudge *dff_judge_new(DffJudgeRouter *router)
{
    DffJudge *judge = g_new0(DffJudge, 1);
    judge->router = router;
    judge->records = g_array_new(FALSE, FALSE, sizeof(PacketRecord));
    g_array_set_clear_func(judge->records, clear_record);
    return judge;
}

void dff_judge_free(DffJudge *judge)
{
    g_array_unref(judge->records);
    g_free(judge);
}

static bool is_about(const PacketRecord *record, const DffJudgeEvent *event)
{
    return record->packet.header.seq == event->packet.header.seq &&
           dff_address_equal(&record->packet.originator, &event->packet.originator);
}

/* The hypotheses of the event's packet. An origination starts them afresh. */
static GArray *ask(DffJudge *judge, const DffJudgeEvent *event, Question *question)
{
    *question =
        (Question){.router = judge->router, .event = event, .recosted = judge->router->recosted};
    GArray *hypotheses = NULL;
    for (guint i = 0; i < judge->records->len; i++) {
        const PacketRecord *record = &g_array_index(judge->records, PacketRecord, i);
        bool same_destination =
            dff_address_equal(&record->packet.destination, &event->packet.destination);
        if (is_about(record, event)) {
            hypotheses = record->hypotheses;
        } else if (same_destination) {
            question->destination_is_familiar = true;
        }
        question->recosted |= same_destination || is_about(record, event) ? record->recosted : 0;
    }
    if (!hypotheses) {
        hypotheses = g_array_new(FALSE, TRUE, sizeof(DffHypothesis));
        PacketRecord record = {event->packet, hypotheses, 0};
        g_array_append_val(judge->records, record);
    }
    if (event->kind == DFF_EVENT_ORIGINATED || hypotheses->len == 0) {
        g_array_set_size(g_array_set_size(hypotheses, 0), 1);
    }
    return hypotheses;
}

static GArray *all_outcomes(const Question *question, const GArray *hypotheses)
{
    GArray *outcomes = g_array_sized_new(FALSE, FALSE, sizeof(DffOutcome), 8);
    for (guint i = 0; i < hypotheses->len; i++) {
        outcomes_add(question, &g_array_index(hypotheses, DffHypothesis, i), TUPLE_BY_THE_CLOCK,
                     outcomes);
    }
    return outcomes;
}

/* The match with the least to object to, or NULL. */
static const DffOutcome *best_match(const Question *question, const GArray *outcomes,
                                    const DffDeed *deed)
{
    const DffOutcome *best = NULL;
    for (guint i = 0; i < outcomes->len; i++) {
        const DffOutcome *outcome = &g_array_index(outcomes, DffOutcome, i);
        if (outcome_matches(outcome, deed) &&
            (!best || outcome_severity(question, outcome) < outcome_severity(question, best))) {
            best = outcome;
        }
    }
    return best;
}

bool dff_judge_allows_silence(DffJudge *judge, const DffJudgeEvent *event)
{
    /* An origination has no sequence number yet, so it must not be looked up or recorded. */
    g_autoptr(DffJudge) scratch = dff_judge_new(judge->router);
    Question question;
    GArray *hypotheses =
        ask(event->kind == DFF_EVENT_ORIGINATED ? scratch : judge, event, &question);
    g_autoptr(GArray) outcomes = all_outcomes(&question, hypotheses);
    const DffOutcome *match = best_match(&question, outcomes, &(DffDeed){.kind = DEED_NOTHING});
    return match && outcome_severity(&question, match) < LEVEL_MUST;
}

static char *describe(const char *receivers, const DffDeed *deed, bool any_hop_limit)
{
    if (deed->kind != DEED_TRANSMITTED) {
        return g_strdup(deed->kind == DEED_NOTHING ? "nothing" : "delivered");
    }
    const DffHeader *header = &deed->packet.header;
    GString *text = g_string_new(NULL);
    g_string_printf(text, "to %s: ", receivers);
    if (header->version) {
        g_string_append_printf(text, "VER=%d, ", header->version);
    }
    g_string_append_printf(text, "DUP=%d, RET=%d, ", header->dup, header->ret);
    if (any_hop_limit) {
        g_string_append(text, "any Hop Limit");
    } else {
        g_string_append_printf(text, "Hop Limit %d", deed->packet.hop_limit);
    }
    return g_string_free(text, FALSE);
}

char *deed_describe(const DffJudgeRouter *router, const DffDeed *deed)
{
    return describe(dff_judge_hop_name(router, deed->to), deed, false);
}

static char *join_names(const DffJudgeRouter *router, HopSet hops)
{
    GString *names = g_string_new(NULL);
    for (DffHop hop = 0; hop < router->neighbor_count; hop++) {
        if (hops & HOP_BIT(hop)) {
            hops &= ~HOP_BIT(hop);
            g_string_append(names, names->len == 0 ? "" : hops ? ", " : " or ");
            g_string_append(names, dff_judge_hop_name(router, hop));
        }
    }
    return g_string_free(names, FALSE);
}

/* The neighbours that `deed` could go to, and be less severe than `limit`. */
static HopSet receivers_of(const Question *question, const GArray *outcomes, DffDeed deed,
                           RequirementLevel limit)
{
    HopSet receivers = 0;
    for (guint i = 0; i < outcomes->len; i++) {
        const DffOutcome *outcome = &g_array_index(outcomes, DffOutcome, i);
        deed.to = outcome->action.next_hop;
        if (outcome_matches(outcome, &deed) && outcome_severity(question, outcome) < limit) {
            receivers |= HOP_BIT(deed.to);
        }
    }
    return receivers;
}

/* Lists the outcomes less severe than `limit`; those that differ only in receiver share a line. */
static void list_acceptable(const Question *question, const GArray *outcomes,
                            RequirementLevel limit, GPtrArray *acceptable)
{
    g_return_if_fail(outcomes->data != NULL);
    for (guint i = 0; i < outcomes->len; i++) {
        const DffOutcome *outcome = &g_array_index(outcomes, DffOutcome, i);
        if (outcome_severity(question, outcome) >= limit) {
            continue;
        }
        DffDeed deed = outcome_deed(outcome);
        g_autofree char *names =
            join_names(question->router, receivers_of(question, outcomes, deed, limit));
        g_autofree char *line = describe(names, &deed, outcome->any_hop_limit);
        if (!g_ptr_array_find_with_equal_func(acceptable, line, g_str_equal, NULL)) {
            g_ptr_array_add(acceptable, g_steal_pointer(&line));
        }
    }
}

static void add_hypothesis(GArray *hypotheses, const DffHypothesis *hypothesis)
{
    for (guint i = 0; i < hypotheses->len; i++) {
        if (hypothesis_equal(&g_array_index(hypotheses, DffHypothesis, i), hypothesis)) {
            return;
        }
    }
    g_array_append_val(hypotheses, *hypothesis);
}

/* Keeps every hypothesis that the deed leaves possible. An answer counts only if they all give it.
 */
static void follow(const Question *question, const GArray *outcomes, const DffDeed *deed,
                   GArray *hypotheses, DffRuling *ruling)
{
    ruling->followed = true;
    ruling->answers = ~(ReadingAnswers)0;
    g_array_set_size(hypotheses, 0);
    for (guint i = 0; i < outcomes->len; i++) {
        const DffOutcome *outcome = &g_array_index(outcomes, DffOutcome, i);
        if (outcome_matches(outcome, deed) && outcome_severity(question, outcome) < LEVEL_MUST) {
            DffHypothesis next = outcome->next;
            next.last.packet = deed->packet;
            add_hypothesis(hypotheses, &next);
            ruling->answers &= outcome->answers;
            ruling->gave_up |= outcome->action.search_ended;
        }
    }
    const DffHeader *received = &question->event->packet.header;
    if (question->event->kind == DFF_EVENT_RECEIVED && received->reserved && !received->version &&
        deed->kind != DEED_DELIVERED) {
        ruling->answers |= ANSWER_BIT(deed->kind == DEED_NOTHING     ? ANSWER_RESERVED_DROPPED
                                      : deed->packet.header.reserved ? ANSWER_RESERVED_KEPT
                                                                     : ANSWER_RESERVED_CLEARED);
    }
}

/* Section 4.2: whatever went wrong for a packet may count against the Next Hops that it took. */
static HopSet hops_open_to_recosting(const Question *question, const GArray *hypotheses)
{
    const DffJudgeEvent *event = question->event;
    HopSet hops = event->unseen_links;
    for (guint i = 0; i < hypotheses->len; i++) {
        const DffHypothesis *hypothesis = &g_array_index(hypotheses, DffHypothesis, i);
        hops |= hypothesis_may_have_tuple(question, hypothesis)
                    ? search_tried_set(&hypothesis->search)
                    : 0;
        hops |= event->kind == DFF_EVENT_LINK_FAILED ? HOP_BIT(hypothesis->last.next_hop) : 0;
    }
    return hops;
}

static void note_recosting(DffJudge *judge, const DffJudgeEvent *event, HopSet hops)
{
    judge->router->recosted |= hops;
    for (guint i = 0; i < judge->records->len; i++) {
        PacketRecord *record = &g_array_index(judge->records, PacketRecord, i);
        record->recosted |= is_about(record, event) ? hops : 0;
    }
}

/* A new packet that takes the best route shows that whatever went before has left it the best. */
static void note_route_in_use(DffJudge *judge, const DffJudgeEvent *event, const DffOutcome *match)
{
    DffStep step = match->action.step;
    if ((step == DFF_STEP_NEW || step == DFF_STEP_ORIGINATE) && !match->action.search_ended &&
        event->route_length && match->action.next_hop == event->route[0]) {
        judge->router->recosted &= ~HOP_BIT(event->route[0]);
    }
}

static bool is_another_packet(const DffJudge *judge, const DffJudgeEvent *event,
                              const DffDeed *deed)
{
    for (guint i = 0; deed->kind == DEED_TRANSMITTED && i < judge->records->len; i++) {
        const PacketRecord *record = &g_array_index(judge->records, PacketRecord, i);
        if (!is_about(record, event) &&
            is_about(record, &(DffJudgeEvent){.packet = deed->packet})) {
            return true;
        }
    }
    return false;
}

/* It fits a search with no candidate, but nothing shows that a search began. */
static bool is_never_sent(const DffJudgeEvent *event, const DffDeed *deed, const DffOutcome *match)
{
    return event->kind == DFF_EVENT_ORIGINATED && deed->kind == DEED_NOTHING &&
           !event->unseen_links && match->finding.requirement == REQ_BEST_ROUTE;
}

DffRuling dff_judge_rule(DffJudge *judge, const DffJudgeEvent *event, const DffDeed *deed,
                         GPtrArray *acceptable)
{
    DffRuling ruling = {0};
    Question question;
    GArray *hypotheses = ask(judge, event, &question);
    const DffHypothesis *hypothesis = &g_array_index(hypotheses, DffHypothesis, 0);
    ruling.expiry_unclear = hypothesis_may_have_tuple(&question, hypothesis) &&
                            hypothesis_may_lack_tuple(&question, hypothesis);

    g_autoptr(GArray) outcomes = all_outcomes(&question, hypotheses);
    const DffOutcome *match = best_match(&question, outcomes, deed);
    RequirementLevel severity = match ? outcome_severity(&question, match) : LEVEL_MUST;
    if (!match) {
        diagnose(&question, hypothesis, outcomes, deed, &ruling);
    } else if (severity == LEVEL_MUST && is_never_sent(event, deed, match)) {
        ruling_add(&ruling, REQ_ENTRY_SELECT,
                   "the device's own packet went to no neighbour, though it has a route");
    } else if (severity == LEVEL_SHOULD ||
               (severity == LEVEL_MUST &&
                !diagnose_false_tuple(&question, hypothesis, deed, &ruling))) {
        ruling_add(&ruling, match->finding.requirement, "%s", match->finding.message);
    }
    if (severity == LEVEL_MUST) {
        diagnose_steps_broken(&question, hypothesis, deed, &ruling);
    }
    if (!match && event->kind == DFF_EVENT_LINK_FAILED && is_another_packet(judge, event, deed)) {
        ruling_add(&ruling, REQ_FAILURE_FIND, "the failure was applied to another packet");
    }
    if (event->kind == DFF_EVENT_RECEIVED && deed->kind != DEED_NOTHING) {
        judge->router->heeded |= HOP_BIT(event->from);
    }
    if (acceptable && severity != LEVEL_NONE) {
        list_acceptable(&question, outcomes, severity, acceptable);
    }
    note_recosting(judge, event, hops_open_to_recosting(&question, hypotheses));
    if (match && severity < LEVEL_MUST) {
        note_route_in_use(judge, event, match);
        follow(&question, outcomes, deed, hypotheses, &ruling);
    }
    return ruling;
}

void ruling_add(DffRuling *ruling, DffRequirement requirement, const char *format, ...)
{
    for (guint i = 0; i < ruling->finding_count; i++) {
        if (ruling->findings[i].requirement == requirement) {
            return;
        }
    }
    if (ruling->finding_count == RULING_MAX_FINDINGS) {
        return;
    }
    DffFinding *finding = &ruling->findings[ruling->finding_count++];
    finding->requirement = requirement;
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(finding->message, sizeof finding->message, format, arguments);
    va_end(arguments);
}
