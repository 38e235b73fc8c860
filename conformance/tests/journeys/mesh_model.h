/* A simulated mesh of reference nodes with queues and MAC retries, and a sniffer that hears it. */
#ifndef MESH_MODEL_H
#define MESH_MODEL_H

#include "node.h"

#include <pcap/pcap.h>

typedef struct {
    guint peer;
    int frame_loss; /* percent */
    int ack_loss;
} MeshLink;

typedef struct {
    DeviceFile *device;
    Node *node;
    MeshLink links[DEVICE_MAX_NEIGHBORS];
    bool passes_retries_up; /* its MAC does not filter them */

    NodeTransmission *current;
    guint attempts;
    bool has_arrived;
} MeshRouter;

typedef struct {
    WireMode mode;
    guint count;
    MeshRouter *routers;
    GRand *random;

    pcap_dumper_t *sniffer;
    GRand *sniffer_random; /* apart, so that what is missed does not change what happens */
    int missed;            /* percent */
    int twice;
    int payload;
    bool jitters;

    GSequence *events;
    gint64 now;
    guint64 frames;
    guint64 deliveries;
} Mesh;

/* mesh_layout.c */
void mesh_init(Mesh *mesh, WireMode mode, guint count, guint32 seed, bool has_long_addresses);
void mesh_clear(Mesh *mesh);
/* RFC 6971 Appendix A.1 to A.4. A is the first of seven routers, and G the last. */
void mesh_lay_out_example(Mesh *mesh, int example);
/* A grid with diagonals, lossy and dead links, and routes to `sinks` of which some are stale. */
void mesh_lay_out_grid(Mesh *mesh, int loss, const guint *sinks, guint sink_count);

/* mesh_radio.c */
void mesh_send(Mesh *mesh, guint from, guint to, guint32 reading);
/* Plays what is due up to this time, in microseconds. */
void mesh_run(Mesh *mesh, gint64 until);

#endif
