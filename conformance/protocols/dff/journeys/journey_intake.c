#include "dff_sniffed.h"

bool journeys_take(Journeys *journeys, const SniffedFrame *frame, HopAnalysis *analysis)
{
    const JourneyHop *hop = &frame->hop;
    if (frame->sender_eui64.length) {
        journeys_alias(journeys, &hop->sender, &frame->sender_eui64);
    }
    if (frame->kind == SNIFFED_HOP) {
        journeys_add(journeys, hop, analysis);
    } else if (frame->kind == SNIFFED_ACK && hop->mac_sequence >= 0) {
        journeys_add_ack(journeys, (uint8_t)hop->mac_sequence, hop->time);
    } else if (frame->kind == SNIFFED_LEASE) {
        DffAddress leased = {2, {(uint8_t)(frame->lease >> 8), (uint8_t)frame->lease}};
        journeys_alias(journeys, &leased, &hop->receiver);
    }
    return frame->kind == SNIFFED_HOP;
}
