/* Gives each 802.15.4 ACK to the frame that it answers, which may be anybody's. */
#include "journey_state.h"

#define ACK_WINDOW (100 * G_TIME_SPAN_MILLISECOND)
#define RIVAL_WINDOW (10 * G_TIME_SPAN_MILLISECOND)

enum {
    SLOWEST_OCTET = 1700, /* microseconds, at SUN's 4.8 kb/s */
    LONGEST_CLASSIC_FRAME = 127,
    FRAMES_WITHOUT_CLOCK = 16,
};

gint64 acks_window(const Journeys *journeys, uint16_t length, bool may_be_slow)
{
    /* A frame may be stamped at its start. */
    bool is_slow = may_be_slow || length > LONGEST_CLASSIC_FRAME;
    return ACK_WINDOW + (is_slow ? length * SLOWEST_OCTET : 0) +
           steady_clock_grain(&journeys->clock);
}

static AwaitedAcks *awaited_under(Journeys *journeys, int number)
{
    return &journeys->link.awaited[number < 0 ? 0 : 1 + (uint8_t)number];
}

static void strike_off(AwaitedAcks *awaited, guint place)
{
    awaited->count--;
    for (guint i = place; i < awaited->count; i++) {
        awaited->frames[i] = awaited->frames[i + 1];
    }
}

void acks_await(Journeys *journeys, const SniffedFrame *frame, RouterId sender, HopHandle hop,
                FragmentedHop *datagram)
{
    AwaitedAcks *awaited = awaited_under(journeys, frame->hop.mac_sequence);
    LinkEnds ends = link_ends(frame);
    bool has_rival = false;
    for (guint i = awaited->count; i-- > 0;) {
        const AwaitedAck *other = &awaited->frames[i];
        gint64 age = journeys->now - other->time;
        if ((other->ends.from == ends.from && other->ends.pan == ends.pan) ||
            age > acks_window(journeys, other->length, true)) {
            strike_off(awaited, i);
        } else {
            has_rival |= age <= RIVAL_WINDOW;
        }
    }
    if (awaited->count == RIVAL_FRAMES) {
        strike_off(awaited, 0);
    }
    awaited->frames[awaited->count++] = (AwaitedAck){
        ends, hop, datagram, frame->hop.frame, journeys->now, sender, frame->length, has_rival};
}

bool acks_follows_its_frame(Journeys *journeys, const SniffedFrame *ack)
{
    const AwaitedAcks *awaited = awaited_under(journeys, ack->hop.mac_sequence);
    return awaited->count && awaited->frames[awaited->count - 1].frame + 1 == ack->hop.frame;
}

/* A short address and an EUI-64 may be one node's. */
static bool may_answer(const LinkEnds *ack, const LinkEnds *frame)
{
    return (ack->to_length != frame->from_length || ack->to == frame->from) &&
           (ack->from_length != frame->to_length || ack->from == frame->to) &&
           (ack->pan == frame->pan || ack->pan == NO_PAN || frame->pan == NO_PAN ||
            ack->from_length > WIRE_SHORT_SIZE || ack->to_length > WIRE_SHORT_SIZE);
}

static bool is_in_time(const Journeys *journeys, const AwaitedAck *frame, bool is_addressed)
{
    const SteadyClock *clock = &journeys->clock;
    guint64 frames = clock->frame - frame->frame;
    bool is_untimed = steady_clock_is_still(clock) || frame->frame < clock->lost_frame;
    /* The very next frame needs no stamp to vouch for it. */
    return frames == 1 ||
           (journeys->now - frame->time <= acks_window(journeys, frame->length, is_addressed) &&
            (!is_untimed || frames <= FRAMES_WITHOUT_CLOCK));
}

static void credit(Journeys *journeys, const AwaitedAck *frame, const SniffedFrame *ack)
{
    Transmission *transmission = table_follow(frame->hop);
    bool is_addressed = ack->hop.receiver.length > 0;
    /* A radio that has gone on to its next frame waits no longer. */
    if (!transmission ||
        (!is_addressed && frame->sender != NO_ROUTER &&
         routers_get(&journeys->routers, frame->sender)->last_number != ack->hop.mac_sequence)) {
        return;
    }
    if (!transmission->is_acknowledged || transmission->is_ack_in_doubt) {
        transmission->is_ack_in_doubt = frame->has_rival && !is_addressed;
    }
    if (frame->datagram) {
        fragments_note_ack(journeys, frame, ack->is_nack);
    } else {
        transmission->is_acknowledged |= !ack->is_nack;
        transmission->has_failed = ack->is_nack;
    }
    account_settle_outcome(journeys, frame->hop.state);
}

void acks_take(Journeys *journeys, const SniffedFrame *ack)
{
    AwaitedAcks *awaited = awaited_under(journeys, ack->hop.mac_sequence);
    bool is_addressed = ack->hop.receiver.length || ack->hop.sender.length;
    LinkEnds ends = link_ends(ack);
    journeys->has_acks = true;
    journeys->link.has_enhanced_acks |= is_addressed;
    for (guint i = awaited->count; i-- > 0;) {
        const AwaitedAck *frame = &awaited->frames[i];
        if (is_in_time(journeys, frame, is_addressed) &&
            (!is_addressed || may_answer(&ends, &frame->ends))) {
            credit(journeys, frame, ack);
            strike_off(awaited, i);
            return;
        }
    }
    if (ack->hop.mac_sequence >= 0 && !ack->is_scripted) {
        evidence_note_lone_ack(journeys, (uint8_t)ack->hop.mac_sequence);
    }
}
