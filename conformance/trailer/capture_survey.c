#include "capture_survey.h"

#include "capture_trailer.h"

enum {
    MOST_FRAMES = 4096,
    ENOUGH_PROOF = 16,
    LEAST_RIGHT = 3, /* by chance, one frame in 65,536 ends with its CRC-16 */
    RAREST_RIGHT = 256,
    LEAST_CHANGED = 3,
    MAJORITY = 4,
    IPV6_LENGTH_OFFSET = 4,
    IPV6_NEXT_HEADER_OFFSET = 6,
    IPV6_HOP_LIMIT_OFFSET = 7,
    DISPATCH_IPV6 = 0x41,
    MPX_HEADER_SIZE = 3,
};

/* A quick look at a frame, which counts and learns nothing. */
typedef struct {
    bool is_exact; /* a length or a checksum shows that the frame ends here */
    bool has_dff;
    DffPacket packet;
    DffAddress sender;
} Glance;

static bool has_right_checksum(WireSpan ipv6)
{
    WireIpv6 ip;
    return wire_ipv6_read(ipv6, &ip) && wire_ipv6_skip_extensions(&ip) &&
           (ip.next_header == WIRE_NEXT_UDP || ip.next_header == WIRE_NEXT_ICMPV6) &&
           wire_ipv6_checksum(&ip.source, &ip.destination, ip.next_header, ip.payload) == 0xFFFF;
}

static void glance_at_packet(WireSpan lowpan, const WireLowpanLink *link, Glance *glance)
{
    WireBuffer buffer;
    wire_buffer_clear(&buffer);
    WireSpan ipv6 = wire_span_skip(lowpan, 1);
    if (ipv6.length >= WIRE_IPV6_HEADER_SIZE && lowpan.data[0] == DISPATCH_IPV6) {
        WireReader length = {wire_span_skip(ipv6, IPV6_LENGTH_OFFSET), false};
        glance->is_exact |= ipv6.length - WIRE_IPV6_HEADER_SIZE == wire_take_be16(&length);
    } else if (wire_lowpan_read(lowpan, link, 0, &buffer) < WIRE_LOWPAN_NOT_IPV6) {
        ipv6 = wire_buffer_span(&buffer);
        glance->is_exact |= has_right_checksum(ipv6);
    } else {
        return;
    }
    DffHeader header;
    bool says_length_2;
    if (!glance->has_dff && ipv6.data[IPV6_NEXT_HEADER_OFFSET] == WIRE_NEXT_HOP_BY_HOP &&
        wire_dff_find_option(wire_span_skip(ipv6, WIRE_IPV6_HEADER_SIZE), &header,
                             &says_length_2) == WIRE_OPTION_FOUND) {
        glance->has_dff = true;
        glance->packet.header = header;
        WireReader fields = {wire_span_skip(ipv6, IPV6_HOP_LIMIT_OFFSET), false};
        glance->packet.hop_limit = wire_take_u8(&fields);
        glance->packet.originator = wire_take_address(&fields, WIRE_IPV6_SIZE);
    }
}

static Glance glance_at(const WireFormat *format, WireSpan frame, bool has_2012_pans)
{
    WireMacFrame mac;
    Glance glance = {0};
    if (!wire_wpan_read(frame, has_2012_pans, &mac) || mac.is_secured ||
        (mac.type != WIRE_WPAN_DATA && mac.type != WIRE_WPAN_ACK)) {
        return glance;
    }
    glance.sender = mac.source;
    glance.is_exact = mac.payload.length == 0 && (mac.type == WIRE_WPAN_ACK || mac.has_elements);
    WireSpan lowpan =
        mac.multiplexed.length ? wire_span_skip(mac.multiplexed, MPX_HEADER_SIZE) : mac.payload;
    WireLowpanLink link = {mac.source, mac.destination, .contexts = format->contexts};
    WireDff dff;
    const char *defect;
    if (wire_dff_read(format, lowpan, &dff, &defect) == WIRE_DFF_OK) {
        glance.has_dff = dff.has_header;
        glance.packet = dff.packet;
        link.source = dff.packet.originator;
        link.destination = dff.packet.destination;
        lowpan = dff.body;
    }
    glance_at_packet(lowpan, &link, &glance);
    return glance;
}

