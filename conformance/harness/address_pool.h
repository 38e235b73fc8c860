/* Hands out the originators, destinations and sequence numbers that keep cases apart. */
#ifndef ADDRESS_POOL_H
#define ADDRESS_POOL_H

#include "device_file.h"

typedef struct {
    const DeviceFile *device;
    const DeviceRoute *route; /* the one that cases use: that with most Next Hops; or NULL */
    guint32 addresses_given;
    guint32 numbers_given;
} AddressPool;

/* The same seed gives the same addresses. */
void address_pool_init(AddressPool *pool, const DeviceFile *device, guint32 seed);

/* Each gives length 0 if the device file has no such address. `length` 0 means any length. */
DffAddress address_pool_routed(AddressPool *pool);
DffAddress address_pool_unrouted(AddressPool *pool, guint length);
DffAddress address_pool_originator(AddressPool *pool, guint length);
/* Any address of a range that lies beyond the routing domain. */
DffAddress address_pool_in(AddressPool *pool, const WireRange *range);

uint16_t address_pool_sequence(AddressPool *pool);

/* Whether the device file gives the tester this address to use. */
bool address_pool_owns(const AddressPool *pool, const DffAddress *address);
/* Whether the device may have this DFF address, be it the one in its file or another. */
bool address_pool_may_be_device(const AddressPool *pool, const DffAddress *address);

#endif
