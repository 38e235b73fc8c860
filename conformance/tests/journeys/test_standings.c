/* Standings on simulated meshes. `scripts/trial-standings` makes thousands; this is a sample. */
#include "drill.h"
#include "rough_mesh.h"
#include "standings_trial.h"

static Trial trial(guint seed, guint missed, const char *fault)
{
    return (Trial){seed, seed % TRIAL_SNIFFERS, missed, 200, fault, support_scratch_path("a.pcap")};
}

static void test_sound_meshes(void)
{
    guint64 forwarders = 0;
    guint64 sound = 0;
    for (guint seed = 1; seed <= 20; seed++) {
        if (support_in_sample("sound meshes", seed, 6)) {
            guint missed = seed <= 10 ? 10 : 40;
            TrialResult result = standings_trial(trial(seed, missed, NULL));
            if (result.wrongly_accused) {
                g_test_fail_printf("a sound router is accused: %s", result.arguments);
            }
            forwarders += missed == 10 ? result.forwarders : 0;
            sound += missed == 10 ? result.sound_forwarders : 0;
        }
    }
    g_assert_cmpuint(forwarders, >, 0);
    g_assert_cmpuint(10 * sound, >=, 8 * forwarders);
}

static const json_t *router_in(const Drill *drill, const char *address)
{
    const json_t *routers = json_object_get(drill->report, "routers");
    for (size_t i = 0; i < json_array_size(routers); i++) {
        const json_t *router = json_array_get(routers, i);
        if (g_str_equal(json_string_value(json_object_get(router, "address")), address)) {
            return router;
        }
    }
    g_error("%s is not among the routers", address);
}

static guint count_standing(const Drill *drill, const char *standing)
{
    const json_t *routers = json_object_get(drill->report, "routers");
    guint count = 0;
    for (size_t i = 0; i < json_array_size(routers); i++) {
        count += g_str_equal(
            json_string_value(json_object_get(json_array_get(routers, i), "standing")), standing);
    }
    return count;
}

#define AUDIT(...) DRILL(dffdrill, "audit", support_scratch_path("a.pcap"), __VA_ARGS__)
#define MAKE(arguments) rough_mesh_make(arguments, support_scratch_path("a.pcap"))

/* A chatty router sends one reading again and again, and its neighbour is often missed. */
static void test_same_reading(void)
{
    g_free(MAKE("--mixed --seed 30655 --routers 9 --interval 1000000 --packets 400 --missed 40 "
                "--route-over"));
    g_autoptr(Drill) drill = AUDIT("--strict");
    drill_assert_exit(drill, 0);
}

/* Every router is sound. In a long capture, misses that come seldom add up in one situation. */
static void test_long_capture(gconstpointer arguments)
{
    if (support_test_in_sample("long captures", 1, 1000)) {
        g_free(MAKE(arguments));
        g_autoptr(Drill) drill = AUDIT("--strict");
        drill_assert_exit(drill, 0);
    }
}

/* 14 of its 24 answers in one situation are wrong, among thousands of transmissions. */
static void test_seldom_error_is_shown(void)
{
    if (support_test_in_sample("long captures", 1, 1000)) {
        g_autofree char *faulty =
            MAKE("--mixed --seed 4000264 --routers 16 --loss 5 --interval 1000000 --packets 4000 "
                 "--sniffer deaf-to-data --missed 10 --fault key-has-dup");
        g_autoptr(Drill) drill = AUDIT(NULL);
        const json_t *router = router_in(drill, faulty);
        g_assert_cmpstr(json_string_value(json_object_get(router, "standing")), !=, "sound");
        assert_contains(json_string_value(json_object_get(router, "evidence")), "It went wrong");
    }
}

/* Each rule is broken too seldom for its situation, but together they stand out. */
static void test_errors_are_pooled(gconstpointer arguments)
{
    g_autofree char *faulty = MAKE(arguments);
    g_autoptr(Drill) drill = AUDIT(NULL);
    g_assert_cmpstr(json_string_value(json_object_get(router_in(drill, faulty), "standing")), ==,
                    "faulty");
    g_assert_cmpuint(count_standing(drill, "faulty"), ==, 1);
}

static void test_singled_out(gconstpointer data)
{
    const char *const *row = data;
    for (guint i = 0; i < TRIAL_SNIFFERS; i++) {
        if (!support_in_sample(row[0], i, TRIAL_SNIFFERS)) {
            continue;
        }
        g_autofree char *arguments =
            g_strdup_printf("--routers 16 --faulty 10 --packets 500 --loss 35 --interval 500000 "
                            "--missed 10 --sniffer %s --fault %s",
                            trial_sniffers[i], row[1]);
        g_autofree char *faulty = MAKE(arguments);
        g_autoptr(Drill) drill = AUDIT(NULL);
        const json_t *router = router_in(drill, faulty);
        g_assert_cmpstr(json_string_value(json_object_get(router, "standing")), ==, row[2]);
        g_assert_cmpstr(json_string_value(json_object_get(router, "requirement")), ==, row[3]);
        g_assert_cmpuint(count_standing(drill, "faulty") + count_standing(drill, "swallows"), ==,
                         1);
        drill_assert_exit(drill, 0);
        assert_contains(drill->process->out, "missed frames would explain about");
        g_autofree char *result = g_strconcat("WARN: ", faulty, NULL);
        assert_contains(drill->process->out, result);
    }
}

