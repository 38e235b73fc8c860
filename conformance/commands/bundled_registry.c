/* The table of protocols. */
#include "bundled_registry.h"

#define PROTOCOLS(ROW) ROW(dff) ROW(loadng) ROW(smf)

#define DECLARE(name)                                                                              \
    extern const struct DeviceKeys name##_device_keys;                                             \
    extern const struct Protocol name##_protocol;                                                  \
    extern const struct ReferenceNode name##_reference_node;
PROTOCOLS(DECLARE)

#define ROW(name) {#name, &name##_device_keys, &name##_protocol, &name##_reference_node},
const Registry bundled_registry = {(const ProtocolRow[]){PROTOCOLS(ROW){NULL}}};
