#include "capture_file.h"

#include <stdio_ext.h>
#include <string.h>
#include <unistd.h>

#include <pcap/pcap.h>
#include <wiretap/pcap-encap.h>
#include <wiretap/wtap.h>
#include <ws_version.h>
#include <wsutil/buffer.h>
#include <wsutil/wslog.h>

#include "capture_pipe.h"
#include "interrupt.h"

/* Up to 4.4 the caller keeps a record's octets in a buffer of its own. */
#define RECORD_HAS_DATA (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= 406)

enum {
    PREVIEW_RECORDS = 1024,
    PREVIEW_OCTETS = 1 << 20,
    USUAL_RECORD_SIZE = 2048,
    STREAM_BUFFER_SIZE = 1 << 16,
    BARE_BLOCK_SIZE = 32, /* of an Enhanced Packet Block, less its packet, with no options */
};

#define NANOSECONDS G_GINT64_CONSTANT(1000000000)
#define LAST_SECOND (G_MAXINT64 / NANOSECONDS - 4)

#define LINK_ERRORS 0xFF000000U /* of epb_flags */
#define TESTER_INTERFACE "dffdrill tester"

typedef struct {
    uint8_t fcs_size;
    bool is_testers;
    bool has_usual_ticks; /* microseconds or nanoseconds */
} Interface;

struct CaptureFile {
    char *name;
    CapturePipe *live; /* or NULL */
    wtap *wiretap;     /* NULL if a signal came before the file's header */
    pcap_t *plain;     /* reads in its place, for as long as it can; or NULL */
    char *plain_buffer;
    size_t plain_snapshot;
    guint64 plain_records; /* that libwiretap has not seen */
    off_t blocks_start;    /* in pcapng, where the first packet starts; otherwise 0 */
    off_t blocks_end;      /* and where the last one that libpcap gave ends */
    GArray *interfaces;    /* of Interface, in this section */
    guint section;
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
        return LAYER_WPAN_NO_FCS;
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
    case WTAP_ENCAP_PPP:
    case WTAP_ENCAP_PPP_WITH_PHDR:
        return LAYER_PPP;
    case WTAP_ENCAP_PPP_ETHER:
        return LAYER_PPPOE;
    case WTAP_ENCAP_PPI:
        return LAYER_PPI;
    case WTAP_ENCAP_WIRESHARK_UPPER_PDU:
        return LAYER_EXPORTED;
    default:
        return LAYER_UNKNOWN_LINK;
    }
}

CaptureLayer capture_layer_of_link_type(unsigned link_type)
{
    return first_layer(wtap_pcap_encap_to_wtap_encap((int)link_type));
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
    if (file->live && interrupt_requested() && (code == 0 || code == WTAP_ERR_SHORT_READ)) {
        file->damage =
            g_strdup_printf("a signal stopped the reading of %s after frame %" G_GUINT64_FORMAT
                            "; the results go up to there",
                            file->name, file->records_read);
    } else if (code == WTAP_ERR_SHORT_READ) {
        file->damage = g_strdup_printf("%s is cut short after frame %" G_GUINT64_FORMAT
                                       "; the results go up to there",
                                       file->name, file->records_read);
    } else if (code != 0) {
        file->damage = g_strdup_printf("%s is damaged after frame %" G_GUINT64_FORMAT
                                       "; the results go up to there: %s",
                                       file->name, file->records_read, cause);
    }
}

/* The format says bits, but its own example and many writers have octets. */
static uint8_t fcs_octets(int declared)
{
    return (uint8_t)(declared >= 8 ? declared / 8 : MAX(declared, 0));
}

/* Each section of a pcapng file numbers its interfaces from 0. */
static Interface interface_of(CaptureFile *file, guint32 number)
{
    if (file->raw.presence_flags & WTAP_HAS_SECTION_NUMBER &&
        file->raw.section_number != file->section) {
        file->section = file->raw.section_number;
        g_array_set_size(file->interfaces, 0);
    }
    for (wtap_block_t block; (block = wtap_get_next_interface_description(file->wiretap));) {
        guint8 fcs_length = 0;
        char *description = NULL;
        const wtapng_if_descr_mandatory_t *fixed = wtap_block_get_mandatory_data(block);
        Interface interface = {.has_usual_ticks = fixed->time_units_per_second == G_USEC_PER_SEC ||
                                                  fixed->time_units_per_second == NANOSECONDS};
        if (wtap_block_get_uint8_option_value(block, OPT_IDB_FCSLEN, &fcs_length) ==
            WTAP_OPTTYPE_SUCCESS) {
            interface.fcs_size = fcs_octets(fcs_length);
        }
        if (wtap_block_get_string_option_value(block, OPT_IDB_DESCRIPTION, &description) ==
            WTAP_OPTTYPE_SUCCESS) {
            interface.is_testers = g_strcmp0(description, TESTER_INTERFACE) == 0;
        }
        g_array_append_val(file->interfaces, interface);
    }
    return number < file->interfaces->len ? g_array_index(file->interfaces, Interface, number)
                                          : (Interface){0};
}

