/* A hop is counted at its first fragment. It arrives with its last, and fails with any. */
#include "journey_state.h"

#define REASSEMBLY_TIME G_TIME_SPAN_MINUTE /* at most, by RFC 4944 */
#define EXCUSE_TIME (5 * G_TIME_SPAN_SECOND)

enum {
    DATAGRAM_SETS = 8192,
    DATAGRAM_WAYS = 4,
    USUAL_ATTEMPTS = 4, /* macMaxFrameRetries is 3 unless it is changed */
    MAX_EXCUSES = 4,
};

static Excuse *excuse_of(Journeys *journeys, guint64 address)
{
    return &journeys->link.excuses[(address * GOLDEN_ODD >> 40) % EXCUSES];
}

static bool is_current(const Journeys *journeys, const Excuse *excuse, guint64 address)
{
    return excuse->count && excuse->address == address &&
           journeys->clock.calm - excuse->time <= EXCUSE_TIME;
}

void excuses_grant(Journeys *journeys, const DffAddress *router)
{
    guint64 address = address_word(router, 0);
    Excuse *excuse = excuse_of(journeys, address);
    guint count = is_current(journeys, excuse, address) ? excuse->count : 0;
    *excuse = (Excuse){address, journeys->clock.calm, MIN(count + 1, MAX_EXCUSES)};
}

bool excuses_use(Journeys *journeys, const DffAddress *router)
{
    guint64 address = address_word(router, 0);
    Excuse *excuse = excuse_of(journeys, address);
    bool has_one = is_current(journeys, excuse, address);
    excuse->count -= has_one;
    return has_one;
}

/* A tag comes again after a restart, or when its counter wraps. */
static bool may_go_on(const Journeys *journeys, const FragmentedHop *datagram,
                      const SniffedFragment *part)
{
    bool is_done_with =
        datagram->is_whole && part->offset < datagram->offset && !part->is_recoverable;
    gint64 longest = is_done_with ? G_TIME_SPAN_SECOND / 2 : REASSEMBLY_TIME;
    return (!part->size || part->size == datagram->size) &&
           journeys->clock.calm - datagram->time <= longest;
}

/* Takes over the stalest place if there is no such datagram, and then leaves `attempts` 0. */
static FragmentedHop *find_datagram(Journeys *journeys, const SniffedFrame *frame)
{
    LinkMemory *link = &journeys->link;
    if (!link->datagrams) {
        link->datagrams = g_new0(FragmentedHop, (gsize)DATAGRAM_SETS * DATAGRAM_WAYS);
    }
    const SniffedFragment *part = &frame->fragment;
    LinkEnds ends = link_ends(frame);
    guint64 hash = ((ends.from * GOLDEN_ODD >> 32) + ends.from + ends.to * 3) * GOLDEN_ODD;
    FragmentedHop *set =
        &link->datagrams[((hash >> 40) + part->tag) % DATAGRAM_SETS * DATAGRAM_WAYS];
    FragmentedHop *place = set;
    for (FragmentedHop *each = set; each < set + DATAGRAM_WAYS; each++) {
        if (each->attempts && each->tag == part->tag && each->ends.from == ends.from &&
            each->ends.to == ends.to && each->ends.pan == ends.pan) {
            if (may_go_on(journeys, each, part)) {
                return each;
            }
            place = each;
            break;
        }
        place = each->frame < place->frame ? each : place;
    }
    *place = (FragmentedHop){.ends = ends, .tag = part->tag, .size = part->size};
    return place;
}

static void settle(const Journeys *journeys, const FragmentedHop *datagram,
                   Transmission *transmission)
{
    bool is_stuck = !datagram->is_acknowledged &&
                    (datagram->is_refused || (datagram->attempts > 1 && journeys->has_acks));
    transmission->is_fragmented = true;
    transmission->has_repeated_part |= datagram->attempts > 1;
    transmission->has_failed = !datagram->is_whole || datagram->has_failed_part || is_stuck;
    transmission->is_acknowledged |=
        datagram->is_whole && datagram->is_acknowledged && !datagram->has_unconfirmed_part;
}

static void add_part(const Journeys *journeys, FragmentedHop *datagram, const SniffedFrame *frame)
{
    const SniffedFragment *part = &frame->fragment;
    datagram->time = journeys->clock.calm;
    if (part->offset < datagram->offset) {
        return; /* it comes again after later ones, which changes nothing */
    }
    if (part->offset > datagram->offset) {
        bool is_given_up =
            datagram->is_refused || (datagram->attempts >= USUAL_ATTEMPTS && journeys->has_acks);
        datagram->has_failed_part |=
            !datagram->is_acknowledged && is_given_up && !part->is_recoverable;
        datagram->has_unconfirmed_part |=
            !datagram->is_acknowledged || (datagram->end && datagram->end < part->offset);
        datagram->attempts = 0;
        datagram->is_acknowledged = datagram->is_refused = false;
    }
    datagram->frame = frame->hop.frame;
    datagram->offset = part->offset;
    datagram->end = part->length ? (uint16_t)(part->offset + part->length) : 0;
    datagram->attempts = (uint8_t)MIN(datagram->attempts + 1, UINT8_MAX);
    datagram->is_whole |= part->length && part->offset + part->length >= datagram->size;
}

FragmentedHop *fragments_begin(Journeys *journeys, const SniffedFrame *frame, HopHandle hop)
{
    FragmentedHop *datagram = find_datagram(journeys, frame);
    /* Some stacks send the first fragment last. */
    bool has_come_backwards = hop.state && !datagram->hop.state && datagram->is_whole;
    if (has_come_backwards) {
        excuses_use(journeys, &frame->hop.sender);
        excuses_use(journeys, &frame->hop.receiver);
    }
    if (datagram->hop.state != hop.state || datagram->hop.stream != hop.stream ||
        datagram->hop.ordinal != hop.ordinal || !hop.state) {
        *datagram = (FragmentedHop){
            .ends = datagram->ends, .hop = hop, .tag = datagram->tag, .size = frame->fragment.size};
    }
    datagram->is_whole |= has_come_backwards;
    add_part(journeys, datagram, frame);
    Transmission *transmission = table_follow(hop);
    if (transmission) {
        settle(journeys, datagram, transmission);
    }
    return datagram;
}

FragmentedHop *fragments_add(Journeys *journeys, const SniffedFrame *frame, HopAnalysis *analysis)
{
    FragmentedHop *datagram = find_datagram(journeys, frame);
    if (datagram->attempts == 0) {
        /* With no first fragment, nobody can say which packet these two handled. */
        excuses_grant(journeys, &frame->hop.sender);
        excuses_grant(journeys, &frame->hop.receiver);
    }
    add_part(journeys, datagram, frame);
    Transmission *transmission = table_follow(datagram->hop);
    if (!transmission) {
        return NULL;
    }
    JourneyState *state = datagram->hop.state;
    settle(journeys, datagram, transmission);
    transmission->last_time = journeys->now;
    account_open_frame(journeys, state, &frame->hop, analysis);
    analysis->flags = HOP_FRAGMENT;
    analysis->sender = transmission->sender;
    analysis->receiver = transmission->receiver;
    analysis->cause_frame = transmission->frame;
    analysis->hops = transmission->hops;
    state->journey.fragments++;
    return datagram;
}

void fragments_note_ack(const Journeys *journeys, const AwaitedAck *frame, bool is_nack)
{
    FragmentedHop *datagram = frame->datagram;
    if (datagram->frame == frame->frame) {
        datagram->is_acknowledged |= !is_nack;
        datagram->is_refused = is_nack;
        settle(journeys, datagram, table_follow(frame->hop));
    }
}
