/* SPDX-License-Identifier: MIT */
#include "smf_packet.h"

enum {
    HEADER_UNIT = 8, /* extension headers are multiples of it */
    IPV6_LENGTH_AT = 4,
    IPV6_NEXT_HEADER_AT = 6,
    IPV6_HOP_LIMIT_AT = 7,
    IPV4_TTL_AT = 8,
    IPV4_CHECKSUM_AT = 10,
};

static uint16_t read_16(const uint8_t *data)
{
    return (uint16_t)(data[0] << 8 | data[1]);
}

static uint32_t read_32(const uint8_t *data)
{
    return (uint32_t)read_16(data) << 16 | read_16(data + 2);
}

static void write_16(uint8_t *place, size_t value)
{
    place[0] = (uint8_t)(value >> 8);
    place[1] = (uint8_t)value;
}

static DffAddress read_address(const uint8_t *data, uint8_t length)
{
    DffAddress address = {.length = length};
    for (uint8_t i = 0; i < length; i++) {
        address.octets[i] = data[i];
    }
    return address;
}

DffAddress smf_routers_group(uint8_t version)
{
    return version == 4 ? (DffAddress){SMF_IPV4_ADDRESS_SIZE, {224, 0, 1, 186}}
                        : (DffAddress){SMF_IPV6_ADDRESS_SIZE, {0xFF, 5, [13] = 1, [15] = 5}};
}

bool smf_address_is_multicast(const DffAddress *ip)
{
    return ip->length == SMF_IPV4_ADDRESS_SIZE ? ip->octets[0] >> 4 == 0xE : ip->octets[0] == 0xFF;
}

bool smf_address_is_link_local(const DffAddress *ip)
{
    uint16_t start = read_16(ip->octets);
    if (ip->length == SMF_IPV4_ADDRESS_SIZE) { /* 224.0.0.0/24 and 169.254.0.0/16 */
        return (start == 0xE000 && ip->octets[2] == 0) || start == 0xA9FE;
    }
    return smf_address_is_multicast(ip) ? (start & 0xF) <= 2 : (start & 0xFFC0) == 0xFE80;
}

/* Table 1 and the figure give the TaggerId TidLen + 1 octets; the text's "- 1" is a slip. */
SmfOption smf_option_read(SmfSpan data)
{
    SmfOption option = {.data = data, .defect = SMF_OPTION_NO_IDENTIFIER};
    if (data.length == 0) {
        return option;
    }
    if (data.data[0] & 0x80) {
        return (SmfOption){.data = data, .is_hash_assist = true};
    }
    uint8_t type = option.tagger_type = data.data[0] >> 4;
    size_t tid_len = data.data[0] & 0xF;
    size_t tagger_length = type == SMF_TAGGER_NULL ? 0 : tid_len + 1;
    if ((type == SMF_TAGGER_NULL && tid_len) ||
        (type == SMF_TAGGER_IPV4 && tagger_length != SMF_IPV4_ADDRESS_SIZE) ||
        (type == SMF_TAGGER_IPV6 && tagger_length != SMF_IPV6_ADDRESS_SIZE)) {
        option.defect = SMF_OPTION_TAGGER_LENGTH;
    } else if (tagger_length >= data.length) {
        option.defect = SMF_OPTION_TAGGER_CUT;
    } else {
        option.tagger = (SmfSpan){data.data + 1, tagger_length};
        option.identifier =
            (SmfSpan){data.data + 1 + tagger_length, data.length - 1 - tagger_length};
        option.defect = option.identifier.length ? SMF_OPTION_SOUND : SMF_OPTION_NO_IDENTIFIER;
    }
    return option;
}

static size_t header_length(const uint8_t *header)
{
    return ((size_t)header[1] + 1) * HEADER_UNIT;
}

SmfSpan smf_header_options(const uint8_t *header)
{
    return (SmfSpan){header + 2, header_length(header) - 2};
}

