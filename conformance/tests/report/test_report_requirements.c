#include "report_summary.h"
#include "sample_report.h"

static ReportCase *add_case_listing(RunReport *report, const char *requirement, Verdict verdict)
{
    ReportCase *report_case = sample_add_case(report, "case", verdict);
    g_ptr_array_add(report_case->requirements, g_strdup(requirement));
    return report_case;
}

static const char *status(const RunReport *report, const ReportRequirement *requirement)
{
    return requirement_status_name(report_requirement_status(report, requirement));
}

static void test_only_a_pass_or_warning_shows_it(void)
{
    static const char *const expected[VERDICT_COUNT] = {
        [VERDICT_PASS] = "pass",      [VERDICT_FAIL] = "not shown",         [VERDICT_WARN] = "pass",
        [VERDICT_SKIP] = "not shown", [VERDICT_INCONCLUSIVE] = "not shown",
    };
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        g_autoptr(RunReport) report = sample_empty();
        add_case_listing(report, "listed", verdict);
        g_assert_cmpstr(status(report, sample_add_requirement(report, "listed")), ==,
                        expected[verdict]);
        g_assert_cmpstr(status(report, sample_add_requirement(report, "other")), ==, "not shown");
    }
}

static void test_stronger_evidence_wins(void)
{
    g_autoptr(RunReport) report = sample_empty();
    ReportRequirement *rule = sample_add_requirement(report, "rule");
    rule->unobservable = g_strdup("it concerns memory");
    g_assert_cmpstr(status(report, rule), ==, "unobservable");
    add_case_listing(report, "rule", VERDICT_PASS);
    g_assert_cmpstr(status(report, rule), ==, "pass");
    sample_add_finding(add_case_listing(report, "other", VERDICT_WARN), "rule", "SHOULD");
    g_assert_cmpstr(status(report, rule), ==, "warn");
    sample_add_finding(add_case_listing(report, "other", VERDICT_FAIL), "rule", "MUST");
    g_assert_cmpstr(status(report, rule), ==, "fail");
    add_case_listing(report, "rule", VERDICT_PASS);
    g_assert_cmpstr(status(report, rule), ==, "fail");
}

static void test_a_known_failure_still_breaks_it(void)
{
    g_autoptr(RunReport) report = sample_empty();
    ReportCase *known = add_case_listing(report, "rule", VERDICT_FAIL);
    known->known_failure = true;
    sample_add_finding(known, "rule", "MUST");
    g_assert_cmpstr(status(report, sample_add_requirement(report, "rule")), ==, "fail");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/report/requirements/only-a-pass-or-warning-shows-it",
                    test_only_a_pass_or_warning_shows_it);
    g_test_add_func("/report/requirements/stronger-evidence-wins", test_stronger_evidence_wins);
    g_test_add_func("/report/requirements/a-known-failure-still-breaks-it",
                    test_a_known_failure_still_breaks_it);
    return g_test_run();
}
