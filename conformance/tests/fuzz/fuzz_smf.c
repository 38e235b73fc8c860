/*
 * IP packets, to the SMF core and the judge's reader. The first octet sets up a router with a tiny
 * cache. What it forwards must be the same packet, one hop on, and must not be forwarded again.
 */
#include "fuzz.h"
#include "smf_digest.h"
#include "smf_specimen.h"

static const SmfSender sender = {{6, {2}}, SMF_SENDER_SELECTOR};

static void check_forwarding(SmfRouter *router, SmfSpan arrived, SmfBuffer packet, size_t length)
{
    g_autoptr(SmfSpecimen) before = smf_specimen_new(&router->config, arrived);
    g_autoptr(SmfSpecimen) after =
        smf_specimen_new(&router->config, (SmfSpan){packet.data, length});
    g_assert_true(before && after && after->packet.octets.length == length);
    g_assert_true(g_bytes_equal(before->body, after->body));
    g_assert_true(smf_same_option(before, after) || before->basis == SMF_UNMARKED);
    g_assert_cmpuint(after->packet.hop_limit + 1U, ==, before->packet.hop_limit);
    packet.length = length;
    g_assert_cmpint(smf_router_receive(router, packet, &sender, 0).step, !=, SMF_STEP_TRANSMIT);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const DffAddress own = {16, {0x20, [15] = 0x10}};
    if (size < 2) {
        return 0;
    }
    g_autofree uint8_t *octets = g_memdup2(data + 1, size - 1);
    SmfSpan arrived = {octets, size - 1};
    SmfPacket read;
    if (smf_packet_read(arrived, SMF_OPTION_TYPE, &read)) { /* few would have a good checksum */
        smf_packet_set_hop_limit(octets, read.hop_limit);
    }
    SmfCacheEntry cache[2];
    SmfRouter router;
    SmfConfig config = {.profile = data[0] & 1,
                        .option_type = data[0] & 2 ? 2 : SMF_OPTION_TYPE,
                        .ipv6_dpd = data[0] >> 2 & 1,
                        .ipv4_dpd = data[0] >> 2 & 1,
                        .max_packet_lifetime = 1,
                        .hash = smf_digest_new(data[0] & 1),
                        .ips = &own,
                        .ip_count = data[0] >> 3 & 1,
                        .is_relay = true,
                        .is_ingress = true,
                        .guards_preplay = true};
    /* No more room than it is told of, so that the sanitizer sees any overrun. */
    size_t capacity = arrived.length + (data[0] >> 4 & 3U) * (size_t)8;
    g_autofree uint8_t *room = g_malloc(capacity);
    SmfBuffer packet = {room, arrived.length, capacity};
    smf_router_init(&router, &config, cache, G_N_ELEMENTS(cache));
    memcpy(room, arrived.data, arrived.length);
    SmfOutcome outcome = smf_router_receive(&router, packet, &sender, 0);
    if (outcome.step == SMF_STEP_TRANSMIT) {
        check_forwarding(&router, arrived, packet, outcome.length);
    }
    for (int i = 0; i < 2; i++) {
        memcpy(room, arrived.data, arrived.length);
        outcome = smf_router_originate(&router, packet, 1);
        g_autoptr(SmfSpecimen) sent = smf_specimen_new(&config, (SmfSpan){room, outcome.length});
        g_assert_true(!sent == (outcome.step != SMF_STEP_TRANSMIT));
    }
    smf_digest_free(&config.hash);
    return 0;
}

#define ENDS6 "20010db8000000000000000000000001 ff050000000000000000000000010005"

void fuzz_add_seeds(GPtrArray *seeds)
{
    static const char *const packets[] = {
        "60000000 0002 11 14" ENDS6 "aabb",
        "60000000 0012 00 14" ENDS6 "1101 3e01aa 0807 23c0000201 0005 0000 aabb",
        "60000000 0018 00 14" ENDS6 "2b00 05020000 0100 3c00 000000000000 1100 3e02aabb 0000",
        "60000000 000a 00 14" ENDS6 "1100 0803 800102 00 aabb",
        "60000000 000a 2c 14" ENDS6 "1100 0009 00000001 aabb",
        "60000000 000c 33 14" ENDS6 "11040000 00001000 00000007",
        "4500 0016 0001 2001 14 11 0000 c0000201 e00001ba aabb",
        "4500 001c 0001 4000 14 32 0000 c0000201 e00001ba 00001000 00000007",
        "4700 001c 0001 0000 14 11 0000 c0000201 e00001ba 94040000 01070300",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(packets); i++) {
        for (unsigned settings = 0x38; settings <= 0x3C; settings += 4) {
            g_autofree char *hex = g_strdup_printf("%02x %s", settings, packets[i]);
            g_ptr_array_add(seeds, g_byte_array_free_to_bytes(support_hex(hex)));
        }
    }
}