bool smf_take_option(SmfSpan *options, SmfHeaderOption *option)
{
    if (options->length == 0) {
        return false;
    }
    const uint8_t *data = options->data;
    size_t head = data[0] == SMF_PAD1 ? 1 : 2;
    size_t length = head == 2 && options->length >= 2 ? data[1] : 0;
    if (head + length > options->length) {
        return false;
    }
    *option = (SmfHeaderOption){data[0], {data + head, length}};
    *options = (SmfSpan){data + head + length, options->length - head - length};
    return true;
}

static bool read_options(const uint8_t *header, bool is_hop_by_hop, uint8_t type, SmfPacket *packet)
{
    SmfSpan options = smf_header_options(header);
    for (SmfHeaderOption option; smf_take_option(&options, &option);) {
        if (is_hop_by_hop && option.type == type && !packet->has_option) {
            packet->has_option = true;
            packet->option = smf_option_read(option.data);
        }
    }
    return options.length == 0;
}

static bool read_ipsec(SmfPacket *packet)
{
    if (packet->is_fragment ||
        (packet->protocol != SMF_NEXT_AH && packet->protocol != SMF_NEXT_ESP)) {
        return true;
    }
    size_t spi_at = packet->payload_at + (packet->protocol == SMF_NEXT_AH ? 4 : 0);
    if (spi_at + 8 > packet->octets.length) {
        return false;
    }
    packet->ipsec = packet->protocol;
    packet->spi = read_32(packet->octets.data + spi_at);
    packet->sequence = read_32(packet->octets.data + spi_at + 4);
    return true;
}

static bool is_extension(uint8_t next_header)
{
    return next_header == SMF_NEXT_HOP_BY_HOP || next_header == SMF_NEXT_ROUTING ||
           next_header == SMF_NEXT_FRAGMENT || next_header == SMF_NEXT_DESTINATION_OPTIONS;
}

static bool read_extension(SmfPacket *packet, uint8_t option_type)
{
    const uint8_t *header = packet->octets.data + packet->payload_at;
    size_t left = packet->octets.length - packet->payload_at;
    uint8_t kind = packet->protocol;
    bool is_hop_by_hop = kind == SMF_NEXT_HOP_BY_HOP;
    if (left < HEADER_UNIT || (is_hop_by_hop && packet->payload_at != SMF_IPV6_HEADER_SIZE)) {
        return false;
    }
    size_t length = kind == SMF_NEXT_FRAGMENT ? HEADER_UNIT : header_length(header);
    if (length > left) {
        return false;
    }
    packet->protocol = header[0];
    packet->payload_at += length;
    if (kind == SMF_NEXT_FRAGMENT) {
        packet->is_fragment = true;
        packet->fragment_offset = read_16(header + 2) >> 3;
        packet->more_fragments = header[3] & 1;
        packet->identification = read_32(header + 4);
        return true;
    }
    return kind == SMF_NEXT_ROUTING || read_options(header, is_hop_by_hop, option_type, packet);
}

static bool read_ipv6(SmfSpan octets, uint8_t option_type, SmfPacket *packet)
{
    const uint8_t *data = octets.data;
    size_t length = SMF_IPV6_HEADER_SIZE + (size_t)read_16(data + IPV6_LENGTH_AT);
    if (length > octets.length) {
        return false;
    }
    packet->octets.length = length;
    packet->protocol = data[IPV6_NEXT_HEADER_AT];
    packet->hop_limit = data[IPV6_HOP_LIMIT_AT];
    packet->source = read_address(data + 8, SMF_IPV6_ADDRESS_SIZE);
    packet->destination = read_address(data + 24, SMF_IPV6_ADDRESS_SIZE);
    packet->payload_at = SMF_IPV6_HEADER_SIZE;
    while (!packet->is_fragment && is_extension(packet->protocol)) {
        if (!read_extension(packet, option_type)) {
            return false;
        }
    }
    return true;
}

static size_t ipv4_header_length(const uint8_t *packet)
{
    return (size_t)(packet[0] & 0xF) * 4;
}

