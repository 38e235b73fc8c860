/*
 * A frame as a decoder understood it. The plugin and the audit each have their own decoder, and
 * hand every frame of a capture to journeys_take. What fragments, ACKs, retries, clocks, PANs and
 * leases amount to is worked out behind that call, so that the two tell one story.
 */
#ifndef DFF_SNIFFED_H
#define DFF_SNIFFED_H

#include "dff_journeys.h"

typedef enum {
    SNIFFED_NOISE,    /* damaged, or with no link-layer header that could be read: only its time */
    SNIFFED_OTHER,    /* a link-layer header, and after it no DFF, or nothing readable */
    SNIFFED_HOP,      /* all of `hop` is set; for a first fragment too */
    SNIFFED_FRAGMENT, /* a later 6LoWPAN fragment with no DFF header of its own */
    SNIFFED_ACK,      /* of 802.15.4; an Enh-Ack may have addresses */
    SNIFFED_LEASE,    /* a successful association response: `lease` goes to `hop.receiver` */
} SniffedKind;

/* Of RFC 4944, or of RFC 8931. Only of the DFF packet itself, and so never in mesh-under. */
typedef struct {
    uint16_t tag;
    uint16_t size; /* of the datagram; 0 in a later fragment of RFC 8931, which does not say */
    uint16_t offset;
    uint16_t length; /* of this fragment's part, as `size` counts; 0 in a first one, if unknown */
    bool is_fragment;
    bool is_recoverable; /* of RFC 8931 */
} SniffedFragment;

typedef struct {
    /*
     * Every kind has `frame` and `time`, as the file gives them, and all but noise have `sender`,
     * `receiver` and `mac_sequence`. A fragmented packet has no `payload_digest`.
     */
    JourneyHop hop;
    SniffedKind kind;
    SniffedFragment fragment;
    DffAddress sender_eui64; /* of a short sender, if the user has declared it; or length 0 */
    int pan;                 /* the source PAN, or else the destination's; or NO_PAN */
    uint16_t receiver_pan;   /* if `is_inter_pan` */
    uint16_t lease;
    uint16_t length; /* of an 802.15.4 frame as it was sent, without its FCS; or 0 on other links */
    bool is_wpan;
    bool is_inter_pan; /* it has both PAN identifiers, and they differ */
    bool is_beacon;    /* its sequence number is from another counter */
    bool wants_ack;    /* the AR bit */
    bool is_nack;      /* an Enh-Ack whose Time Correction IE refuses the frame */
    bool is_edfe;      /* it has Wi-SUN's Flow Control IE */
    bool is_scripted;  /* the file says that `dffdrill run` sent it, perhaps wrongly on purpose */
} SniffedFrame;

/*
 * Frames come in the capture's order; one with several packets in it comes once for each. Returns
 * whether it belongs to a journey, and then fills in `analysis`.
 */
bool journeys_take(Journeys *journeys, const SniffedFrame *frame, HopAnalysis *analysis);

#endif
