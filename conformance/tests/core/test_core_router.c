/* Seven cores play the examples of RFC 6971 Appendix A. The paths are those that it tells. */
#include "dff_router.h"
#include "support.h"

#include <string.h>

enum {
    ROUTERS = 7,
    TUPLES = 4
};

typedef struct {
    const char *candidates[ROUTERS]; /* of A to G, best first */
    const char *dead_links;          /* "BD" loses B's frames to D */
    const char *deaf_links;          /* "AC" delivers A's frames to C, and loses the ACKs */
    const char *transmissions;
} Example;

typedef struct {
    DffHop sender;
    DffAction action;
} Transmission;

static DffHop candidate(void *letters, const DffPacket *packet, unsigned rank)
{
    (void)packet;
    return rank < strlen(letters) ? (DffHop)(((const char *)letters)[rank] - 'A') : DFF_HOP_NONE;
}

static void start(DffRouter *router, DffTuple *tuples, int number, const char *candidates)
{
    DffConfig config = {.address = {2, {0, (uint8_t)number}},
                        .hold_time = 5000,
                        .max_hop_limit = 64,
                        .rules.policy = {candidate, (void *)candidates}};
    dff_router_init(router, &config, tuples, TUPLES);
}

static void test_example(gconstpointer data)
{
    const Example *example = data;
    DffRouter routers[ROUTERS];
    DffTuple tuples[ROUTERS][TUPLES];
    for (int i = 0; i < ROUTERS; i++) {
        start(&routers[i], tuples[i], i, example->candidates[i]);
    }
    g_autoptr(GString) log = g_string_new(NULL);
    g_autoptr(GArray) queue = g_array_new(FALSE, FALSE, sizeof(Transmission));
    Transmission next = {0, dff_router_originate(&routers[0], &routers[6].config.address, 0)};
    g_array_append_val(queue, next);

    for (guint i = 0; i < queue->len && i < 50; i++) {
        Transmission sent = g_array_index(queue, Transmission, i);
        const DffPacket *packet = &sent.action.packet;
        DffHop to = sent.action.next_hop;
        if (sent.action.kind != DFF_ACTION_TRANSMIT) {
            g_string_append(log,
                            sent.action.kind == DFF_ACTION_DELIVER ? "delivered " : "dropped ");
            continue;
        }
        char link[] = {(char)('A' + sent.sender), (char)('A' + to), '\0'};
        g_string_append_printf(log, "%s%d%s%s ", link, packet->hop_limit,
                               packet->header.dup ? "d" : "", packet->header.ret ? "r" : "");
        bool is_dead = strstr(example->dead_links, link);
        if (is_dead || strstr(example->deaf_links, link)) {
            next = (Transmission){sent.sender,
                                  dff_router_link_failed(&routers[sent.sender], &sent.action, 0)};
            g_array_append_val(queue, next);
        }
        if (!is_dead) {
            next = (Transmission){to, dff_router_receive(&routers[to], packet, sent.sender, 0)};
            g_array_append_val(queue, next);
        }
    }
    g_assert_cmpstr(g_strchomp(log->str), ==, example->transmissions);
}

static void test_sequence_numbers(void)
{
    DffRouter router;
    DffTuple tuples[TUPLES];
    start(&router, tuples, 0, "B");
    for (unsigned count = 0; count < 65540; count++) {
        DffAction action = dff_router_originate(&router, &(DffAddress){2, {0, 9}}, count);
        g_assert_cmpuint(action.packet.header.seq, ==, count % 65536);
    }
}

/* 9.2 step 6.2.6 goes by the Originator Address, also once the packet has come back as new. */
static void test_own_packet_taken_as_new(void)
{
    DffRouter router;
    DffTuple tuples[TUPLES];
    start(&router, tuples, 0, "C");
    DffPacket packet = {
        .originator = router.config.address, .destination = {2, {0, 9}}, .hop_limit = 9};
    g_assert_cmpint(dff_router_receive(&router, &packet, 1, 0).next_hop, ==, 2);
    packet.header.ret = true;
    g_assert_cmpint(dff_router_receive(&router, &packet, 2, 0).kind, ==, DFF_ACTION_DROP);
}

static DffHop endless_candidates(void *context, const DffPacket *packet, unsigned rank)
{
    (void)context, (void)packet;
    return (DffHop)(rank + 1);
}

static void test_full_list_ends_the_search(void)
{
    DffRouter router;
    DffTuple tuples[TUPLES];
    start(&router, tuples, 0, "");
    router.config.rules.policy.candidate = endless_candidates;
    DffPacket packet = {.originator = {2, {0, 1}}, .destination = {2, {0, 9}}, .hop_limit = 9};
    DffAction action = dff_router_receive(&router, &packet, 0, 0);
    int tries = 0;
    for (; !action.search_ended; tries++) {
        action = dff_router_link_failed(&router, &action, 0);
    }
    g_assert_cmpint(tries, ==, DFF_MAX_NEXT_HOPS - 1);
    g_assert_cmpint(action.next_hop, ==, 0);
    g_assert_true(action.packet.header.ret);
}

int main(int argc, char **argv)
{
    static const Example examples[] = {
        {{"BC", "DEA", "FA", "GB", "GB", "GC", ""}, "", "", "AB64 BD63 DG62 delivered"},
        {{"BC", "DEA", "FA", "GB", "GB", "GC", ""},
         "BD BE",
         "",
         "AB64 BD63 BE63d BA62dr AC61d CF60d FG59d delivered"},
        {{"CB", "DEA", "FA", "GB", "GB", "GC", ""},
         "",
         "AC",
         "AC64 AB64d CF63 BD63d FG62 DG62d delivered delivered"},
        {{"BC", "DEA", "FA", "AB", "GB", "GC", ""},
         "",
         "",
         "AB64 BD63 DA62 AD61r DB60r BE59 EG58 delivered"},
        {{"BC", "DEA", "FA", "GB", "GB", "GC", ""}, "AB AC", "", "AB64 AC64d dropped"},
    };
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/router/a1-normal-delivery", &examples[0], test_example);
    g_test_add_data_func("/router/a2-link-failure", &examples[1], test_example);
    g_test_add_data_func("/router/a3-missed-ack", &examples[2], test_example);
    g_test_add_data_func("/router/a4-loop", &examples[3], test_example);
    g_test_add_data_func("/router/originator-cut-off", &examples[4], test_example);
    g_test_add_func("/router/sequence-numbers", test_sequence_numbers);
    g_test_add_func("/router/own-packet-as-new", test_own_packet_taken_as_new);
    g_test_add_func("/router/full-list", test_full_list_ends_the_search);
    return g_test_run();
}