static bool read_ipv4(SmfSpan octets, SmfPacket *packet)
{
    const uint8_t *data = octets.data;
    packet->octets.length = read_16(data + 2);
    packet->payload_at = ipv4_header_length(data);
    packet->identification = read_16(data + 4);
    packet->dont_fragment = data[6] & 0x40;
    packet->more_fragments = data[6] & 0x20;
    packet->fragment_offset = read_16(data + 6) & 0x1FFF;
    packet->is_fragment = packet->more_fragments || packet->fragment_offset;
    packet->hop_limit = data[IPV4_TTL_AT];
    packet->protocol = data[9];
    packet->source = read_address(data + 12, SMF_IPV4_ADDRESS_SIZE);
    packet->destination = read_address(data + 16, SMF_IPV4_ADDRESS_SIZE);
    return packet->payload_at >= SMF_IPV4_HEADER_SIZE &&
           packet->payload_at <= packet->octets.length && packet->octets.length <= octets.length;
}

bool smf_packet_read(SmfSpan octets, uint8_t option_type, SmfPacket *packet)
{
    if (octets.length < SMF_IPV4_HEADER_SIZE) {
        return false;
    }
    *packet = (SmfPacket){.octets = octets, .version = octets.data[0] >> 4};
    bool is_read = packet->version == 6 ? read_ipv6(octets, option_type, packet)
                                        : packet->version == 4 && read_ipv4(octets, packet);
    return is_read && read_ipsec(packet);
}

static bool is_ipv4(const uint8_t *packet)
{
    return packet[0] >> 4 == 4;
}

static uint16_t ipv4_header_sum(const uint8_t *packet)
{
    uint32_t sum = 0;
    for (size_t i = 0; i < ipv4_header_length(packet); i += 2) {
        sum += read_16(packet + i);
        sum = (sum & 0xFFFF) + (sum >> 16);
    }
    return (uint16_t)sum;
}

bool smf_packet_checksum_is_good(const uint8_t *packet)
{
    return !is_ipv4(packet) || ipv4_header_sum(packet) == 0xFFFF;
}

void smf_packet_set_hop_limit(uint8_t *packet, uint8_t hop_limit)
{
    if (!is_ipv4(packet)) {
        packet[IPV6_HOP_LIMIT_AT] = hop_limit;
        return;
    }
    packet[IPV4_TTL_AT] = hop_limit;
    write_16(packet + IPV4_CHECKSUM_AT, 0);
    write_16(packet + IPV4_CHECKSUM_AT, (uint16_t)~ipv4_header_sum(packet));
}

/* The option goes last, in whole units of its own, so that the others keep their alignment. */
size_t smf_packet_add_option(uint8_t *packet, size_t capacity, uint8_t type, SmfSpan data)
{
    uint8_t *header = packet + SMF_IPV6_HEADER_SIZE;
    size_t payload = read_16(packet + IPV6_LENGTH_AT);
    size_t old = packet[IPV6_NEXT_HEADER_AT] == SMF_NEXT_HOP_BY_HOP ? header_length(header) : 0;
    size_t at = old ? old : 2;
    size_t end = at + 2 + data.length;
    size_t grown = (end + HEADER_UNIT - 1) / HEADER_UNIT * HEADER_UNIT;
    size_t added = grown - old;
    if (data.length > UINT8_MAX || grown / HEADER_UNIT - 1 > UINT8_MAX ||
        payload + added > UINT16_MAX || SMF_IPV6_HEADER_SIZE + payload + added > capacity) {
        return 0;
    }
    for (size_t i = payload; i > old; i--) {
        header[i - 1 + added] = header[i - 1];
    }
    if (!old) {
        header[0] = packet[IPV6_NEXT_HEADER_AT];
        packet[IPV6_NEXT_HEADER_AT] = SMF_NEXT_HOP_BY_HOP;
    }
    header[1] = (uint8_t)(grown / HEADER_UNIT - 1);
    header[at] = type;
    header[at + 1] = (uint8_t)data.length;
    for (size_t i = 0; at + 2 + i < grown; i++) {
        header[at + 2 + i] = i < data.length ? data.data[i] : SMF_PAD1;
    }
    if (grown - end >= 2) {
        header[end] = SMF_PADN;
        header[end + 1] = (uint8_t)(grown - end - 2);
    }
    write_16(packet + IPV6_LENGTH_AT, payload + added);
    return SMF_IPV6_HEADER_SIZE + payload + added;
}
