#include "sample_report.h"

static SupportRun *validate(const char *path)
{
    static const char schema[] = SOURCE_DIR "/conformance/tests/report/junit.xsd";
    return SUPPORT_RUN("xmllint", "--nonet", "--noout", "--schema", schema, path);
}

static const char *write_valid(const RunReport *report)
{
    const char *path = sample_file(report_junit, report, "report.xml");
    g_autoptr(SupportRun) run = validate(path);
    assert_contains(run->err, " validates");
    g_assert_cmpint(run->status, ==, 0);
    return path;
}

static void check(const char *path, const char *expression, const char *expected)
{
    g_autofree char *value = xpath_string(path, expression);
    g_assert_cmpstr(value, ==, expected);
}

static void test_schema_refuses_a_bare_suite(void)
{
    if (!require_program("xmllint")) {
        return;
    }
    g_autoptr(SupportRun) run =
        validate(support_scratch_file("bare.xml", "<testsuites><testsuite/></testsuites>", -1));
    assert_contains(run->err, "fails to validate");
}

static void test_maps_each_outcome(void)
{
    if (!require_program("xmllint")) {
        return;
    }
    g_autoptr(RunReport) report = sample_mixed();
    const char *path = write_valid(report);
    check(path, "count(//testcase)", "7");
    check(path, "count(//testcase[@name='forwards' or @name='prefers-the-rib'][not(*)])", "2");
    check(path, "//testcase[@name='loop-returns-to-sender']/failure/@type", "DFF-9.2-6.1.2");
    check(path, "//testcase[@name='originates']/skipped/@message", "the device has no echo");
    check(path, "//testcase[@name='retries-elsewhere']/error/@message", "the probe timed out");
    check(path, "//testcase[@name='sets-dup']/skipped/@message",
          "known failure: The device broke DFF-10-1");
    check(path, "//testcase[@name='gives-up']/failure/@type", "unexpected pass");
    check(path, "//testcase[@name='forwards']/@classname", "dffdrill.section_9_2");
    check(path, "//testsuite[1]/@time", "0.080");
    check(path,
          "count(//testsuite[@tests != count(testcase) or @failures != count(*/failure) or "
          "@errors != count(*/error) or @skipped != count(*/skipped)])",
          "0");

    g_autofree char *failure = xpath_string(path, "//failure");
    assert_contains(failure, "vectors/loop-returns-to-sender.yaml:17");
    assert_contains(failure, "Hop Limit 60  [offending]\n");
    check(path, "contains(//testsuite[1]/system-out, 'The device broke DFF-11-2')", "true");
    check(path, "contains(//testsuite[@name='Run']/system-out, 'dropped 3 frames')", "true");
}

static void test_strict_fails_a_warning(void)
{
    if (!require_program("xmllint")) {
        return;
    }
    g_autoptr(RunReport) report = sample_mixed();
    report->strict = true;
    const char *path = write_valid(report);
    check(path, "//testcase[@name='prefers-the-rib']/failure/@type", "DFF-11-2");
    check(path, "//testsuite[1]/@failures", "2");
}

static void test_a_must_comes_before_a_should(void)
{
    if (!require_program("xmllint")) {
        return;
    }
    g_autoptr(RunReport) report = sample_empty();
    ReportCase *both = sample_add_case(report, "both", VERDICT_FAIL);
    sample_add_finding(both, "mild", "SHOULD");
    sample_add_finding(both, "grave", "MUST");
    const char *path = write_valid(report);
    check(path, "//failure/@message", "The device broke grave");
    check(path, "contains(//failure, 'The device broke mild')", "true");
}

static void test_an_empty_run_is_an_error(void)
{
    if (!require_program("xmllint")) {
        return;
    }
    g_autoptr(RunReport) report = sample_empty();
    check(write_valid(report), "//testsuite[@errors=1]/testcase/error/@message", "no case passed");
}

static void test_hostile_text_stays_text(void)
{
    if (!require_program("xmllint")) {
        return;
    }
    g_autoptr(RunReport) report = sample_filled_with(HOSTILE);
    const char *path = write_valid(report);
    check(path, "count(//testcase)", "5");
    check(path, "//testcase/@name", HOSTILE_SHOWN);
    check(path, "//failure/@message", HOSTILE_SHOWN);
    g_autofree char *failure = xpath_string(path, "//failure");
    assert_contains(failure, HOSTILE_SHOWN);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/report/junit/schema-refuses-a-bare-suite", test_schema_refuses_a_bare_suite);
    g_test_add_func("/report/junit/maps-each-outcome", test_maps_each_outcome);
    g_test_add_func("/report/junit/strict-fails-a-warning", test_strict_fails_a_warning);
    g_test_add_func("/report/junit/a-must-comes-before-a-should",
                    test_a_must_comes_before_a_should);
    g_test_add_func("/report/junit/an-empty-run-is-an-error", test_an_empty_run_is_an_error);
    g_test_add_func("/report/junit/hostile-text-stays-text", test_hostile_text_stays_text);
    return g_test_run();
}
