/*
 * What a file does not say, or says wrongly, of its 802.15.4 frames: that they have kept their FCS,
 * or have their PAN ids as in 802.15.4e-2012. Only what the frames prove overrules the file.
 */
#ifndef CAPTURE_SURVEY_H
#define CAPTURE_SURVEY_H

#include <glib.h>

#include "wire_dff.h"

typedef enum {
    KEPT_NOTHING,
    KEPT_FCS,
    KEPT_LONG_FCS,
    KEPT_TI_TRAILER,
    KEPT_ZEROS,
} KeptTrailer;

enum {
    SURVEY_RECENT_PACKETS = 16
};

typedef struct {
    DffPacket packet;
    uint16_t end; /* of its frame */
} RecentPacket;

/* Of one sniffer; it starts as zeros. The numbers count frames. */
typedef struct {
    KeptTrailer kept;
    bool is_settled;
    guint frames;
    guint right[2]; /* with a right FCS of 16 and of 32 bits; a repeated frame counts once */
    guint repeats;
    guint like_ti;
    guint exact;      /* their content ends where they end */
    guint ti_surplus; /* their content ends two octets earlier */
    guint zero_surplus;
    guint changed_ends; /* a packet's next hop, the same but for the last two octets */
    guint same_ends;
    bool has_two_changers;
    uint16_t last_fcs;
    DffAddress changer;
    RecentPacket recent[SURVEY_RECENT_PACKETS];

    bool has_2012_pans;
    guint layouts_tried;
    guint layout_votes[2]; /* DFF shows if they are read by the rules of 2015, and of 2012 */
} Survey;

typedef struct {
    bool is_fcs;
    bool is_long_fcs;
    bool is_like_ti;
} FrameEnd;

/* `frame` is whole, and said to have no FCS. `end` is what its last octets could be. */
void survey_trailer(Survey *survey, const WireFormat *format, WireSpan frame, FrameEnd end);
/* For a frame of which wire_wpan_differs_in_2012 holds. */
void survey_pan_ids(Survey *survey, const WireFormat *format, WireSpan frame);

#endif
