/* Inside the reader of topology files. Mistakes go to the document. */
#ifndef TOPOLOGY_READING_H
#define TOPOLOGY_READING_H

#include "topology.h"

/* topology_file.c. NO_NODE after a mistake. */
NodeId topology_read_node(const Topology *topology, DocValue value);
/* Like doc_get, but `null` is a name if a node has it. */
DocValue topology_get_node(const Topology *topology, DocValue entry, const char *key);

/* topology_layout.c: each links the nodes that there are, and gives them places to be drawn at. */
void topology_lay_grid(Topology *topology, guint width, bool diagonals, LinkQuality quality);
void topology_scatter(Topology *topology, guint mean_neighbors, LinkQuality quality);

/* topology_links.c */
LinkQuality topology_read_quality(DocValue value, LinkQuality quality);
void topology_read_links(Topology *topology, DocValue links, LinkQuality usual);
void topology_read_changes(Topology *topology, DocValue changes);
RouteSource topology_read_route_source(DocValue routes);
void topology_read_routes(Topology *topology, DocValue root);

/* topology_loadng.c */
void topology_read_loadng(Topology *topology, DocValue root);

/* topology_smf.c. NULL after a mistake. */
RelaySet *topology_read_relays(const Topology *topology, DocValue algorithm);
void topology_read_smf(Topology *topology, DocValue root);

/* topology_traffic.c */
/* Then `to: all` is no multicast. */
bool topology_has_node_called_all(const Topology *topology);
void topology_read_traffic(Topology *topology, DocValue root);

#endif
