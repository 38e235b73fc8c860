/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gives the judge each frame on the first pass, and keeps its answers for every later one. */
#include "packet-dff.h"

#include <epan/conversation_filter.h>
#include <epan/proto_data.h>

static WiresharkBool pref_analyze = true;
static unsigned pref_hold_time_ms = 0;
static WiresharkBool pref_complete = false;

static int proto_dff = -1;

/* Both are NULL until the file's first frame. */
static Journeys *journeys;
static GPtrArray *router_names;

static void keep_journey(Journey *journey, gpointer context)
{
    (void)context;
    KeptJourney *kept = journey->user_data;
    if (kept) {
        kept->journey = wmem_memdup(wmem_file_scope(), journey, sizeof *journey);
    }
}

static void open_judge(void)
{
    JourneySettings settings = {
        .hold_time = (gint64)pref_hold_time_ms * 1000,
        .complete = pref_complete,
        .on_end = keep_journey,
    };
    journeys = journeys_new(&settings);
    router_names = g_ptr_array_new();
}

static void close_judge(void)
{
    dff_stats_close_file();
    g_clear_pointer(&journeys, journeys_free);
    g_clear_pointer(&router_names, g_ptr_array_unref);
}

/* Named at once, so that an alias learnt later cannot make two passes differ. */
static void name_new_routers(void)
{
    while (router_names->len < journeys_router_count(journeys)) {
        const DffAddress *link = journeys_router_address(journeys, router_names->len);
        g_ptr_array_add(router_names, (gpointer)dff_address_text(wmem_file_scope(), link));
    }
}

const char *dff_analysis_router_name(RouterId router)
{
    return dff_analysis_router_address(router);
}

const char *dff_analysis_router_address(RouterId router)
{
    return router < router_names->len ? g_ptr_array_index(router_names, router) : "unknown";
}

static void join_journey(HopRecord *record, Journey *journey, uint32_t frame)
{
    KeptJourney *kept = journey->user_data;
    if (kept) {
        kept->latest->next_frame = frame;
    } else {
        kept = wmem_new(wmem_file_scope(), KeptJourney);
        kept->journey = journey;
        journey->user_data = kept;
    }
    kept->latest = record;
    record->kept = kept;
}

static bool take(const SniffedFrame *frame, HopAnalysis *analysis)
{
    if (!journeys) {
        open_judge();
    }
    return journeys_take(journeys, frame, analysis);
}

/* `hop` has the DFF header, and the frame's description the rest. */
static void put_header(SniffedFrame *frame, const JourneyHop *hop)
{
    JourneyHop link = frame->hop;
    frame->kind = SNIFFED_HOP;
    frame->hop = *hop;
    frame->hop.frame = link.frame;
    frame->hop.time = link.time;
}

static HopRecord *judge_frame(packet_info *pinfo, const JourneyHop *hop, FrameState *state)
{
    SniffedFrame frame;
    bool is_damaged = !dff_frame_describe(pinfo, &frame);
    if (!is_damaged) {
        frame.kind = SNIFFED_FRAGMENT;
        frame.fragment = state->fragment;
        if (hop) {
            put_header(&frame, hop);
        }
    }
    state->is_taken = true;
    HopAnalysis analysis;
    if (!take(&frame, &analysis)) {
        return NULL;
    }
    name_new_routers();

    HopRecord *record = wmem_new(wmem_file_scope(), HopRecord);
    *record = (HopRecord){
        .elapsed = (gint64)((guint64)frame.hop.time - (guint64)analysis.journey->began),
        .previous_frame = (uint32_t)analysis.previous_frame,
        .cause_frame = (uint32_t)analysis.cause_frame,
        .sender = analysis.sender,
        .receiver = analysis.receiver,
        .failed_receiver = analysis.failed_receiver,
        .hops = analysis.hops,
        .flags = (uint16_t)analysis.flags,
        .finding_count = (uint8_t)analysis.finding_count,
        .status = (uint8_t)analysis.journey->outcome,
        .profile = (uint8_t)frame.hop.profile,
    };
    if (analysis.finding_count > 0) {
        record->findings = wmem_memdup(wmem_file_scope(), analysis.findings,
                                       analysis.finding_count * sizeof *analysis.findings);
    }
    join_journey(record, analysis.journey, pinfo->num);
    return record;
}

