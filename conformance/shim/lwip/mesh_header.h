/* SPDX-License-Identifier: MIT */
/* The Mesh Addressing header of RFC 4944, with the DFF header after it (RFC 6971 section 13.2.2).
 */
#ifndef MESH_HEADER_H
#define MESH_HEADER_H

#include <dff_packet.h>

#define MESH_HEADER_MAX 22

bool mesh_header_present(const uint8_t *data, size_t length);
/* Returns the octets of both headers, or 0 unless both are whole. */
size_t mesh_header_read(const uint8_t *data, size_t length, DffPacket *packet);
/* What mesh_header_write returns for these addresses. */
size_t mesh_header_size(const DffAddress *originator, const DffAddress *destination);
/* `out` holds MESH_HEADER_MAX octets. */
size_t mesh_header_write(const DffPacket *packet, uint8_t *out);

#endif
