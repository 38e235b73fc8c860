#include "journey_routers.h"

#include <string.h>

enum {
    SHARED_ENDING = 3, /* what an Ethernet address has in common with its interface identifier */
};

static guint hash_address(gconstpointer address)
{
    return address_digest(address);
}

static gboolean is_same_address(gconstpointer a, gconstpointer b)
{
    return address_is(a, b);
}

static void free_router(gpointer router)
{
    evidence_clear(&((Router *)router)->evidence);
    g_free(router);
}

void routers_init(Routers *routers)
{
    routers->by_id = g_ptr_array_new_with_free_func(free_router);
    routers->by_address = g_hash_table_new_full(hash_address, is_same_address, g_free, NULL);
}

void routers_clear(Routers *routers)
{
    g_hash_table_unref(routers->by_address);
    g_ptr_array_unref(routers->by_id);
}

Router *routers_find(const Routers *routers, const DffAddress *address)
{
    const Router *router = g_hash_table_lookup(routers->by_address, address);
    return router ? routers_get(routers, router->same_as) : NULL;
}

RouterId routers_intern(Routers *routers, const DffAddress *address)
{
    const Router **recent = &routers->recent[address_digest(address) % RECENT_ROUTERS];
    if (*recent && address_is(&(*recent)->address, address)) {
        return (*recent)->same_as;
    }
    if (address->length == 0 || wire_mac_is_to_all(address)) {
        return NO_ROUTER;
    }
    Router *router = g_hash_table_lookup(routers->by_address, address);
    if (!router && routers->by_id->len == JOURNEYS_MAX_ROUTERS) {
        return NO_ROUTER;
    }
    if (!router) {
        router = g_new0(Router, 1);
        router->address = *address;
        router->id = router->same_as = routers->by_id->len;
        router->suspected_alias = NO_ROUTER;
        g_ptr_array_add(routers->by_id, router);
        g_hash_table_insert(routers->by_address, g_memdup2(address, sizeof *address), router);
    }
    *recent = router;
    return router->same_as;
}

void routers_learn_ip(Routers *routers, RouterId id, const DffAddress *ip)
{
    Router *router = routers_get(routers, id);
    /* One address a router keeps the table's size in step with the mesh's. */
    if (router->other_address.length == 0) {
        router->other_address = *ip;
        g_hash_table_insert(routers->by_address, g_memdup2(ip, sizeof *ip), router);
    }
}

void routers_merge(Routers *routers, RouterId kept, RouterId absorbed)
{
    Router *router = routers_get(routers, kept);
    router->other_address = routers_get(routers, absorbed)->address;
    router->has_sent |= routers_get(routers, absorbed)->has_sent;
    evidence_merge(&router->evidence, &routers_get(routers, absorbed)->evidence);
    for (guint id = 0; id < routers->by_id->len; id++) {
        Router *other = routers_get(routers, id);
        other->same_as = other->same_as == absorbed ? kept : other->same_as;
    }
}

bool router_has_address(const Router *router, const DffAddress *address)
{
    const DffAddress *link = &router->address;
    size_t shared = MIN(link->length, SHARED_ENDING);
    return address_is(link, address) || address_is(&router->other_address, address) ||
           (address->length == WIRE_IPV6_SIZE &&
            memcmp(address->octets + WIRE_IPV6_SIZE - shared, link->octets + link->length - shared,
                   shared) == 0);
}
