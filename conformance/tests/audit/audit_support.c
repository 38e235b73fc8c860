#include "audit_support.h"

#include <stdlib.h>

const char *sample(const char *name)
{
    g_autofree char *path = g_build_filename(SOURCE_DIR, "pcaps", name, NULL);
    return g_intern_string(path);
}

Pcap pcap_begin(void)
{
    return (Pcap){.octets = support_hex("d4c3b2a1 0200 0400 00000000 00000000 ffff0000 e6000000")};
}

void pcap_add_hex(Pcap *pcap, const char *hex)
{
    g_autoptr(GByteArray) frame = support_hex(hex);
    guint32 header[] = {GUINT32_TO_LE(1700000000 + pcap->milliseconds / 1000),
                        GUINT32_TO_LE(pcap->milliseconds % 1000 * 1000), GUINT32_TO_LE(frame->len),
                        GUINT32_TO_LE(frame->len)};
    g_byte_array_append(pcap->octets, (const guint8 *)header, sizeof header);
    g_byte_array_append(pcap->octets, frame->data, frame->len);
    pcap->frames++;
    pcap->milliseconds++;
}

void pcap_add(Pcap *pcap, MeshFrame frame)
{
    /* MAC header; mesh header with Deep Hops Left; DFF header; IPHC with no next header. */
    g_autofree char *hex = g_strdup_printf(
        "6188 %02x cdab %04x %04x  bf %02x %04x %04x  43 %02x %04x  7a33 3b", pcap->frames & 0xFF,
        GUINT16_SWAP_LE_BE(frame.to), GUINT16_SWAP_LE_BE(frame.from), frame.hop_limit,
        frame.originator, frame.destination, frame.flags, frame.seq);
    pcap_add_hex(pcap, hex);
}

const char *pcap_finish(Pcap *pcap, const char *name)
{
    g_autoptr(GByteArray) octets = g_steal_pointer(&pcap->octets);
    return support_scratch_file(name, octets->data, octets->len);
}

const json_t *json_at(const Drill *drill, const char *path)
{
    const json_t *value = drill->report;
    g_auto(GStrv) steps = g_strsplit(path, "/", -1);
    for (GStrv step = steps; *step; step++) {
        value = json_is_array(value) ? json_array_get(value, g_ascii_strtoull(*step, NULL, 10))
                                     : json_object_get(value, *step);
    }
    if (!value) {
        g_error("the report has no %s:\n%s%s", path, drill->process->out, drill->process->err);
    }
    return value;
}

void check_json(const Drill *drill, const char *path, const char *expected)
{
    char *found =
        json_dumps(json_at(drill, path), JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
    if (g_strcmp0(found, expected) != 0) {
        g_error("%s is %s, not %s", path, found, expected);
    }
    free(found);
}