static void take_declarations(CaptureFile *file)
{
    CaptureRecord *record = &file->record;
    Interface interface = interface_of(file, record->interface);
    guint32 flags = 0;
    if (file->raw.block && wtap_block_get_uint32_option_value(file->raw.block, OPT_PKT_FLAGS,
                                                              &flags) != WTAP_OPTTYPE_SUCCESS) {
        flags = 0;
    }
    record->fcs_size = (uint8_t)PACK_FLAGS_FCS_LENGTH(flags);
    record->fcs_size = record->fcs_size ? record->fcs_size : interface.fcs_size;
    if (record->fcs_size == 0 && record->layer == LAYER_ETHERNET) {
        record->fcs_size = fcs_octets(file->raw.rec_header.packet_header.pseudo_header.eth.fcs_len);
    }
    record->is_scripted =
        interface.is_testers && PACK_FLAGS_DIRECTION(flags) == PACK_FLAGS_DIRECTION_OUTBOUND;
    record->layer = flags & LINK_ERRORS ? LAYER_FLAGGED : record->layer;
}

/* libpcap reads a plain file in a fraction of the time, as it allocates nothing. */
static bool open_plain(CaptureFile *file, const char *path, int encapsulation)
{
    if (first_layer(encapsulation) == LAYER_UNKNOWN_LINK ||
        wtap_encap_requires_phdr(encapsulation) || g_str_equal(path, "-") ||
        !g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        return false;
    }
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        return false;
    }
    char refusal[PCAP_ERRBUF_SIZE]; /* of a compressed file, which stays libwiretap's */
    file->plain_buffer = g_malloc(STREAM_BUFFER_SIZE);
    setvbuf(stream, file->plain_buffer, _IOFBF, STREAM_BUFFER_SIZE);
    __fsetlocking(stream, FSETLOCKING_BYCALLER);
    fseeko(stream, 0, SEEK_SET); /* after a seek, ftello needs no system call */
    file->plain =
        pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, refusal);
    if (!file->plain) {
        fclose(stream);
        return false;
    }
    file->plain_snapshot = (size_t)pcap_snapshot(file->plain);
    return true;
}

static void open_plain_pcap(CaptureFile *file, const char *path)
{
    int type = wtap_file_type_subtype(file->wiretap);
    int encapsulation = wtap_file_encap(file->wiretap);
    if ((type == wtap_pcap_file_type_subtype() || type == wtap_pcap_nsec_file_type_subtype()) &&
        open_plain(file, path, encapsulation)) {
        unsigned bits = (unsigned)pcap_datalink_ext(file->plain);
        file->record.fcs_size =
            (uint8_t)(LT_FCS_LENGTH_PRESENT(bits) ? 2 * LT_FCS_LENGTH(bits) : 0);
        file->record.layer = first_layer(encapsulation);
    }
}

/* libpcap steps over options and other blocks in silence, but how far it has read shows them. */
static bool pass_bare_block(CaptureFile *file, const struct pcap_pkthdr *header)
{
    off_t end = file->blocks_end + BARE_BLOCK_SIZE + (off_t)((header->caplen + 3) / 4 * 4);
    if (ftello(pcap_file(file->plain)) != end || header->caplen > WTAP_MAX_PACKET_SIZE_STANDARD ||
        (guint64)header->ts.tv_sec > G_MAXUINT32) {
        return false;
    }
    file->blocks_end = end;
    return true;
}

static gint64 time_of(const struct pcap_pkthdr *header)
{
    return (guint32)header->ts.tv_sec * NANOSECONDS + header->ts.tv_usec;
}

/*
 * libpcap tells nothing of a packet's interface or options. So it takes over only after a preview
 * of bare packets on the only interface, whose declarations then stand, and which it reads alike.
 */
static void open_plain_pcapng(CaptureFile *file, const char *path)
{
    if (file->has_ended ||
        wtap_file_type_subtype(file->wiretap) != wtap_pcapng_file_type_subtype() ||
        file->interfaces->len != 1 ||
        !g_array_index(file->interfaces, Interface, 0).has_usual_ticks ||
        !open_plain(file, path, wtap_file_encap(file->wiretap))) {
        return;
    }
    file->blocks_start = file->blocks_end = ftello(pcap_file(file->plain));
    for (guint i = 0; i < file->preview_count && file->plain; i++) {
        const CaptureRecord *known = &file->preview[i];
        struct pcap_pkthdr *header;
        const u_char *octets;
        if (pcap_next_ex(file->plain, &header, &octets) != 1 || !pass_bare_block(file, header) ||
            known->layer == LAYER_NO_PACKET || time_of(header) != known->nanoseconds ||
            !wire_span_equal((WireSpan){octets, header->caplen}, known->bytes)) {
            g_clear_pointer(&file->plain, pcap_close);
        }
    }
}

/*
 * The pcapng file without the packets that are read, if little else is in it; or NULL. Most end
 * with statistics, and libwiretap cannot seek to them.
 */
