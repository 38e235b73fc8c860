/*
 * Sections 7 to 16. An RREQ (0000) or RREP (0100) reads: sequence number, metric, flags and weak
 * links, hop count, originator, destination.
 */
#include "loadng_bench.h"

#define assert_step(bench, expected)                                                               \
    g_assert_cmpint((bench)->outcome.step, ==, LOADNG_STEP_##expected)
#define assert_ends(bench, from, hex, expected)                                                    \
    assert_deeds(bench_receive(bench, from, hex), "");                                             \
    assert_step(bench, expected)

/* 05 has sought 07: the Reverse Route goes by 02, and the Forward Route by 03. */
static void relay_a_discovery(Bench *b)
{
    assert_deeds(bench_receive(b, 2, "0000 0005 00 00 02 05 07"), "*< 0000 0005 00 00 03 05 07");
    assert_deeds(bench_receive(b, 3, "0100 0009 00 00 02 07 05"), "02< 0100 0009 00 00 03 07 05");
}

static void test_routes_are_installed(Bench *b)
{
    relay_a_discovery(b);
    g_assert_cmpuint(bench_next_hop(b, 7), ==, 3);
    g_assert_cmpuint(bench_next_hop(b, 3), ==, 3);
    g_assert_cmpuint(bench_next_hop(b, 5), ==, 0);
    g_assert_cmpuint(bench_next_hop(b, 2), ==, 0);
    b->router.config.use_bidirectional_link_only = false;
    g_assert_cmpuint(bench_next_hop(b, 5), ==, 2);
    g_assert_cmpuint(bench_next_hop(b, 2), ==, 2);

    loadng_router_data_sent(&b->router, ADDRESS(7), ADDRESS(3), 4000);
    loadng_router_data_sent(&b->router, ADDRESS(5), ADDRESS(3), 4000);
    loadng_router_data_sent(&b->router, ADDRESS(6), ADDRESS(3), 4000);
    b->now = 4999;
    g_assert_cmpuint(bench_next_hop(b, 5), ==, 2);
    b->now = 5000;
    g_assert_cmpuint(bench_next_hop(b, 5), ==, 0);
    g_assert_cmpuint(bench_next_hop(b, 7), ==, 3);
    assert_ends(b, 3, "0100 000a 00 00 02 07 05", NO_ROUTE);
    assert_deeds(bench_receive(b, 2, "0000 0001 00 00 02 05 07"), "*< 0000 0001 00 00 03 05 07");
}

static void test_invalid_messages(Bench *b)
{
    assert_ends(b, 2, "0010 0005 00 00 02 0005 0007", ADDRESS_LENGTH);
    assert_ends(b, 2, "0000 0005 00 00 02 01 07", OWN_MESSAGE);
    assert_ends(b, 2, "0100 0005 00 80 02 09 07", OWN_MESSAGE);
    assert_ends(b, 2, "0400", UNKNOWN_TYPE);
    g_assert_cmpuint(b->router.routes.used, ==, 0);
    bench_receive(b, 2, "0000 ffff 00 00 02 05 07");
    assert_ends(b, 2, "0100 fffe 00 80 01 05 07", STALE);
    assert_deeds(bench_receive(b, 2, "0000 0000 00 00 09 05 07"), "*< 0000 0000 00 00 0a 05 07");
    assert_ends(b, 2, "0000 ffff 00 00 01 05 07", STALE);
    /* The neighbour's tuple has -1, which is not 65535. */
    assert_deeds(bench_receive(b, 2, "0000 fff0 00 00 01 02 07"), "*< 0000 fff0 00 00 02 02 07");
}

static void test_metric(Bench *b)
{
    b->weak = true;
    assert_deeds(bench_receive(b, 2, "0000 0005 fc 70 02 05 07"), "*< 0000 0005 00 01 03 05 07");
    b->weak = false;
    assert_ends(b, 3, "0000 0005 00 01 02 05 07", NO_BETTER);
    assert_deeds(bench_receive(b, 3, "0000 0005 00 00 09 05 07"), "*< 0000 0005 00 00 0a 05 07");
    assert_ends(b, 2, "0000 0005 00 01 01 05 07", NO_BETTER);
    assert_deeds(bench_receive(b, 2, "0000 0005 00 00 08 05 07"), "*< 0000 0005 00 00 09 05 07");
}

static void test_limits(Bench *b)
{
    assert_deeds(bench_receive(b, 2, "0000 0001 00 0e fe 05 07"), "*< 0000 0001 00 0e ff 05 07");
    assert_ends(b, 2, "0000 0002 00 00 ff 05 07", LIMIT);
    b->weak = true;
    assert_ends(b, 2, "0000 0003 00 0e 01 05 07", LIMIT);
    assert_ends(b, 3, "0100 0004 00 0f 01 07 05", LIMIT);
    assert_deeds(bench_receive(b, 2, "0000 0005 00 0f ff 05 01"), "02< 0100 0000 00 00 01 01 05");
}

static bool knows_fc(G_GNUC_UNUSED void *context, uint8_t type)
{
    return type == 0xFC;
}

static void test_tlv_flags(Bench *b)
{
    assert_ends(b, 2, "0001 fc8000 0001 00 00 01 05 07", UNKNOWN_TLV);
    assert_ends(b, 2, "0001 fcc000 0001 00 00 01 05 07", UNKNOWN_TLV);
    assert_deeds(bench_receive(b, 2, "0003 fc4001aa fd0101bb fe4000 0001 00 00 01 05 07"),
                 "*< 0001 fd0101bb 0001 00 00 02 05 07");
    b->router.config.hooks.knows_tlv = knows_fc;
    assert_deeds(bench_receive(b, 2, "0002 fc8000 fd4000 0002 00 00 01 05 07"),
                 "*< 0001 fc8000 0002 00 00 02 05 07");
}

static bool relays_for_3(G_GNUC_UNUSED void *context, G_GNUC_UNUSED const LoadngPacket *rreq,
                         const LoadngLink *link)
{
    return link->previous_hop.octets[0] == 3;
}

static void test_flooding_hook(Bench *b)
{
    b->router.config.hooks.may_relay = relays_for_3;
    assert_ends(b, 2, "0000 0001 00 00 01 05 07", NOT_A_RELAY);
    assert_deeds(bench_receive(b, 3, "0100 0009 00 00 02 07 05"), "02< 0100 0009 00 00 03 07 05");
    assert_deeds(bench_receive(b, 3, "0000 0002 00 00 01 05 07"), "*< 0000 0002 00 00 02 05 07");
}

static void test_replies(Bench *b)
{
    b->router.next_seq = 0xFFFF;
    assert_deeds(bench_receive(b, 2, "0000 0001 00 01 04 05 09"), "02< 0100 ffff 00 00 01 09 05");
    assert_deeds(bench_receive(b, 3, "0000 0001 00 01 03 05 09"), "03< 0100 0000 00 00 01 09 05");
    b->router.config.replies = LOADNG_REPLY_TO_FIRST;
    assert_ends(b, 2, "0000 0001 00 01 02 05 09", ARRIVED);
    assert_deeds(bench_receive(b, 2, "0000 0002 fc 00 04 05 01"), "02< 0100 0001 fc 00 01 01 05");

    b->router.config.replies = LOADNG_REPLY_LATER;
    assert_deeds(bench_receive(b, 2, "0000 0003 00 00 04 05 01"), "due 0000 0003 00 00 04 05 01");
    LoadngPacket rreq = b->outcome.actions[0].packet;
    assert_ends(b, 3, "0000 0003 00 00 02 05 01", ARRIVED);
    loadng_router_reply(&b->router, &rreq, 20, &b->outcome);
    assert_deeds(bench_deeds(b), "03< 0100 0002 00 00 01 01 05");
    loadng_router_reply(&b->router, &rreq, 5000, &b->outcome);
    assert_step(b, NO_ROUTE);
}

static void test_acknowledging(Bench *b)
{
    bench_receive(b, 2, "0000 0005 00 00 02 05 07");
    assert_deeds(bench_receive(b, 3, "0100 0009 00 80 02 07 05"),
                 "03< 0300 0009 07; 02< 0100 0009 00 00 03 07 05");
    assert_deeds(bench_receive(b, 4, "0100 0009 00 80 02 07 05"), "04< 0300 0009 07");
    g_assert_cmpuint(loadng_router_wake_at(&b->router), ==, LOADNG_NEVER);
}

static void test_blacklisting(Bench *b)
{
    b->router.config.rrep_ack_required = true;
    assert_deeds(bench_receive(b, 2, "0000 0001 00 00 02 05 01"), "02< 0100 0000 00 80 01 01 05");
    b->now = 10;
    assert_deeds(bench_receive(b, 3, "0000 0001 00 00 01 05 01"), "03< 0100 0001 00 80 01 01 05");
    assert_ends(b, 2, "0300 0001 01", ACK_UNMATCHED);
    assert_ends(b, 2, "0300 0000 09", ACK_UNMATCHED);
    assert_ends(b, 4, "0300 0000 01", ACK_UNMATCHED);
    g_assert_cmpuint(loadng_router_wake_at(&b->router), ==, 50);
    assert_ends(b, 3, "0300 0001 01", ACKNOWLEDGED);
    g_assert_cmpuint(bench_next_hop(b, 3), ==, 3);
    bench_wake(b, 49);
    assert_step(b, NONE);
    bench_wake(b, 50);
    g_assert_cmpuint(loadng_router_wake_at(&b->router), ==, LOADNG_NEVER);

    b->now = 1049;
    assert_ends(b, 2, "0000 0002 00 00 02 05 07", BLACKLISTED);
    assert_deeds(bench_receive(b, 2, "0100 0009 00 00 02 07 05"), "03< 0100 0009 00 80 03 07 05");
    b->now = 1050;
    assert_deeds(bench_receive(b, 2, "0000 0002 00 00 02 05 07"), "*< 0000 0002 00 00 03 05 07");
}

static void test_discovery(Bench *b)
{
    assert_deeds(bench_discover(b, 7), "*< 0000 0000 00 00 01 01 07");
    assert_deeds(bench_discover(b, 7), "");
    assert_deeds(bench_discover(b, 3), "*< 0000 0001 00 00 01 01 03");
    assert_deeds(bench_receive(b, 2, "0000 0008 00 00 02 07 05"), "*< 0000 0008 00 00 03 07 05");
    assert_deeds(bench_receive(b, 3, "0100 0009 00 00 02 07 01"), "found 07; found 03");
    assert_deeds(bench_discover(b, 7), "found 07");
    assert_deeds(bench_discover(b, 2), "*< 0000 0002 00 00 01 01 02");
    assert_deeds(bench_receive(b, 2, "0300 0000 01"), "found 02");
    g_assert_cmpuint(loadng_router_wake_at(&b->router), ==, LOADNG_NEVER);
    loadng_router_discover(&b->router, ADDRESS(1), &(DffAddress){2, {8}}, 0, &b->outcome);
    assert_deeds(bench_deeds(b), "unreachable 08");
}

static void test_retries(Bench *b)
{
    bench_discover(b, 7);
    g_assert_cmpuint(loadng_router_wake_at(&b->router), ==, 200);
    assert_deeds(bench_wake(b, 199), "");
    assert_deeds(bench_wake(b, 200), "*< 0000 0001 00 00 01 01 07");
    assert_deeds(bench_wake(b, 400), "*< 0000 0002 00 00 01 01 07");
    assert_deeds(bench_wake(b, 599), "");
    assert_deeds(bench_wake(b, 600), "unreachable 07");
    g_assert_cmpuint(loadng_router_wake_at(&b->router), ==, LOADNG_NEVER);
}

static void test_rate_limit(Bench *b)
{
    b->router.config.rreq_ratelimit = 2;
    b->router.config.rreq_retries = 0;
    bench_discover(b, 0x11);
    b->now = 100;
    assert_deeds(bench_discover(b, 0x12), "*< 0000 0001 00 00 01 01 12");
    assert_deeds(bench_discover(b, 0x13), "");
    assert_deeds(bench_discover(b, 0x14), "");
    assert_deeds(bench_discover(b, 0x15), "unreachable 15"); /* no room */
    assert_deeds(bench_receive(b, 2, "0000 0005 00 00 02 05 07"), "*< 0000 0005 00 00 03 05 07");
    assert_deeds(bench_wake(b, 200), "unreachable 11");
    assert_deeds(bench_wake(b, 300), "unreachable 12");
    g_assert_cmpuint(loadng_router_wake_at(&b->router), ==, 1001);
    assert_deeds(bench_wake(b, 1001), "*< 0000 0002 00 00 01 01 13");
    assert_deeds(bench_wake(b, 1100), "");
    assert_deeds(bench_wake(b, 1101), "*< 0000 0003 00 00 01 01 14");
}

static void test_rerr_processing(Bench *b)
{
    relay_a_discovery(b);
    assert_ends(b, 2, "0200 00 05 07", RERR_UNMATCHED);
    assert_deeds(bench_receive(b, 3, "0200 fc 05 07"), "02< 0200 fc 05 07");
    g_assert_cmpuint(bench_next_hop(b, 7), ==, 0);
    assert_ends(b, 3, "0200 00 05 07", RERR_UNMATCHED);
    assert_ends(b, 3, "0200 00 09 03", ARRIVED);
    g_assert_cmpuint(bench_next_hop(b, 3), ==, 0);
    assert_ends(b, 2, "0200 00 06 05", NO_ROUTE);
}

static const char *fail(Bench *b, uint8_t source, const DffAddress *next_hop)
{
    loadng_router_data_failed(&b->router, ADDRESS(source), ADDRESS(7), next_hop, b->now,
                              &b->outcome);
    return bench_deeds(b);
}

static void test_rerr_generation(Bench *b)
{
    relay_a_discovery(b);
    assert_deeds(fail(b, 9, ADDRESS(4)), "");
    g_assert_cmpuint(bench_next_hop(b, 7), ==, 3);
    assert_deeds(fail(b, 5, ADDRESS(3)), "02< 0200 00 05 07");
    g_assert_cmpuint(bench_next_hop(b, 7), ==, 0);
    assert_deeds(fail(b, 5, NULL), "02< 0200 00 05 07");
    g_assert_false(loadng_blacklist_has(&b->router.blacklist, ADDRESS(3), 0));
    b->router.config.failures_blacklist = true;
    assert_deeds(fail(b, 6, ADDRESS(3)), "");
    assert_ends(b, 3, "0000 0001 00 00 02 06 07", BLACKLISTED);
    loadng_blacklist_remove(&b->router.blacklist, ADDRESS(2));
    g_assert_true(loadng_blacklist_has(&b->router.blacklist, ADDRESS(3), 0));
    loadng_blacklist_remove(&b->router.blacklist, ADDRESS(3));
    g_assert_false(loadng_blacklist_has(&b->router.blacklist, ADDRESS(3), 0));
}

/* Each gives up what is nearest to its end. */
static void test_full_sets(Bench *b)
{
    LoadngRouter *router = &b->router;
    for (uint8_t n = 1; n <= 40; n++) {
        loadng_routing_set_add(&router->routes, ADDRESS(n), NULL, 0)->valid_until = n;
        loadng_blacklist_add(&router->blacklist, ADDRESS(n), n);
        loadng_pending_add(&router->pending, &(LoadngPendingAck){n, n, {0}, {0}});
        for (uint8_t old = 1; old <= n; old++) {
            bool is_kept = old > n - BENCH_ROOM;
            g_assert_true(!loadng_routing_set_find(&router->routes, ADDRESS(old), 0) != is_kept);
            g_assert_true(loadng_blacklist_has(&router->blacklist, ADDRESS(old), 0) == is_kept);
        }
    }
    g_assert_cmpuint(router->routes.evictions, ==, 40 - BENCH_ROOM);
    g_assert_cmpuint(loadng_pending_first(&router->pending)->seq, ==, 41 - BENCH_ROOM);

    loadng_routing_set_init(&router->routes, b->routes, 1);
    assert_deeds(bench_receive(b, 2, "0000 0001 00 00 04 05 01"), "02< 0100 0000 00 00 01 01 05");
}

typedef struct {
    const char *path;
    void (*run)(Bench *bench);
} Test;

static void run_on_bench(gconstpointer test)
{
    Bench bench;
    bench_init(&bench);
    ((const Test *)test)->run(&bench);
}

void add_router_tests(void)
{
    static const Test tests[] = {
        {"/router/routes", test_routes_are_installed},
        {"/router/invalid", test_invalid_messages},
        {"/router/metric", test_metric},
        {"/router/limits", test_limits},
        {"/router/tlv-flags", test_tlv_flags},
        {"/router/flooding-hook", test_flooding_hook},
        {"/router/replies", test_replies},
        {"/router/acknowledging", test_acknowledging},
        {"/router/blacklisting", test_blacklisting},
        {"/router/discovery", test_discovery},
        {"/router/retries", test_retries},
        {"/router/rate-limit", test_rate_limit},
        {"/router/rerr-processing", test_rerr_processing},
        {"/router/rerr-generation", test_rerr_generation},
        {"/router/full-sets", test_full_sets},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++) {
        g_test_add_data_func(tests[i].path, &tests[i], run_on_bench);
    }
}
