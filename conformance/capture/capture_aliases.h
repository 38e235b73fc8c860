/* The EUI-64 behind each short address, as far as the user or the capture has told. */
#ifndef CAPTURE_ALIASES_H
#define CAPTURE_ALIASES_H

#include <glib.h>

#include "dff_packet.h"

GHashTable *capture_aliases_new(void);
/* False if that short address has ever belonged to another EUI-64. The latest one is kept. */
bool capture_aliases_add(GHashTable *aliases, const DffAddress *short_address,
                         const DffAddress *eui64);
/* The address itself if it is an EUI-64. NULL if none is known. */
const DffAddress *capture_aliases_eui64(GHashTable *aliases, const DffAddress *address);

#endif
