/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The route-over header (RFC 6971 section 13.1.2). IPv6 has no option table to join, so this stands
 * in front of its hop-by-hop dissector, which still gets every header.
 */
#include "packet-dff.h"

#include <string.h>

#include <epan/exceptions.h>
#include <epan/ipproto.h>

#include <epan/dissectors/packet-ip.h>

#define OPTION_PAD1 0x00

/* What the Info column says once the upper protocols have written theirs. */
typedef struct {
    const JourneyHop *hop; /* NULL if the header could not be read */
    const HopRecord *record;
    bool malformed;
} Summary;

static int proto_hop_by_hop_hook = -1;
static const protocol_t *dff_protocol;
static dissector_handle_t hop_by_hop_handle;
static dissector_handle_t summary_handle;

static int hop_by_hop_length(tvbuff_t *tvb)
{
    return (tvb_get_uint8(tvb, 1) + 1) * 8;
}

/* The offset of the first DFF option, or 0. Never throws: a broken header is IPv6's to report. */
static int find_option(tvbuff_t *tvb)
{
    int captured = (int)tvb_captured_length(tvb);
    if (captured < 2) {
        return 0;
    }
    int end = MIN(hop_by_hop_length(tvb), captured);
    const uint8_t *header = tvb_get_ptr(tvb, 0, end);
    int offset = 2;
    while (offset < end && header[offset] != DFF_OPTION_TYPE) {
        bool one_octet = header[offset] == OPTION_PAD1 || offset + 1 == end;
        offset += one_octet ? 1 : 2 + header[offset + 1];
    }
    return offset < end ? offset : 0;
}

/* What is wrong with the option, as far as the captured octets show; NULL if nothing is. */
static const char *find_flaw(packet_info *pinfo, const HopOffsets *offsets)
{
    tvbuff_t *tvb = offsets->tvb;
    int header_end = hop_by_hop_length(tvb);
    if (offsets->fields <= header_end && tvb_bytes_exist(tvb, offsets->header + 1, 1)) {
        /* A sender that follows the RFC's text says 2, and still sends the figure's 3 octets. */
        uint8_t length = tvb_get_uint8(tvb, offsets->header + 1);
        if (length != DFF_FIELDS_SIZE && length != DFF_UNCORRECTED_OPTION_LENGTH) {
            return wmem_strdup_printf(pinfo->pool, "the option length is %u, not 3", length);
        }
    }
    if (offsets->fields + DFF_FIELDS_SIZE > header_end) {
        return "the hop-by-hop header ends inside it";
    }
    if (offsets->fields + DFF_FIELDS_SIZE > (int)tvb_reported_length(tvb)) {
        return "the packet ends inside it";
    }
    return NULL;
}

static DffAddress read_address(const address *ipv6)
{
    DffAddress result = {.length = DFF_ADDRESS_MAX};
    memcpy(result.octets, ipv6->data, result.length);
    return result;
}

static Summary dissect_option(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, int option,
                              const ws_ip6 *ipv6)
{
    HopOffsets offsets = {.tvb = tvb, .header = option, .fields = option + 2};
    offsets.end = MIN(offsets.fields + DFF_FIELDS_SIZE, hop_by_hop_length(tvb));

    JourneyHop *hop = wmem_new0(pinfo->pool, JourneyHop);
    hop->route_over = true;
    hop->profile = DFF_PROFILE_RFC6971;
    hop->packet.originator = read_address(&ipv6->ip6_src);
    hop->packet.destination = read_address(&ipv6->ip6_dst);
    hop->packet.hop_limit = ipv6->ip6_hop;
    dff_link_describe(pinfo, hop);

    const char *flaw = find_flaw(pinfo, &offsets);
    if (flaw || !tvb_bytes_exist(tvb, offsets.fields, DFF_FIELDS_SIZE)) {
        dff_dissect_unreadable(pinfo, tree, hop, &offsets, flaw);
        return (Summary){.malformed = flaw != NULL};
    }
    dff_fields_read(hop->profile, tvb_get_ptr(tvb, offsets.fields, DFF_FIELDS_SIZE),
                    DFF_FIELDS_SIZE, &hop->packet.header);
    hop->option_length_2 = tvb_get_uint8(tvb, option + 1) == DFF_UNCORRECTED_OPTION_LENGTH;
    if ((int)tvb_reported_length(tvb) >= (int)ipv6->ip6_len) {
        hop->payload_digest =
            dff_analysis_digest(pinfo, hop, tvb_get_uint8(tvb, 0), tvb, hop_by_hop_length(tvb));
    }
    return (Summary){.hop = hop, .record = dff_dissect_hop(pinfo, tree, hop, &offsets)};
}

/*
 * Called through a handle, which is what lists dff in frame.protocols. It comes last there, since
 * IPv6 reports an error if any layer stands between itself and its hop-by-hop header.
 */
static int dissect_summary(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    (void)tree;
    const Summary *summary = data;
    if (summary->hop) {
        dff_append_info(pinfo, summary->hop, summary->record);
    } else if (summary->malformed) {
        dff_append_malformed_info(pinfo);
    }
    return (int)tvb_captured_length(tvb);
}

static void dissect_payload(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data,
                            Summary *summary)
{
    TRY
    {
        call_dissector_only(hop_by_hop_handle, tvb, pinfo, tree, data);
    }
    FINALLY
    {
        call_dissector_only(summary_handle, tvb, pinfo, NULL, summary);
    }
    ENDTRY;
}

static int dissect_hop_by_hop(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    /* IPv4 shares the table, and a header quoted in an ICMPv6 error is no hop. */
    const ws_ip6 *ipv6 = WS_IP6_PTR(data);
    int option = ipv6 && !pinfo->flags.in_error_pkt ? find_option(tvb) : 0;
    if (option == 0 || !proto_is_protocol_enabled(dff_protocol)) {
        return call_dissector_only(hop_by_hop_handle, tvb, pinfo, tree, data);
    }
    const char *caller = pinfo->current_proto;
    pinfo->current_proto = "DFF"; /* the name that expert items are listed under */
    Summary summary = dissect_option(tvb, pinfo, tree, option, ipv6);
    pinfo->current_proto = caller;
    dissect_payload(tvb, pinfo, tree, data, &summary);
    return (int)tvb_captured_length(tvb);
}

void dff_route_over_register(int proto_dff)
{
    dff_protocol = find_protocol_by_id(proto_dff);
    summary_handle = create_dissector_handle(dissect_summary, proto_dff);
    /* Not a child of dff, or disabling DFF would leave every hop-by-hop header undecoded. */
    proto_hop_by_hop_hook = proto_register_protocol_in_name_only(
        "IPv6 Hop-by-Hop Options, with or without DFF", "IPv6 Hop-by-Hop or DFF", "dff_hopopts",
        proto_get_id_by_filter_name("ipv6.hopopts"), FT_PROTOCOL);
}

void dff_route_over_handoff(void)
{
    hop_by_hop_handle = dissector_get_default_uint_handle("ip.proto", IP_PROTO_HOPOPTS);
    dissector_add_uint("ip.proto", IP_PROTO_HOPOPTS,
                       create_dissector_handle(dissect_hop_by_hop, proto_hop_by_hop_hook));
}
