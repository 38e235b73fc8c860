/*
 * The 802.15.4 MAC of the neighbours that the tester plays, for a live link. It has one frame under
 * way at a time, leaves the device's radio time to turn around, repeats a frame that gets no ACK,
 * and acknowledges what the harness tells it to.
 */
#ifndef NEIGHBOR_MAC_H
#define NEIGHBOR_MAC_H

#include "link_backend.h"

typedef struct NeighborMac NeighborMac;

typedef struct {
    void (*send)(Link *link, WireSpan frame);
    /* Waits for one frame until `deadline`, and gives it to neighbor_mac_hear. False if none came.
     */
    bool (*listen)(Link *link, gint64 deadline);
} Radio;

NeighborMac *neighbor_mac_new(Link *link, const Radio *radio);
void neighbor_mac_free(NeighborMac *mac);

/* Any frame on the channel. Returns whether it was a new one of the device's, or a retry. */
bool neighbor_mac_hear(NeighborMac *mac, WireSpan frame, gint64 arrived);

/* For the functions of LinkBackend. */
void neighbor_mac_transmit(NeighborMac *mac, WireSpan frame);
bool neighbor_mac_poll(NeighborMac *mac, gint64 deadline);
void neighbor_mac_settle(NeighborMac *mac, guint64 ticket);

#endif