static wtap *open_remainder(const CaptureFile *file)
{
    int source = fileno(pcap_file(file->plain));
    off_t head = file->blocks_start;
    off_t tail = lseek(source, 0, SEEK_END) - file->blocks_end;
    if (tail < 0 || head + tail > PREVIEW_OCTETS) {
        return NULL;
    }
    size_t size = (size_t)(head + tail);
    g_autofree char *octets = g_malloc(size);
    FILE *copy = tmpfile();
    if (!copy) {
        return NULL;
    }
    wtap *remainder = NULL;
    if (pread(source, octets, (size_t)head, 0) == head &&
        pread(source, octets + head, (size_t)tail, file->blocks_end) == tail &&
        pwrite(fileno(copy), octets, size, 0) == head + tail) {
        int code;
        g_autofree char *detail = NULL;
        g_autofree char *path = g_strdup_printf("/dev/fd/%d", fileno(copy));
        remainder = wtap_open_offline(path, WTAP_TYPE_AUTO, &code, &detail, false);
    }
    fclose(copy);
    return remainder;
}

/* At anything unusual libwiretap takes over, so that it alone says what a file holds. */
__attribute__((cold)) static void leave_plain(CaptureFile *file)
{
    wtap *remainder = file->blocks_start ? open_remainder(file) : NULL;
    g_clear_pointer(&file->plain, pcap_close);
    if (remainder) {
        wtap_rec_reset(&file->raw);
        wtap_close(file->wiretap);
        file->wiretap = remainder;
        g_array_set_size(file->interfaces, 0);
        return;
    }
    for (guint64 i = 0; i < file->plain_records && !file->has_ended; i++) {
        int code = 0;
        char *detail = NULL;
        const uint8_t *octets;
        if (!raw_read(file, &octets, &code, &detail)) {
            end_reading(file, code, detail);
        }
    }
}

static bool is_usual(CaptureFile *file, const struct pcap_pkthdr *header)
{
    /* libpcap cuts a record to the snapshot length that the file claims. */
    if ((header->caplen >= file->plain_snapshot && header->len != header->caplen) ||
        (guint64)header->ts.tv_usec >= NANOSECONDS) {
        return false;
    }
    /* To a Simple Packet Block, which has no time, it gives the earliest that there can be. */
    return !file->blocks_start ||
           (time_of(header) > file->preview[0].nanoseconds && pass_bare_block(file, header));
}

static inline bool read_plain(CaptureFile *file)
{
    struct pcap_pkthdr *header;
    const u_char *octets;
    int result = pcap_next_ex(file->plain, &header, &octets);
    if (result == PCAP_ERROR_BREAK &&
        (!file->blocks_start || ftello(pcap_file(file->plain)) == file->blocks_end)) {
        g_clear_pointer(&file->plain, pcap_close);
        file->has_ended = true;
        return false;
    }
    if (result != 1 || !is_usual(file, header)) {
        leave_plain(file);
        return false;
    }
    file->records_read++;
    file->plain_records++;
    CaptureRecord *record = &file->record;
    record->nanoseconds = time_of(header);
    record->bytes = (WireSpan){octets, header->caplen};
    record->missing = header->len > header->caplen ? header->len - header->caplen : 0;
    return true;
}

static const CaptureRecord *read_by_wiretap(CaptureFile *file)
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
    take_declarations(file);
    return record;
}

static const CaptureRecord *read_record(CaptureFile *file)
{
    return file->plain && read_plain(file) ? &file->record : read_by_wiretap(file);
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
    CapturePipe *live = capture_pipe_open(path);
    wtap *wiretap = wtap_open_offline(live ? capture_pipe_path(live) : path, WTAP_TYPE_AUTO, &code,
                                      &detail, false);
    if (!wiretap && !(live && interrupt_requested())) {
        capture_pipe_close(live);
        g_autofree char *cause = describe(code, detail);
        g_set_error(error, G_FILE_ERROR,
                    (gint)(code > 0 ? g_file_error_from_errno(code) : G_FILE_ERROR_INVAL), "%s: %s",
                    name, cause);
        return NULL;
    }
    CaptureFile *file = g_new0(CaptureFile, 1);
    file->name = g_steal_pointer(&name);
    file->wiretap = wiretap;
    file->live = live;
    file->interfaces = g_array_new(FALSE, FALSE, sizeof(Interface));
    raw_init(file);
    if (wiretap) {
        open_plain_pcap(file, path);
    } else {
        end_reading(file, 0, detail);
    }
    read_preview(file);
    open_plain_pcapng(file, path);
    return file;
}

void capture_file_close(CaptureFile *file)
{
    for (guint i = 0; i < file->preview_count; i++) {
        g_free(file->preview_octets[i]);
    }
    raw_clear(file);
    g_clear_pointer(&file->plain, pcap_close);
    g_free(file->plain_buffer);
    g_clear_pointer(&file->wiretap, wtap_close);
    capture_pipe_close(file->live);
    g_array_unref(file->interfaces);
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
