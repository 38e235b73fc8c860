/* Journeys from router 1 to router 7, worked out from RFC 6971 sections 9 and 10. */
#ifndef STORIES_H
#define STORIES_H

#include "frames.h"

#define PLAIN "00"
#define RET "10"
#define DUP "20"

/* The time is in decimal milliseconds; `mac_seq`, the routers and `limit` are two hex digits. */
#define HOP_WITH(time, mac_seq, from, to, limit, flags, seq, payload)                              \
    "@" #time " 4198" #mac_seq "cdab" #to "00" #from "00 bf" #limit                                \
    "0001 0007 43" flags #seq payload
#define HOP(time, mac_seq, from, to, limit, flags, seq)                                            \
    HOP_WITH(time, mac_seq, from, to, limit, flags, seq, IPHC_UDP)
#define ACK(time, mac_seq) "@" #time " 0200" #mac_seq

/* Frames 1 to 5: the link from 2 to 4 fails after a retry, and the packet goes by 5. */
#define REROUTED                                                                                   \
    HOP(0, 01, 01, 02, 40, PLAIN, 0000), HOP(10, 02, 02, 04, 3f, PLAIN, 0000),                     \
        HOP(20, 02, 02, 04, 3f, PLAIN, 0000), HOP(30, 03, 02, 05, 3f, DUP, 0000),                  \
        HOP(40, 04, 05, 07, 3e, DUP, 0000)

/* Frames 6 to 9: neither 4 nor 2 has a way on. */
#define RETURNED                                                                                   \
    HOP(100, 05, 01, 02, 40, PLAIN, 0001), HOP(110, 06, 02, 04, 3f, PLAIN, 0001),                  \
        HOP(120, 07, 04, 02, 3e, RET, 0001), HOP(130, 08, 02, 01, 3d, RET, 0001)

/* Frames 10 to 13: 4 sends the packet to 1, which gives it back. */
#define LOOPED                                                                                     \
    HOP(200, 09, 01, 02, 40, PLAIN, 0002), HOP(210, 0a, 02, 04, 3f, PLAIN, 0002),                  \
        HOP(220, 0b, 04, 01, 3e, PLAIN, 0002), HOP(230, 0c, 01, 04, 3d, RET, 0002)

/* Frames 14 to 17: the ACK from 3 is lost, so two copies arrive. */
#define DUPLICATED                                                                                 \
    HOP(300, 0d, 01, 03, 40, PLAIN, 0003), HOP(310, 0e, 01, 02, 40, DUP, 0003),                    \
        HOP(320, 0f, 03, 07, 3f, PLAIN, 0003), HOP(330, 10, 02, 07, 3f, DUP, 0003)

/* Frames 18 and 19. */
#define OUT_OF_HOPS HOP(400, 11, 01, 02, 02, PLAIN, 0004), HOP(410, 12, 02, 04, 01, PLAIN, 0004)

/* Frames 20 and 21: the sniffer misses the hop from 2 to 4. */
#define WITH_A_GAP HOP(500, 13, 01, 02, 40, PLAIN, 0005), HOP(530, 15, 04, 07, 3e, PLAIN, 0005)

/* Frames 22 and 23: 2 does not decrement the Hop Limit. */
#define NO_DECREMENT HOP(600, 16, 01, 02, 40, PLAIN, 0006), HOP(610, 17, 02, 04, 40, PLAIN, 0006)

/* Frames 24 and 25: 2 sends the packet to itself. */
#define TO_ITSELF HOP(700, 18, 01, 02, 40, PLAIN, 0007), HOP(710, 19, 02, 02, 3f, PLAIN, 0007)

#define ALL_STORIES                                                                                \
    REROUTED, RETURNED, LOOPED, DUPLICATED, OUT_OF_HOPS, WITH_A_GAP, NO_DECREMENT, TO_ITSELF

#endif
