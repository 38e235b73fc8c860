/* Where a node stands in a mesh, and the nodes that can be put there. */
#ifndef SITE_H
#define SITE_H

#include "mesh_routes.h"
#include "node.h"

typedef struct {
    const Topology *topology;
    MeshRoutes *routes;
    NodeId node;
} NodeSite;

/* For a reference router in this process: what its device file would say, routes aside. */
typedef struct {
    NodeSite site;
    DeviceFile device;
    DffSettings dff;
    DffNode *node;     /* set by site_node_new */
    DeviceRoute route; /* private */
} SiteSettings;

void site_settings_init(SiteSettings *settings, NodeSite site);

/* site_reference.c. `settings` must outlive the node. Its routes are those of the mesh. */
DffNode *site_node_new(SiteSettings *settings);
/* That node, inside those of the routing protocol and SMF if the mesh has them. */
Node *site_reference_new(SiteSettings *settings);
/* For a node round another: takes the inner one's output, and adds `mark` for each frame. */
void site_take_output(Node *outer, Node *inner, GQueue *awaiting, gpointer mark);
/* site_smf.c. It takes `unicast`, whose node must be that of `settings`. */
Node *site_smf_new(const SiteSettings *settings, Node *unicast);
/* A UDP payload for SL-MANET-ROUTERS. */
void site_smf_send_to_all(Node *head, uint8_t hop_limit, WireSpan payload);
/* site_loadng.c */
Node *site_loadng_new(SiteSettings *settings);
/* site_command.c. The device file for its site goes into `folder`. */
Node *site_command_new(NodeSite site, const char *folder, GError **error);

/* site_file.c: the device file that tells a command where it stands. */
char *site_file_text(NodeSite site, const char *path);
/* Whether that file has the route, if there is one: it lists those that the traffic may need. */
bool site_file_covers(NodeSite site, NodeId destination);

#endif
