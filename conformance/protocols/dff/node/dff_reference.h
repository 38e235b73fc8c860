/* DFF's reference router as a station. */
#ifndef DFF_REFERENCE_H
#define DFF_REFERENCE_H

#include "dff_node.h"
#include "node.h"

extern const ReferenceNode dff_reference_node;

/* Takes the node. */
Node *dff_node_wrap(DffNode *node);

/* A fault or a variant, by the name that `dffdrill node --list` gives it. */
const DffQuirk *dff_node_find_quirk(const char *name, bool is_fault, GError **error);

#endif
