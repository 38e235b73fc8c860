#include "wire_nd.h"

#include "wire_ip.h"
#include "wire_ipv6.h"

#include <string.h>

#define FLAG_ROUTER 0x80000000U
#define FLAG_SOLICITED 0x40000000U
#define FLAG_OVERRIDE 0x20000000U

enum {
    ON_LINK_HOP_LIMIT = 255,
    OPTION_SOURCE_MAC = 1,
    OPTION_TARGET_MAC = 2,
    OPTION_SIZE = 8,
};

static const DffAddress unspecified = {.length = WIRE_IPV6_SIZE};
static const DffAddress all_nodes = {WIRE_IPV6_SIZE, {0xFF, 0x02, [15] = 1}};

typedef struct {
    DffAddress mac;
    DffAddress ip;
} Endpoint;

bool wire_nd_read(WireSpan frame, WireNd *message)
{
    WireMacFrame mac;
    WireIpv6 packet;
    WireMessage icmp;
    if (!wire_mac_read(WIRE_FRAMING_ETHERNET, frame, &mac) || mac.kind != WIRE_MAC_DATA ||
        !wire_ipv6_read(mac.payload, &packet) || !wire_message_read(&packet, &icmp) ||
        icmp.protocol != WIRE_NEXT_ICMPV6) {
        return false;
    }
    WireReader body = {.rest = icmp.data};
    *message = (WireNd){
        .is_solicitation = icmp.type == WIRE_ICMP_NEIGHBOR_SOLICITATION,
        .source_mac = mac.source,
        .source_ip = packet.source,
        .target = wire_take_address(&body, WIRE_IPV6_SIZE),
    };
    return (message->is_solicitation || icmp.type == WIRE_ICMP_NEIGHBOR_ADVERTISEMENT) &&
           packet.hop_limit == ON_LINK_HOP_LIMIT && icmp.code == 0 && !body.overrun &&
           !wire_address_is_group(&message->target);
}

static Endpoint group_endpoint(const DffAddress *group)
{
    return (Endpoint){.mac = wire_ip_group_mac(group), .ip = *group};
}

static void write_frame(const Endpoint *from, const Endpoint *to, uint8_t type, uint32_t flags,
                        const DffAddress *target, WireBuffer *out)
{
    uint8_t body[WIRE_IPV6_SIZE + OPTION_SIZE];
    uint8_t *option = body + WIRE_IPV6_SIZE;
    memcpy(body, target->octets, WIRE_IPV6_SIZE);
    option[0] = type == WIRE_ICMP_NEIGHBOR_SOLICITATION ? OPTION_SOURCE_MAC : OPTION_TARGET_MAC;
    option[1] = OPTION_SIZE / 8;
    memcpy(option + 2, from->mac.octets, WIRE_ETHERNET_SIZE);
    /* Section 4.3 forbids the option in a solicitation from the unspecified address. */
    size_t length = dff_address_equal(&from->ip, &unspecified) ? WIRE_IPV6_SIZE : sizeof body;

    WireMacFrame frame = {.source = from->mac, .destination = to->mac};
    WireIpv6 header = {.hop_limit = ON_LINK_HOP_LIMIT, .source = from->ip, .destination = to->ip};
    WireMessage message = {
        .protocol = WIRE_NEXT_ICMPV6, .type = type, .parameter = flags, .data = {body, length}};
    wire_mac_write(WIRE_FRAMING_ETHERNET, &frame, out);
    wire_ipv6_write_message(&header, &message, out);
}

void wire_nd_write_solicitation(const DffAddress *source_mac, const DffAddress *source_ip,
                                const DffAddress *target, WireBuffer *out)
{
    DffAddress solicited_node = {WIRE_IPV6_SIZE, {0xFF, 0x02, [11] = 1, 0xFF}};
    memcpy(solicited_node.octets + 13, target->octets + 13, 3);
    Endpoint from = {*source_mac, *source_ip};
    Endpoint to = group_endpoint(&solicited_node);
    write_frame(&from, &to, WIRE_ICMP_NEIGHBOR_SOLICITATION, 0, target, out);
}

void wire_nd_write_advertisement(const WireNd *solicitation, const DffAddress *target_mac,
                                 WireBuffer *out)
{
    Endpoint from = {*target_mac, solicitation->target};
    Endpoint to = {solicitation->source_mac, solicitation->source_ip};
    uint32_t flags = FLAG_ROUTER | FLAG_SOLICITED | FLAG_OVERRIDE;
    if (dff_address_equal(&to.ip, &unspecified)) { /* section 7.2.4 */
        to = group_endpoint(&all_nodes);
        flags &= ~FLAG_SOLICITED;
    }
    write_frame(&from, &to, WIRE_ICMP_NEIGHBOR_ADVERTISEMENT, flags, &solicitation->target, out);
}
