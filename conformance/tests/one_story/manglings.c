#include "manglings.h"

enum {
    FLAG_CRC_ERROR = 1 << 24,
    FLAG_FCS_OF_4 = 4 << 5,
    ETHERNET_ADDRESSES_SIZE = 12,
    SECOND_PAN = 0x4000,
};

static bool happens(const Recording *recording, int percent)
{
    return g_rand_int_range(recording->random, 0, 100) < percent;
}

static uint8_t pick_octet(const Recording *recording, int least, int greatest)
{
    return (uint8_t)g_rand_int_range(recording->random, least, greatest + 1);
}

static Record *record_at(const Recording *recording, guint index)
{
    return &g_array_index(recording->records, Record, index);
}

/* Somewhere in the middle half. */
static guint pick_index(const Recording *recording)
{
    gint32 count = (gint32)recording->records->len;
    return (guint)g_rand_int_range(recording->random, count / 4, count * 3 / 4);
}

static Record *keep(Recording *recording, const Record *record)
{
    Record *copy = recording_add(recording, record->time, record_span(record));
    copy->flags = record->flags;
    return copy;
}

static bool is_unanswered(const Record *record, const Record *end)
{
    return record_wpan(record).kind == WIRE_MAC_DATA &&
           (record + 1 == end || record_wpan(record + 1).kind != WIRE_MAC_ACK);
}

static int compare_times(gconstpointer a, gconstpointer b)
{
    gint64 difference = ((const Record *)a)->time - ((const Record *)b)->time;
    return (difference > 0) - (difference < 0);
}

/* The same short addresses, at the same time. The sort is stable, so an ACK stays by its frame. */
void mangle_second_pan(Recording *recording)
{
    Recording *other = recording_simulate(recording->options, g_rand_int(recording->random) >> 1,
                                          recording->pan | SECOND_PAN);
    gint64 shift = record_at(recording, 0)->time - record_at(other, 0)->time + 1;
    FOR_EACH_RECORD (record, other->records) {
        keep(recording, record)->time += shift;
    }
    g_array_sort(recording->records, compare_times);
    recording_free(other);
}

/* An Enh-Ack to a short address, with a Time Correction IE. */
void mangle_with_nacks(Recording *recording)
{
    g_autoptr(GArray) records = recording_take(recording);
    FOR_EACH_RECORD (record, records) {
        keep(recording, record);
        WireMacFrame mac = record_wpan(record);
        if (is_unanswered(record, end) && mac.source.length == WIRE_SHORT_SIZE) {
            const uint8_t *to = mac.source.octets;
            const uint8_t nack[] = {0x42, 0x2A, mac.sequence, to[1], to[0], 0x02, 0x0F, 0x00, 0x80};
            recording_add(recording, record->time, (WireSpan){nack, sizeof nack});
        }
    }
}

void mangle_with_foreign_acks(Recording *recording)
{
    static const uint8_t not_lowpan[] = {0x3F, 0x00, 0x00, 0x00};
    g_autoptr(GArray) records = recording_take(recording);
    FOR_EACH_RECORD (record, records) {
        keep(recording, record);
        if (is_unanswered(record, end)) {
            WireMacFrame mac = record_wpan(record);
            mac.source = (DffAddress){2, {0x00, 0x70}};
            mac.destination = (DffAddress){2, {0x00, 0x71}};
            mac.payload = (WireSpan){not_lowpan, sizeof not_lowpan};
            recording_add_mac(recording, record->time, &mac);
            recording_add_ack(recording, record->time, mac.sequence);
        }
    }
}

static void append_fcs(Record *record)
{
    uint16_t fcs = GUINT16_TO_LE(wire_wpan_fcs(record_span(record)));
    g_byte_array_append(record->octets, (const guint8 *)&fcs, sizeof fcs);
}

void mangle_keep_fcs(Recording *recording)
{
    FOR_EACH_RECORD (record, recording->records) {
        append_fcs(record);
    }
}

