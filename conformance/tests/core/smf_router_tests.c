/* What the vectors cannot show of the forwarder: its reasons, its cache, and its own octets. */
#include "smf_digest.h"
#include "smf_samples.h"

#define LIFETIME 1000

static const DffAddress own_ips[] = {{16, {0x20, 1, 0x0D, 0xB8, [15] = 0x10}},
                                     {4, {192, 0, 2, 16}}};
static const SmfSender neighbor = {{6, {2, 0, 0, 0, 0, 1}}, SMF_SENDER_NEIGHBOR};

typedef struct {
    SmfRouter router;
    SmfCacheEntry cache[3];
} Bench;

static void set_up(Bench *bench, gconstpointer unused G_GNUC_UNUSED)
{
    SmfConfig config = {.option_type = SMF_OPTION_TYPE,
                        .max_packet_lifetime = LIFETIME,
                        .hash = smf_digest_new(SMF_PROFILE_RFC6621),
                        .mac = {6, {2, 0, 0, 0, 0, 0x10}},
                        .ips = own_ips,
                        .ip_count = 2,
                        .is_relay = true};
    smf_router_init(&bench->router, &config, bench->cache, G_N_ELEMENTS(bench->cache));
}

static void tear_down(Bench *bench, gconstpointer unused G_GNUC_UNUSED)
{
    smf_digest_free(&bench->router.config.hash);
}

#define BENCH_TEST(name) static void name(Bench *bench, gconstpointer unused G_GNUC_UNUSED)

static SmfBuffer marked(unsigned identifier)
{
    g_autofree char *hex = g_strdup_printf("1100 080300%04x 00 aa", identifier);
    return sample6(0, hex);
}

static SmfStep receive(Bench *bench, SmfBuffer packet, DffTime now)
{
    return smf_router_receive(&bench->router, packet, &neighbor, now).step;
}

static void assert_becomes(SmfOutcome outcome, SmfBuffer packet, SmfBuffer expected)
{
    g_assert_cmpint(outcome.step, ==, SMF_STEP_TRANSMIT);
    assert_same_octets(packet.data, outcome.length, expected);
}

BENCH_TEST(test_reasons)
{
    SmfBuffer bad_checksum = sample4("0000 0000", 17, "aa");
    bad_checksum.data[4] = 1;
    const struct {
        SmfBuffer packet;
        SmfStep step;
    } rows[] = {
        {sample("60"), SMF_STEP_MALFORMED},
        {bad_checksum, SMF_STEP_MALFORMED},
        {patched(marked(1), 24, "20"), SMF_STEP_NOT_MULTICAST},
        {patched(sample4("0000 0000", 17, ""), 16, "ffffffff"), SMF_STEP_NOT_MULTICAST},
        {patched(marked(1), 7, "01"), SMF_STEP_HOP_LIMIT},
        {patched(marked(1), 25, "32"), SMF_STEP_LINK_LOCAL},
        {patched(sample4("0000 0000", 17, ""), 18, "00"), SMF_STEP_LINK_LOCAL},
        {patched(marked(1), 23, "10"), SMF_STEP_OWN_IP},
        {patched(sample4("0000 0000", 17, ""), 15, "10"), SMF_STEP_OWN_IP},
        {patched(marked(1), 8, "febf"), SMF_STEP_LINK_LOCAL_SOURCE},
        {patched(sample4("0000 0000", 17, ""), 12, "a9fe"), SMF_STEP_LINK_LOCAL_SOURCE},
        {sample4("0000 6000", 17, ""), SMF_STEP_INVALID},
        {sample6(17, "aa"), SMF_STEP_NOT_UNIQUE},
        {patched(marked(1), 25, "03"), SMF_STEP_TRANSMIT}, /* realm-local, as meters use */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_assert_cmpint(receive(bench, rows[i].packet, 0), ==, rows[i].step);
    }
    g_assert_cmpuint(bench->router.count, ==, 1);
}

BENCH_TEST(test_full_cache_refuses)
{
    for (unsigned i = 1; i <= 3; i++) {
        g_assert_cmpint(receive(bench, marked(i), i), ==, SMF_STEP_TRANSMIT);
    }
    g_assert_cmpint(receive(bench, marked(4), LIFETIME), ==, SMF_STEP_NOT_UNIQUE);
    g_assert_cmpint(receive(bench, marked(1), LIFETIME), ==, SMF_STEP_DUPLICATE);
    g_assert_cmpint(receive(bench, marked(4), LIFETIME + 1), ==, SMF_STEP_TRANSMIT);
    g_assert_cmpint(receive(bench, marked(1), LIFETIME + 2), ==, SMF_STEP_TRANSMIT);
    g_assert_cmpint(receive(bench, marked(3), LIFETIME + 2), ==, SMF_STEP_DUPLICATE);
    g_assert_cmpint(receive(bench, marked(4), 2 * (DffTime)LIFETIME), ==, SMF_STEP_DUPLICATE);

    SmfCacheEntry larger[4];
    smf_router_move_cache(&bench->router, larger, G_N_ELEMENTS(larger));
    g_assert_cmpint(receive(bench, marked(1), 2 * LIFETIME + 1), ==, SMF_STEP_DUPLICATE);
    g_assert_cmpint(receive(bench, marked(4), 2 * LIFETIME + 1), ==, SMF_STEP_TRANSMIT);
}

