/* A protocol and a link that no product file knows of. */
#ifndef TOYS_H
#define TOYS_H

#include "node.h"
#include "protocol.h"

extern const DeviceKeys toy_device_keys;
extern const Protocol toy_protocol;
extern const ReferenceNode toy_reference_node;
extern const LinkRow toy_link;

/* The bundled rows, and one more in each table. */
const Registry *toy_registry(void);

#endif
