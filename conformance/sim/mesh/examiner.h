/* Pairs one node's events with its deeds, and puts each pair to the judge that `run` uses. */
#ifndef EXAMINER_H
#define EXAMINER_H

#include "dff_judge.h"
#include "site.h"

/* A frame, read. */
typedef struct {
    WireMacFrame mac;
    WireDff dff;
    bool is_dff;
    guint32 packet; /* of the traffic, or NO_PACKET */
} MeshObservation;

typedef struct Examiner Examiner;
typedef void (*ExaminerReport)(NodeId node, const DffRuling *ruling, gint64 time, gpointer context);

Examiner *examiner_new(NodeSite site, ExaminerReport report, gpointer context);
void examiner_free(Examiner *examiner);

void examiner_sending(Examiner *examiner, guint32 packet, NodeId to, gint64 now);
void examiner_reception(Examiner *examiner, const MeshObservation *frame, gint64 now);
void examiner_failure(Examiner *examiner, const MeshObservation *frame, gint64 now);

void examiner_frame(Examiner *examiner, const MeshObservation *frame);
void examiner_delivery(Examiner *examiner, guint32 packet);
void examiner_silence(Examiner *examiner);

#endif
