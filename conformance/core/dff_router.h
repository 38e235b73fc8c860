/* SPDX-License-Identifier: MIT */
/*
 * A DFF router (RFC 6971 sections 9 to 12). The caller owns memory, time and I/O: it reports an
 * event and carries out the action that comes back. No call can fail. See example.c.
 */
#ifndef DFF_ROUTER_H
#define DFF_ROUTER_H

#include "dff_processed_set.h"
#include "dff_rules.h"

DFF_BEGIN_DECLS

/* Hold time and Hop Limit may be changed between calls (section 8). */
typedef struct {
    DffAddress address;
    DffTime hold_time;     /* P_HOLD_TIME */
    uint8_t max_hop_limit; /* MAX_HOP_LIMIT */
    DffRules rules;
} DffConfig;

typedef struct {
    DffConfig config;
    DffProcessedSet processed;
    uint16_t next_seq;
    DffTime now; /* of the event in hand, for a policy to read */
} DffRouter;

/* Puts the router in its power-up state. It keeps `tuples`; `capacity` is 1 or more. */
void dff_router_init(DffRouter *router, const DffConfig *config, DffTuple *tuples,
                     uint16_t capacity);

/* A packet enters the routing domain here (9.1). Tunnelling and the MTU are the caller's part. */
DffAction dff_router_originate(DffRouter *router, const DffAddress *destination, DffTime now);

/*
 * A packet with a well-formed DFF header has arrived (9.2). A router with further addresses
 * delivers the packets for those itself.
 */
DffAction dff_router_receive(DffRouter *router, const DffPacket *packet, DffHop previous_hop,
                             DffTime now);

/* The link layer could not carry out `failed`, an action that this router returned (10). */
DffAction dff_router_link_failed(DffRouter *router, const DffAction *failed, DffTime now);

DFF_END_DECLS
#endif
