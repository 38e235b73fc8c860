/* Rules on the sequence numbers of a router's own packets (RFC 6971 section 12). */
#ifndef DFF_SEQUENCE_H
#define DFF_SEQUENCE_H

#include "dff_judge.h"

#define SEQUENCE_MEMORY 16

/* All zeros is a router whose next number is unknown. */
typedef struct {
    bool next_is_known;
    bool at_power_up;
    uint16_t next;
    guint unseen; /* how many numbers may have gone to packets that were never sent */
    guint recent_count;
    uint16_t recent[SEQUENCE_MEMORY];
} SequenceJudge;

void sequence_power_up(SequenceJudge *judge);

/* The router sent a packet that nobody asked for, such as an ICMPv6 error. It is not judged. */
void sequence_note(SequenceJudge *judge, uint16_t seq);
/* The router may have made a packet, and found nobody to send it to. */
void sequence_allow_gap(SequenceJudge *judge);

/* Whether a new packet with this number shows that the counter did not start at 0. */
bool sequence_starts_elsewhere(const SequenceJudge *judge, DffProfile profile, uint16_t seq);

/* Rules on a new packet's number. */
void sequence_rule(SequenceJudge *judge, DffProfile profile, uint16_t seq, DffRuling *ruling);

#endif
