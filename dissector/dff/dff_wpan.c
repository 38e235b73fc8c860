/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an 802.15.4 frame says besides its payload: ACKs, refusals, leases and EDFE. */
#include "packet-dff.h"

#include <epan/dissectors/packet-ieee802154.h>

enum {
    CONTROL_SIZE = 2,
    PAN_SIZE = 2,
    FRAME_COUNTER_SIZE = 4,
    ELEMENT_LENGTH_MASK = 0x7F,
    ELEMENT_ID_SHIFT = 7,
    TIME_CORRECTION_NACK = 0x8000,
    WISUN_FLOW_CONTROL = 0x03,
    FAST_ASSOCIATION_SUCCESSFUL = 0x80,
};

static DffAddress eui64_address(uint64_t value)
{
    DffAddress address = {.length = sizeof value};
    value = GUINT64_TO_BE(value);
    memcpy(address.octets, &value, sizeof value);
    return address;
}

static DffAddress mac_address(int mode, uint16_t short_form, uint64_t long_form)
{
    if (mode == IEEE802154_FCF_ADDR_SHORT) {
        return (DffAddress){2, {(uint8_t)(short_form >> 8), (uint8_t)short_form}};
    }
    return mode == IEEE802154_FCF_ADDR_EXT ? eui64_address(long_form) : (DffAddress){0};
}

/* Up to the header IEs. By Wireshark's reading, which follows the user's preferences. */
static size_t header_size(const ieee802154_packet *mac, const JourneyHop *hop)
{
    static const size_t key_id_sizes[] = {0, 1, 5, 9};
    size_t size = (size_t)CONTROL_SIZE + hop->sender.length + hop->receiver.length;
    size += mac->seqno_suppression ? 0 : 1;
    size += mac->dst_pan_present ? PAN_SIZE : 0;
    size += mac->src_pan_present ? PAN_SIZE : 0;
    if (mac->security_enable) {
        size += 1 + key_id_sizes[mac->key_id_mode & 3];
        size += mac->frame_counter_suppression ? 0 : FRAME_COUNTER_SIZE;
    }
    return size;
}

static void take_header_elements(WireReader *reader, SniffedFrame *frame)
{
    while (reader->rest.length) {
        unsigned descriptor = wire_take_le16(reader);
        unsigned id = descriptor >> ELEMENT_ID_SHIFT;
        WireReader content = {wire_take(reader, descriptor & ELEMENT_LENGTH_MASK), false};
        if (id >= IEEE802154_HEADER_IE_HT1) {
            return;
        }
        if (id == IEEE802154_HEADER_IE_TIME_CORR && frame->kind == SNIFFED_ACK) {
            frame->is_nack = wire_take_le16(&content) & TIME_CORRECTION_NACK;
        } else if (id == IEEE802154_HEADER_IE_WISUN &&
                   wire_take_u8(&content) == WISUN_FLOW_CONTROL) {
            frame->is_edfe = true;
        }
    }
}

/* The short address that an association response gives, or -1. */
static int plain_lease(WireReader *command)
{
    unsigned id = wire_take_u8(command);
    int lease = wire_take_le16(command);
    unsigned status = wire_take_u8(command);
    bool is_given =
        status == IEEE802154_CMD_ASRSP_AS_SUCCESS || status == FAST_ASSOCIATION_SUCCESSFUL;
    return id == IEEE802154_CMD_ASSOC_RSP && is_given && !command->overrun ? lease : -1;
}

/* Of a response that only Wireshark could read, the one trace is what it has just put in its map.
 */
static int mapped_lease(const packet_info *pinfo, const ieee802154_packet *mac)
{
    GHashTableIter entries;
    gpointer key, value;
    g_hash_table_iter_init(&entries, mac->short_table);
    while (g_hash_table_iter_next(&entries, &key, &value)) {
        const ieee802154_map_rec *entry = value;
        if (entry->start_fnum == pinfo->num && entry->addr64 == mac->dst64) {
            return ((const ieee802154_short_addr *)key)->addr;
        }
    }
    return -1;
}

static void note_lease(const packet_info *pinfo, const ieee802154_packet *mac, WireReader *command,
                       SniffedFrame *frame)
{
    bool is_plain = !mac->security_enable && !mac->payload_ie_present && command->rest.length;
    int lease = is_plain ? plain_lease(command) : mapped_lease(pinfo, mac);
    if (lease >= 0 && lease < IEEE802154_NO_ADDR16) {
        frame->kind = SNIFFED_LEASE;
        frame->lease = (uint16_t)lease;
    }
}

/* Wireshark sets the addresses last, and gives up on a header that is impossible or cut. */
static bool is_header_read(const packet_info *pinfo, const ieee802154_packet *mac)
{
    return mac->version <= IEEE802154_VERSION_2015 &&
           (mac->dst_addr_mode == IEEE802154_FCF_ADDR_NONE || pinfo->dl_dst.type != AT_NONE) &&
           (mac->src_addr_mode == IEEE802154_FCF_ADDR_NONE || pinfo->dl_src.type != AT_NONE);
}

bool dff_wpan_describe(packet_info *pinfo, SniffedFrame *frame)
{
    const ieee802154_hints_t *hints = dff_link_wpan_hints(pinfo);
    const ieee802154_packet *mac = hints ? hints->packet : NULL;
    if (!mac) {
        return false;
    }
    RadioFrame radio = dff_radio_find(pinfo);
    if (radio.is_damaged || !is_header_read(pinfo, mac)) {
        frame->kind = SNIFFED_NOISE;
        return true;
    }
    JourneyHop *hop = &frame->hop;
    hop->sender = mac_address(mac->src_addr_mode, mac->src16, mac->src64);
    hop->receiver = mac_address(mac->dst_addr_mode, mac->dst16, mac->dst64);
    hop->mac_sequence = mac->seqno_suppression ? -1 : mac->seqno;
    frame->kind = mac->frame_type == IEEE802154_FCF_ACK ? SNIFFED_ACK : SNIFFED_OTHER;
    frame->pan = mac->src_pan_present || mac->dst_pan_present ? mac->src_pan : NO_PAN;
    frame->is_inter_pan = mac->dst_pan_present && mac->dst_pan != mac->src_pan;
    frame->receiver_pan = frame->is_inter_pan ? mac->dst_pan : 0;
    frame->length = (uint16_t)MIN(radio.length, G_MAXUINT16);
    frame->is_wpan = true;
    frame->is_beacon = mac->frame_type == IEEE802154_FCF_BEACON;
    frame->wants_ack = mac->ack_request;
    /* The rest of Wireshark's map knows nothing of an address that is leased anew. */
    const ieee802154_map_rec *mapping = hints->map_rec;
    if (hop->sender.length == 2 && mapping && mapping->start_fnum == IEEE802154_USER_MAPPING) {
        frame->sender_eui64 = eui64_address(mapping->addr64);
    }

    WireReader rest = {radio.octets, false};
    wire_take(&rest, header_size(mac, hop));
    if (rest.overrun && radio.octets.length && !mac->security_enable) {
        frame->kind = SNIFFED_NOISE;
        return true;
    }
    if (mac->ie_present && mac->version == IEEE802154_VERSION_2015) {
        take_header_elements(&rest, frame);
    }
    if (mac->frame_type == IEEE802154_FCF_CMD && mac->command_id == IEEE802154_CMD_ASSOC_RSP &&
        mac->dst_addr_mode == IEEE802154_FCF_ADDR_EXT) {
        note_lease(pinfo, mac, &rest, frame);
    }
    return true;
}
