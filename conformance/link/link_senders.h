/*
 * Inside the link: whose frame this is. A live link is shared with other nodes, and may send the
 * tester's frames back or deliver a frame twice.
 */
#ifndef LINK_SENDERS_H
#define LINK_SENDERS_H

#include "device_link.h"

enum {
    FLOOD_FRAMES = 1000, /* in a second */
    FRAMES_KEPT = 16,
    STRANGERS_KEPT = 8,
    TAIL_SIZE = 8,
};

/* The end of a payload, which a packet keeps when it is passed on or answered. */
typedef struct {
    uint8_t octets[TAIL_SIZE];
    size_t length;
} Tail;

typedef struct {
    GBytes *bytes; /* NULL in a free place */
    Tail tail;
    gint64 time;
    guint sent_before; /* how many frames the tester had sent */
    guint copies;
} KeptFrame;

typedef struct {
    KeptFrame frames[FRAMES_KEPT];
    guint count;
} KeptFrames;

typedef struct {
    char name[64];
    gint64 second;
    guint frames; /* in that second */
} Stranger;

typedef struct {
    KeptFrames sent;
    KeptFrames heard; /* from the device */
    Tail confided;    /* of the last thing that the device alone was given */
    bool has_heard_device;
    DffAddress alias; /* its other 802.15.4 address, which its file does not give */
    bool alias_is_proven;

    Stranger strangers[STRANGERS_KEPT]; /* the last stands for all further ones in turn */
    guint stranger_count;
    const char *relay;   /* interned words on a stranger that passes test packets on, or NULL */
    const char *flooder; /* likewise */
    gint64 logging_since;
    guint logged;

    bool echoes;
    bool doubles;
    bool may_double;    /* every frame of the device's has come twice */
    bool has_single;    /* one has come once */
    bool has_solicited; /* to find out which */
    guint advertisements;
} Senders;

void senders_clear(Senders *senders);

Tail tail_of(WireSpan payload);
bool tail_is_in(const Tail *tail, WireSpan payload);

/* For each frame that the tester puts on a live link, but an ACK. */
void senders_note_sent(Link *link, LinkSide side, WireSpan frame);
/* The device has been asked, by a hook, to send this. */
void senders_note_request(Senders *senders, WireSpan payload);

/* Whether the frame is the device's, and no copy that the link made. If not, it is passed over. */
bool senders_admit(Link *link, LinkSide side, WireSpan frame, gint64 arrived);
/* Logs a frame that is not the device's doing. */
void senders_pass_over(Link *link, LinkSide side, WireSpan frame, const char *text);

void senders_describe(const Senders *senders, GPtrArray *notes);

#endif
