#include "link_backend.h"

enum {
    SPARE_RETRIES = 16,
    SEQUENCE_AT = 2,
    OCTET_TIME = 32, /* at 250 kbit/s */
    PHY_OCTETS = 8,
    LEAST_RETRY_GAP = 400, /* no radio is quicker, so a copy that follows sooner is the link's */
    ACK_WAITS_PER_GAP = 4, /* at most, with a driver's backoff */
};

void retries_forget(Retries *retries)
{
    for (int i = 0; i < RECENT_FRAMES; i++) {
        g_clear_pointer(&retries->recent[i].bytes, g_bytes_unref);
    }
    retries->latest = NULL;
}

RecentFrame *retries_find(Retries *retries, guint64 ticket)
{
    for (int i = 0; i < RECENT_FRAMES; i++) {
        if (retries->recent[i].bytes && retries->recent[i].ticket == ticket) {
            return &retries->recent[i];
        }
    }
    return NULL;
}

static gint64 retry_period(const DeviceLink *settings, const RecentFrame *recent)
{
    return settings->ack_wait + OCTET_TIME * (gint64)(g_bytes_get_size(recent->bytes) + PHY_OCTETS);
}

gint64 retries_end(const DeviceLink *settings, const RecentFrame *recent)
{
    gint64 waits_left = MAX(1, (gint64)settings->retries + 2 - recent->copies);
    return recent->arrived + waits_left * MAX(retry_period(settings, recent), recent->gap);
}

gint64 link_quiet_at(const Link *link)
{
    gint64 quiet = 0;
    for (int i = 0; i < RECENT_FRAMES; i++) {
        const RecentFrame *recent = &link->retries.recent[i];
        if (recent->bytes && recent->fate == FATE_LOST) {
            quiet = MAX(quiet, retries_end(&link->device->link, recent));
        }
    }
    return quiet;
}

static bool is_alike_but_for_number(const RecentFrame *recent, WireSpan frame)
{
    WireSpan known = bytes_span(recent->bytes);
    size_t rest = SEQUENCE_AT + (size_t)recent->mac.has_sequence;
    return recent->mac.ack_request && known.length == frame.length &&
           memcmp(known.data, frame.data, SEQUENCE_AT) == 0 &&
           wire_span_equal(wire_span_skip(known, rest), wire_span_skip(frame, rest));
}

/* Whether it came as a retry would, had the tester's ACK been lost. */
static bool follows_like_a_retry(const Link *link, const RecentFrame *recent, gint64 arrived)
{
    const DeviceLink *settings = &link->device->link;
    gint64 gap = arrived - recent->arrived;
    return recent == link->retries.latest && recent->copies <= settings->retries &&
           gap >= settings->ack_wait / 2 &&
           gap <= ACK_WAITS_PER_GAP * retry_period(settings, recent);
}

/*
 * With no number to go by, a frame like an earlier one is a retry only while the device can still
 * be waiting for that one's ACK. Anything else is a second transmission, for the judge to weigh.
 */
static bool is_unnumbered_retry(Link *link, const RecentFrame *recent, gint64 arrived)
{
    Retries *retries = &link->retries;
    bool may_renumber = !recent->mac.has_sequence || retries->numbering != NUMBERING_KEPT;
    bool was_prompted = recent->prompts != link->prompts;
    if (!may_renumber || link->device->link.retries == 0) {
        return false;
    }
    if (recent->fate == FATE_LOST &&
        (!was_prompted || follows_like_a_retry(link, recent, arrived))) {
        retries->numbering = recent->mac.has_sequence ? NUMBERING_FRESH : retries->numbering;
        if (recent->copies > link->device->link.retries) {
            link->doubts.missed_frames =
                "the device sent a frame more often than `link.retries` says, and with no sequence "
                "number to tell a retry from a second transmission";
        }
        return true;
    }
    bool is_retry = (retries->numbering == NUMBERING_FRESH || !recent->mac.has_sequence) &&
                    follows_like_a_retry(link, recent, arrived);
    /* Until a frame has been failed, nothing shows whether the device renumbers its retries. */
    if (!is_retry && link->losses && follows_like_a_retry(link, recent, arrived)) {
        link->doubts.missed_by_device = "the device may have missed an ACK, and sent the frame "
                                        "again under a new sequence number";
    } else if (is_retry && was_prompted) {
        link->doubts.missed_by_device = "a frame of the device's was taken for a MAC retry, though "
                                        "no sequence number says so";
    }
    return is_retry;
}

static void keep_copy(Link *link, RecentFrame *recent, GBytes *bytes, gint64 arrived)
{
    g_bytes_unref(recent->bytes);
    recent->bytes = g_bytes_ref(bytes);
    if (!wire_mac_read(WIRE_FRAMING_WPAN, bytes_span(bytes), &recent->mac)) {
        recent->mac = (WireMacFrame){.has_sequence = true};
    }
    recent->gap = recent->copies++ ? arrived - recent->arrived : 0;
    recent->arrived = arrived;
    recent->prompts = link->prompts;
    recent->is_answered = false;
    link->retries.latest = recent;
}

static guint64 take_retry(Link *link, RecentFrame *recent, WireSpan frame, gint64 arrived)
{
    LinkEvent *event = link_push(link, LINK_HANDLED, SIDE_DOMAIN, frame);
    event->text = g_strdup("MAC retry");
    event->lost = recent->fate == FATE_LOST;
    recent->missed_acks += recent->fate == FATE_ACKNOWLEDGED;
    keep_copy(link, recent, event->bytes, arrived);
    if (recent->copies > link->device->link.retries + SPARE_RETRIES) {
        link_set_trouble(link, "the device never stops retransmitting: it sent one frame %u times",
                         recent->copies);
    }
    return recent->ticket;
}

guint64 retries_take(Link *link, WireSpan frame, gint64 arrived)
{
    Retries *retries = &link->retries;
    bool is_live = !link_is_virtual(link);
    guint missed_acks = 0;
    for (guint age = 1; age <= RECENT_FRAMES; age++) {
        RecentFrame *recent = &retries->recent[(retries->count - age) % RECENT_FRAMES];
        bool is_same = recent->bytes && wire_span_equal(bytes_span(recent->bytes), frame);
        if (is_same && is_live && arrived - recent->arrived < LEAST_RETRY_GAP) {
            senders_pass_over(link, SIDE_DOMAIN, frame, "a second copy of the device's frame");
            return 0;
        }
        if (is_same && (recent->mac.has_sequence || !is_live)) {
            retries->numbering = recent->fate == FATE_LOST && !retries->numbering
                                     ? NUMBERING_KEPT
                                     : retries->numbering;
            return take_retry(link, recent, frame, arrived);
        }
        if (!recent->bytes || !is_alike_but_for_number(recent, frame)) {
            continue;
        }
        if (is_unnumbered_retry(link, recent, arrived)) {
            return take_retry(link, recent, frame, arrived);
        }
        /* Until its habit shows, this is judged as a second transmission, and counts as a loss. */
        if (retries->numbering == NUMBERING_UNSEEN && follows_like_a_retry(link, recent, arrived)) {
            missed_acks = recent->missed_acks + 1;
        }
    }
    LinkEvent *event = link_push(link, LINK_FRAME, SIDE_DOMAIN, frame);
    RecentFrame *recent = &retries->recent[retries->count++ % RECENT_FRAMES];
    *recent = (RecentFrame){
        .bytes = recent->bytes, .ticket = ++link->tickets, .missed_acks = missed_acks};
    keep_copy(link, recent, event->bytes, arrived);
    return event->ticket = recent->ticket;
}
