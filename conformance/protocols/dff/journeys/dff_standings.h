/*
 * What all the frames of a capture say of each router together. A sniffer's misses scatter and can
 * be measured, while a bug repeats in one situation. docs/trust/standings.md has the method.
 */
#ifndef DFF_STANDINGS_H
#define DFF_STANDINGS_H

#include "dff_journeys.h"

typedef enum {
    STANDING_FAULTY,
    STANDING_SWALLOWS,
    STANDING_UNHEARD,
    STANDING_SOUND,
    STANDING_COUNT,
} Standing;

typedef struct {
    Standing standing;
    DffRequirement requirement; /* that a faulty one breaks most plainly */
    guint64 first_frame;        /* that shows it, or what a router swallowed first */
    guint32 first_stream;
    double heard; /* the share of its transmissions in the capture; < 0 if unknown */
    char evidence[320];
} RouterStanding;

typedef struct {
    double heard;       /* the share of all transmissions; < 0 if unknown */
    guint deaf_routers; /* that passed packets on, and were never heard to */
    guint64 hops_without_cause;
    guint64 acks_without_frame;
} SnifferHearing;

/* After journeys_finish. `router` is a lasting number. */
RouterStanding journeys_standing(const Journeys *journeys, RouterId router);
SnifferHearing journeys_hearing(const Journeys *journeys);
const char *standing_name(Standing standing);

#endif
