/* Relay sets as LOADng's flooding. mesh_smf_tests.c works out those of LADDER. */
#include "mesh_tests.h"

#define LOADNG "program: plain\nroutes: loadng\n"

/* H's RREQ is relayed by all but A; by G, E and C; by C, D, E and G; or by those and B. */
static void test_ladder(void)
{
    static const int rreqs[] = {7, 4, 5, 6};
    static const char *const relays[] = {"", "B C D E F G", "C D E G", "B C D E G"};
    for (size_t i = 0; i < G_N_ELEMENTS(algorithms); i++) {
        g_autofree char *text = g_strdup_printf(
            LADDER LOADNG "loadng: {flooding: %s}\ntraffic: {from: H, to: A}\n", algorithms[i]);
        g_autoptr(Drill) drill = MESH(topology(text));
        g_assert_cmpstr(path_of(drill, 0), ==, "H G E C A");
        g_assert_cmpstr(relays_of(drill, "rreq_flooding"), ==, relays[i]);
        g_assert_cmpint(total(drill, "control_broadcasts"), ==, rreqs[i]);
        g_assert_cmpint(total(drill, "control_frames"), ==, rreqs[i] + 4);
    }
}

/* B.2 step 2: B, D, F and G send it. E has it from D, and then no better from its selector G. */
static void test_worse_copy(void)
{
    g_autoptr(Drill) drill =
        MESH(topology(LADDER LOADNG "loadng: {flooding: s-mpr}\ntraffic: {from: B, to: H}\n"));
    g_assert_cmpstr(path_of(drill, 0), ==, "B D F G H");
    g_assert_cmpint(total(drill, "control_broadcasts"), ==, 4);
}

/*
 *   T - S --- P ---.      P is busy, so S, Q, R and Y send the RREQ first. X has that copy from
 *       |     |    |      R, which has selected Y and not X. Then P sends a better one. It has
 *       |     Y    |      selected X and Y, and both relay it.
 *       |     |    |
 *       Q --- R -- X
 *             |    |
 *             Z ---'
 */
static void test_better_copy(void)
{
    g_autoptr(Drill) drill = MESH(
        topology("nodes: [S, T, P, Q, R, X, {name: Y, priority: 127}, Z]\n"
                 "links: [S-T, S-P, S-Q, Q-R, R-X, R-Y, R-Z, P-X, P-Y, X-Z]\n" LOADNG
                 "loadng: {flooding: s-mpr}\n"
                 "traffic: [{streams: 10, from: P, to: all, hop_limit: 1}, {from: S, to: T}]"));
    g_assert_cmpint(total(drill, "control_broadcasts"), ==, 4 + 3);
}

/* B.2 step 3: C hears A, which cannot hear it. The copy from B is worse, and must still go on. */
static void test_stranger(void)
{
    g_autoptr(Drill) drill = MESH(topology(
        "nodes: [A, B, C, D]\nlinks: [A-B, B-C, C-D, {from: A, to: C, one_way: true}]\n" LOADNG
        "loadng: {flooding: s-mpr, rreq_retries: 0}\ntraffic: {from: A, to: D}\n"));
    g_assert_cmpstr(path_of(drill, 0), ==, "A B C D");
    g_assert_cmpint(total(drill, "control_broadcasts"), ==, 3);
}

/* Routes expire between packets and no RREQ is repeated, so each pair needs one flood to work. */
static const char *all_pairs(guint seed, const char *algorithm, guint nodes)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text,
                    LOADNG "seed: %u\nrandom: {nodes: %u, neighbors: 6}\njitter: 20ms\n"
                           "loadng: {flooding: %s, rreq_retries: 0, r_hold_time: 2s}\ntraffic:\n",
                    seed, nodes, algorithm);
    for (guint pair = 0; pair < nodes * nodes; pair++) {
        if (pair / nodes != pair % nodes) {
            g_string_append_printf(text, "- {from: n%u, to: n%u, at: %us}\n", pair / nodes + 1,
                                   pair % nodes + 1, 5 * pair);
        }
    }
    return topology(text->str);
}

static void test_all_pairs(void)
{
    const guint nodes = 16;
    for (guint seed = 0; seed < 3; seed++) {
        gint64 classical = 0;
        for (size_t i = 0; i < G_N_ELEMENTS(algorithms) && support_in_sample("pairs", seed, 3);
             i++) {
            g_autoptr(Drill) drill = MESH(all_pairs(seed, algorithms[i], nodes));
            g_assert_cmpint(total(drill, "delivered"), ==, (gint64)nodes * (nodes - 1));
            if (i == 0) {
                classical = total(drill, "control_frames");
            } else {
                g_assert_cmpint(total(drill, "control_frames"), <, classical);
            }
        }
    }
}

static void test_unknown_method(void)
{
    assert_refused(topology(LADDER LOADNG "loadng: {flooding: smpr}\ntraffic: {from: H, to: A}\n"),
                   NULL, ":5: loadng.flooding: unknown value \"smpr\"; did you mean \"s-mpr\"?");
}

void add_flooding_tests(void)
{
    g_test_add_func("/flooding/ladder", test_ladder);
    g_test_add_func("/flooding/worse-copy", test_worse_copy);
    g_test_add_func("/flooding/better-copy", test_better_copy);
    g_test_add_func("/flooding/stranger", test_stranger);
    g_test_add_func("/flooding/all-pairs", test_all_pairs);
    g_test_add_func("/flooding/unknown-method", test_unknown_method);
}
