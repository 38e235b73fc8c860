#include "capture_file.h"

#include <string.h>

#include <wiretap/wtap.h>
#include <ws_version.h>
#include <wsutil/buffer.h>
#include <wsutil/wslog.h>

/* Up to 4.4 the caller keeps a record's octets in a buffer of its own. */
#define RECORD_HAS_DATA (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= 406)

enum {
    PREVIEW_RECORDS = 128,
    PREVIEW_OCTETS = 1 << 20,
    USUAL_RECORD_SIZE = 2048,
};

#define NANOSECONDS G_GINT64_CONSTANT(1000000000)
#define LAST_SECOND (G_MAXINT64 / NANOSECONDS - 4)

struct CaptureFile {
    char *name;
    wtap *wiretap;
    wtap_rec raw;
#if !RECORD_HAS_DATA
    Buffer data;
#endif
    CaptureRecord record;
    guint64 records_read;
    bool has_ended;
    char *damage;
    const char *unknown_link;
    guint preview_count;
    guint preview_given;
    CaptureRecord preview[PREVIEW_RECORDS];
    uint8_t *preview_octets[PREVIEW_RECORDS];
};

static void raw_init(CaptureFile *file)
{
#if RECORD_HAS_DATA
    wtap_rec_init(&file->raw, USUAL_RECORD_SIZE);
#else
    wtap_rec_init(&file->raw);
    ws_buffer_init(&file->data, USUAL_RECORD_SIZE);
#endif
}

static void raw_clear(CaptureFile *file)
{
    wtap_rec_cleanup(&file->raw);
#if !RECORD_HAS_DATA
    ws_buffer_free(&file->data);
#endif
}

static bool raw_read(CaptureFile *file, const uint8_t **octets, int *code, char **detail)
{
    gint64 offset;
    wtap_rec_reset(&file->raw);
#if RECORD_HAS_DATA
    Buffer *data = &file->raw.data;
    bool is_read = wtap_read(file->wiretap, &file->raw, code, detail, &offset);
#else
    Buffer *data = &file->data;
    bool is_read = wtap_read(file->wiretap, &file->raw, data, code, detail, &offset);
#endif
    *octets = ws_buffer_start_ptr(data);
    return is_read;
}

static CaptureLayer first_layer(int encapsulation)
{
    switch (encapsulation) {
    case WTAP_ENCAP_IEEE802_15_4:
        return LAYER_WPAN_WITH_FCS;
    case WTAP_ENCAP_IEEE802_15_4_NOFCS:
        return LAYER_WPAN;
    case WTAP_ENCAP_IEEE802_15_4_TAP:
        return LAYER_WPAN_TAP;
    case WTAP_ENCAP_IEEE802_15_4_NONASK_PHY:
        return LAYER_WPAN_PHY;
    case WTAP_ENCAP_ETHERNET:
        return LAYER_ETHERNET;
    case WTAP_ENCAP_SLL:
        return LAYER_COOKED;
    case WTAP_ENCAP_SLL2:
        return LAYER_COOKED_2;
    case WTAP_ENCAP_NULL:
    case WTAP_ENCAP_LOOP:
        return LAYER_LOOPBACK;
    case WTAP_ENCAP_RAW_IP:
    case WTAP_ENCAP_RAW_IP4:
    case WTAP_ENCAP_RAW_IP6:
        return LAYER_IP;
    case WTAP_ENCAP_IEEE_802_11_RADIOTAP:
        return LAYER_RADIOTAP;
    case WTAP_ENCAP_IEEE_802_11:
    case WTAP_ENCAP_IEEE_802_11_WITH_RADIO:
        return LAYER_WIFI;
    default:
        return LAYER_UNKNOWN_LINK;
    }
}

/* Frees `detail`. */
static char *describe(int code, char *detail)
{
    char *text = detail ? g_strdup_printf("%s (%s)", wtap_strerror(code), detail)
                        : g_strdup(wtap_strerror(code));
    g_free(detail);
    return text;
}

static void end_reading(CaptureFile *file, int code, char *detail)
{
    file->has_ended = true;
    g_autofree char *cause = describe(code, detail);
    if (code == WTAP_ERR_SHORT_READ) {
        file->damage = g_strdup_printf("%s is cut short after frame %" G_GUINT64_FORMAT
                                       "; the results go up to there",
                                       file->name, file->records_read);
    } else if (code != 0) {
        file->damage = g_strdup_printf("%s is damaged after frame %" G_GUINT64_FORMAT
                                       "; the results go up to there: %s",
                                       file->name, file->records_read, cause);
    }
}