BENCH_TEST(test_gateway_marks)
{
    SmfConfig *config = &bench->router.config;
    const char *const marks[] = {"1102 0814 3f 20010db8000000000000000000000010 abcdef aa",
                                 "1101 0808 23 c0000210 abcdf0 01020000 aa",
                                 "1100 0804 00 abcdf1 aa"};
    config->is_ingress = true;
    bench->router.next_mark = 0x12abcdef;
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++, config->ips++, config->ip_count--) {
        SmfBuffer packet = sample6(17, "aa");
        assert_becomes(smf_router_receive(&bench->router, packet, &neighbor, 0), packet,
                       patched(sample6(0, marks[i]), 7, "13"));
    }
    config->ip_count = 0;
    SmfBuffer tight = sample6(17, "aa");
    tight.capacity = tight.length + 7;
    g_assert_cmpint(receive(bench, tight, LIFETIME), ==, SMF_STEP_NOT_UNIQUE);
}

static void assert_sent_as(Bench *bench, SmfBuffer packet, SmfBuffer expected)
{
    assert_becomes(smf_router_originate(&bench->router, packet, 0), packet, expected);
}

BENCH_TEST(test_source_marks)
{
    assert_sent_as(bench, sample6(17, "aa"), sample6(0, "1100 0804 00000000 aa"));
    assert_sent_as(bench, sample6(17, "aa"), sample6(0, "1100 0804 00000001 aa"));
    assert_sent_as(bench, sample6(50, "00001000 00000007"), sample6(50, "00001000 00000007"));
    assert_sent_as(bench, patched(sample6(17, "aa"), 25, "02"),
                   patched(sample6(17, "aa"), 25, "02"));
    assert_sent_as(bench, sample4("0000 0000", 17, "aa"), sample4("0000 0000", 17, "aa"));
    g_assert_cmpint(smf_router_originate(&bench->router, sample("60"), 0).step, ==,
                    SMF_STEP_MALFORMED);
}

BENCH_TEST(test_hash_assist)
{
    bench->router.config.ipv6_dpd = SMF_DPD_HASH;
    assert_sent_as(bench, sample6(17, "aa"), sample6(17, "aa"));
    assert_sent_as(bench, sample6(17, "aa"), sample6(0, "1100 0804 80000000 aa"));
    bench->router.next_mark = 0; /* so that the first value collides again */
    assert_sent_as(bench, sample6(17, "aa"), sample6(0, "1100 0804 80000001 aa"));
    assert_sent_as(bench, sample6(50, "00001000 00000007"), sample6(50, "00001000 00000007"));
    assert_sent_as(bench, marked(1), marked(1));
}

static size_t constant_digest(void *context G_GNUC_UNUSED, uint8_t digest[SMF_DIGEST_MAX])
{
    digest[0] = 0;
    return 1;
}

BENCH_TEST(test_hash_assist_gives_up)
{
    SmfRouter *router = &bench->router;
    SmfBuffer tight = sample6(17, "aa");
    tight.capacity = tight.length;
    router->config.ipv6_dpd = SMF_DPD_HASH;
    router->config.hash.finish = constant_digest;
    assert_sent_as(bench, sample6(17, "aa"), sample6(17, "aa"));
    g_assert_cmpint(smf_router_originate(router, tight, 0).step, ==, SMF_STEP_NOT_UNIQUE);
    g_assert_cmpint(smf_router_originate(router, sample6(17, "aa"), 0).step, ==,
                    SMF_STEP_NOT_UNIQUE);
    router->config.hash.add = NULL;
    g_assert_cmpint(smf_router_originate(router, sample6(17, "aa"), LIFETIME).step, ==,
                    SMF_STEP_NOT_UNIQUE);
}

void add_router_tests(void)
{
    g_test_add("/router/reasons", Bench, NULL, set_up, test_reasons, tear_down);
    g_test_add("/router/full-cache-refuses", Bench, NULL, set_up, test_full_cache_refuses,
               tear_down);
    g_test_add("/router/gateway-marks", Bench, NULL, set_up, test_gateway_marks, tear_down);
    g_test_add("/router/source-marks", Bench, NULL, set_up, test_source_marks, tear_down);
    g_test_add("/router/hash-assist", Bench, NULL, set_up, test_hash_assist, tear_down);
    g_test_add("/router/hash-assist-gives-up", Bench, NULL, set_up, test_hash_assist_gives_up,
               tear_down);
}
