/* Where a device's link-layer security and its file's disagree, as far as frames can show it. */
#include "examination_parts.h"
#include "security_cases.h"

enum {
    CALL_TIME = 30 * G_TIME_SPAN_MILLISECOND,
    ANSWER_TIME = 300 * G_TIME_SPAN_MILLISECOND,
    LAST_USUAL_KEY_INDEX = 4,
    COUNTER_LEAP = 1 << 20, /* a thousand runs' worth, and a 4000th of what a key has */
};

/* What goes under `security` for such frames. */
static char *keys_for(const SecurityHeader *header)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "`level: %u`", header->level);
    if (header->key_id_mode == 0) {
        return g_string_free(g_string_append(text, " and no `key_index`"), FALSE);
    }
    g_string_append_printf(text, " and `key_index: %u`", header->key_index);
    for (guint i = 0, count = 4 * (header->key_id_mode - 1U); i < count; i++) {
        g_string_append_printf(text, "%s%02x%s", i ? "" : ", with `key_source: \"",
                               header->key_source[i], i + 1 < count ? "" : "\"`");
    }
    return g_string_free(text, FALSE);
}

void inquiry_conclude_secured(Inquiry *inquiry, const SecurityHeader *header, bool is_devices)
{
    g_autofree char *keys = header->level ? keys_for(header) : g_strdup("its level");
    examination_conclude(&inquiry->head,
                         "link-layer security is on: %s are secured, and it passes on none of the "
                         "tester's, which are not. Put `security` in the device file, with its "
                         "key, %s; and `eui64` beside each short `mac`",
                         is_devices ? "the device's frames" : "frames in its PAN", keys);
    inquiry->harness->is_locked_out = is_devices;
}

/* For a frame that does not fit the key. */
static const char *blame_mic(const LinkSigns *signs)
{
    bool is_long = signs->unreadable.source.length == WIRE_EUI64_SIZE;
    if (signs->slip == SLIP_KEY_REVERSED) {
        return "The key is right but for its order: write its 16 octets the other way round";
    }
    if (signs->slip == SLIP_EUI64_REVERSED) {
        return is_long ? "The key is right, but the device puts its EUI-64 into the nonce "
                         "backwards. No line in the device file helps"
                       : "The key is right, and `device.eui64` is backwards: write its 8 octets "
                         "the other way round";
    }
    return is_long
               ? "The key is wrong, since the frames give the rest of the nonce. Put the MAC key "
                 "under `security`; a stack may derive it from the network's key"
               : "The frames cannot tell a wrong key from a wrong `device.eui64`, which a short "
                 "address hides: check both. A stack may derive the MAC key from the network's";
}

static guint count_sound(const LinkSigns *signs)
{
    return signs->unsealed[UNSEAL_DONE] + signs->unsealed[UNSEAL_STALE];
}

/* By the device's secured frames, if none has been as the file says. */
static bool conclude_from_frames(Inquiry *inquiry)
{
    LinkSigns signs = link_signs(inquiry->harness->link);
    const SecurityHeader *header = &signs.unreadable;
    bool has_other_level = signs.unsealed[UNSEAL_OTHER_LEVEL];
    if (count_sound(&signs)) {
        return false;
    }
    if (signs.unsealed[UNSEAL_WRONG_MIC]) {
        examination_conclude(&inquiry->head,
                             "the device's frames have the file's level and key id, and a wrong "
                             "MIC. %s",
                             blame_mic(&signs));
    } else if (has_other_level || signs.unsealed[UNSEAL_OTHER_KEY_ID]) {
        g_autofree char *keys = keys_for(header);
        bool has_mic = wire_mic_size(header->level);
        examination_conclude(&inquiry->head,
                             "the device's frames %s; put %s under `security`. %s%s",
                             has_other_level ? "are at another security level" : "name another key",
                             keys, has_mic && !header->fits_key ? "Their MIC is wrong too. " : "",
                             !has_mic ? "With no MIC, they cannot show if the key is right"
                             : header->fits_key ? "The key itself is right"
                                                : blame_mic(&signs));
    } else if (signs.unsealed[UNSEAL_MALFORMED]) {
        examination_conclude(&inquiry->head,
                             "each of the device's secured frames is cut short, of 2003, or has no "
                             "frame counter, as in TSCH. No line in the device file helps");
    } else {
        return false;
    }
    return true;
}

