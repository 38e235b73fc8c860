#include "sample_report.h"

static void test_maps_each_outcome(void)
{
    g_autoptr(RunReport) report = sample_mixed();
    g_autofree char *tap = sample_text(report_tap, report);
    g_assert_true(g_str_has_prefix(tap, "TAP version 13\n1..7\n"));
    assert_contains(tap, "\nok 1 - forwards: Title of forwards\n");
    assert_contains(tap, "\nnot ok 2 - loop-returns-to-sender: ");
    assert_contains(tap, "\nok 3 - prefers-the-rib: Title of prefers-the-rib\n  ---\n");
    assert_contains(tap,
                    "\nok 4 - originates: Title of originates # SKIP the device has no echo\n");
    assert_contains(tap, "\nnot ok 5 - retries-elsewhere: ");
    assert_contains(tap, "\nnot ok 6 - sets-dup: Title of sets-dup # TODO known failure\n");
    assert_contains(tap, "\nnot ok 7 - gives-up: Title of gives-up\n");
    assert_contains(tap, "requirement: \"DFF-9.2-6.1.2\"\n");
    assert_contains(tap, "message: \"the probe timed out\"\n");
    assert_contains(tap, "\n# Note: The capture dropped 3 frames\n");
}

static void test_prove_reads_it(void)
{
    if (!require_program("prove")) {
        return;
    }
    g_autoptr(RunReport) report = sample_mixed();
    g_autoptr(SupportRun) prove = run_prove(report);
    assert_lacks(prove->out, "Parse errors");
    assert_contains(prove->out, "Tests: 7 Failed: 3");
    assert_contains(prove->out, "Failed tests:  2, 5, 7\n");
    assert_contains(prove->out, "less 1 skipped subtest");
}

static void test_hostile_text_forges_nothing(void)
{
    static const char *const attempts[] = {
        (HOSTILE), "# SKIP", "\\# TODO", "\\\\# SKIP", "x\nok 2", "\": \"", "a: b", "",
    };
    if (!require_program("prove")) {
        return;
    }
    for (gsize i = 0; i < G_N_ELEMENTS(attempts); i++) {
        g_autoptr(RunReport) report = sample_filled_with(attempts[i]);
        g_autoptr(SupportRun) prove = run_prove(report);
        g_assert_cmpstr(prove->err, ==, "");
        assert_lacks(prove->out, "Parse errors");
        assert_contains(prove->out, "Tests: 5 Failed: 2");
        assert_contains(prove->out, "Failed tests:  2, 5\n");
        assert_contains(prove->out, "less 1 skipped subtest:");
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/report/tap/maps-each-outcome", test_maps_each_outcome);
    g_test_add_func("/report/tap/prove-reads-it", test_prove_reads_it);
    g_test_add_func("/report/tap/hostile-text-forges-nothing", test_hostile_text_forges_nothing);
    return g_test_run();
}
