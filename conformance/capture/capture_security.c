#include "capture_security.h"

#include <string.h>

#include "capture_keyring.h"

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
    SLOT_SIZE = 5,
    NONCE_SIZE = 13,
    BLOCK_SIZE = 16,
    MAX_CREDIT = 16,
    NONSENSE_PENALTY = 4, /* under a wrong key, nearly half of all payloads start like 6LoWPAN */
};

static const uint8_t mic_sizes[] = {0, 4, 8, 16};
static const uint8_t key_identifier_sizes[] = {0, 1, 5, 9};

typedef struct {
    uint8_t level;
    WireSpan identifier;
    uint8_t key_index;
    const uint8_t *counter;
    uint8_t nonce[NONCE_SIZE];
    WireSpan open; /* authenticated, and not encrypted */
    WireSpan text;
    WireSpan mic; /* empty if there is none, or it is cut */
} Parts;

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
    parts->identifier = identifier;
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
    /* Counted from the end, since an empty rest points nowhere. */
    parts->open =
        (WireSpan){secured->frame.data, secured->frame.length - mic_seen - reader.rest.length};
    return !reader.overrun && plain->payload.length <= WIRE_BUFFER_SIZE;
}

static void make_nonce(Parts *parts, const DffAddress *eui64, gint64 slot)
{
    memcpy(parts->nonce, eui64->octets, WIRE_EUI64_SIZE);
    if (slot != NO_SLOT) {
        for (size_t i = 0; i < SLOT_SIZE; i++) {
            parts->nonce[NONCE_SIZE - 1 - i] = (uint8_t)(slot >> 8 * i);
        }
        return;
    }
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

static bool try_key(CaptureKeys *keys, Key *key, const Parts *parts, uint8_t *out)
{
    if (!decrypt_and_verify(key, parts, out)) {
        return false;
    }
    key->credit[parts->key_index] = MAX_CREDIT;
    keys->latest = key;
    return true;
}

static UnsecureResult try_keys_by_mic(CaptureKeys *keys, const Parts *parts, uint8_t *out)
{
    if (keys->latest && try_key(keys, keys->latest, parts, out)) {
        return UNSECURE_OK;
    }
    const GPtrArray *candidates = capture_keys_candidates(keys, parts->identifier);
    for (guint i = 0; i < candidates->len; i++) {
        if (try_key(keys, candidates->pdata[i], parts, out)) {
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
    const GPtrArray *candidates = capture_keys_candidates(keys, parts->identifier);
    for (guint i = 0; i < candidates->len; i++) {
        Key *key = candidates->pdata[i];
        gint16 *credit = &key->credit[parts->key_index];
        bool is_sensible =
            decrypt(key, parts, out) && makes_sense(out, parts->text.length, starts_with_elements);
        int earned = *credit + (is_sensible ? 1 : -NONSENSE_PENALTY);
        *credit = (gint16)CLAMP(earned, -MAX_CREDIT, MAX_CREDIT);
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
    bool has_slot = mac->secured.data[0] & (COUNTER_SUPPRESSED | SLOT_IN_NONCE);
    if (has_slot && secured->slot == NO_SLOT) {
        return UNSECURE_OTHER_FORM;
    }
    if (keys->given->len == 0) {
        return UNSECURE_NO_KEY;
    }
    if (!secured->eui64) {
        return UNSECURE_NO_EUI64;
    }
    if (parts.mic.length == 0 && mac->type != WIRE_WPAN_DATA) {
        return UNSECURE_WRONG_KEY; /* nothing would tell a command from noise */
    }
    make_nonce(&parts, secured->eui64, has_slot ? secured->slot : NO_SLOT);
    wire_put(room, plain->payload.data, plain->payload.length - parts.text.length);
    uint8_t *out = room->data + room->length;
    plain->payload.data = room->data;
    return parts.mic.length ? try_keys_by_mic(keys, &parts, out)
                            : try_keys_by_sense(keys, &parts, plain->starts_with_elements, out);
}