static bool answers(Harness *harness, Sealing sealing, gint64 patience)
{
    harness_listen(harness, 0, NULL);
    security_send_watched(harness, sealing);
    harness_listen(harness, harness_now(harness) + patience, NULL);
    return harness->watched.is_answered;
}

/* Whatever such a probe draws from the device shows how that secures its frames. */
static void call_in_other_ways(Inquiry *inquiry)
{
    Harness *harness = inquiry->harness;
    for (int level = 1; level <= WIRE_LEVEL_MASK; level++) {
        answers(harness, (Sealing){.has_level = true, .level = (uint8_t)level}, CALL_TIME);
    }
    for (int index = 0; index <= LAST_USUAL_KEY_INDEX; index++) {
        answers(harness, (Sealing){.has_key_index = true, .key_index = (uint8_t)index}, CALL_TIME);
    }
    harness_listen(harness, harness_now(harness) + harness->max_delay + CALL_TIME, NULL);
}

static bool find_cause(Inquiry *inquiry)
{
    Harness *harness = inquiry->harness;
    gint64 patience = ANSWER_TIME + harness->max_delay;
    if (conclude_from_frames(inquiry)) {
        return true;
    }
    LinkSigns signs = link_signs(harness->link);
    if (!count_sound(&signs)) {
        /* Plain frames alone show nothing: a secured stack sends some, for joining. */
        bool takes_plain = answers(harness, (Sealing){.has_level = true}, patience);
        call_in_other_ways(inquiry);
        signs = link_signs(harness->link);
        if (conclude_from_frames(inquiry)) {
            return true;
        }
        if (takes_plain && !count_sound(&signs)) {
            examination_conclude(&inquiry->head,
                                 "link-layer security is off: the device answers plain frames with "
                                 "plain ones, and no secured frame. Switch it on, or take "
                                 "`security` out of the device file");
            return true;
        }
    }
    if (!examination_goes_on(&inquiry->head) || answers(harness, (Sealing){0}, patience)) {
        return false;
    }
    guint32 counter = mac_security_skip_counters(link_security(harness->link), COUNTER_LEAP);
    if (!counter || !answers(harness, (Sealing){0}, patience)) {
        return false;
    }
    examination_conclude(
        &inquiry->head,
        "the tester's frame counters were stale: the device answered once they were "
        "raised. They stay raised, so try again. Where the counter file is not kept, "
        "put `frame_counter: %u` under `security`",
        counter + COUNTER_LEAP);
    return true;
}

bool inquiry_seek_security(Inquiry *inquiry)
{
    return inquiry->harness->is_locked_out = find_cause(inquiry);
}

void inquiry_suspect_security(Inquiry *inquiry)
{
    const Harness *harness = inquiry->harness;
    LinkSigns signs = link_signs(harness->link);
    bool has_mic = wire_mic_size(harness->device->security->control);
    const char *known =
        !count_sound(&signs)
            ? "it sends no secured frame, so the frames cannot tell a wrong key from a wrong "
              "`key_index`, `eui64` or counter. With a way to make it send, such as `hooks.send`, "
              "they would show more. Check those"
        : !has_mic
            ? "level 4 has no MIC, so the frames cannot tell a wrong key from a wrong `eui64` "
              "or counter. Check those"
            : "its own frames show that the key, level, key id and `device.eui64` are right. "
              "They cannot tell a neighbour's wrong `eui64` from a stale counter: check the "
              "first, or put a `frame_counter` above the device's for those neighbours under "
              "`security`";
    examination_conclude(&inquiry->head,
                         "nothing shows that the device %s; %s. If they are right, %s",
                         harness->protocol->probe_text, known, inquiry->suspects);
}

void inquiry_check_security(Inquiry *inquiry)
{
    const DeviceSecurity *security = inquiry->harness->device->security;
    LinkSigns signs = link_signs(inquiry->harness->link);
    if (!security || conclude_from_frames(inquiry)) {
        return;
    }
    if (count_sound(&signs)) {
        examination_say(&inquiry->head, true,
                        "it secures its frames at level %u, with the file's key",
                        security->control & WIRE_LEVEL_MASK);
    } else {
        examination_conclude(&inquiry->head,
                             "the device takes secured frames, and answers in plain ones. Make it "
                             "secure what it sends; no line in the device file helps");
    }
}
