/* SPDX-License-Identifier: MIT */
/* Mesh-under forwarding by the DFF core, between the MAC and lwIP's 6LoWPAN. */
#ifndef MESH_H
#define MESH_H

#include "frame.h"

/* A packet for this router, as if it had come in one hop from its Originator. */
typedef void MeshDeliver(const Frame *frame);

/* Puts the router and its MAC in their power-up state. */
void mesh_reset(MeshDeliver *deliver);

/* The longest body that can go to `destination`, by whichever neighbour. */
size_t mesh_room(const DffAddress *destination);
/* How many more packets the queue takes. */
size_t mesh_free_places(void);
/* Sends one packet. For FRAME_BROADCAST it goes one hop, without DFF. */
void mesh_send(const DffAddress *destination, const uint8_t *body, size_t length);

#endif
