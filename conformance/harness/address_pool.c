#include "address_pool.h"

#include <string.h>

#define MAX_TRIES 300

/* Locally administered, for cases that need an EUI-64 where the device file offers none. */
static const WireRange spare_eui64 = {{8, {0x02, 0xDF, 0xF0, 0, 0, 0, 0, 0}},
                                      {8, {0x02, 0xDF, 0xF0, 0, 0, 0, 0xFF, 0xFF}}};
/* For a range as wide as a default route, whose first addresses are nobody's. */
static const WireRange spare_ipv6 = {
    {16, {0x20, 0x01, 0x0D, 0xB8, 0x0D, 0xFF}},
    {16, {0x20, 0x01, 0x0D, 0xB8, 0x0D, 0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF}}};

void address_pool_init(AddressPool *pool, const DeviceFile *device, guint32 seed)
{
    *pool = (AddressPool){device, NULL, seed >> 16, seed};
    for (guint i = 0; i < device->routes->len; i++) {
        const DeviceRoute *route = &g_array_index(device->routes, DeviceRoute, i);
        bool is_for_a_station = device_hop_by_address(device, &route->to.first) != DFF_HOP_NONE &&
                                dff_address_equal(&route->to.first, &route->to.last);
        if (!is_for_a_station && (!pool->route || route->via_count > pool->route->via_count)) {
            pool->route = route;
        }
    }
}

static DffAddress add(DffAddress address, guint32 offset)
{
    for (int i = address.length - 1; i >= 0 && offset; i--) {
        offset += address.octets[i];
        address.octets[i] = (uint8_t)offset;
        offset >>= 8;
    }
    return address;
}

/* Up to 65536, which keeps the addresses short enough to read. */
static guint32 usable_size(const WireRange *range)
{
    gint64 difference = 0;
    for (int i = 0; i < range->first.length && difference < UINT16_MAX; i++) {
        difference = difference * 256 + range->last.octets[i] - range->first.octets[i];
    }
    return (guint32)MIN(difference, UINT16_MAX) + 1;
}

/* An address in `range` that no station has and that the device routes by `route`. */
static DffAddress take(AddressPool *pool, const WireRange *range, const DeviceRoute *route)
{
    if (range->first.length == WIRE_IPV6_SIZE && range->first.octets[0] == 0 &&
        wire_range_contains(range, &spare_ipv6.first)) {
        range = &spare_ipv6;
    }
    guint32 size = usable_size(range);
    DffAddress reserved = {0};
    for (int i = 0; i < MAX_TRIES; i++) {
        /* An odd stride passes through every address of the usual ranges, and leaves a corner. */
        guint32 offset = pool->addresses_given++ * (size % 257 ? 257 : 1) % size;
        DffAddress address = add(range->first, offset);
        bool is_subnet_anycast = address.length == WIRE_IPV6_SIZE && offset == 0 && size > 1;
        if (is_subnet_anycast || device_hop_by_address(pool->device, &address) != DFF_HOP_NONE ||
            device_route_to(pool->device, &address) != route) {
            continue;
        }
        if (!wire_address_is_group(&address)) {
            return address;
        }
        if (address.length == WIRE_SHORT_SIZE && address.octets[0] != 0xFF) {
            reserved = address; /* if the device file offers nothing else, it must mean these */
        }
    }
    return reserved;
}

DffAddress address_pool_routed(AddressPool *pool)
{
    return pool->route ? take(pool, &pool->route->to, pool->route) : (DffAddress){0};
}

DffAddress address_pool_unrouted(AddressPool *pool, guint length)
{
    const GArray *unrouted = pool->device->unrouted;
    for (guint i = 0; i < unrouted->len; i++) {
        const WireRange *range = &g_array_index(unrouted, WireRange, i);
        if (length == 0 || range->first.length == length) {
            return take(pool, range, NULL);
        }
    }
    return length == WIRE_EUI64_SIZE ? take(pool, &spare_eui64, NULL) : (DffAddress){0};
}

DffAddress address_pool_originator(AddressPool *pool, guint length)
{
    DffAddress address = address_pool_unrouted(pool, length);
    if (address.length == 0 && pool->route &&
        (length == 0 || pool->route->to.first.length == length)) {
        return address_pool_routed(pool);
    }
    return address;
}

DffAddress address_pool_in(AddressPool *pool, const WireRange *range)
{
    guint32 size = usable_size(range);
    return add(range->first, size > 1 ? 1 + pool->addresses_given++ % (size - 1) : 0);
}

uint16_t address_pool_sequence(AddressPool *pool)
{
    return (uint16_t)(pool->numbers_given++ * 0x9E37 &
                      dff_sequence_max(pool->device->format.profile));
}

bool address_pool_owns(const AddressPool *pool, const DffAddress *address)
{
    const GArray *unrouted = pool->device->unrouted;
    bool is_listed =
        device_route_to(pool->device, address) || wire_range_contains(&spare_eui64, address);
    for (guint i = 0; i < unrouted->len; i++) {
        is_listed |= wire_range_contains(&g_array_index(unrouted, WireRange, i), address);
    }
    return is_listed && !wire_address_is_group(address);
}

/* A privacy address shares the prefix of the first, and one for another prefix its identifier. */
static bool is_akin(const DffAddress *own, const DffAddress *other)
{
    bool is_link_local = other->octets[0] == 0xFE && (other->octets[1] & 0xC0) == 0x80;
    bool is_routable = other->octets[0] != 0 && !is_link_local && !wire_address_is_group(other);
    return memcmp(own->octets, other->octets, 8) == 0 ||
           (is_routable && memcmp(own->octets + 8, other->octets + 8, 8) == 0);
}

bool address_pool_may_be_device(const AddressPool *pool, const DffAddress *address)
{
    const DeviceFile *device = pool->device;
    const DffAddress *own = device_dff_address(device, &device->self);
    DffHop hop = device_hop_by_address(device, address);
    if (hop != DFF_HOP_NONE || address->length == 0) {
        return hop == DFF_HOP_SELF;
    }
    if (device->format.mode == WIRE_MESH_UNDER) {
        return address->length != own->length && !address_pool_owns(pool, address);
    }
    /* A range that takes in the device's own address says nothing about whose another is. */
    return is_akin(own, address) &&
           (!address_pool_owns(pool, address) || address_pool_owns(pool, own));
}
