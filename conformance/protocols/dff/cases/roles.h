/* Which neighbour each of a vector's roles stands for, on one device and in one attempt. */
#ifndef ROLES_H
#define ROLES_H

#include "address_pool.h"
#include "dff_judge.h"

typedef struct {
    const DeviceFile *device;
    const DeviceRoute *route;
    GHashTable *named; /* role to DffHop plus one */
    HopSet used;       /* neighbours that have sent or been sent anything */
} Roles;

void roles_init(Roles *roles, const AddressPool *pool);
void roles_clear(Roles *roles);

/* DFF_HOP_NONE if the device has no such neighbour. `other` is fixed when first asked for. */
DffHop roles_resolve(Roles *roles, const char *role);
void roles_name(Roles *roles, const char *role, DffHop hop);

/* The neighbour that packets come from: one off the route if there is one. */
DffHop roles_usual_sender(const AddressPool *pool);

#endif
