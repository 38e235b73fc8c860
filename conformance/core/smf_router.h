/* SPDX-License-Identifier: MIT */
/*
 * An SMF forwarder with one interface (RFC 6621 sections 5 to 7). The caller owns memory, time and
 * I/O: it hands over a packet, and transmits it if the outcome says so. No call can fail.
 */
#ifndef SMF_ROUTER_H
#define SMF_ROUTER_H

#include "smf_identity.h"
#include "smf_relay.h"
#ifndef DFF_LEAN_INCLUDES
#include "dff_processed_set.h" /* only for callers that count on it, as release 0.1.0 let them */
#endif

DFF_BEGIN_DECLS

/* The most that marking adds to a packet. */
#define SMF_MARK_ROOM 24

/* It may be changed between calls, as the neighbourhood does. */
typedef struct {
    SmfProfile profile;
    uint8_t option_type;
    SmfDpdMode ipv6_dpd;
    SmfDpdMode ipv4_dpd;
    DffTime max_packet_lifetime; /* in milliseconds: how long a packet is remembered */
    SmfHash hash;

    DffAddress mac;
    const DffAddress *ips; /* of either version; the first is its TaggerId */
    uint8_t ip_count;

    SmfAlgorithm algorithm;
    bool is_relay;       /* from smf_is_relay */
    bool is_ingress;     /* it marks the packets that arrive unmarked, which others drop */
    bool guards_preplay; /* it forwards a copy with a greater hop limit again (section 5) */
    /* Asked about each group but SL-MANET-ROUTERS. NULL: all are forwarded. */
    bool (*forwards_group)(void *context, const DffAddress *group);
    void *context;
} SmfConfig;

/* What the previous hop is to this router. */
typedef enum {
    SMF_SENDER_STRANGER,
    SMF_SENDER_NEIGHBOR, /* symmetric */
    SMF_SENDER_SELECTOR, /* and it has selected this router as an MPR */
} SmfStanding;

typedef struct {
    DffAddress mac;
    SmfStanding standing;
} SmfSender;

typedef struct {
    DffTime expires;
    uint8_t hop_limit; /* the greatest that it came with */
    SmfIdentity identity;
} SmfCacheEntry;

typedef struct {
    SmfConfig config;
    SmfCacheEntry *cache; /* a ring, with `count` entries from `oldest` on */
    uint16_t capacity;
    uint16_t oldest;
    uint16_t count;
    /*
     * The next Identifier or hash assist value. It is 0 at power-up; set it at random, or
     * neighbours may take the first packets after a restart for duplicates.
     */
    uint32_t next_mark;
} SmfRouter;

/* The part of the RFC that settled a packet's fate. */
typedef enum {
    SMF_STEP_TRANSMIT,
    SMF_STEP_MALFORMED,
    SMF_STEP_NOT_MULTICAST,     /* 5, rule 1 */
    SMF_STEP_HOP_LIMIT,         /* rule 2 */
    SMF_STEP_LINK_LOCAL,        /* rule 3 */
    SMF_STEP_OWN_IP,            /* rule 4 */
    SMF_STEP_OWN_MAC,           /* rule 5 */
    SMF_STEP_LINK_LOCAL_SOURCE, /* RFC 4291 2.5.6 and RFC 3927 2.7 */
    SMF_STEP_OTHER_GROUP,
    SMF_STEP_NOT_A_RELAY,  /* A.2, C.2, and B.2 step 3 */
    SMF_STEP_INVALID,      /* tables 2 and 4 */
    SMF_STEP_NOT_UNIQUE,   /* rule 6: it has no identity, or the cache is full */
    SMF_STEP_DUPLICATE,    /* 6 */
    SMF_STEP_NOT_SELECTED, /* B.2 step 2 */
} SmfStep;

typedef struct {
    SmfStep step;
    size_t length; /* to transmit; marking makes a packet longer */
} SmfOutcome;

/* A packet that the router may change where it lies. */
typedef struct {
    uint8_t *data;
    size_t length;
    size_t capacity;
} SmfBuffer;

/* `cache` need not be initialised. It needs an entry for each packet in max_packet_lifetime. */
void smf_router_init(SmfRouter *router, const SmfConfig *config, SmfCacheEntry *cache,
                     uint16_t capacity);

/* Copies the entries to another array, which must have room for them, and uses that from now on. */
void smf_router_move_cache(SmfRouter *router, SmfCacheEntry *cache, uint16_t capacity);

/* The rules of section 5 that need no state. SMF_STEP_TRANSMIT if the packet passes them. */
SmfStep smf_screen(const SmfConfig *config, const SmfPacket *packet, const DffAddress *sender_mac);
SmfDpdMode smf_dpd_mode(const SmfConfig *config, const SmfPacket *packet);

/* A packet has arrived. Delivering it locally is the caller's business. */
SmfOutcome smf_router_receive(SmfRouter *router, SmfBuffer packet, const SmfSender *sender,
                              DffTime now);
/* This host sends a packet, after any fragmentation. It is marked if it needs to be. */
SmfOutcome smf_router_originate(SmfRouter *router, SmfBuffer packet, DffTime now);

DFF_END_DECLS
#endif
