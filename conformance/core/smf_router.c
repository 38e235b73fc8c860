/* SPDX-License-Identifier: MIT */
#include "smf_router.h"

#define MARK_SIZE 3 /* of an Identifier: with it the hop-by-hop header takes 8 octets (6.1.1) */
#define HASH_ASSIST 0x80
#define MAX_ASSISTS 16

void smf_router_init(SmfRouter *router, const SmfConfig *config, SmfCacheEntry *cache,
                     uint16_t capacity)
{
    *router = (SmfRouter){.config = *config, .cache = cache, .capacity = capacity};
}

static SmfCacheEntry *entry_at(const SmfRouter *router, unsigned age_rank)
{
    unsigned place = router->oldest + age_rank;
    return &router->cache[place < router->capacity ? place : place - router->capacity];
}

void smf_router_move_cache(SmfRouter *router, SmfCacheEntry *cache, uint16_t capacity)
{
    for (unsigned rank = 0; rank < router->count; rank++) {
        cache[rank] = *entry_at(router, rank);
    }
    router->cache = cache;
    router->capacity = capacity;
    router->oldest = 0;
}

static SmfCacheEntry *recall(SmfRouter *router, const SmfIdentity *identity, DffTime now)
{
    while (router->count && entry_at(router, 0)->expires <= now) {
        router->oldest = (uint16_t)(entry_at(router, 1) - router->cache);
        router->count--;
    }
    for (unsigned rank = router->count; rank > 0; rank--) {
        if (smf_identity_equal(&entry_at(router, rank - 1)->identity, identity)) {
            return entry_at(router, rank - 1);
        }
    }
    return NULL;
}

/* A full cache refuses the packet: one that it forgot early might be flooded for ever. */
static bool remember(SmfRouter *router, const SmfIdentity *identity, uint8_t hop_limit, DffTime now)
{
    if (router->count == router->capacity) {
        return false;
    }
    *entry_at(router, router->count++) =
        (SmfCacheEntry){now + router->config.max_packet_lifetime, hop_limit, *identity};
    return true;
}

static bool is_own_ip(const SmfConfig *config, const DffAddress *ip)
{
    for (uint8_t i = 0; i < config->ip_count; i++) {
        if (dff_address_equal(&config->ips[i], ip)) {
            return true;
        }
    }
    return false;
}

/* Rules 1 to 3: whether any router would forward it. */
static SmfStep screen_scope(const SmfPacket *packet)
{
    if (!smf_address_is_multicast(&packet->destination)) {
        return SMF_STEP_NOT_MULTICAST;
    }
    if (packet->hop_limit <= 1) {
        return SMF_STEP_HOP_LIMIT;
    }
    return smf_address_is_link_local(&packet->destination) ? SMF_STEP_LINK_LOCAL
                                                           : SMF_STEP_TRANSMIT;
}

SmfStep smf_screen(const SmfConfig *config, const SmfPacket *packet, const DffAddress *sender_mac)
{
    DffAddress routers = smf_routers_group(packet->version);
    SmfStep step = screen_scope(packet);
    if (step != SMF_STEP_TRANSMIT) {
        return step;
    }
    if (is_own_ip(config, &packet->source)) {
        return SMF_STEP_OWN_IP;
    }
    if (dff_address_equal(sender_mac, &config->mac)) {
        return SMF_STEP_OWN_MAC;
    }
    if (smf_address_is_link_local(&packet->source)) {
        return SMF_STEP_LINK_LOCAL_SOURCE;
    }
    bool is_listed = dff_address_equal(&packet->destination, &routers) || !config->forwards_group ||
                     config->forwards_group(config->context, &packet->destination);
    return is_listed ? SMF_STEP_TRANSMIT : SMF_STEP_OTHER_GROUP;
}

SmfDpdMode smf_dpd_mode(const SmfConfig *config, const SmfPacket *packet)
{
    return packet->version == 6 ? config->ipv6_dpd : config->ipv4_dpd;
}

static SmfBasis basis_of(const SmfConfig *config, const SmfPacket *packet)
{
    return smf_basis(packet, smf_dpd_mode(config, packet), config->profile);
}

static void write_mark(SmfRouter *router, uint8_t *place)
{
    for (unsigned i = 0; i < MARK_SIZE; i++) {
        place[i] = (uint8_t)(router->next_mark >> 8 * (MARK_SIZE - 1 - i));
    }
    router->next_mark++;
}

/* Adds the option, and reads the packet again. `tagger` may be NULL. */
static bool mark(SmfRouter *router, SmfBuffer buffer, uint8_t flags, const DffAddress *tagger,
                 SmfPacket *packet)
{
    uint8_t data[1 + DFF_ADDRESS_MAX + MARK_SIZE];
    uint8_t type = router->config.option_type;
    size_t length = 1;
    data[0] = flags;
    if (tagger) {
        unsigned kind = tagger->length == SMF_IPV6_ADDRESS_SIZE ? SMF_TAGGER_IPV6 : SMF_TAGGER_IPV4;
        data[0] = (uint8_t)(kind << 4 | (tagger->length - 1U));
        for (uint8_t i = 0; i < tagger->length; i++) {
            data[length++] = tagger->octets[i];
        }
    }
    write_mark(router, data + length);
    length = smf_packet_add_option(buffer.data, buffer.capacity, type,
                                   (SmfSpan){data, length + MARK_SIZE});
    return smf_packet_read((SmfSpan){buffer.data, length}, type, packet);
}

