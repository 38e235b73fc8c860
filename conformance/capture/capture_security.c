#include "capture_security.h"

#include <gcrypt.h>
#include <string.h>

/* The Security Control field. */
enum {
    LEVEL_MASK = 0x07,
    LEVEL_ENCRYPTS = 0x04,
    KEY_MODE_SHIFT = 3,
    COUNTER_SUPPRESSED = 0x20,
    SLOT_IN_NONCE = 0x40,
};

enum {
    COUNTER_SIZE = 4,
    NONCE_SIZE = 13,
    BLOCK_SIZE = 16,
    MAX_CREDIT = 16,
    NONSENSE_PENALTY = 4, /* under a wrong key, nearly half of all payloads start like 6LoWPAN */
};

static const uint8_t mic_sizes[] = {0, 4, 8, 16};
static const uint8_t key_identifier_sizes[] = {0, 1, 5, 9};

typedef struct {
    gcry_cipher_hd_t ccm;
    gcry_cipher_hd_t counter_mode;
    int credit[256]; /* by Key Index: how well it has done lately; for frames with no MIC */
} Key;

struct CaptureKeys {
    guint count;
    guint latest; /* the key that fitted last is tried first */
    Key keys[];
};

typedef struct {
    uint8_t level;
    uint8_t key_index;
    const uint8_t *counter;
    uint8_t nonce[NONCE_SIZE];
    WireSpan open; /* authenticated, and not encrypted */
    WireSpan text;
    WireSpan mic; /* empty if there is none, or it is cut */
} Parts;

static gcry_error_t open_cipher(gcry_cipher_hd_t *cipher, int mode, const uint8_t *key)
{
    gcry_error_t failure = gcry_cipher_open(cipher, GCRY_CIPHER_AES128, mode, 0);
    return failure ? failure : gcry_cipher_setkey(*cipher, key, CAPTURE_KEY_SIZE);
}

CaptureKeys *capture_keys_new(const CaptureSettings *settings, GError **error)
{
    gcry_check_version(NULL);
    CaptureKeys *keys = g_malloc0(sizeof *keys + settings->key_count * sizeof(Key));
    keys->count = settings->key_count;
    for (guint i = 0; i < keys->count; i++) {
        Key *key = &keys->keys[i];
        gcry_error_t failure = open_cipher(&key->ccm, GCRY_CIPHER_MODE_CCM, settings->keys[i]);
        if (!failure) {
            failure = open_cipher(&key->counter_mode, GCRY_CIPHER_MODE_CTR, settings->keys[i]);
        }
        if (failure) {
            g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_INVAL, "libgcrypt refuses key %u: %s",
                        i + 1, gcry_strerror(failure));
            capture_keys_free(keys);
            return NULL;
        }
    }
    return keys;
}

void capture_keys_free(CaptureKeys *keys)
{
    for (guint i = 0; i < keys->count; i++) {
        gcry_cipher_close(keys->keys[i].ccm);
        gcry_cipher_close(keys->keys[i].counter_mode);
    }
    g_free(keys);
}

WireSpan capture_secured_content(const WireMacFrame *mac)
{
    WireReader reader = {mac->secured, false};
    unsigned control = wire_take_u8(&reader);
    wire_take(&reader, control & COUNTER_SUPPRESSED ? 0 : COUNTER_SIZE);
    wire_take(&reader, key_identifier_sizes[control >> KEY_MODE_SHIFT & 3]);
    reader.rest.length -= MIN(reader.rest.length, mic_sizes[control & 3]);
    return reader.rest;
}

static bool split(const SecuredFrame *secured, Parts *parts, PlainPayload *plain)
{
    const WireMacFrame *mac = secured->mac;
    WireReader reader = {mac->secured, false};
    unsigned control = wire_take_u8(&reader);
    parts->level = control & LEVEL_MASK;
    parts->counter = wire_take(&reader, control & COUNTER_SUPPRESSED ? 0 : COUNTER_SIZE).data;
    WireSpan identifier = wire_take(&reader, key_identifier_sizes[control >> KEY_MODE_SHIFT & 3]);
    parts->key_index = identifier.length ? identifier.data[identifier.length - 1] : 0;

    size_t mic_size = mic_sizes[control & 3];
    size_t mic_seen = mic_size - MIN(mic_size, secured->missing);
    if (reader.overrun || reader.rest.length < mic_seen) {
        return false;
    }
    reader.rest.length -= mic_seen;
    parts->mic = (WireSpan){reader.rest.data + reader.rest.length, secured->missing ? 0 : mic_size};
    plain->missing = secured->missing - (mic_size - mic_seen);
    plain->starts_with_elements = false;
    if (mac->has_elements &&
        !wire_wpan_take_header_elements(&reader, &plain->starts_with_elements)) {
        return false;
    }
    plain->payload = reader.rest;
    if (mac->type == WIRE_WPAN_COMMAND && mac->version == WIRE_WPAN_2006) {
        wire_take_u8(&reader); /* the Command ID is in the clear */
    }
    parts->text = reader.rest;
    parts->open = (WireSpan){secured->frame.data, (size_t)(reader.rest.data - secured->frame.data)};
    return !reader.overrun && plain->payload.length <= WIRE_BUFFER_SIZE;
}