static const CaptureRecord *read_record(CaptureFile *file)
{
    int code = 0;
    char *detail = NULL;
    const uint8_t *octets;
    if (file->has_ended) {
        return NULL;
    }
    if (!raw_read(file, &octets, &code, &detail)) {
        end_reading(file, code, detail);
        return NULL;
    }
    file->records_read++;
    const wtap_rec *raw = &file->raw;
    CaptureRecord *record = &file->record;
    if (raw->presence_flags & WTAP_HAS_TS) { /* otherwise the last time stands */
        record->nanoseconds =
            CLAMP((gint64)raw->ts.secs, 0, LAST_SECOND) * NANOSECONDS + MAX(raw->ts.nsecs, 0);
    }
    if (raw->rec_type != REC_TYPE_PACKET) {
        *record = (CaptureRecord){.nanoseconds = record->nanoseconds, .layer = LAYER_NO_PACKET};
        return record;
    }
    const wtap_packet_header *header = &raw->rec_header.packet_header;
    record->layer = first_layer(header->pkt_encap);
    record->interface = raw->presence_flags & WTAP_HAS_INTERFACE_ID ? header->interface_id : 0;
    record->bytes = (WireSpan){octets, header->caplen};
    record->missing = header->len > header->caplen ? header->len - header->caplen : 0;
    if (record->layer == LAYER_UNKNOWN_LINK && !file->unknown_link) {
        file->unknown_link = wtap_encap_description(header->pkt_encap);
    }
    return record;
}

/* They are copied, because a pipe cannot be read twice. */
static void read_preview(CaptureFile *file)
{
    size_t octets = 0;
    while (file->preview_count < PREVIEW_RECORDS && octets < PREVIEW_OCTETS && read_record(file)) {
        guint index = file->preview_count++;
        WireSpan bytes = file->record.bytes;
        file->preview_octets[index] = g_memdup2(bytes.data, bytes.length);
        file->preview[index] = file->record;
        file->preview[index].bytes.data = file->preview_octets[index];
        octets += bytes.length;
    }
}

CaptureFile *capture_file_open(const char *path, GError **error)
{
    static bool is_ready;
    if (!is_ready) {
        ws_log_set_level(LOG_LEVEL_CRITICAL); /* unset, it traces every block of a pcapng file */
        wtap_init(false); /* no plugins: a verdict must not depend on what a user has installed */
        is_ready = true;
    }
    g_autofree char *name =
        strcmp(path, "-") == 0 ? g_strdup("standard input") : g_filename_display_name(path);
    int code = 0;
    char *detail = NULL;
    wtap *wiretap = wtap_open_offline(path, WTAP_TYPE_AUTO, &code, &detail, false);
    if (!wiretap) {
        g_autofree char *cause = describe(code, detail);
        g_set_error(error, G_FILE_ERROR,
                    (gint)(code > 0 ? g_file_error_from_errno(code) : G_FILE_ERROR_INVAL), "%s: %s",
                    name, cause);
        return NULL;
    }
    CaptureFile *file = g_new0(CaptureFile, 1);
    file->name = g_steal_pointer(&name);
    file->wiretap = wiretap;
    raw_init(file);
    read_preview(file);
    return file;
}

void capture_file_close(CaptureFile *file)
{
    for (guint i = 0; i < file->preview_count; i++) {
        g_free(file->preview_octets[i]);
    }
    raw_clear(file);
    wtap_close(file->wiretap);
    g_free(file->damage);
    g_free(file->name);
    g_free(file);
}

const CaptureRecord *capture_file_preview(const CaptureFile *file, guint *count)
{
    *count = file->preview_count;
    return file->preview;
}

const CaptureRecord *capture_file_next(CaptureFile *file)
{
    if (file->preview_given < file->preview_count) {
        return &file->preview[file->preview_given++];
    }
    return read_record(file);
}

void capture_file_add_notes(const CaptureFile *file, GPtrArray *notes)
{
    if (file->damage) {
        g_ptr_array_add(notes, g_strdup(file->damage));
    }
    if (file->unknown_link) {
        g_ptr_array_add(notes, g_strdup_printf("%s has a link type that is not read: %s",
                                               file->name, file->unknown_link));
    }
}
