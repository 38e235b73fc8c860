/* Writes a run's frames as a pcap file. */
#ifndef MESH_CAPTURE_H
#define MESH_CAPTURE_H

#include "mesh.h"

typedef struct MeshCapture MeshCapture;

MeshCapture *mesh_capture_open(const char *path, WireFraming framing, GError **error);
/* For MeshSettings.sniff. */
bool mesh_capture_write(gint64 time, WireSpan frame, gpointer capture);
bool mesh_capture_finish(MeshCapture *capture, GError **error);
void mesh_capture_free(MeshCapture *capture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeshCapture, mesh_capture_free)

/* A judged run with its paths, and its capture in `path` unless that is NULL. */
MeshResult *mesh_run_captured(const Topology *topology, const char *path, GError **error);

#endif
