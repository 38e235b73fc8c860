/* Where a station stands in a mesh, and the stations that can be put there. */
#ifndef SITE_H
#define SITE_H

#include "mesh_routes.h"
#include "station.h"

typedef struct {
    const Topology *topology;
    MeshRoutes *routes;
    NodeId node;
} StationSite;

/* For a reference router in this process: what its device file would say, routes aside. */
typedef struct {
    StationSite site;
    DeviceFile device;
    Node *node;        /* set by site_node_new */
    DeviceRoute route; /* private */
} SiteSettings;

void site_settings_init(SiteSettings *settings, StationSite site);

/* station_reference.c. `settings` must outlive the node. Its routes are those of the mesh. */
Node *site_node_new(SiteSettings *settings);
/* That node as a station, inside those of the routing protocol and SMF if the mesh has them. */
Station *site_station_new(SiteSettings *settings);
/* For a station round another: takes the inner one's frames, deliveries and count of tuples. */
void site_take_output(Station *outer, Station *inner);
/* station_smf.c. It takes `unicast`, whose node must be that of `settings`. */
Station *station_smf_new(const SiteSettings *settings, Station *unicast);
/* A UDP payload for SL-MANET-ROUTERS. */
void station_smf_send_to_all(Station *station, uint8_t hop_limit, WireSpan payload);
/* station_loadng.c */
Station *station_loadng_new(SiteSettings *settings);
/* station_command.c. The device file for its site goes into `folder`. */
Station *station_command_new(StationSite site, const char *folder, GError **error);

/* site_file.c: the device file that tells a command where it stands. */
char *site_file_text(StationSite site, const char *path);
/* Whether that file has the route, if there is one: it lists those that the traffic may need. */
bool site_file_covers(StationSite site, NodeId destination);

#endif
