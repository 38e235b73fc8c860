/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who sent this frame to whom, as the link-layer dissectors left it in packet_info. */
#include "packet-dff.h"

#include <string.h>

#include <epan/address_types.h>
#include <epan/proto_data.h>
#include <wiretap/wtap.h>

#include <epan/dissectors/packet-ieee802154.h>

#define WLAN_SEQUENCE_CONTROL 22
#define WLAN_HEADER_SIZE 24

static int proto_wpan = -1;
static int short_address_type = -1;
static int wlan_address_type = -1;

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
    } else if (link->type == AT_EUI64 || link->type == AT_ETHER ||
               link->type == wlan_address_type) {
        result.length = (uint8_t)link->len;
        memcpy(result.octets, octets, result.length);
    }
    return result;
}

static const ieee802154_hints_t *wpan_hints(packet_info *pinfo)
{
    return p_get_proto_data(wmem_file_scope(), pinfo, proto_wpan, 0);
}

/* The 802.15.4 header of the frame being dissected, or NULL on another link. */
static const ieee802154_packet *wpan_header(packet_info *pinfo)
{
    /* The hints outlast a pass, but their `packet` is valid only once 802.15.4 has run in this. */
    if (!is_wpan_address(&pinfo->dl_src) && !is_wpan_address(&pinfo->dl_dst)) {
        return NULL;
    }
    const ieee802154_hints_t *hints = wpan_hints(pinfo);
    return hints ? hints->packet : NULL;
}

/* 802.11 keeps no header for others to read, so find it in the frame. -1 if it is not at hand. */
static int wlan_header_offset(const packet_info *pinfo, tvbuff_t *frame)
{
    switch (pinfo->rec->rec_header.packet_header.pkt_encap) {
    case WTAP_ENCAP_IEEE_802_11:
    case WTAP_ENCAP_IEEE_802_11_WITH_RADIO:
        return 0;
    case WTAP_ENCAP_IEEE_802_11_RADIOTAP:
    case WTAP_ENCAP_PPI:
        return tvb_get_letohs(frame, 2);
    default:
        return -1;
    }
}

bool dff_link_is_wlan(const packet_info *pinfo)
{
    return pinfo->dl_src.type == wlan_address_type;
}

const uint8_t *dff_link_wlan_header(const packet_info *pinfo)
{
    tvbuff_t *frame = get_data_source_tvb(pinfo->data_src->data);
    int header = wlan_header_offset(pinfo, frame);
    bool exists = header >= 0 && tvb_bytes_exist(frame, header, WLAN_HEADER_SIZE);
    return exists ? tvb_get_ptr(frame, header, WLAN_HEADER_SIZE) : NULL;
}

void dff_link_describe(packet_info *pinfo, JourneyHop *hop)
{
    const ieee802154_packet *mac = wpan_header(pinfo);
    /* Where 802.15.4 omits an address, packet_info still holds that of the Ethernet under ZEP. */
    if (!mac || mac->src_addr_mode != IEEE802154_FCF_ADDR_NONE) {
        hop->sender = read_address(&pinfo->dl_src);
    }
    if (!mac || mac->dst_addr_mode != IEEE802154_FCF_ADDR_NONE) {
        hop->receiver = read_address(&pinfo->dl_dst);
    }
    hop->mac_sequence = mac && !mac->seqno_suppression ? mac->seqno : -1;
    const uint8_t *wlan = dff_link_is_wlan(pinfo) ? dff_link_wlan_header(pinfo) : NULL;
    if (wlan) {
        hop->mac_sequence = wlan[WLAN_SEQUENCE_CONTROL] >> 4 | wlan[WLAN_SEQUENCE_CONTROL + 1] << 4;
    }
}

int dff_link_pan(packet_info *pinfo)
{
    const ieee802154_packet *mac = wpan_header(pinfo);
    return mac ? mac->src_pan : -1;
}

int dff_link_ack(packet_info *pinfo)
{
    const ieee802154_hints_t *hints = wpan_hints(pinfo);
    const ieee802154_packet *mac = hints ? hints->packet : NULL;
    bool is_ack = mac && mac->frame_type == IEEE802154_FCF_ACK && !mac->seqno_suppression;
    return is_ack ? mac->seqno : -1;
}

bool dff_link_sender_eui64(packet_info *pinfo, DffAddress *eui64)
{
    const ieee802154_hints_t *hints =
        pinfo->dl_src.type == short_address_type ? wpan_hints(pinfo) : NULL;
    if (!hints || !hints->map_rec) {
        return false;
    }
    uint64_t octets = GUINT64_TO_BE(hints->map_rec->addr64);
    *eui64 = (DffAddress){.length = sizeof octets};
    memcpy(eui64->octets, &octets, sizeof octets);
    return true;
}

void dff_link_handoff(void)
{
    proto_wpan = proto_get_id_by_filter_name(IEEE802154_PROTOABBREV_WPAN);
    short_address_type = address_type_get_by_name("AT_IEEE_802_15_4_SHORT");
    wlan_address_type = address_type_get_by_name("AT_ETHER_WLAN");
}
