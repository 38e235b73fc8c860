/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The table that packetbb lacks: it shows a packet's structure, and others add its meaning. */
#ifndef PACKETBB_HOOK_H
#define PACKETBB_HOOK_H

#include "dff_compat.h"

/* Whether the RFC 5444 packet has something for the protocol. It must not throw. */
typedef bool PacketbbClaim(tvbuff_t *tvb, packet_info *pinfo);

/* `dissect` gets each packet that is claimed, after packetbb. */
void packetbb_hook_watch(int proto, PacketbbClaim *claims, dissector_t dissect);

void packetbb_hook_register(void);
void packetbb_hook_handoff(void);

#endif
