/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Depth-First Forwarding (RFC 6971): what the two header forms share. */
#ifndef PACKET_DFF_H
#define PACKET_DFF_H

#include "dff_analysis.h"

/* Where a hop's values stand in the frame, so that selecting a field highlights its octets. */
typedef struct {
    tvbuff_t *tvb;
    int header; /* the dispatch or the option type */
    int fields; /* the flags, then the sequence number */
    int end;    /* just past the header; may lie beyond the captured octets */
    /* Mesh-under only: in route-over these three come from the IPv6 header, outside `tvb`. */
    int hop_limit;
    int originator;
    int destination;
} HopOffsets;

void proto_register_dff(void);
void proto_reg_handoff_dff(void);

/* Every header that could be read, of either form, ends here. NULL if it is not analysed. */
const HopRecord *dff_dissect_hop(packet_info *pinfo, proto_tree *tree, const JourneyHop *hop,
                                 const HopOffsets *offsets);

/*
 * A header whose flags and sequence number cannot be read: shows the rest of `hop`. `flaw` says
 * what is malformed, and is NULL if the capture's snapshot length is to blame.
 */
void dff_dissect_unreadable(packet_info *pinfo, proto_tree *tree, const JourneyHop *hop,
                            const HopOffsets *offsets, const char *flaw);

/* To be called after the upper protocols, which clear the Info column. */
void dff_append_info(packet_info *pinfo, const JourneyHop *hop, const HopRecord *record);
void dff_append_malformed_info(packet_info *pinfo);

/* As a device file writes it. Four octets are an IPv4 address. */
const char *dff_address_text(wmem_allocator_t *scope, const DffAddress *addr);

/* dff_link.c: fills in the link-layer addresses and the MAC sequence number. */
void dff_link_describe(packet_info *pinfo, JourneyHop *hop);
bool dff_link_is_wlan(const packet_info *pinfo);
/* On 802.11: the first 24 octets of its header, or NULL if they are not at hand. */
const uint8_t *dff_link_wlan_header(const packet_info *pinfo);
/* The sender's 802.15.4 PAN id, or -1 on another link. */
int dff_link_pan(packet_info *pinfo);
/* On the first pass only: the sequence number if the frame is an 802.15.4 ACK, or else -1. */
int dff_link_ack(packet_info *pinfo);
/* The EUI-64 that Wireshark knows for the frame's short source address, if any. */
bool dff_link_sender_eui64(packet_info *pinfo, DffAddress *eui64);
void dff_link_handoff(void);

/* dff_mesh_under.c */
void dff_mesh_under_register(int proto_dff, module_t *preferences);
void dff_mesh_under_handoff(int proto_dff);
void dff_mesh_under_check_preferences(void);

/* dff_route_over.c */
void dff_route_over_register(int proto_dff);

#endif
