/* The EUI-64 behind each short address, as far as the user or the capture has told. */
#include "capture_decoder.h"

#include "wire_address.h"

typedef struct {
    DffAddress eui64;
    bool is_reused;
} Owner;

static gpointer key_of(const DffAddress *short_address)
{
    return GINT_TO_POINTER(short_address->octets[0] << 8 | short_address->octets[1]);
}

GHashTable *capture_aliases_new(void)
{
    return g_hash_table_new_full(NULL, NULL, NULL, g_free);
}

bool capture_aliases_add(GHashTable *aliases, const DffAddress *short_address,
                         const DffAddress *eui64)
{
    Owner *owner = g_hash_table_lookup(aliases, key_of(short_address));
    if (!owner) {
        owner = g_new0(Owner, 1);
        g_hash_table_insert(aliases, key_of(short_address), owner);
    } else if (!dff_address_equal(&owner->eui64, eui64)) {
        owner->is_reused = true;
    }
    owner->eui64 = *eui64;
    return !owner->is_reused;
}

const DffAddress *capture_aliases_eui64(GHashTable *aliases, const DffAddress *address)
{
    if (address->length != WIRE_SHORT_SIZE) {
        return address->length == WIRE_EUI64_SIZE ? address : NULL;
    }
    const Owner *owner = g_hash_table_lookup(aliases, key_of(address));
    return owner ? &owner->eui64 : NULL;
}
