/* Seeded faults in the octets on the wire, and at the border of the routing domain. */
#include "dff_quirks.h"

ENCODE_HOOK(swaps_seq)
{
    packet->packet.header.seq = GUINT16_SWAP_LE_BE(packet->packet.header.seq);
}

ENCODE_HOOK(sets_reserved)
{
    packet->packet.header.reserved |= job->kind == DFF_EVENT_ORIGINATED;
}

ENCODE_HOOK(clears_version)
{
    packet->packet.header.version = 0;
}

ENCODE_HOOK(own_packet_has_dup)
{
    packet->packet.header.dup |= job->kind == DFF_EVENT_ORIGINATED;
}

ENCODE_HOOK(swaps_flags)
{
    packet->packet.header.dup = job->action.packet.header.ret;
    packet->packet.header.ret = job->action.packet.header.dup;
}

ENCODE_HOOK(ret_as_in_draft)
{
    packet->packet.header.version |= packet->packet.header.ret;
    packet->packet.header.ret = false;
}

ENCODE_HOOK(own_hop_limit_decremented)
{
    if (job->kind == DFF_EVENT_ORIGINATED) {
        packet->packet.hop_limit--;
    }
}

ENCODE_HOOK(own_packet_bare)
{
    packet->has_header = job->kind != DFF_EVENT_ORIGINATED;
}

ENCODE_HOOK(loses_last_octet)
{
    packet->body.length -= packet->body.length > 0;
}

ENCODE_HOOK(stops_at_zeros)
{
    while (packet->body.length > 2 && !packet->body.data[packet->body.length - 1] &&
           !packet->body.data[packet->body.length - 2]) {
        packet->body.length--;
    }
}

ENCODE_HOOK(becomes_originator)
{
    if (job->action.step == DFF_STEP_NEW) {
        packet->packet.originator = mac->source;
    }
}

static void flips_checksum(WireIpv6 *packet, WireBuffer *room)
{
    wire_put_span(room, packet->payload);
    room->data[packet->next_header == WIRE_NEXT_UDP ? 6 : 2] ^= 0x10;
    packet->payload = wire_buffer_span(room);
}

static void link_local_source(G_GNUC_UNUSED const DffNode *node, WireIpv6 *header)
{
    header->source = wire_address_to_ipv6(NULL, &header->source);
}

JOB_HOOK(link_local_originator)
{
    if (job->kind == DFF_EVENT_ORIGINATED) {
        job->action.packet.originator = wire_address_to_ipv6(NULL, &job->action.packet.originator);
    }
}

ENCODE_HOOK(wrong_source)
{
    mac->source.octets[mac->source.length - 1] ^= 0x80;
}

ENCODE_HOOK(swaps_next_hop)
{
    const DffAddress right = mac->destination;
    for (int i = 0; right.length == WIRE_EUI64_SIZE && i < WIRE_EUI64_SIZE; i++) {
        mac->destination.octets[i] = right.octets[WIRE_EUI64_SIZE - 1 - i];
    }
}

ENCODE_HOOK(option_length_2)
{
    packet->option_length = 2;
}

ENCODE_HOOK(loses_other_options)
{
    packet->options_before = packet->options_after = (WireSpan){0};
}

ENCODE_HOOK(loses_flow_label)
{
    packet->flow_label = 0;
}

ENCODE_HOOK(shortens_hops)
{
    packet->short_hops = true;
}

ENCODE_HOOK(cuts_long_originator)
{
    packet->packet.originator.length = WIRE_SHORT_SIZE;
}

/* As libnet 1.1.6 does: two octets of checksum land in the hop-by-hop header. */
static void checksum_in_header(const DffNode *node, WireBuffer *packet)
{
    (void)node;
    packet->data[WIRE_IPV6_HEADER_SIZE + 7] = 0xCB;
}

static void wrong_option_type(const DffNode *node, WireBuffer *packet)
{
    (void)node;
    packet->data[WIRE_IPV6_HEADER_SIZE + 2] &= 0x3F;
}

static void wrong_dispatch(const DffNode *node, WireBuffer *packet)
{
    WireDff dff;
    const char *defect = NULL;
    wire_dff_read(&node->device->format, wire_buffer_span(packet), &dff, &defect);
    packet->data[packet->length - dff.body.length - 1 - DFF_FIELDS_SIZE] &= 0x3F;
}

JOB_HOOK(forwards_malformed)
{
    job->carrier.has_header = true;
    job->is_malformed &= job->packet.destination.length == 0;
}

BORDER_HOOK(no_tunnel)
{
    plan->tunnels = false;
}

BORDER_HOOK(stray_end)
{
    plan->end = node->router.config.address;
    plan->end.octets[1] ^= 1;
}

BORDER_HOOK(leaks_header)
{
    plan->keeps_dff_header = true;
}

BORDER_HOOK(ignores_mtu)
{
    plan->mtu = WIRE_BUFFER_SIZE;
}

BORDER_HOOK(too_big_unreported)
{
    plan->reported_mtu = 0;
}

BORDER_HOOK(reports_link_mtu)
{
    plan->reported_mtu = 1500;
}

