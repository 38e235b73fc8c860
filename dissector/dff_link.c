/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who sent this frame to whom, as the link-layer dissectors left it in packet_info. */
#include "packet-dff.h"

#include <string.h>

#include <epan/address_types.h>
#include <epan/proto_data.h>

#include <epan/dissectors/packet-ieee802154.h>

static int proto_wpan = -1;
static int short_address_type = -1;

static bool is_wpan_address(const address *link)
{
    return link->type == short_address_type || link->type == AT_EUI64;
}

static DffAddress read_address(const address *link)
{
    DffAddress result = {0};
    const uint8_t *octets = link->data;
    if (link->type == short_address_type) { /* kept as on the air: little-endian */
        result = (DffAddress){.length = 2, .octets = {octets[1], octets[0]}};
    } else if (link->type == AT_EUI64 || link->type == AT_ETHER) {
        result.length = (uint8_t)link->len;
        memcpy(result.octets, octets, result.length);
    }
    return result;
}

/* The 802.15.4 header of the frame being dissected, or NULL on another link. */
static const ieee802154_packet *wpan_header(packet_info *pinfo)
{
    /* The hints outlast a pass, but their `packet` is valid only once 802.15.4 has run in this. */
    if (!is_wpan_address(&pinfo->dl_src) && !is_wpan_address(&pinfo->dl_dst)) {
        return NULL;
    }
    const ieee802154_hints_t *hints = p_get_proto_data(wmem_file_scope(), pinfo, proto_wpan, 0);
    return hints ? hints->packet : NULL;
}

void dff_link_describe(packet_info *pinfo, CapturedHop *hop)
{
    const ieee802154_packet *mac = wpan_header(pinfo);
    /* Where 802.15.4 omits an address, packet_info still holds that of the Ethernet under ZEP. */
    if (!mac || mac->src_addr_mode != IEEE802154_FCF_ADDR_NONE) {
        hop->link_source = read_address(&pinfo->dl_src);
    }
    if (!mac || mac->dst_addr_mode != IEEE802154_FCF_ADDR_NONE) {
        hop->link_destination = read_address(&pinfo->dl_dst);
    }
    if (mac && !mac->seqno_suppression) {
        hop->has_mac_seq = true;
        hop->mac_seq = mac->seqno;
    }
}

void dff_link_handoff(void)
{
    proto_wpan = proto_get_id_by_filter_name(IEEE802154_PROTOABBREV_WPAN);
    short_address_type = address_type_get_by_name("AT_IEEE_802_15_4_SHORT");
}