/* With no ACK and no checksum to go by, a trailer still shows: each hop of a packet has its own. */
static void compare_ends(Survey *survey, const Glance *glance, uint16_t end)
{
    const DffPacket *packet = &glance->packet;
    guint slot =
        packet->header.seq + packet->originator.octets[MAX(packet->originator.length, 1) - 1];
    RecentPacket *recent = &survey->recent[slot % SURVEY_RECENT_PACKETS];
    if (recent->packet.header.seq == packet->header.seq &&
        dff_address_equal(&recent->packet.originator, &packet->originator) &&
        packet->hop_limit < recent->packet.hop_limit) {
        if (end == recent->end) {
            survey->same_ends++;
        } else {
            survey->has_two_changers |=
                survey->changed_ends && !dff_address_equal(&survey->changer, &glance->sender);
            survey->changer = glance->sender;
            survey->changed_ends++;
        }
    }
    *recent = (RecentPacket){*packet, end};
}

static KeptTrailer conclude(const Survey *survey)
{
    guint right = survey->right[0] + survey->right[1];
    if (right > survey->exact &&
        (right >= LEAST_RIGHT ? right * RAREST_RIGHT >= survey->frames
                              : (right + survey->repeats) * MAJORITY >= survey->frames)) {
        return survey->right[1] >= survey->right[0] ? KEPT_LONG_FCS : KEPT_FCS;
    }
    if (survey->ti_surplus > survey->exact * MAJORITY &&
        survey->ti_surplus >= survey->zero_surplus) {
        return KEPT_TI_TRAILER;
    }
    if (survey->zero_surplus > survey->exact * MAJORITY + 1) {
        return KEPT_ZEROS;
    }
    /* One router that spoils payloads is no sniffer's doing. */
    bool ends_change = survey->changed_ends >= LEAST_CHANGED && survey->has_two_changers &&
                       survey->changed_ends > survey->same_ends * 2;
    return ends_change && survey->exact == 0 && survey->like_ti * 4 >= survey->frames * 3
               ? KEPT_TI_TRAILER
               : KEPT_NOTHING;
}

void survey_trailer(Survey *survey, const WireFormat *format, WireSpan frame, FrameEnd end)
{
    if (frame.length <= TRAILER_SIZE) {
        return;
    }
    WireSpan shorter = {frame.data, frame.length - TRAILER_SIZE};
    uint16_t last = (uint16_t)(frame.data[shorter.length] << 8 | frame.data[shorter.length + 1]);
    Glance whole = glance_at(format, frame, survey->has_2012_pans);
    Glance less = glance_at(format, shorter, survey->has_2012_pans);
    survey->frames++;
    survey->like_ti += end.is_like_ti;
    if ((end.is_fcs || end.is_long_fcs) && last != 0) { /* the CRC of zeros is zero */
        *(last == survey->last_fcs ? &survey->repeats : &survey->right[end.is_long_fcs]) += 1;
        survey->last_fcs = last;
    } else if (whole.is_exact != less.is_exact) {
        survey->exact += whole.is_exact;
        survey->ti_surplus += less.is_exact && end.is_like_ti;
        survey->zero_surplus += less.is_exact && last == 0;
    } else if (less.has_dff && end.is_like_ti) {
        compare_ends(survey, &less, last);
    }
    survey->kept = conclude(survey);
    survey->is_settled = survey->frames >= MOST_FRAMES ||
                         (survey->kept == KEPT_NOTHING && survey->exact >= ENOUGH_PROOF);
}

void survey_pan_ids(Survey *survey, const WireFormat *format, WireSpan frame)
{
    guint *votes = survey->layout_votes;
    if (survey->layouts_tried < MOST_FRAMES && votes[0] + votes[1] < ENOUGH_PROOF) {
        survey->layouts_tried++;
        for (int is_2012 = 0; is_2012 <= 1; is_2012++) {
            Glance glance = glance_at(format, frame, is_2012);
            votes[is_2012] +=
                glance.has_dff || (glance.is_exact && frame.data[0] % 8 == WIRE_WPAN_DATA);
        }
        survey->has_2012_pans = votes[1] > votes[0] * MAJORITY;
    }
}
