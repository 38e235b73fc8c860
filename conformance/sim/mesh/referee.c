#include "referee.h"

#include "dff_sniffed.h"
#include "examiner.h"
#include "mesh_record.h"

struct Referee {
    MeshResult *result;
    Journeys *journeys;
    Examiner **examiners; /* by node; NULL where it needs none */
    GArray **examined;    /* by node: of MeshFinding, or NULL; as is the next */
    GArray **watched;
    WireBuffer room;
    WireReassembly reassembly;
};

static void add_finding(Referee *referee, GArray **list, MeshFinding finding, DffRequirement id)
{
    Requirement requirement = dff_requirement(id, referee->result->topology->format.profile);
    *list = *list ? *list : g_array_new(FALSE, FALSE, sizeof finding);
    finding.is_violation &= requirement.level == LEVEL_MUST;
    for (guint i = 0; i < (*list)->len; i++) {
        MeshFinding *known = &g_array_index(*list, MeshFinding, i);
        if (known->requirement == requirement.id && known->is_violation == finding.is_violation) {
            known->count++;
            return;
        }
    }
    finding.requirement = requirement.id;
    finding.section = requirement.section;
    finding.rule = requirement.rule;
    finding.count = 1;
    finding.frame = referee->result->captured;
    if (requirement.level != LEVEL_NONE) {
        g_array_append_val(*list, finding);
    }
}

static void take_ruling(NodeId node, const DffRuling *ruling, gint64 time, gpointer context)
{
    Referee *referee = context;
    referee->result->nodes[node].answers |= ruling->followed ? ruling->answers : 0;
    for (guint i = 0; i < ruling->finding_count; i++) {
        MeshFinding finding = {.node = node, .is_violation = true, .time = time};
        g_strlcpy(finding.message, ruling->findings[i].message, sizeof finding.message);
        add_finding(referee, &referee->examined[node], finding, ruling->findings[i].requirement);
    }
}

/* 0 unless all nodes have the same. */
static gint64 common_hold_time(const Topology *topology)
{
    for (NodeId id = 1; id < topology->node_count; id++) {
        if (topology_known_hold_time(topology, id) != topology_known_hold_time(topology, 0)) {
            return 0;
        }
    }
    return topology_known_hold_time(topology, 0);
}

Referee *referee_new(MeshResult *result, MeshRoutes *routes)
{
    const Topology *topology = result->topology;
    Referee *referee = g_new0(Referee, 1);
    referee->result = result;
    referee->journeys = journeys_new(&(JourneySettings){
        .hold_time = common_hold_time(topology), .complete = true, .has_exact_time = true});
    referee->examiners = g_new0(Examiner *, topology->node_count);
    referee->examined = g_new0(GArray *, topology->node_count);
    referee->watched = g_new0(GArray *, topology->node_count);
    for (NodeId id = 0; id < topology->node_count; id++) {
        const MeshProgram *program = topology->nodes[id].program;
        if (program->device || program->quirk || program->is_examined) {
            referee->examiners[id] =
                examiner_new((NodeSite){topology, routes, id}, take_ruling, referee);
        }
    }
    return referee;
}

static bool has_violation(const GArray *findings)
{
    for (guint i = 0; findings && i < findings->len; i++) {
        if (g_array_index(findings, MeshFinding, i).is_violation) {
            return true;
        }
    }
    return false;
}

void referee_finish(Referee *referee)
{
    for (NodeId id = 0; id < referee->result->topology->node_count; id++) {
        /* The examiner knows more, so where it has a violation the other would only repeat it. */
        GArray *lists[] = {referee->examined[id],
                           has_violation(referee->examined[id]) ? NULL : referee->watched[id]};
        for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
            if (lists[i]) {
                g_array_append_vals(referee->result->findings, lists[i]->data, lists[i]->len);
            }
        }
        g_clear_pointer(&referee->examined[id], g_array_unref);
        g_clear_pointer(&referee->watched[id], g_array_unref);
        g_clear_pointer(&referee->examiners[id], examiner_free);
    }
    journeys_free(referee->journeys);
    g_free(referee->examiners);
    g_free(referee->examined);
    g_free(referee->watched);
    g_free(referee);
}

