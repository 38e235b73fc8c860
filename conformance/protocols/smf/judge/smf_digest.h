/* GLib's hashes, in the form that the SMF core asks of its caller. */
#ifndef SMF_DIGEST_H
#define SMF_DIGEST_H

#include "smf_identity.h"

/* SHA-1 for the RFC, and the last 64 bits of MD5 for the draft. */
SmfHash smf_digest_new(SmfProfile profile);
void smf_digest_free(SmfHash *hash);

#endif
