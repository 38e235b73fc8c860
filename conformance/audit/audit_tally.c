/* Takes a capture through the judge, frame by frame, and keeps the totals. */
#include "audit_model.h"

#include "audit_traces.h"

#define RECENT_LINKS 4096

typedef struct {
    Audit *audit;
    Journeys *journeys;
    Tracer *tracer;
    GHashTable *links;                     /* a set of AuditLink */
    GHashTable *groups;                    /* a set of AuditGroup */
    AuditLink *recent_links[RECENT_LINKS]; /* by hash; they spare most lookups */
    Sample *findings;
    bool has_too_many_links;
} AuditTally;

static guint hash_link(gconstpointer key)
{
    const AuditLink *link = key;
    return link->from * 65599U + link->to;
}

static gboolean is_same_link(gconstpointer one, gconstpointer other)
{
    const AuditLink *a = one;
    const AuditLink *b = other;
    return a->from == b->from && a->to == b->to;
}

static guint hash_group(gconstpointer key)
{
    const Charge *charge = &((const AuditGroup *)key)->charge;
    return (charge->router * REQ_COUNT + charge->requirement) * 2 + charge->is_violation;
}

static gboolean is_same_group(gconstpointer one, gconstpointer other)
{
    return compare_charges(&((const AuditGroup *)one)->charge,
                           &((const AuditGroup *)other)->charge) == 0;
}

static void count(Audit *audit, RouterId router, RouterCount kind)
{
    audit->totals[kind]++;
    if (router == NO_ROUTER) {
        return;
    }
    if (router >= audit->routers->len) {
        g_array_set_size(audit->routers, router + 1);
    }
    g_array_index(audit->routers, AuditRouter, router).counts[kind]++;
}

static void count_on_link(AuditTally *tally, AuditLink event)
{
    if (event.from == NO_ROUTER || event.to == NO_ROUTER) {
        return;
    }
    AuditLink **recent = &tally->recent_links[hash_link(&event) % RECENT_LINKS];
    if (!*recent || !is_same_link(*recent, &event)) {
        *recent = g_hash_table_lookup(tally->links, &event);
    }
    AuditLink *link = *recent;
    if (link) {
        link->transmissions += event.transmissions;
        link->retries += event.retries;
        link->failures += event.failures;
    } else if (g_hash_table_size(tally->links) < AUDIT_MAX_LINKS) {
        g_hash_table_add(tally->links, g_memdup2(&event, sizeof event));
    } else {
        tally->has_too_many_links = true;
    }
}

static void count_hop(AuditTally *tally, const HopAnalysis *analysis)
{
    Audit *audit = tally->audit;
    RouterId sender = analysis->sender;
    if (analysis->flags & HOP_MAC_RETRY) {
        count(audit, sender, COUNT_RETRIES);
        count_on_link(tally, (AuditLink){sender, analysis->receiver, .retries = 1});
        return;
    }
    count(audit, sender, COUNT_SENT);
    count(audit, analysis->receiver, COUNT_RECEIVED);
    count_on_link(tally, (AuditLink){sender, analysis->receiver, .transmissions = 1});
    if (analysis->flags & HOP_ORIGINATION) {
        count(audit, sender, COUNT_ORIGINATED);
    }
    if (analysis->flags & HOP_RETURN) {
        count(audit, sender, COUNT_RETURNS);
    }
    if (analysis->flags & HOP_LOOP) {
        count(audit, sender, COUNT_LOOPS);
    }
    if (analysis->flags & HOP_REROUTE) {
        count(audit, sender, COUNT_FAILURES);
        count_on_link(tally, (AuditLink){sender, analysis->failed_receiver, .failures = 1});
    }
}

static void add_finding(AuditTally *tally, const JourneyHop *hop, const HopAnalysis *analysis,
                        const JourneyFinding *found)
{
    Charge charge = {analysis->sender, found->requirement, found->is_violation};
    count(tally->audit, charge.router, charge.is_violation ? COUNT_VIOLATIONS : COUNT_SUSPECTS);

    AuditGroup first = {.charge = charge, .first_frame = hop->frame};
    AuditGroup *group = g_hash_table_lookup(tally->groups, &first);
    if (!group) {
        group = g_memdup2(&first, sizeof first);
        g_hash_table_add(tally->groups, group);
    }
    SampleClaim claim = {charge.is_violation ? TIER_VIOLATION : TIER_OTHER, group->count++};
    AuditFinding *finding = audit_finding_copy(
        &(AuditFinding){
            .charge = charge,
            .frame = hop->frame,
            .cause_frame = analysis->cause_frame,
            .stream = analysis->journey->stream,
            .sender = analysis->sender_address,
            .originator = hop->packet.originator,
            .seq = hop->packet.header.seq,
        },
        found->message);
    tracer_add_finding(analysis->journey, finding, claim);
    if (sample_wants(tally->findings, claim)) {
        sample_add(tally->findings, claim, finding);
    } else {
        g_free(finding);
    }
}

