/* What is remembered of the link layer between frames. */
#ifndef JOURNEY_LINK_H
#define JOURNEY_LINK_H

#include "dff_sniffed.h"
#include "journey_address.h"

typedef struct JourneyState JourneyState;

/* Leads to a transmission for as long as it is remembered. */
typedef struct {
    JourneyState *state; /* or NULL */
    guint32 stream;
    guint32 ordinal;
} HopHandle;

/* The two ends of a frame. No link-layer address has more than eight octets. */
typedef struct {
    guint64 from;
    guint64 to;
    int pan;
    uint8_t from_length;
    uint8_t to_length;
} LinkEnds;

static inline int real_pan(int pan)
{
    return pan == 0xFFFF ? NO_PAN : pan;
}

static inline LinkEnds link_ends(const SniffedFrame *frame)
{
    const JourneyHop *hop = &frame->hop;
    return (LinkEnds){address_word(&hop->sender, 0), address_word(&hop->receiver, 0),
                      real_pan(frame->pan), hop->sender.length, hop->receiver.length};
}

/* A packet that crosses one link in fragments. */
typedef struct {
    LinkEnds ends;
    HopHandle hop;
    guint64 frame; /* the latest */
    gint64 time;   /* calm */
    uint16_t tag;
    uint16_t size;
    uint16_t offset; /* of the fragment that is being sent */
    uint16_t end;    /* of that one; 0 if unknown */
    uint8_t attempts;
    bool is_acknowledged;
    bool is_refused;
    bool is_whole;
    bool has_unconfirmed_part; /* among the earlier fragments */
    bool has_failed_part;
} FragmentedHop;

#define RIVAL_FRAMES 4

typedef struct {
    LinkEnds ends;
    HopHandle hop;
    FragmentedHop *datagram; /* or NULL */
    guint64 frame;
    gint64 time;
    RouterId sender; /* or NO_ROUTER */
    uint16_t length;
    bool has_rival;
} AwaitedAck;

/* The frames under one MAC sequence number that have had no ACK, oldest first. */
typedef struct {
    guint count;
    AwaitedAck frames[RIVAL_FRAMES];
} AwaitedAcks;

/* Of Wi-SUN's EDFE, where only the opening frame says who sends. */
typedef struct {
    DffAddress ends[2];
    gint64 until;
    guint64 frame;
} EdfeExchange;

/* Frames from or to an address that are known to be missing from the journeys. */
typedef struct {
    guint64 address;
    gint64 time; /* calm */
    guint count;
} Excuse;

#define EXCHANGES 8
#define EXCUSES 1024

typedef struct {
    AwaitedAcks awaited[1 + 256]; /* the first is for frames with no number */
    FragmentedHop *datagrams;     /* NULL until there is a fragment */
    EdfeExchange exchanges[EXCHANGES];
    Excuse excuses[EXCUSES];
    bool has_enhanced_acks;
} LinkMemory;

#endif
