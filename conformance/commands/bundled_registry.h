#ifndef BUNDLED_REGISTRY_H
#define BUNDLED_REGISTRY_H

#include "device_file.h"

extern const Registry bundled_registry;
#define bundled_protocol(name) device_choose_protocol(&bundled_registry, name, NULL, NULL)

#endif
