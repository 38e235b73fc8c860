/* The EUI-64 behind each short address, as far as the user or the capture has told. */
#include "capture_decoder.h"

#include "wire_address.h"

enum {
    MAX_OWNERS = 200000, /* so that memory stays flat */
    DECLARED = -2,       /* these two stand in for a PAN */
    ANY_PAN = -3,
};

typedef struct {
    gint64 key;
    DffAddress eui64;
} Owner;

static gint64 key_of(int pan, const DffAddress *short_address)
{
    return (gint64)pan * 0x10000 + (short_address->octets[0] << 8 | short_address->octets[1]);
}

static const DffAddress *find(GHashTable *aliases, int pan, const DffAddress *address)
{
    gint64 key = key_of(pan, address);
    const Owner *owner = g_hash_table_lookup(aliases, &key);
    return owner ? &owner->eui64 : NULL;
}

static void put(GHashTable *aliases, int pan, const DffAddress *address, const DffAddress *eui64)
{
    if (g_hash_table_size(aliases) < MAX_OWNERS || find(aliases, pan, address)) {
        Owner owner = {key_of(pan, address), *eui64};
        g_hash_table_add(aliases, g_memdup2(&owner, sizeof owner));
    }
}

GHashTable *capture_aliases_new(void)
{
    return g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
}

void capture_aliases_declare(GHashTable *aliases, const DffAddress *short_address,
                             const DffAddress *eui64)
{
    put(aliases, DECLARED, short_address, eui64);
}

void capture_aliases_lease(GHashTable *aliases, int pan, const DffAddress *short_address,
                           const DffAddress *eui64)
{
    put(aliases, pan, short_address, eui64);
    put(aliases, ANY_PAN, short_address, eui64);
}

const DffAddress *capture_aliases_declared(GHashTable *aliases, const DffAddress *address)
{
    return address->length == WIRE_SHORT_SIZE ? find(aliases, DECLARED, address) : NULL;
}

const DffAddress *capture_aliases_eui64(GHashTable *aliases, int pan, const DffAddress *address)
{
    if (address->length != WIRE_SHORT_SIZE) {
        return address->length == WIRE_EUI64_SIZE ? address : NULL;
    }
    const DffAddress *eui64 = find(aliases, pan == NO_PAN ? ANY_PAN : pan, address);
    eui64 = eui64 ? eui64 : find(aliases, NO_PAN, address);
    return eui64 ? eui64 : find(aliases, DECLARED, address);
}
