/*
 * A DFF router on LOADng's routes. Packets go from 05 to 07; the route is by 03, and 04 is spare.
 */
#include "loadng_bench.h"
#include "loadng_rib.h"

#define RERR "02< 0200 00 05 07"

typedef struct {
    Bench bench;
    DffRouter dff;
    DffTuple tuples[4];
    LoadngRib rib;
    DffAction action;
} Pair;

static DffHop hop_of(G_GNUC_UNUSED void *context, const DffAddress *neighbor)
{
    return neighbor->octets[0];
}

static DffHop route_then_spare(void *context, const DffPacket *packet, unsigned rank)
{
    DffPolicy route = loadng_rib_policy(context);
    DffHop hop = route.candidate(route.context, packet, rank);
    return hop == DFF_HOP_NONE && rank < 2 ? 4 : hop;
}

static void find_route(Pair *pair)
{
    bench_receive(&pair->bench, 3, "0100 0009 00 00 02 07 05");
}

static void set_up(Pair *pair, G_GNUC_UNUSED gconstpointer data)
{
    bench_init(&pair->bench);
    pair->rib = (LoadngRib){&pair->bench.router, &pair->dff, hop_of, NULL};
    DffConfig config = {*ADDRESS(1), 1000, 64, {.policy = {route_then_spare, &pair->rib}}};
    dff_router_init(&pair->dff, &config, pair->tuples, G_N_ELEMENTS(pair->tuples));
    bench_receive(&pair->bench, 2, "0000 0005 00 00 02 05 07");
}

static const char *receive(Pair *pair, DffHop from, DffHeader header)
{
    DffPacket packet = {*ADDRESS(5), *ADDRESS(7), 9, header};
    pair->action = dff_router_receive(&pair->dff, &packet, from, 0);
    loadng_rib_received(&pair->rib, &pair->action, &pair->bench.outcome);
    return bench_deeds(&pair->bench);
}

static const char *lose(Pair *pair)
{
    DffAction failed = pair->action;
    pair->action = dff_router_link_failed(&pair->dff, &failed, 0);
    loadng_rib_link_failed(&pair->rib, &failed, &pair->bench.outcome);
    return bench_deeds(&pair->bench);
}

static void test_failure(Pair *pair, G_GNUC_UNUSED gconstpointer data)
{
    find_route(pair);
    assert_deeds(receive(pair, 2, (DffHeader){0}), "");
    g_assert_cmpuint(pair->action.next_hop, ==, 3);
    assert_deeds(lose(pair), RERR);
    g_assert_cmpuint(pair->action.next_hop, ==, 4);
    assert_deeds(lose(pair), "");
    find_route(pair);
    assert_deeds(lose(pair), ""); /* the return to 02 says nothing of the route */
}

static void test_return_and_loop(Pair *pair, G_GNUC_UNUSED gconstpointer data)
{
    find_route(pair);
    receive(pair, 2, (DffHeader){0});
    assert_deeds(receive(pair, 6, (DffHeader){.ret = true}), "");
    assert_deeds(receive(pair, 3, (DffHeader){.ret = true}), RERR);
    g_assert_cmpuint(bench_next_hop(&pair->bench, 7), ==, 0);
    find_route(pair);
    assert_deeds(receive(pair, 4, (DffHeader){.ret = true}), "");
    receive(pair, 2, (DffHeader){.seq = 1});
    assert_deeds(receive(pair, 6, (DffHeader){.seq = 1}), RERR);
    g_assert_cmpuint(bench_next_hop(&pair->bench, 7), ==, 0);
}

static void test_no_route(Pair *pair, G_GNUC_UNUSED gconstpointer data)
{
    assert_deeds(receive(pair, 2, (DffHeader){0}), RERR);
    assert_deeds(receive(pair, 2, (DffHeader){.seq = 1, .dup = true}), "");
    assert_deeds(receive(pair, 2, (DffHeader){.version = 1}), RERR);
    find_route(pair);
    assert_deeds(receive(pair, 6, (DffHeader){0}), ""); /* that loop went by 04 */
    assert_deeds(receive(pair, 2, (DffHeader){.version = 1}), "");
}

void add_rib_tests(void)
{
    g_test_add("/rib/failure", Pair, NULL, set_up, test_failure, NULL);
    g_test_add("/rib/return-and-loop", Pair, NULL, set_up, test_return_and_loop, NULL);
    g_test_add("/rib/no-route", Pair, NULL, set_up, test_no_route, NULL);
}
