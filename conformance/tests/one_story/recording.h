/* What one sniffer recorded, in memory, where a test can change it. */
#ifndef RECORDING_H
#define RECORDING_H

#include <glib.h>

#include "wire_mac.h"

enum {
    LINK_ETHERNET = 1,
    LINK_WPAN_FCS = 195,
    LINK_WPAN = 230,
};

typedef struct {
    gint64 time; /* in microseconds */
    GByteArray *octets;
    guint32 flags; /* pcapng's epb_flags */
} Record;

typedef struct {
    GArray *records;
    unsigned link;
    uint8_t fcs_bits; /* pcapng's if_fcslen, or 0 */
    uint16_t pan;
    char *options; /* of make_capture, which gave the traffic */
    GRand *random;
} Recording;

/* On 802.15.4, every frame is moved to `pan`. */
Recording *recording_simulate(const char *options, guint32 seed, uint16_t pan);
void recording_free(Recording *recording);

/* Also declares `end`, just past the last. */
#define FOR_EACH_RECORD(record, array)                                                             \
    for (Record * (record) = (Record *)(void *)(array)->data, *end = (record) + (array)->len;      \
         (record) < end; (record)++)

/* Leaves the recording empty. The caller frees the array. */
GArray *recording_take(Recording *recording);
Record *recording_add(Recording *recording, gint64 time, WireSpan octets);
Record *recording_add_mac(Recording *recording, gint64 time, const WireMacFrame *mac);
void recording_add_ack(Recording *recording, gint64 time, uint8_t sequence);

WireSpan record_span(const Record *record);
WireMacFrame record_wpan(const Record *record);

/* One after another in a pcapng, each on an interface of its own. */
void recordings_write(const GPtrArray *recordings, const char *path);

#endif
