/* Neighbor Solicitations and Advertisements (RFC 4861) in Ethernet frames. */
#ifndef WIRE_ND_H
#define WIRE_ND_H

#include "wire_address.h"

typedef struct {
    bool is_solicitation;
    DffAddress source_mac; /* the frame's */
    DffAddress source_ip;
    DffAddress target;
} WireNd;

/* False for any other frame, or a hop limit other than 255. The checksum is not verified. */
bool wire_nd_read(WireSpan frame, WireNd *message);

/* Appends a frame to the target's solicited-node group, with the source link-layer option. */
void wire_nd_write_solicitation(const DffAddress *source_mac, const DffAddress *source_ip,
                                const DffAddress *target, WireBuffer *out);
/* Appends the answer of a router that has the solicited address and `target_mac`. */
void wire_nd_write_advertisement(const WireNd *solicitation, const DffAddress *target_mac,
                                 WireBuffer *out);

#endif