static void make_nonce(Parts *parts, const DffAddress *eui64)
{
    memcpy(parts->nonce, eui64->octets, WIRE_EUI64_SIZE);
    for (size_t i = 0; i < COUNTER_SIZE; i++) {
        parts->nonce[WIRE_EUI64_SIZE + i] = parts->counter[COUNTER_SIZE - 1 - i];
    }
    parts->nonce[NONCE_SIZE - 1] = parts->level;
}

static bool decrypt_and_verify(const Key *key, const Parts *parts, uint8_t *out)
{
    uint64_t lengths[] = {parts->text.length, parts->open.length, parts->mic.length};
    return !gcry_cipher_setiv(key->ccm, parts->nonce, NONCE_SIZE) &&
           !gcry_cipher_ctl(key->ccm, GCRYCTL_SET_CCM_LENGTHS, lengths, sizeof lengths) &&
           !gcry_cipher_authenticate(key->ccm, parts->open.data, parts->open.length) &&
           !gcry_cipher_decrypt(key->ccm, out, parts->text.length, parts->text.data,
                                parts->text.length) &&
           !gcry_cipher_checktag(key->ccm, parts->mic.data, parts->mic.length);
}

/* CCM* without its MIC is counter mode from block 1. */
static bool decrypt(const Key *key, const Parts *parts, uint8_t *out)
{
    uint8_t block[BLOCK_SIZE] = {[0] = 1, [BLOCK_SIZE - 1] = 1};
    memcpy(block + 1, parts->nonce, NONCE_SIZE);
    return !gcry_cipher_setctr(key->counter_mode, block, sizeof block) &&
           !gcry_cipher_decrypt(key->counter_mode, out, parts->text.length, parts->text.data,
                                parts->text.length);
}

static UnsecureResult try_keys_by_mic(CaptureKeys *keys, const Parts *parts, uint8_t *out)
{
    for (guint i = 0; i < keys->count; i++) {
        guint index = (keys->latest + i) % keys->count;
        if (decrypt_and_verify(&keys->keys[index], parts, out)) {
            keys->keys[index].credit[parts->key_index] = MAX_CREDIT;
            keys->latest = index;
            return UNSECURE_OK;
        }
    }
    return UNSECURE_WRONG_KEY;
}

static bool makes_sense(const uint8_t *text, size_t length, bool starts_with_elements)
{
    if (starts_with_elements) {
        return length >= 2 && text[1] & 0x80 && !(text[1] & 0x06); /* a payload IE, under 512 */
    }
    /* IPv6; IPHC, a mesh header or a first fragment; a later fragment */
    return text[0] == 0x41 || (text[0] >= 0x60 && text[0] <= 0xC7) || (text[0] & 0xF8) == 0xE0;
}

/* A wrong key soon loses its credit, so that its noise is not searched for DFF headers. */
static UnsecureResult try_keys_by_sense(CaptureKeys *keys, const Parts *parts,
                                        bool starts_with_elements, uint8_t *out)
{
    const Key *best = NULL;
    int best_credit = 0;
    for (guint i = 0; i < keys->count; i++) {
        Key *key = &keys->keys[i];
        int *credit = &key->credit[parts->key_index];
        bool is_sensible =
            decrypt(key, parts, out) && makes_sense(out, parts->text.length, starts_with_elements);
        *credit += is_sensible ? 1 : -NONSENSE_PENALTY;
        *credit = CLAMP(*credit, -MAX_CREDIT, MAX_CREDIT);
        if (is_sensible && *credit > best_credit) {
            best = key;
            best_credit = *credit;
        }
    }
    return best && decrypt(best, parts, out) ? UNSECURE_UNPROVEN : UNSECURE_WRONG_KEY;
}

UnsecureResult capture_keys_unsecure(CaptureKeys *keys, const SecuredFrame *secured,
                                     WireBuffer *room, PlainPayload *plain)
{
    const WireMacFrame *mac = secured->mac;
    Parts parts;
    if (mac->version == WIRE_WPAN_2003) {
        return UNSECURE_OTHER_FORM;
    }
    if (!split(secured, &parts, plain)) {
        return UNSECURE_SHORT;
    }
    if (!(parts.level & LEVEL_ENCRYPTS) || parts.text.length == 0) {
        return UNSECURE_OK;
    }
    if (mac->secured.data[0] & (COUNTER_SUPPRESSED | SLOT_IN_NONCE)) {
        return UNSECURE_OTHER_FORM;
    }
    if (keys->count == 0) {
        return UNSECURE_NO_KEY;
    }
    if (!secured->eui64) {
        return UNSECURE_NO_EUI64;
    }
    if (parts.mic.length == 0 && mac->type != WIRE_WPAN_DATA) {
        return UNSECURE_WRONG_KEY; /* nothing would tell a command from noise */
    }
    make_nonce(&parts, secured->eui64);
    wire_put(room, plain->payload.data, plain->payload.length - parts.text.length);
    uint8_t *out = room->data + room->length;
    plain->payload.data = room->data;
    return parts.mic.length ? try_keys_by_mic(keys, &parts, out)
                            : try_keys_by_sense(keys, &parts, plain->starts_with_elements, out);
}