static SmfStep detect_duplicate(SmfRouter *router, const SmfPacket *packet, DffTime now)
{
    const SmfConfig *config = &router->config;
    SmfBasis basis = basis_of(config, packet);
    SmfIdentity identity;
    if (!smf_identify(packet, basis, &config->hash, &identity)) {
        return basis == SMF_INVALID ? SMF_STEP_INVALID : SMF_STEP_NOT_UNIQUE;
    }
    SmfCacheEntry *entry = recall(router, &identity, now);
    if (!entry) {
        return remember(router, &identity, packet->hop_limit, now) ? SMF_STEP_TRANSMIT
                                                                   : SMF_STEP_NOT_UNIQUE;
    }
    if (!config->guards_preplay || packet->hop_limit <= entry->hop_limit) {
        return SMF_STEP_DUPLICATE;
    }
    entry->hop_limit = packet->hop_limit;
    return SMF_STEP_TRANSMIT;
}

static bool read_buffer(const SmfRouter *router, SmfBuffer buffer, SmfPacket *packet)
{
    return smf_packet_read((SmfSpan){buffer.data, buffer.length}, router->config.option_type,
                           packet) &&
           smf_packet_checksum_is_good(buffer.data);
}

SmfOutcome smf_router_receive(SmfRouter *router, SmfBuffer packet, const SmfSender *sender,
                              DffTime now)
{
    const SmfConfig *config = &router->config;
    bool is_source_based = config->algorithm == SMF_S_MPR;
    SmfPacket read;
    SmfStep step = read_buffer(router, packet, &read) ? smf_screen(config, &read, &sender->mac)
                                                      : SMF_STEP_MALFORMED;
    if (step != SMF_STEP_TRANSMIT) {
        return (SmfOutcome){step, 0};
    }
    if (is_source_based ? sender->standing == SMF_SENDER_STRANGER : !config->is_relay) {
        return (SmfOutcome){SMF_STEP_NOT_A_RELAY, 0};
    }
    if (config->is_ingress && basis_of(config, &read) == SMF_UNMARKED &&
        !mark(router, packet, 0, config->ip_count ? config->ips : NULL, &read)) {
        return (SmfOutcome){SMF_STEP_NOT_UNIQUE, 0};
    }
    step = detect_duplicate(router, &read, now);
    if (step != SMF_STEP_TRANSMIT) {
        return (SmfOutcome){step, 0};
    }
    if (is_source_based && sender->standing != SMF_SENDER_SELECTOR) {
        return (SmfOutcome){SMF_STEP_NOT_SELECTED, 0};
    }
    smf_packet_set_hop_limit(packet.data, (uint8_t)(read.hop_limit - 1)); /* rule 7 */
    return (SmfOutcome){SMF_STEP_TRANSMIT, read.octets.length};
}

/* 6.1.3. An IPsec packet is unique already, and a new option would spoil its AH. */
static bool assist_hash(SmfRouter *router, SmfBuffer buffer, SmfPacket *packet, DffTime now)
{
    if (packet->has_option || packet->ipsec) {
        return true;
    }
    for (unsigned assists = 0; assists <= MAX_ASSISTS; assists++) {
        SmfIdentity identity;
        if (!smf_identify(packet, SMF_BY_HASH, &router->config.hash, &identity)) {
            return false;
        }
        if (!recall(router, &identity, now)) {
            return remember(router, &identity, packet->hop_limit, now);
        }
        if (assists) {
            write_mark(router, buffer.data + (packet->option.data.data + 1 - buffer.data));
        } else if (!mark(router, buffer, HASH_ASSIST, NULL, packet)) {
            return false;
        }
    }
    return false;
}

SmfOutcome smf_router_originate(SmfRouter *router, SmfBuffer packet, DffTime now)
{
    SmfPacket read;
    if (!read_buffer(router, packet, &read)) {
        return (SmfOutcome){SMF_STEP_MALFORMED, 0};
    }
    bool is_unique = true;
    if (read.version == 6 && screen_scope(&read) == SMF_STEP_TRANSMIT) {
        SmfBasis basis = basis_of(&router->config, &read);
        is_unique = basis == SMF_BY_HASH
                        ? assist_hash(router, packet, &read, now)
                        : basis != SMF_UNMARKED || mark(router, packet, 0, NULL, &read);
    }
    return is_unique ? (SmfOutcome){SMF_STEP_TRANSMIT, read.octets.length}
                     : (SmfOutcome){SMF_STEP_NOT_UNIQUE, 0};
}
