/* `routes: loadng`. Every expectation is worked out by hand. */
#include "mesh_tests.h"

#define LINE "nodes: [A, B, C, D]\nlinks: [A-B, B-C, C-D]\nroutes: loadng\n"

static double delay_of(const Drill *drill, size_t packet)
{
    const json_t *entry = json_array_get(json_object_get(drill->report, "packets"), packet);
    return json_number_value(json_object_get(entry, "delay"));
}

/* Three RREQs and three RREPs, of 4 ms each. Both packets wait for them, and the third need not. */
static void test_discovery(void)
{
    static const struct {
        const char *settings;
        int octets; /* of a frame on average: the carrier, 7 octets, and two addresses */
    } kinds[] = {
        {"program: plain\n", 9 + 2 + 7 + 2 * 2},
        {"program: dff++\nlong_address: true\n", (15 + 21) / 2 + 2 + 7 + 2 * 8},
        {"mode: route-over\n", 14 + 40 + 8 + 7 + 2 * 16},
        {"mode: route-over\nframing: ieee802154\n", 9 + 2 + 7 + 2 * 16},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        g_autofree char *text = g_strconcat(LINE, kinds[i].settings,
                                            "traffic: [{from: A, to: D, count: 2, every: 1ms},\n"
                                            "          {from: A, to: D, at: 1s}]\n",
                                            NULL);
        g_autoptr(Drill) drill = MESH(topology(text));
        drill_assert_exit(drill, 0);
        g_assert_cmpstr(path_of(drill, 1), ==, "A B C D");
        g_assert_cmpint(total(drill, "control_frames"), ==, 6);
        g_assert_cmpint(total(drill, "frames"), ==, 6 + 3 * 3);
        g_assert_cmpfloat_with_epsilon(delay_of(drill, 0), 0.036, 1e-9);
        g_assert_cmpfloat_with_epsilon(delay_of(drill, 2), 0.012, 1e-9);
        g_assert_cmpint(total(drill, "control_octets"), ==, 6 * (gint64)kinds[i].octets);
    }
}

/* Each flood is sent by all but D. The RREPs take 3 and 5 hops, and the RERR 2. */
static void test_link_breaks(void)
{
    const char *const programs[][2] = {{"*=dff", "A B C B E F G D"}, {"*=plain", ""}};
    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        g_autoptr(Drill) drill = MESH(bundled("loadng/link-breaks"), "--node", programs[i][0]);
        g_assert_cmpstr(path_of(drill, 0), ==, "A B C D");
        g_assert_cmpstr(path_of(drill, 1), ==, programs[i][1]);
        g_assert_cmpstr(path_of(drill, 2), ==, "A B E F G D");
        g_assert_cmpint(total(drill, "control_frames"), ==, 2 * 6 + 3 + 5 + 2);
    }
}

/* C's RREP to A is lost, so C ignores A's second RREQ, and answers the copy from B. */
static void test_one_way_link(void)
{
    g_autoptr(Drill) drill =
        MESH(topology("nodes: [A, B, C]\nlinks: [A-B, B-C, {from: A, to: C, one_way: true}]\n"
                      "program: plain\nroutes: loadng\nloadng: {net_traversal_time: 50ms}\n"
                      "traffic: {from: A, to: C}\n"));
    g_assert_cmpstr(path_of(drill, 0), ==, "A B C");
    g_assert_cmpfloat_with_epsilon(delay_of(drill, 0), 0.1 + 6 * 0.004, 1e-9);
}

/* C-D is down for both RREQs, which A, B and C send. Then DFF searches, and plain drops. */
static void test_discovery_fails(void)
{
    const char *file = topology(LINE "loadng: {net_traversal_time: 50ms, rreq_retries: 1}\n"
                                     "changes: [{at: 0s, between: C-D, down: true},\n"
                                     "          {at: 150ms, between: C-D, down: false}]\n"
                                     "traffic: {from: A, to: D}\n");
    g_autoptr(Drill) plain = MESH(file, "--node", "*=plain");
    g_assert_cmpint(total(plain, "frames"), ==, 3 + 3);
    g_autoptr(Drill) dff = MESH(file);
    g_assert_cmpstr(path_of(dff, 0), ==, "A B C D");
    g_assert_cmpfloat(delay_of(dff, 0), >=, 0.2);
}

