/* Inside the link: which of the device's 802.15.4 frames are MAC retries of an earlier one. */
#ifndef LINK_RETRIES_H
#define LINK_RETRIES_H

#include "device_link.h"

typedef enum {
    FATE_UNDECIDED,
    FATE_ACKNOWLEDGED,
    FATE_LOST,
} Fate;

/* A frame that the device may yet send again. All but `ticket` and `fate` are of its last copy. */
typedef struct {
    GBytes *bytes;    /* NULL in a free place */
    WireMacFrame mac; /* points into `bytes` */
    guint64 ticket;
    Fate fate;
    guint copies;
    guint missed_acks; /* how many of its copies came though the one before was acknowledged */
    gint64 arrived;
    gint64 gap;    /* since the copy before */
    guint prompts; /* the link's count when it came */
    bool is_answered;
} RecentFrame;

#define RECENT_FRAMES 8

/* What the device does with the MAC sequence number in a retry. */
typedef enum {
    NUMBERING_UNSEEN,
    NUMBERING_KEPT,
    NUMBERING_FRESH,
} Numbering;

typedef struct {
    RecentFrame recent[RECENT_FRAMES];
    guint count;
    RecentFrame *latest; /* whose copy came last, or NULL */
    Numbering numbering;
} Retries;

/* As link_receive, for a frame that is the device's. */
guint64 retries_take(Link *link, WireSpan frame, gint64 arrived);
RecentFrame *retries_find(Retries *retries, guint64 ticket);
/* When the device should have run out of retries for a frame that gets no ACK. */
gint64 retries_end(const DeviceLink *settings, const RecentFrame *recent);
void retries_forget(Retries *retries);

#endif