static void add_hop(AuditTally *tally, const JourneyHop *hop, const HopAnalysis *analysis)
{
    Audit *audit = tally->audit;
    audit->dff_frames++;
    audit->route_over_frames += hop->route_over;
    audit->senderless_frames += analysis->sender_address.length == 0;

    count_hop(tally, analysis);
    tracer_add_hop(tally->tracer, hop, analysis);
    for (guint i = 0; i < analysis->finding_count; i++) {
        add_finding(tally, hop, analysis, &analysis->findings[i]);
    }
}

static void end_journey(Journey *journey, gpointer context)
{
    AuditTally *tally = context;
    Audit *audit = tally->audit;
    audit->began = audit->journeys ? MIN(audit->began, journey->began) : journey->began;
    audit->ended = audit->journeys ? MAX(audit->ended, journey->ended) : journey->ended;
    audit->journeys++;
    audit->outcomes[journey->outcome]++;
    if (journey->outcome == JOURNEY_DELIVERED) {
        audit->path_lengths[MIN(journey->path_length, AUDIT_LONGEST_PATH)]++;
        audit->duplicate_deliveries += MAX(journey->deliveries, 1) - 1;
        audit->confirmed_duplicates += MAX(journey->confirmed_deliveries, 1) - 1;
    } else {
        count(audit, journey->is_cut_off ? NO_ROUTER : journey->last_router, COUNT_LAST_SEEN);
    }
    tracer_end_journey(tally->tracer, journey);
}

static void add_frame(const CaptureFrame *frame, gpointer context)
{
    AuditTally *tally = context;
    const SniffedFrame *sniffed = &frame->sniffed;
    tally->audit->frames = sniffed->hop.frame;
    tally->audit->unread_frames += frame->is_unread;
    tally->audit->ack_frames += sniffed->kind == SNIFFED_ACK;
    HopAnalysis analysis;
    if (journeys_take(tally->journeys, sniffed, &analysis) && sniffed->kind == SNIFFED_HOP) {
        add_hop(tally, &sniffed->hop, &analysis);
    }
}

/* Frees the set. */
static GArray *set_to_array(GHashTable *set, guint item_size)
{
    GArray *array = g_array_sized_new(FALSE, FALSE, item_size, g_hash_table_size(set));
    GHashTableIter iterator;
    gpointer item = NULL;
    g_hash_table_iter_init(&iterator, set);
    while (g_hash_table_iter_next(&iterator, &item, NULL)) {
        g_array_append_vals(array, item, 1);
    }
    g_hash_table_unref(set);
    return array;
}

static void finish(AuditTally *tally, const CaptureReader *reader)
{
    Audit *audit = tally->audit;
    journeys_finish(tally->journeys);
    tracer_finish(tally->tracer);
    audit->links = set_to_array(tally->links, sizeof(AuditLink));
    audit->groups = set_to_array(tally->groups, sizeof(AuditGroup));
    audit->findings = sample_finish(tally->findings);
    audit_order(audit, tally->journeys);
    audit->journeys_let_go = journeys_let_go(tally->journeys);
    audit->pans = journeys_pan_count(tally->journeys);
    GPtrArray *notes = journeys_notes(tally->journeys);
    journeys_free(tally->journeys);

    audit->unread = capture_reader_unread(reader);
    audit->contents = capture_reader_contents(reader);
    audit->notes = capture_reader_notes(reader);
    g_ptr_array_extend_and_steal(audit->notes, notes);
    if (tally->has_too_many_links) {
        g_ptr_array_add(
            audit->notes,
            g_strdup_printf("Only the first %d links have figures of their own.", AUDIT_MAX_LINKS));
    }
}

Audit *audit_capture(CaptureReader *reader, const AuditSettings *settings)
{
    Audit *audit = g_new0(Audit, 1);
    audit->settings = settings;
    audit->routers = g_array_new(FALSE, TRUE, sizeof(AuditRouter));
    AuditTally tally = {
        .audit = audit,
        .tracer = tracer_new(audit),
        .links = g_hash_table_new_full(hash_link, is_same_link, g_free, NULL),
        .groups = g_hash_table_new_full(hash_group, is_same_group, g_free, NULL),
        .findings = sample_new(AUDIT_MAX_FINDINGS, g_free),
    };
    tally.journeys = journeys_new(&(JourneySettings){
        .hold_time = settings->hold_time,
        .complete = settings->complete,
        .on_end = end_journey,
        .context = &tally,
    });
    for (guint i = 0; i < settings->aliases->len; i++) {
        const AuditAlias *alias = &g_array_index(settings->aliases, AuditAlias, i);
        journeys_alias(tally.journeys, &alias->short_address, &alias->eui64);
        capture_reader_alias(reader, &alias->short_address, &alias->eui64);
    }
    capture_read_all(reader, add_frame, &tally);
    finish(&tally, reader);
    return audit;
}
