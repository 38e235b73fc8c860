/*
 * Rules on every node of a run. All frames go to the judge of captures, as a complete one. A node
 * that is not the plain reference router also gets an examiner, which knows its events as `run`
 * does, and so can tell a dropped packet and the readings that it follows.
 */
#ifndef REFEREE_H
#define REFEREE_H

#include "mesh.h"
#include "site.h"

typedef struct Referee Referee;

Referee *referee_new(MeshResult *result, MeshRoutes *routes);
/* Puts the findings into the result, and frees the referee. */
void referee_finish(Referee *referee);

/* Each of the rest does nothing for a NULL referee. A frame on the air: */
void referee_watch(Referee *referee, NodeId node, WireSpan bytes, gint64 now);

/* What a node is given: */
void referee_note_sending(Referee *referee, NodeId node, guint32 packet, gint64 now);
void referee_note_reception(Referee *referee, NodeId node, WireSpan frame, gint64 now);
void referee_note_failure(Referee *referee, NodeId node, WireSpan frame, gint64 now);
/* What it does, and that it will do no more: */
void referee_note_frame(Referee *referee, NodeId node, WireSpan frame);
void referee_note_delivery(Referee *referee, NodeId node, guint32 packet);
void referee_note_silence(Referee *referee, NodeId node);

#endif
