/* Router B of figure 1 in the DFF++ paper. Its neighbours are A, C, E, F and G, named by letter. */
#include "dff_plus_plus.h"

#include <glib.h>
#include <string.h>

enum {
    HOLD_TIME = 5000,
    TUPLES = 8
};

typedef struct {
    DffRouter router;
    DffTuple tuples[TUPLES];
    DffPlusPlus state;
    char route[2];
    char list[8];
    uint16_t seq;
    DffTime now;
} RouterB;

static DffHop letter(void *letters, const DffPacket *packet, unsigned rank)
{
    (void)packet;
    return rank < strlen(letters) ? (DffHop)((const char *)letters)[rank] : DFF_HOP_NONE;
}

static void start(RouterB *b, char route, bool fourth_step)
{
    *b = (RouterB){.route = {route}};
    b->state = (DffPlusPlus){.router = &b->router,
                             .route = {letter, b->route},
                             .neighbors = {letter, (void *)"ACEFG"},
                             .fourth_step = fourth_step};
    DffConfig config = {.address = {2, {0, 'B'}},
                        .hold_time = HOLD_TIME,
                        .max_hop_limit = 64,
                        .rules.policy = dff_plus_plus_policy(&b->state)};
    dff_router_init(&b->router, &config, b->tuples, TUPLES);
}

static DffAction arrive(RouterB *b, char from, char destination)
{
    DffPacket packet = {{2, {0, 'A'}}, {2, {0, (uint8_t)destination}}, 64, {.seq = b->seq++}};
    return dff_router_receive(&b->router, &packet, (DffHop)from, ++b->now);
}

static DffAction lose(RouterB *b, DffAction sent)
{
    return dff_router_link_failed(&b->router, &sent, ++b->now);
}

static DffAction give_back(RouterB *b, DffAction sent)
{
    sent.packet.header.ret = true;
    return dff_router_receive(&b->router, &sent.packet, sent.next_hop, ++b->now);
}

/* A new packet's whole list, found by returning it from each neighbour in turn. */
static const char *list_for(RouterB *b, char from, char destination)
{
    size_t count = 0;
    for (DffAction sent = arrive(b, from, destination); !sent.search_ended;
         sent = give_back(b, sent)) {
        g_assert_cmpuint(count, <, sizeof b->list - 1);
        b->list[count++] = (char)sent.next_hop;
    }
    b->list[count] = '\0';
    return b->list;
}

/* Section IV-C: F's link is broken, C is a blind alley, and E leads to D. */
static void play_example(RouterB *b, int attempts)
{
    DffAction sent = arrive(b, 'A', 'D');
    g_assert_cmpint(sent.next_hop, ==, 'F');
    if (attempts > 1) {
        b->route[0] = '\0'; /* section III-D: the routing protocol removes the entry */
        sent = lose(b, sent);
        g_assert_cmpint(sent.next_hop, ==, 'C');
    }
    if (attempts > 2) {
        g_assert_cmpint(give_back(b, sent).next_hop, ==, 'E');
    }
}

static void test_worked_example(void)
{
    static const struct {
        int attempts;
        bool fourth_step;
        const char *list;
    } rows[] = {
        {1, false, "FCEG"}, {2, false, "CEG"}, {3, false, "EG"},
        {1, true, "FCEG"},  {2, true, "CEGF"}, {3, true, "EGFC"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        RouterB b;
        start(&b, 'F', rows[i].fourth_step);
        play_example(&b, rows[i].attempts);
        g_assert_cmpstr(list_for(&b, 'A', 'D'), ==, rows[i].list);
    }
}

static void test_route_comes_first(void)
{
    static const char *const lists[] = {"GE", "FEG", "EG"};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        RouterB b;
        start(&b, 'F', false);
        play_example(&b, 3);
        b.route[0] = lists[i][0];
        g_assert_cmpstr(list_for(&b, 'A', 'D'), ==, lists[i]);
    }
}

static void test_other_destination(void)
{
    RouterB b;
    start(&b, 'F', false);
    play_example(&b, 3);
    g_assert_cmpstr(list_for(&b, 'A', 'X'), ==, "CEFG");
    g_assert_cmpstr(list_for(&b, 'A', 'D'), ==, "EG");
}

static void test_expiry(void)
{
    for (DffTime age = HOLD_TIME - 1; age <= HOLD_TIME; age++) {
        RouterB b;
        start(&b, 'F', false);
        play_example(&b, 3);
        b.now += age - 1;
        g_assert_cmpint(arrive(&b, 'A', 'D').next_hop, ==, age < HOLD_TIME ? 'E' : 'C');
    }
}

static void test_greatest_p_time(void)
{
    RouterB b;
    start(&b, '\0', false);
    DffAction first = arrive(&b, 'A', 'D');
    g_assert_cmpint(give_back(&b, arrive(&b, 'A', 'D')).next_hop, ==, 'E');
    g_assert_cmpint(give_back(&b, give_back(&b, first)).next_hop, ==, 'F');
    g_assert_cmpstr(list_for(&b, 'A', 'D'), ==, "FG");
}

/* Neither the earlier packet's Previous Hop nor this one's is a candidate. */
static void test_previous_hops(void)
{
    RouterB b;
    start(&b, 'F', true);
    play_example(&b, 3);
    g_assert_cmpstr(list_for(&b, 'C', 'D'), ==, "EGF");
}

/* The return to A is no attempt at delivery, so the last entry is G. */
static void test_after_a_failed_search(void)
{
    static const struct {
        char from;
        bool fourth_step;
        const char *list;
    } rows[] = {{'A', false, "G"}, {'C', false, "G"}, {'C', true, "GEF"}};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        RouterB b;
        start(&b, '\0', rows[i].fourth_step);
        g_assert_cmpstr(list_for(&b, 'A', 'D'), ==, "CEFG");
        g_assert_cmpstr(list_for(&b, rows[i].from, 'D'), ==, rows[i].list);
    }
}

static void test_own_packets(void)
{
    RouterB b;
    DffAddress destination = {2, {0, 'D'}};
    start(&b, '\0', false);
    g_assert_cmpint(lose(&b, dff_router_originate(&b.router, &destination, 0)).next_hop, ==, 'C');
    g_assert_cmpint(dff_router_originate(&b.router, &destination, b.now).next_hop, ==, 'C');
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/plus-plus/worked-example", test_worked_example);
    g_test_add_func("/plus-plus/route-first", test_route_comes_first);
    g_test_add_func("/plus-plus/other-destination", test_other_destination);
    g_test_add_func("/plus-plus/expiry", test_expiry);
    g_test_add_func("/plus-plus/greatest-p-time", test_greatest_p_time);
    g_test_add_func("/plus-plus/previous-hops", test_previous_hops);
    g_test_add_func("/plus-plus/failed-search", test_after_a_failed_search);
    g_test_add_func("/plus-plus/own-packets", test_own_packets);
    return g_test_run();
}