void mangle_keep_ti_trailer(Recording *recording)
{
    FOR_EACH_RECORD (record, recording->records) {
        uint8_t trailer[] = {pick_octet(recording, 0xB0, 0xF0), pick_octet(recording, 0xB2, 0xEE)};
        g_byte_array_append(record->octets, trailer, sizeof trailer);
    }
}

/* A damaged ACK after some frames that had none. */
void mangle_with_bad_fcs(Recording *recording)
{
    g_autoptr(GArray) records = recording_take(recording);
    FOR_EACH_RECORD (record, records) {
        append_fcs(keep(recording, record));
        if (is_unanswered(record, end) && happens(recording, 70)) {
            recording_add_ack(recording, record->time, record_wpan(record).sequence);
            Record *ack = record_at(recording, recording->records->len - 1);
            append_fcs(ack);
            ack->octets->data[ack->octets->len - 1] ^= pick_octet(recording, 1, 0xFF);
        }
    }
    recording->link = LINK_WPAN_FCS;
}

void mangle_tag_vlan(Recording *recording)
{
    g_autoptr(GArray) records = recording_take(recording);
    FOR_EACH_RECORD (record, records) {
        WireSpan rest = wire_span_skip(record_span(record), ETHERNET_ADDRESSES_SIZE);
        Record *tagged = keep(recording, record);
        g_byte_array_set_size(tagged->octets, ETHERNET_ADDRESSES_SIZE);
        g_byte_array_append(tagged->octets, (const guint8[]){0x81, 0x00, 0x00, 0x05}, 4);
        g_byte_array_append(tagged->octets, rest.data, (guint)rest.length);
    }
}

static void append_crc32(Record *record)
{
    guint32 crc = G_MAXUINT32;
    for (guint i = 0; i < record->octets->len * 8; i++) {
        crc = crc >> 1 ^ ((crc ^ (guint32)record->octets->data[i / 8] >> i % 8) & 1) * 0xEDB88320;
    }
    crc = GUINT32_TO_LE(~crc);
    g_byte_array_append(record->octets, (const guint8 *)&crc, sizeof crc);
}

void mangle_declare_fcs(Recording *recording)
{
    FOR_EACH_RECORD (record, recording->records) {
        append_crc32(record);
    }
    recording->fcs_bits = 32;
}

void mangle_flag_fcs(Recording *recording)
{
    FOR_EACH_RECORD (record, recording->records) {
        append_crc32(record);
        record->flags |= FLAG_FCS_OF_4;
    }
}

void mangle_with_flagged_errors(Recording *recording)
{
    g_autoptr(GArray) records = recording_take(recording);
    FOR_EACH_RECORD (record, records) {
        if (happens(recording, 20)) {
            Record *damaged = keep(recording, record);
            gint32 at = g_rand_int_range(recording->random, 2, (gint32)damaged->octets->len);
            damaged->octets->data[at] ^= pick_octet(recording, 1, 0xFF);
            damaged->flags |= FLAG_CRC_ERROR;
        }
        keep(recording, record);
    }
}

void mangle_miss_some(Recording *recording)
{
    g_autoptr(GArray) records = recording_take(recording);
    FOR_EACH_RECORD (record, records) {
        if (!happens(recording, 10)) {
            keep(recording, record);
        }
    }
}

/* A counter of 32 bits, which the sniffer adds to the time at which it started. */
void mangle_wrap_clock(Recording *recording)
{
    for (guint i = pick_index(recording); i < recording->records->len; i++) {
        record_at(recording, i)->time -= (gint64)1 << 32;
    }
}

void mangle_step_clock(Recording *recording)
{
    for (guint i = pick_index(recording); i < recording->records->len; i++) {
        record_at(recording, i)->time -= G_TIME_SPAN_HOUR;
    }
}

void mangle_stop_clock(Recording *recording)
{
    FOR_EACH_RECORD (record, recording->records) {
        record->time = 0;
    }
}

void mangle_one_stamp(Recording *recording)
{
    gint64 years = happens(recording, 50) ? 8 : -8;
    record_at(recording, pick_index(recording))->time += years * 365 * G_TIME_SPAN_DAY;
}
