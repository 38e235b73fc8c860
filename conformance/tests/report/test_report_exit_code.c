/* The exit code, and that each format gives its own reader the same answer. */
#include "sample_report.h"

#include <string.h>

typedef struct {
    /* A case a letter: pass, fail, warn, skip, inconclusive. A capital is a known failure. */
    const char *cases;
    int exit_code;
    bool strict;
    bool interrupted;
} Scenario;

static const Scenario scenarios[] = {
    {"p", .exit_code = 0},
    {"ps", .exit_code = 0},
    {"w", .exit_code = 0},
    {"pF", .exit_code = 0},
    {"pS", .exit_code = 0},
    {"pW", .exit_code = 0},
    {"pW", .exit_code = 0, .strict = true},
    {"pf", .exit_code = 1},
    {"if", .exit_code = 1},
    {"pP", .exit_code = 1},
    {"pw", .exit_code = 1, .strict = true},
    {"f", .exit_code = 1, .interrupted = true},
    {"", .exit_code = 3},
    {"ss", .exit_code = 3},
    {"F", .exit_code = 3},
    {"pi", .exit_code = 3},
    {"pI", .exit_code = 3},
    {"p", .exit_code = 3, .interrupted = true},
};

static RunReport *build(const Scenario *scenario)
{
    static const char letters[] = "pfwsi";
    g_test_message("cases \"%s\"", scenario->cases);
    RunReport *report = sample_empty();
    report->strict = scenario->strict;
    report->interrupted = scenario->interrupted;
    for (const char *letter = scenario->cases; *letter; letter++) {
        Verdict verdict = (Verdict)(strchr(letters, g_ascii_tolower(*letter)) - letters);
        sample_add_case(report, "case", verdict)->known_failure = g_ascii_isupper(*letter);
    }
    return report;
}

static void for_each_scenario(void (*check)(const RunReport *report, int exit_code))
{
    for (gsize i = 0; i < G_N_ELEMENTS(scenarios); i++) {
        g_autoptr(RunReport) report = build(&scenarios[i]);
        check(report, scenarios[i].exit_code);
    }
}

static void check_model(const RunReport *report, int exit_code)
{
    g_assert_cmpint(run_report_exit_code(report), ==, exit_code);
}

static void check_headlines(const RunReport *report, int exit_code)
{
    static const char *const words[] = {"PASS", "FAIL", NULL, "INCONCLUSIVE"};
    g_autoptr(GString) terminal = g_string_new(NULL);
    report_terminal(report, (ReportTerminalStyle){0}, terminal);
    const char *last_line = strrchr(g_strchomp(terminal->str), '\n') + 1;
    g_assert_true(g_str_has_prefix(last_line, words[exit_code]));

    g_autofree char *html = sample_text(report_html, report);
    g_autofree char *headline = g_strdup_printf("<strong>%s</strong>", words[exit_code]);
    assert_contains(html, headline);

    g_autofree char *json = sample_text(report_json, report);
    g_autofree char *member = g_strdup_printf("\"exit_code\": %d,", exit_code);
    assert_contains(json, member);
}

static void check_junit(const RunReport *report, int exit_code)
{
    const char *path = sample_file(report_junit, report, "report.xml");
    g_autofree char *failed = xpath_string(path, "boolean(//failure)");
    g_autofree char *red = xpath_string(path, "boolean(//failure | //error)");
    g_assert_cmpstr(failed, ==, exit_code == 1 ? "true" : "false");
    g_assert_cmpstr(red, ==, exit_code != 0 ? "true" : "false");
}

static void check_tap(const RunReport *report, int exit_code)
{
    g_autoptr(SupportRun) prove = run_prove(report);
    assert_lacks(prove->out, "Parse errors");
    assert_contains(prove->out, exit_code == 0 ? "Result: PASS" : "Result: FAIL");
}

static void test_model(void)
{
    for_each_scenario(check_model);
}

static void test_terminal_html_and_json(void)
{
    for_each_scenario(check_headlines);
}

static void test_junit(void)
{
    if (require_program("xmllint")) {
        for_each_scenario(check_junit);
    }
}

static void test_tap(void)
{
    if (require_program("prove")) {
        for_each_scenario(check_tap);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/report/exit-code/model", test_model);
    g_test_add_func("/report/exit-code/terminal-html-and-json", test_terminal_html_and_json);
    g_test_add_func("/report/exit-code/junit", test_junit);
    g_test_add_func("/report/exit-code/tap", test_tap);
    return g_test_run();
}
