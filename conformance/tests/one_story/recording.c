#include "recording.h"

#include <pcap/pcap.h>

#include "rough_mesh.h"
#include "support.h"

enum {
    PAN_OFFSET = 3,
    BLOCK_SECTION = 0x0A0D0D0A,
    BLOCK_INTERFACE = 1,
    BLOCK_PACKET = 6,
    BYTE_ORDER_MAGIC = 0x1A2B3C4D,
    OPTION_FLAGS = 2,
    OPTION_FCS_LENGTH = 13,
};

static void record_clear(gpointer record)
{
    g_byte_array_unref(((Record *)record)->octets);
}

GArray *recording_take(Recording *recording)
{
    GArray *records = recording->records;
    recording->records = g_array_new(FALSE, FALSE, sizeof(Record));
    g_array_set_clear_func(recording->records, record_clear);
    return records;
}

Record *recording_add(Recording *recording, gint64 time, WireSpan octets)
{
    Record record = {time, g_byte_array_new(), 0};
    g_byte_array_append(record.octets, octets.data, (guint)octets.length);
    g_array_append_val(recording->records, record);
    return &g_array_index(recording->records, Record, recording->records->len - 1);
}

Record *recording_add_mac(Recording *recording, gint64 time, const WireMacFrame *mac)
{
    WireBuffer frame = {0};
    wire_mac_write(WIRE_FRAMING_WPAN, mac, &frame);
    return recording_add(recording, time, wire_buffer_span(&frame));
}

void recording_add_ack(Recording *recording, gint64 time, uint8_t sequence)
{
    recording_add(recording, time, (WireSpan){(const uint8_t[]){WIRE_WPAN_ACK, 0, sequence}, 3});
}

WireSpan record_span(const Record *record)
{
    return (WireSpan){record->octets->data, record->octets->len};
}

WireMacFrame record_wpan(const Record *record)
{
    WireMacFrame mac;
    g_assert_true(wire_mac_read(WIRE_FRAMING_WPAN, record_span(record), &mac));
    return mac;
}

Recording *recording_simulate(const char *options, guint32 seed, uint16_t pan)
{
    const char *path = support_scratch_path("traffic.pcap");
    g_autofree char *arguments = g_strdup_printf("%s --seed=%u", options, seed);
    g_free(rough_mesh_make(arguments, path));
    char error[PCAP_ERRBUF_SIZE];
    pcap_t *file = pcap_open_offline(path, error);
    g_assert_nonnull(file);

    Recording *recording = g_new(Recording, 1);
    *recording = (Recording){.link = (unsigned)pcap_datalink(file),
                             .pan = pan,
                             .options = g_strdup(options),
                             .random = g_rand_new_with_seed(seed)};
    recording_take(recording);
    struct pcap_pkthdr *header;
    const u_char *octets;
    while (pcap_next_ex(file, &header, &octets) == 1) {
        Record *record =
            recording_add(recording, header->ts.tv_sec * G_USEC_PER_SEC + header->ts.tv_usec,
                          (WireSpan){octets, header->caplen});
        if (recording->link == LINK_WPAN && record_wpan(record).has_pan) {
            record->octets->data[PAN_OFFSET] = (uint8_t)pan;
            record->octets->data[PAN_OFFSET + 1] = (uint8_t)(pan >> 8);
        }
    }
    pcap_close(file);
    return recording;
}

void recording_free(Recording *recording)
{
    g_array_unref(recording->records);
    g_rand_free(recording->random);
    g_free(recording->options);
    g_free(recording);
}

static void put_words(GByteArray *file, const guint32 *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        guint32 word = GUINT32_TO_LE(words[i]);
        g_byte_array_append(file, (const guint8 *)&word, sizeof word);
    }
}

#define PUT_WORDS(file, ...)                                                                       \
    put_words(file, (const guint32[]){__VA_ARGS__}, sizeof(guint32[]){__VA_ARGS__} / 4)

static void put_packet(GByteArray *file, guint interface, const Record *record)
{
    guint length = record->octets->len;
    guint padding = -length % 4;
    guint size = 32 + length + padding + (record->flags ? 12 : 0);
    PUT_WORDS(file, BLOCK_PACKET, size, interface, (guint32)(record->time >> 32),
              (guint32)record->time, length, length);
    g_byte_array_append(file, record->octets->data, length);
    g_byte_array_append(file, (const guint8[3]){0}, padding);
    if (record->flags) {
        PUT_WORDS(file, OPTION_FLAGS | 4 << 16, record->flags, 0);
    }
    PUT_WORDS(file, size);
}

void recordings_write(const GPtrArray *recordings, const char *path)
{
    g_autoptr(GByteArray) file = g_byte_array_new();
    PUT_WORDS(file, BLOCK_SECTION, 28, BYTE_ORDER_MAGIC, 1, G_MAXUINT32, G_MAXUINT32, 28);
    for (guint i = 0; i < recordings->len; i++) {
        const Recording *recording = recordings->pdata[i];
        guint size = recording->fcs_bits ? 32 : 20;
        PUT_WORDS(file, BLOCK_INTERFACE, size, recording->link, G_MAXUINT16);
        if (recording->fcs_bits) {
            PUT_WORDS(file, OPTION_FCS_LENGTH | 1 << 16, recording->fcs_bits, 0);
        }
        PUT_WORDS(file, size);
    }
    for (guint i = 0; i < recordings->len; i++) {
        const Recording *recording = recordings->pdata[i];
        FOR_EACH_RECORD (record, recording->records) {
            put_packet(file, i, record);
        }
    }
    g_assert_true(g_file_set_contents(path, (const char *)file->data, file->len, NULL));
}
