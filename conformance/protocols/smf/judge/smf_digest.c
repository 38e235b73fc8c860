#include "smf_digest.h"

#include <glib.h>

#define DRAFT_DIGEST_SIZE 8

static void add(void *checksum, const uint8_t *data, size_t length)
{
    g_checksum_update(checksum, data, (gssize)length);
}

static size_t finish_whole(void *checksum, uint8_t digest[SMF_DIGEST_MAX])
{
    gsize length = SMF_DIGEST_MAX;
    g_checksum_get_digest(checksum, digest, &length);
    g_checksum_reset(checksum);
    return length;
}

static size_t finish_short(void *checksum, uint8_t digest[SMF_DIGEST_MAX])
{
    size_t length = finish_whole(checksum, digest);
    memmove(digest, digest + length - DRAFT_DIGEST_SIZE, DRAFT_DIGEST_SIZE);
    return DRAFT_DIGEST_SIZE;
}

SmfHash smf_digest_new(SmfProfile profile)
{
    return profile == SMF_PROFILE_DRAFT11
               ? (SmfHash){add, finish_short, g_checksum_new(G_CHECKSUM_MD5)}
               : (SmfHash){add, finish_whole, g_checksum_new(G_CHECKSUM_SHA1)};
}

void smf_digest_free(SmfHash *hash)
{
    g_clear_pointer(&hash->context, g_checksum_free);
}
