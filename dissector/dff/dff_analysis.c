/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gives the judge each frame on the first pass, and keeps its answers for every later one. */
#include "packet-dff.h"

#include <epan/conversation_filter.h>
#include <epan/proto_data.h>

/* Keys of a frame's protocol data. */
enum {
    KEY_RECORD,      /* in file scope */
    KEY_HEADER_SEEN, /* in the packet's scope */
};

static WiresharkBool pref_analyze = true;
static unsigned pref_hold_time_ms = 0;
static WiresharkBool pref_complete = false;

static int proto_dff = -1;
static dissector_handle_t ack_watch_handle; /* NULL once it is a postdissector */

/* Both are NULL until the file's first DFF frame. */
static Journeys *journeys;
static GPtrArray *router_names;

static gint64 frame_time(const packet_info *pinfo)
{
    /* Unsigned, because a damaged file can hold any time. */
    return (gint64)((guint64)pinfo->abs_ts.secs * G_USEC_PER_SEC +
                    (guint64)(pinfo->abs_ts.nsecs / 1000));
}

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

static HopRecord *judge_hop(packet_info *pinfo, JourneyHop hop)
{
    if (!journeys) {
        open_judge();
    }
    /* No sooner, because a postdissector adds about 1% to every frame of every capture. */
    if (ack_watch_handle && hop.mac_sequence >= 0) {
        register_postdissector(g_steal_pointer(&ack_watch_handle));
    }
    DffAddress eui64;
    if (dff_link_sender_eui64(pinfo, &eui64)) {
        journeys_alias(journeys, &hop.sender, &eui64);
    }
    hop.frame = pinfo->num;
    hop.time = frame_time(pinfo);
    HopAnalysis analysis;
    journeys_add(journeys, &hop, &analysis);
    name_new_routers();

    HopRecord *record = wmem_new(wmem_file_scope(), HopRecord);
    *record = (HopRecord){
        .elapsed = (gint64)((guint64)hop.time - (guint64)analysis.journey->began),
        .previous_frame = (uint32_t)analysis.previous_frame,
        .cause_frame = (uint32_t)analysis.cause_frame,
        .sender = analysis.sender,
        .receiver = analysis.receiver,
        .failed_receiver = analysis.failed_receiver,
        .hops = analysis.hops,
        .flags = (uint16_t)analysis.flags,
        .finding_count = (uint8_t)analysis.finding_count,
        .status = (uint8_t)analysis.journey->outcome,
        .profile = (uint8_t)hop.profile,
    };
    if (analysis.finding_count > 0) {
        record->findings = wmem_memdup(wmem_file_scope(), analysis.findings,
                                       analysis.finding_count * sizeof *analysis.findings);
    }
    join_journey(record, analysis.journey, pinfo->num);
    return record;
}

/* True once for each dissection of a frame. */
static bool claim_outermost(packet_info *pinfo)
{
    if (p_get_proto_data(pinfo->pool, pinfo, proto_dff, KEY_HEADER_SEEN)) {
        return false;
    }
    p_add_proto_data(pinfo->pool, pinfo, proto_dff, KEY_HEADER_SEEN, GINT_TO_POINTER(true));
    return true;
}

static const HopRecord *find_record(packet_info *pinfo)
{
    return p_get_proto_data(wmem_file_scope(), pinfo, proto_dff, KEY_RECORD);
}

const HopRecord *dff_analysis_hop(packet_info *pinfo, const JourneyHop *hop)
{
    if (!pref_analyze || !claim_outermost(pinfo)) {
        return NULL;
    }
    if (PINFO_FD_VISITED(pinfo)) {
        return find_record(pinfo);
    }
    HopRecord *record = judge_hop(pinfo, *hop);
    p_add_proto_data(wmem_file_scope(), pinfo, proto_dff, KEY_RECORD, record);
    return record;
}

void dff_analysis_unreadable(packet_info *pinfo)
{
    claim_outermost(pinfo);
}

uint32_t dff_analysis_digest(packet_info *pinfo, const JourneyHop *hop, uint8_t next_header,
                             tvbuff_t *tvb, int offset)
{
    int length = (int)tvb_reported_length(tvb) - offset;
    if (!pref_analyze || PINFO_FD_VISITED(pinfo) || length < 0 ||
        tvb_captured_length(tvb) < tvb_reported_length(tvb)) {
        return 0;
    }
    const uint8_t *octets = tvb_get_ptr(tvb, 0, offset + length);
    return journey_digest(hop->route_over, next_header, octets + offset, (size_t)length);
}

/* 802.15.4 hands an ACK to no dissector, and its tap misses the first of two passes. */
static int watch_for_ack(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    (void)tvb;
    (void)tree;
    (void)data;
    int mac_sequence = journeys && !PINFO_FD_VISITED(pinfo) ? dff_link_ack(pinfo) : -1;
    if (mac_sequence >= 0) {
        journeys_add_ack(journeys, (uint8_t)mac_sequence, frame_time(pinfo));
    }
    return 0;
}

static WiresharkBool has_stream(packet_info *pinfo DFF_FILTER_USER_DATA)
{
    return find_record(pinfo) != NULL;
}

static char *build_stream_filter(packet_info *pinfo DFF_FILTER_USER_DATA)
{
    const HopRecord *record = find_record(pinfo);
    return record ? g_strdup_printf("dff.stream == %u", record->kept->journey->stream) : NULL;
}

void dff_analysis_register(int proto, module_t *preferences)
{
    proto_dff = proto;
    register_cleanup_routine(close_judge);
    register_conversation_filter("dff", "DFF Journey", has_stream,
                                 build_stream_filter DFF_FILTER_NO_USER_DATA);
    int proto_ack_watch = proto_register_protocol_in_name_only(
        "802.15.4 ACKs of DFF frames", "DFF ACKs", "dff_acks", proto_dff, FT_PROTOCOL);
    ack_watch_handle = create_dissector_handle(watch_for_ack, proto_ack_watch);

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
