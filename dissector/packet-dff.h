/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Depth-First Forwarding (RFC 6971): what the two header forms share. */
#ifndef PACKET_DFF_H
#define PACKET_DFF_H

#include "dff_compat.h"
#include "dff_packet.h"

/* The option length that section 13.1.2 gives, before erratum 3937. */
#define DFF_UNCORRECTED_OPTION_LENGTH 2

/* One transmission of a DFF packet, in terms that owe nothing to Wireshark. */
typedef struct {
    bool route_over;
    DffProfile profile;
    DffPacket packet;
    /* Short, Ethernet or EUI-64, in network order; of length 0 if the capture does not give it. */
    DffAddress link_source;
    DffAddress link_destination;
    bool has_mac_seq;
    uint8_t mac_seq;
} CapturedHop;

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

/* Every header that could be read, of either form, ends here. */
void dff_dissect_hop(packet_info *pinfo, proto_tree *tree, const CapturedHop *hop,
                     const HopOffsets *offsets);

/*
 * A header whose flags and sequence number cannot be read: shows the rest of `hop`. `flaw` says
 * what is malformed, and is NULL if the capture's snapshot length is to blame.
 */
void dff_dissect_unreadable(packet_info *pinfo, proto_tree *tree, const CapturedHop *hop,
                            const HopOffsets *offsets, const char *flaw);

/* To be called after the upper protocols, which clear the Info column. */
void dff_append_info(packet_info *pinfo, const CapturedHop *hop);
void dff_append_malformed_info(packet_info *pinfo);

/* dff_link.c: fills in the link-layer addresses and the MAC sequence number. */
void dff_link_describe(packet_info *pinfo, CapturedHop *hop);
void dff_link_handoff(void);

/* dff_mesh_under.c */
void dff_mesh_under_register(int proto_dff);
void dff_mesh_under_handoff(int proto_dff);

/* dff_route_over.c */
void dff_route_over_register(int proto_dff);
void dff_route_over_handoff(void);

#endif
