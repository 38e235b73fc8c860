#include "fixtures.h"

#include <string.h>

static GPtrArray *allocations;

static uint8_t *keep(WireSpan octets)
{
    if (!allocations) {
        allocations = g_ptr_array_new();
    }
    uint8_t *copy = g_memdup2(octets.data, octets.length);
    g_ptr_array_add(allocations, copy);
    return copy;
}

WireSpan copy_of(WireSpan octets)
{
    return (WireSpan){keep(octets), octets.length};
}

WireSpan hex(const char *digits)
{
    g_autoptr(GByteArray) octets = support_hex(digits);
    return copy_of((WireSpan){octets->data, octets->len});
}

WireSpan first_octets(WireSpan octets, size_t count)
{
    g_assert_cmpuint(count, <=, octets.length);
    return copy_of((WireSpan){octets.data, count});
}

WireSpan with_octet(WireSpan octets, size_t offset, unsigned value)
{
    g_assert_cmpuint(offset, <, octets.length);
    uint8_t *copy = keep(octets);
    copy[offset] = (uint8_t)value;
    return (WireSpan){copy, octets.length};
}

DffAddress address(const char *text)
{
    DffAddress parsed = {0};
    g_assert_true(wire_address_parse(text, false, &parsed));
    return parsed;
}

char *digits_of(WireSpan octets)
{
    static const char digits[] = "0123456789abcdef";
    GString *text = g_string_new("");
    for (size_t i = 0; i < octets.length; i++) {
        g_string_append_c(text, digits[octets.data[i] >> 4]);
        g_string_append_c(text, digits[octets.data[i] & 0x0F]);
    }
    return g_string_free(text, FALSE);
}

unsigned random_below(GRand *random, size_t limit)
{
    return (unsigned)g_rand_int_range(random, 0, (gint32)limit);
}

static void randomize(GRand *random, uint8_t *octets, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        octets[i] = (uint8_t)g_rand_int(random);
    }
}

static DffAddress random_link_address(GRand *random)
{
    DffAddress link = {.length = g_rand_boolean(random) ? WIRE_SHORT_SIZE : WIRE_EUI64_SIZE};
    randomize(random, link.octets, link.length);
    link.octets[0] &= 0x7E;
    return link;
}

static DffAddress random_unicast(GRand *random, const DffAddress *link)
{
    DffAddress other = random_link_address(random);
    DffAddress global = address("2001:db8::");
    DffAddress nearly_link_local = address("fe80:0:0:1::");
    const DffAddress *prefixes[] = {NULL, NULL, &global, &nearly_link_local};
    const DffAddress *prefix = prefixes[random_below(random, G_N_ELEMENTS(prefixes))];
    return wire_address_to_ipv6(prefix, g_rand_boolean(random) ? link : &other);
}

static DffAddress random_group(GRand *random)
{
    DffAddress group = address(g_rand_boolean(random) ? "ff02::" : "ff15::");
    size_t tail = 1 + random_below(random, 7);
    randomize(random, group.octets + WIRE_IPV6_SIZE - tail, tail);
    return group;
}

static uint16_t random_port(GRand *random)
{
    static const unsigned firsts[] = {0xF0B0, 0xF000, 1};
    static const unsigned counts[] = {0x10, 0x100, 0xFFFF};
    unsigned kind = random_below(random, G_N_ELEMENTS(firsts));
    return (uint16_t)(firsts[kind] + random_below(random, counts[kind]));
}

static WireIpv6 random_header(GRand *random, const WireLowpanLink *link)
{
    static const uint8_t hop_limits[] = {0, 1, 2, 64, 254, 255};
    static const unsigned class_counts[] = {1, 4, 256};
    WireIpv6 header = {0};
    header.traffic_class = (uint8_t)random_below(random, class_counts[random_below(random, 3)]);
    header.flow_label = g_rand_boolean(random) ? random_below(random, 1 << 20) : 0;
    header.hop_limit = hop_limits[random_below(random, G_N_ELEMENTS(hop_limits))];
    header.source = random_below(random, 8) ? random_unicast(random, &link->source) : address("::");
    header.destination =
        random_below(random, 3) ? random_unicast(random, &link->destination) : random_group(random);
    return header;
}

/* One experimental option (RFC 4727) fills it. */
static void put_options_header(GRand *random, uint8_t next_header, WireBuffer *out)
{
    unsigned units = random_below(random, 8) ? random_below(random, 3) : random_below(random, 32);
    uint8_t header[256] = {next_header, (uint8_t)units, 0x1E, (uint8_t)(4 + 8 * units)};
    randomize(random, header + 4, header[3]);
    wire_put(out, header, 4U + header[3]);
}

RandomPacket random_packet(GRand *random, size_t most_data)
{
    RandomPacket packet = {0};
    packet.link.source = random_link_address(random);
    packet.link.destination = random_link_address(random);
    packet.header = random_header(random, &packet.link);

    uint8_t data[WIRE_BUFFER_SIZE];
    size_t length = random_below(random, most_data + 1);
    randomize(random, data, length);
    WireMessage *message = &packet.message;
    message->data = copy_of((WireSpan){data, length});
    message->protocol = g_rand_boolean(random) ? WIRE_NEXT_UDP : WIRE_NEXT_ICMPV6;
    message->source_port = random_port(random);
    message->destination_port = random_port(random);
    message->type = WIRE_ICMP_ECHO_REQUEST;
    message->parameter = g_rand_int(random);

    WireBuffer payload = {0};
    uint8_t second = random_below(random, 4) ? message->protocol : WIRE_NEXT_DESTINATION_OPTIONS;
    packet.header.next_header = g_rand_boolean(random) ? WIRE_NEXT_HOP_BY_HOP : second;
    if (packet.header.next_header == WIRE_NEXT_HOP_BY_HOP) {
        put_options_header(random, second, &payload);
    }
    if (second == WIRE_NEXT_DESTINATION_OPTIONS) {
        put_options_header(random, message->protocol, &payload);
    }
    wire_message_write(message, &packet.header.source, &packet.header.destination, &payload);
    packet.header.payload = copy_of(wire_buffer_span(&payload));

    WireBuffer whole = {0};
    wire_ipv6_write(&packet.header, &whole);
    g_assert_false(payload.overflowed || whole.overflowed);
    packet.octets = copy_of(wire_buffer_span(&whole));
    return packet;
}