static void test_strict(void)
{
    const char *junit = support_scratch_path("a.xml");
    g_free(MAKE("--packets 900 --missed 10 --fault " SWALLOWER));
    g_autoptr(Drill) strict = AUDIT("--strict", "--junit", junit);
    drill_assert_exit(strict, 1);
    g_autofree char *xml = support_read_file(junit);
    assert_contains(xml, "<failure type=\"swallows\"");
    g_free(MAKE("--packets 400 --missed 10"));
    g_autoptr(Drill) sound = AUDIT("--strict");
    drill_assert_exit(sound, 0);
}

/* A transmission is heard if any of its copies is, so on perfect links the two shares agree. */
static void test_share_heard(gconstpointer mode)
{
    g_autofree char *arguments = g_strconcat("--packets 1000 --loss 0 --missed 25", mode, NULL);
    g_free(MAKE(arguments));
    g_autoptr(Drill) drill = AUDIT(NULL);
    const json_t *sniffer = json_object_get(drill->report, "sniffer");
    g_assert_cmpfloat_with_epsilon(json_real_value(json_object_get(sniffer, "heard")), 0.75, 0.07);
}

/* On Ethernet a neighbour that answers no solicitation is a failure with no frame. */
static void test_dup_with_no_failure(void)
{
    g_autofree char *faulty = MAKE("--route-over --packets 900 --missed 10 --fault " DUP_SETTER);
    g_autoptr(Drill) drill = AUDIT("--strict");
    drill_assert_exit(drill, 0);
    g_assert_cmpstr(json_string_value(json_object_get(router_in(drill, faulty), "standing")), ==,
                    "unheard");
    assert_contains(drill->process->out, "with no failure in the capture");
}

static void test_short_capture(void)
{
    const char *capture = SOURCE_DIR "/pcaps/appendix-a2-mesh-under.pcap";
    g_autoptr(Drill) drill = DRILL(dffdrill, "audit", "--strict", capture);
    drill_assert_exit(drill, 0);
    g_assert_cmpuint(count_standing(drill, "unheard"), ==,
                     json_array_size(json_object_get(drill->report, "routers")));
}

/* It took an unheard router's short address for a neighbour's, which then "sent to itself". */
static void test_no_alias_for_an_unheard_router(void)
{
    g_free(MAKE("--mixed --seed 34 --routers 16 --loss 60 --interval 1000000 --packets 600 "
                "--sniffer deaf-to-data --missed 30"));
    g_autoptr(Drill) drill = AUDIT("--strict");
    drill_assert_exit(drill, 0);
}

int main(int argc, char **argv)
{
    static const char *const faults[][4] = {
        {"/faulty/no-dup", "failure-no-dup", "faulty", "DFF-10-1"},
        {"/faulty/no-decrement", "no-decrement", "faulty", "DFF-9.2-3"},
        {"/swallows/most", SWALLOWER, "swallows", NULL},
        {"/swallows/all", "never-forwards", "swallows", NULL},
    };
    static const char *const long_captures[][2] = {
        {"/long/retried-return", "--mixed --seed 500657 --routers 16 --interval 100000 --packets "
                                 "1600 --sniffer deaf --missed 40"},
        {"/long/return-after-giving-up",
         "--mixed --seed 300094 --routers 9 --loss 20 --interval 100000 --packets 1600 --sniffer "
         "deaf-to-data --missed 30"},
        {"/long/own-frame-missed", "--mixed --seed 600110 --routers 9 --loss 35 --interval 1000000 "
                                   "--packets 6400 --missed 30"},
        {"/long/unheard-failure-of-duplicate",
         "--mixed --seed 700031 --routers 9 --loss 60 --interval 1000000 --packets 6400 --sniffer "
         "distance --missed 30 --route-over"},
        {"/long/two-misses", "--mixed --seed 700471 --routers 16 --loss 35 --interval 100000 "
                             "--packets 6400 --sniffer distance --missed 30"},
    };
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sound-meshes", test_sound_meshes);
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_test_add_data_func(faults[i][0], faults[i], test_singled_out);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(long_captures); i++) {
        g_test_add_data_func(long_captures[i][0], long_captures[i][1], test_long_capture);
    }
    g_test_add_func("/long/seldom-error", test_seldom_error_is_shown);
    g_test_add_data_func("/pooled/one-rule",
                         "--mixed --seed 100503 --routers 25 --loss 20 --interval 1000000 "
                         "--packets 400 --sniffer bursts --missed 10 --fault return-no-decrement",
                         test_errors_are_pooled);
    g_test_add_data_func("/pooled/plain-errors",
                         "--mixed --seed 100709 --routers 49 --loss 20 --interval 100000 --packets "
                         "400 --sniffer deaf-to-data --missed 10 --fault giving-up-deletes-tuple",
                         test_errors_are_pooled);
    g_test_add_func("/same-reading", test_same_reading);
    g_test_add_func("/strict", test_strict);
    g_test_add_data_func("/share-heard/802.15.4", "", test_share_heard);
    g_test_add_data_func("/share-heard/ethernet", " --route-over", test_share_heard);
    g_test_add_func("/dup-with-no-failure", test_dup_with_no_failure);
    g_test_add_func("/short-capture", test_short_capture);
    g_test_add_func("/no-alias-for-an-unheard-router", test_no_alias_for_an_unheard_router);
    return g_test_run();
}
