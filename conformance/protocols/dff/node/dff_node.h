/* DFF's reference router as a station. */
#ifndef DFF_NODE_H
#define DFF_NODE_H

#include "node.h"
#include "station.h"

/* Takes the node. */
Station *dff_station_new(Node *node);

/* A fault or a variant, by the name that `dffdrill node --list` gives it. */
const Quirk *node_find_quirk(const char *name, bool is_fault, GError **error);

#endif