/* D's own RREQ reaches A by C only, and moves A's verified route there. C's is not verified. */
static void test_rreq_moves_a_route(void)
{
    const char *const cases[][2] = {{"true", ""}, {"false", "A C D"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdup_printf(
            "nodes: [A, B, C, D, E]\nlinks: [A-B, A-C, B-D, C-D, D-E]\nprogram: plain\n"
            "changes: [{at: 1s, from: D, to: B, loss: 100%%}]\n"
            "routes: loadng\nloadng: {use_bidirectional_link_only: %s}\n"
            "traffic: [{from: A, to: D}, {from: D, to: E, at: 2s}, {from: A, to: D, at: 3s}]\n",
            cases[i][0]);
        g_autoptr(Drill) drill = MESH(topology(text));
        g_assert_cmpstr(path_of(drill, 0), ==, "A B D");
        g_assert_cmpstr(path_of(drill, 2), ==, cases[i][1]);
    }
}

static void test_referee(void)
{
    const char *file = topology("random: {nodes: 25, neighbors: 6}\nloss: 20%\nack_loss: 5%\n"
                                "retries: 1\nroutes: loadng\nduration: 10s\n"
                                "traffic: {streams: n-1, every: 1s}\n");
    const char *const modes[] = {"mesh-under", "route-over"};
    for (size_t i = 0; i < G_N_ELEMENTS(modes); i++) {
        g_autoptr(Drill) legal = MESH(file, "--mode", modes[i], "--node",
                                      "n1*=variant:duplicates-go-on", "--node", "n2*=dff++");
        drill_assert_exit(legal, 0);
        g_assert_cmpuint(json_array_size(json_object_get(legal->report, "findings")), ==, 0);
    }
    g_autoptr(Drill) faulty =
        MESH(bundled("loadng/link-breaks"), "--node", "C=fault:failure-no-dup");
    g_assert_cmpstr(violations(faulty), ==, "C DFF-10-1;");
}

static void test_refusals(void)
{
    const char *const cases[][2] = {
        {LINE "loadng: {rreq_ratelimit: 17}\n", ":4: loadng.rreq_ratelimit: expected"},
        {LINE "loadng: {hold_time: 1s}\n", "hold_time"},
        {"nodes: [A, D]\nlinks: [A-D]\nloadng: {rreq_retries: 1}\n",
         "expected only with `routes: loadng`"},
        {"nodes: [A, {name: D, long_address: true}]\nroutes: loadng\nlinks: [A-D]\n",
         ":2: routes: LOADng needs addresses of one length"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(cases[i][0], "traffic: {from: A, to: D}\n", NULL);
        g_autoptr(SupportRun) run = SUPPORT_RUN(dffdrill, "mesh", topology(text));
        assert_contains(run->err, cases[i][1]);
        g_assert_cmpint(run->status, ==, 2);
    }
    g_autofree char *device = g_strconcat("B=", node_file("mesh-pipe"), NULL);
    g_autoptr(SupportRun) run =
        SUPPORT_RUN(dffdrill, "mesh", bundled("loadng/link-breaks"), "--node", device);
    assert_contains(run->err, "takes fixed routes from its device file");
    g_assert_cmpint(run->status, ==, 2);
}

void add_loadng_tests(void)
{
    g_test_add_func("/loadng/discovery", test_discovery);
    g_test_add_func("/loadng/link-breaks", test_link_breaks);
    g_test_add_func("/loadng/one-way-link", test_one_way_link);
    g_test_add_func("/loadng/discovery-fails", test_discovery_fails);
    g_test_add_func("/loadng/rreq-moves-a-route", test_rreq_moves_a_route);
    g_test_add_func("/loadng/referee", test_referee);
    g_test_add_func("/loadng/refusals", test_refusals);
}
