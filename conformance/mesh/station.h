/* A running node, as the mesh sees it: events go in, and frames and deliveries come out. */
#ifndef STATION_H
#define STATION_H

#include "mesh_routes.h"

typedef struct Station Station;

typedef struct {
    void (*send)(Station *station, const DffAddress *ip, WireSpan payload);
    void (*receive)(Station *station, WireSpan frame);
    /* The link layer's word on the oldest frame that has had none. */
    void (*settle)(Station *station, bool acknowledged);
    void (*free)(Station *station);
} StationKind;

struct Station {
    const StationKind *kind;
    gint64 now;    /* set by the mesh before each call, in whole milliseconds */
    GQueue frames; /* of GBytes, for the mesh to take; as is the next */
    GQueue deliveries;
    const char *trouble; /* why it can no longer be used, or NULL */
    guint peak_tuples;
};

/* Where a station stands. */
typedef struct {
    const Topology *topology;
    MeshRoutes *routes;
    NodeId node;
} StationSite;

/* station_reference.c */
Station *station_reference_new(StationSite site);
/* station_command.c. The device file for its site goes into `folder`. */
Station *station_command_new(StationSite site, const char *folder, GError **error);

/* site_file.c: the device file that tells a command where it stands. */
char *site_file_text(StationSite site, const char *path, GError **error);
/* Whether that file has the route, if there is one: it lists those that the traffic may need. */
bool site_file_covers(StationSite site, NodeId destination);

#endif