/* The key of a record is the number of its packet within the frame. */
static const HopRecord *find_record(packet_info *pinfo, unsigned packet)
{
    return p_get_proto_data(wmem_file_scope(), pinfo, proto_dff, packet);
}

const HopRecord *dff_analysis_hop(packet_info *pinfo, const JourneyHop *hop)
{
    FrameState *state = dff_frame_state(pinfo);
    if (state->depth > 0) {
        return NULL;
    }
    unsigned packet = state->packets++;
    if (!pref_analyze || PINFO_FD_VISITED(pinfo)) {
        return pref_analyze ? find_record(pinfo, packet) : NULL;
    }
    HopRecord *record = judge_frame(pinfo, hop, state);
    if (record) {
        p_add_proto_data(wmem_file_scope(), pinfo, proto_dff, packet, record);
    }
    return record;
}

uint32_t dff_analysis_digest(packet_info *pinfo, const JourneyHop *hop, uint8_t next_header,
                             tvbuff_t *tvb, int offset)
{
    int length = (int)tvb_reported_length(tvb) - offset;
    if (!pref_analyze || PINFO_FD_VISITED(pinfo) || length < 0 ||
        tvb_captured_length(tvb) < tvb_reported_length(tvb)) {
        return 0;
    }
    const FrameState *state = dff_frame_state(pinfo);
    if (state->fragment.is_fragment || state->has_unsure_end) {
        return 0;
    }
    const uint8_t *octets = tvb_get_ptr(tvb, 0, offset + length);
    return journey_digest(hop->route_over, next_header, octets + offset, (size_t)length);
}

/* A postdissector: no other is handed an ACK, and a tap misses the first of two passes. */
static int take_other_frame(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    (void)tvb;
    (void)tree;
    (void)data;
    if (pref_analyze && !PINFO_FD_VISITED(pinfo) && !dff_frame_is_taken(pinfo)) {
        SniffedFrame frame;
        HopAnalysis analysis;
        dff_frame_describe(pinfo, &frame);
        take(&frame, &analysis);
    }
    return 0;
}

static WiresharkBool has_stream(packet_info *pinfo DFF_FILTER_USER_DATA)
{
    return find_record(pinfo, 0) != NULL;
}

static char *build_stream_filter(packet_info *pinfo DFF_FILTER_USER_DATA)
{
    const HopRecord *record = find_record(pinfo, 0);
    return record ? g_strdup_printf("dff.stream == %u", record->kept->journey->stream) : NULL;
}

void dff_analysis_register(int proto, module_t *preferences)
{
    proto_dff = proto;
    register_cleanup_routine(close_judge);
    register_conversation_filter("dff", "DFF Journey", has_stream,
                                 build_stream_filter DFF_FILTER_NO_USER_DATA);
    int proto_other_frames = proto_register_protocol_in_name_only(
        "ACKs and other frames beside DFF", "DFF ACKs", "dff_acks", proto_dff, FT_PROTOCOL);
    register_postdissector(create_dissector_handle(take_other_frame, proto_other_frames));

    prefs_register_bool_preference(
        preferences, "analyze", "Follow packets from hop to hop",
        "Group frames into journeys, explain reroutes, returns and loops, and check each router "
        "against RFC 6971.",
        &pref_analyze);
    prefs_register_uint_preference(
        preferences, "hold_time", "P_HOLD_TIME in milliseconds (0 if unknown)",
        "How long the routers remember a packet. A sequence number that is used again after this "
        "time begins a new journey.",
        10, &pref_hold_time_ms);
    prefs_register_bool_preference(
        preferences, "complete", "The capture is complete",
        "The capture has every attempt at a transmission, in order, as a simulator's has. A "
        "finding that only a missed frame could excuse is then a violation.",
        &pref_complete);
}