BORDER_HOOK(mtu_too_small)
{
    plan->mtu -= 64;
}

const DffQuirk format_faults[] = {
    FAULT("seq-byte-order", "DFF-7-IDENTITY", "writes the sequence number little-endian",
          .encode = swaps_seq),
    FAULT("flags-swapped", "DFF-9.2-6.1.1", "writes DUP and RET in each other's bits",
          .encode = swaps_flags),
    FAULT("ret-as-in-draft", "DFF-9.2-6.1.1", "writes RET where draft -03 has it",
          .encode = ret_as_in_draft),
    FAULT("version-cleared", "DFF-7-VER", "writes VER=0 whatever came", .encode = clears_version),
    FAULT("own-packet-dup", "DFF-9.1-2", "originates with DUP=1", .encode = own_packet_has_dup),
    FAULT("own-packet-bare", "DFF-9.1-2", "originates with no DFF header",
          .encode = own_packet_bare),
    FAULT("own-hop-limit", "DFF-8-MAX-HOP-LIMIT", "decrements its own packets",
          .encode = own_hop_limit_decremented),
    FAULT("forwards-malformed", "DFF-9.2-1", "does not check header lengths",
          .before = forwards_malformed),

    FAULT_IN("route-over", "option-reserved-bit", "DFF-13.1.2-RESERVED",
             "leaves a reserved bit set", .encode = sets_reserved),
    FAULT_IN("route-over", "option-length-2", "DFF-13.1.2-LENGTH",
             "follows the RFC without its erratum", .encode = option_length_2),
    FAULT_IN("route-over", "option-type", "DFF-13.1.2-TYPE",
             "leaves out the option type's high bits", .corrupt = wrong_option_type),
    FAULT_IN("route-over", "checksum-in-header", "DFF-13.1.2-IPV6", "overwrites the padding",
             .corrupt = checksum_in_header),
    FAULT("own-bad-checksum", "DFF-9.1", "gets the checksum of its own packets wrong",
          .extend = flips_checksum),
    FAULT_IN("route-over", "own-link-local", "DFF-9.1",
             "sends its own packets from a link-local address", .address = link_local_source,
             .after = link_local_originator),
    FAULT_IN("route-over", "loses-other-options", "DFF-13.1.2-IPV6",
             "rebuilds the header with DFF's option alone", .encode = loses_other_options),
    FAULT_IN("route-over", "loses-flow-label", "DFF-13.1.2-IPV6", "zeroes the flow label",
             .encode = loses_flow_label),
    FAULT_IN("route-over", "payload-cut", "DFF-13.1.2-IPV6", "loses the payload's last octet",
             .encode = loses_last_octet),
    FAULT_IN("route-over", "wrong-link-source", "DFF-13.1.2-IPV6",
             "sends from another link-layer address", .encode = wrong_source),

    FAULT_IN("mesh-under", "lowpan-reserved-bit", "DFF-13.2.2-RESERVED",
             "leaves a reserved bit set", .encode = sets_reserved),
    FAULT_IN("mesh-under", "dispatch-bits", "DFF-13.2.2-DISPATCH", "leaves out the dispatch's 01",
             .corrupt = wrong_dispatch),
    FAULT_IN("mesh-under", "short-hops", "DFF-13.2.2-FIELDS", "drops Deep Hops Left below 15",
             .encode = shortens_hops),
    FAULT_IN("mesh-under", "trims-zeros", "DFF-13.2.2-LOWPAN", "takes trailing zeros for padding",
             .encode = stops_at_zeros),
    FAULT_IN("mesh-under", "cuts-long-originator", "DFF-7-IDENTITY", "always sets V",
             .encode = cuts_long_originator),
    FAULT_IN("mesh-under", "becomes-originator", "DFF-7-IDENTITY",
             "puts its own address in the mesh header", .encode = becomes_originator),
    FAULT_IN("mesh-under", "eui64-byte-order", "DFF-5-NEIGHBORS",
             "writes a neighbour's EUI-64 backwards", .encode = swaps_next_hop),

    FAULT_IN("route-over", "no-tunnel", "DFF-14.1-ENTRY",
             "inserts the option into a foreign packet", .border = no_tunnel),
    FAULT_IN("route-over", "tunnel-wrong-end", "DFF-14.1-ENTRY-EXIT",
             "ends tunnels at a stray address", .border = stray_end),
    FAULT_IN("route-over", "leaks-header", "DFF-14-SCOPE", "lets a DFF option out of the domain",
             .border = leaks_header),
    FAULT_IN("mesh-under", "mesh-wrong-end", "DFF-14.2-BORDER",
             "maps an IPv6 address to the wrong router", .border = stray_end),
    FAULT("ignores-mtu", "DFF-15-1", "sends on a packet that is too big", .border = ignores_mtu),
    FAULT("too-big-unreported", "DFF-15-3", "discards such a packet in silence",
          .border = too_big_unreported),
    FAULT("reports-link-mtu", "DFF-15-3", "reports an MTU with no room for headers",
          .border = reports_link_mtu),
    FAULT("mtu-too-small", "DFF-9.1-3", "refuses packets that fit", .border = mtu_too_small),
    {.label.name = NULL},
};