/* The result points into the referee, until the next frame is read. */
static MeshObservation read_frame(Referee *referee, WireSpan bytes)
{
    const WireFormat *format = &referee->result->topology->format;
    MeshObservation frame = {.packet = record_packet_in(referee->result, bytes)};
    const char *defect = NULL;
    wire_buffer_clear(&referee->room);
    frame.is_dff = wire_mac_read(format->framing, bytes, &frame.mac) &&
                   frame.mac.kind == WIRE_MAC_DATA &&
                   wire_dff_unframe(format, &frame.mac, &referee->reassembly, &referee->room) ==
                       WIRE_LOWPAN_OK &&
                   wire_dff_read(format, wire_buffer_span(&referee->room), &frame.dff, &defect) ==
                       WIRE_DFF_OK &&
                   frame.dff.has_header;
    return frame;
}

void referee_watch(Referee *referee, NodeId node, WireSpan bytes, gint64 now)
{
    MeshObservation frame;
    if (!referee || !(frame = read_frame(referee, bytes)).is_dff) {
        return;
    }
    const Topology *topology = referee->result->topology;
    bool route_over = topology->format.mode == WIRE_ROUTE_OVER;
    JourneyHop hop = {
        .frame = referee->result->captured,
        .time = now,
        .packet = frame.dff.packet,
        .profile = topology->format.profile,
        .route_over = route_over,
        .sender = frame.mac.source,
        .receiver = frame.mac.destination,
        .mac_sequence = frame.mac.has_sequence ? frame.mac.sequence : -1,
        .short_hops = frame.dff.short_hops,
        .option_length_2 = frame.dff.option_length == DFF_UNCORRECTED_OPTION_LENGTH,
        .payload_digest = journey_digest(route_over, frame.dff.next_header, frame.dff.body.data,
                                         frame.dff.body.length),
    };
    HopAnalysis analysis;
    journeys_take(referee->journeys, &(SniffedFrame){hop, SNIFFED_HOP, .pan = NO_PAN}, &analysis);
    for (guint i = 0; i < analysis.finding_count && !topology->nodes[node].program->is_plain; i++) {
        const JourneyFinding *found = &analysis.findings[i];
        /* Nothing is missed here, so a doubt only means that the judge has let the journey go. */
        if (!found->is_violation &&
            dff_requirement(found->requirement, hop.profile).level == LEVEL_MUST) {
            continue;
        }
        MeshFinding finding = {.node = node, .is_violation = found->is_violation, .time = now};
        g_strlcpy(finding.message, found->message, sizeof finding.message);
        add_finding(referee, &referee->watched[node], finding, found->requirement);
    }
}

static Examiner *examiner_of(const Referee *referee, NodeId node)
{
    return referee ? referee->examiners[node] : NULL;
}

void referee_note_sending(Referee *referee, NodeId node, guint32 packet, gint64 now)
{
    if (examiner_of(referee, node)) {
        const MeshResult *result = referee->result;
        const MeshPacket *sent = &g_array_index(result->packets, MeshPacket, packet);
        examiner_sending(referee->examiners[node], packet, mesh_result_stream(result, sent)->to,
                         now);
    }
}

void referee_note_reception(Referee *referee, NodeId node, WireSpan frame, gint64 now)
{
    if (examiner_of(referee, node)) {
        MeshObservation seen = read_frame(referee, frame);
        examiner_reception(referee->examiners[node], &seen, now);
    }
}

void referee_note_failure(Referee *referee, NodeId node, WireSpan frame, gint64 now)
{
    if (examiner_of(referee, node)) {
        MeshObservation seen = read_frame(referee, frame);
        examiner_failure(referee->examiners[node], &seen, now);
    }
}

void referee_note_frame(Referee *referee, NodeId node, WireSpan frame)
{
    if (examiner_of(referee, node)) {
        MeshObservation seen = read_frame(referee, frame);
        examiner_frame(referee->examiners[node], &seen);
    }
}

void referee_note_delivery(Referee *referee, NodeId node, guint32 packet)
{
    if (examiner_of(referee, node)) {
        examiner_delivery(referee->examiners[node], packet);
    }
}

void referee_note_silence(Referee *referee, NodeId node)
{
    if (examiner_of(referee, node)) {
        examiner_silence(referee->examiners[node]);
    }
}
