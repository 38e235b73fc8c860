/* One bug, one story: causes, known failures by rule, and `compare`. */
#include "drill.h"

static const char *cause_of(const Drill *drill, size_t index, const char *key)
{
    const json_t *cause = json_array_get(json_object_get(drill->report, "causes"), index);
    return json_string_value(json_object_get(cause, key));
}

static size_t count_of(const json_t *object, const char *key)
{
    return json_array_size(json_object_get(object, key));
}

static guint count_lines(const char *text)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", 0);
    return g_strv_length(lines) - 1;
}

static void test_one_story(gconstpointer data)
{
    const char *const *row = data;
    g_autoptr(Drill) drill = RUN("--protocol", row[0], "--fault", row[1], "--exclude", "*-wrap*");
    drill_assert_exit(drill, 1);
    g_assert_cmpuint(count_lines(drill->process->out), <=, 100);
    g_assert_cmpstr(cause_of(drill, 0, "requirement"), ==, row[2]);

    const json_t *causes = json_object_get(drill->report, "causes");
    size_t cases = 0;
    for (size_t i = 0; i < json_array_size(causes); i++) {
        cases += count_of(json_array_get(causes, i), "cases");
    }
    g_assert_cmpuint(cases, ==, drill_count(drill, "fail"));

    const char *again = cause_of(drill, 0, "again");
    assert_contains(drill->process->out, again);
    g_auto(GStrv) words = NULL;
    g_assert_true(g_shell_parse_argv(again, NULL, &words, NULL));
    g_free(words[0]);
    words[0] = g_strdup(dffdrill);
    g_autoptr(Drill) alone = drill_run((const char *const *)words);
    g_assert_cmpuint(drill_count(alone, NULL), ==, 1);
    g_assert_true(drill_failed_under(alone, row[2]));
}

/* The first fails at the same step, but is about something else. The last allows only legal drops.
 */
static void test_central_case_leads(void)
{
    g_autoptr(Drill) drill = RUN("--protocol", "smf", "--fault", "never-forwards", "after-a-burst",
                                 "forward-ipv6", "unmarked-mtu");
    g_assert_cmpstr(cause_of(drill, 0, "simplest"), ==, "forward-ipv6");
    g_assert_cmpuint(drill_count(drill, "fail"), ==, 3);
}

/* With DUP in its key, the node finds no tuple for a lost packet, and drops it. That is the
 * commoner. */
static void test_root_leads(void)
{
    const char *page = support_scratch_path("root.html");
    g_autoptr(Drill) drill =
        RUN("--fault", "key-has-dup", "--html", page, "loop-duplicate-first", "failure-*");
    g_assert_cmpstr(cause_of(drill, 0, "requirement"), ==, "DFF-9.2-6");
    g_assert_null(cause_of(drill, 0, "may_follow_from"));
    g_assert_cmpstr(cause_of(drill, 1, "requirement"), ==, "DFF-10-2");
    g_assert_cmpstr(cause_of(drill, 1, "may_follow_from"), ==, "DFF-9.2-6");
    assert_contains(drill->process->out, "perhaps as a result of cause 1");
    g_autofree char *markup = support_read_file(page);
    assert_contains(markup, "<dt>Perhaps from</dt><dd><a href=\"#cause-1\">");
}

/* The node takes one fault, so a filter on its output makes the other: deliveries grow. */
static const char *with_second_bug(void)
{
    g_autofree char *command = g_strdup_printf(
        "[sh, -c, \"'%s' node --device '%s' --fault loop-no-ret | sed -u '/^deliver/s/$/00/'\"]",
        dffdrill, node_file("mesh-pipe"));
    return node_file_with("mesh-pipe", "[dffdrill, node, --device, mesh-pipe.yaml]", command, NULL);
}

static void test_two_faults(void)
{
    g_autoptr(Drill) drill = RUN("--device", with_second_bug(), "loop-*", "deliver-*", "forward-*");
    g_assert_cmpuint(count_of(drill->report, "causes"), ==, 2);
    g_assert_cmpstr(cause_of(drill, 0, "requirement"), ==, "DFF-9.2-6.1.1");
    g_assert_cmpstr(cause_of(drill, 1, "requirement"), ==, "DFF-9.2-2");
    g_assert_null(cause_of(drill, 1, "may_follow_from"));
    assert_contains(drill->process->out, "Cause 2: DFF-9.2-2");
    assert_lacks(drill->process->out, "forward-keeps-dup");
    g_autoptr(Drill) all = RUN("--fault", "loop-no-ret", "--all", "loop-*", "forward-*");
    assert_contains(all->process->out, "forward-keeps-dup");
}

static void test_wrong_device_file(void)
{
    const char *file = node_file_with("mesh-pipe", "c: {mac: 0x0003}", "c: {mac: 0x0033}",
                                      "mesh-pipe.yaml", node_file("mesh-pipe"), NULL);
    g_autoptr(Drill) drill = RUN("--device", file, "forward-*", "loop-*");
    drill_assert_exit(drill, 1);
    assert_contains(drill->process->out, "it sent to 0x0003, which `neighbors` does not list");
    g_autoptr(Drill) real = RUN("--fault", "failure-no-dup", "failure-*");
    assert_lacks(real->process->out, "the device file may explain");
}

#define KNOWN(text) "--known-failures", support_scratch_file("known.txt", text, -1)

static void test_known_by_rule(void)
{
    g_autoptr(Drill) known = RUN("--fault", "loop-no-ret", KNOWN("loop-twice DFF-9.2-6.1.1\n"),
                                 "loop-twice", "deliver-own");
    drill_assert_exit(known, 0);
    g_assert_true(json_is_true(json_object_get(known->report, "partial")));
    g_autoptr(Drill) other = RUN("--fault", "loop-no-decrement",
                                 KNOWN("loop-twice DFF-9.2-6.1.1\n"), "loop-twice", "deliver-own");
    drill_assert_exit(other, 1);
    g_assert_cmpstr(cause_of(other, 0, "requirement"), ==, "DFF-9.2-3");
    g_autoptr(Drill) mended = RUN(KNOWN("loop-twice DFF-9.2-6.1.1\n"), "loop-twice");
    drill_assert_exit(mended, 1);
    assert_contains(mended->process->out, "Unexpected passes");
    g_autoptr(Drill) anywhere =
        RUN("--fault", "loop-no-ret", KNOWN("* DFF-9.2-6.1.1"), "tag:smoke");
    drill_assert_exit(anywhere, 0);
    g_autoptr(SupportRun) slip = SUPPORT_RUN(dffdrill, "run", KNOWN("\nloop-twice DFF-99"));
    g_assert_cmpint(slip->status, ==, 2);
    assert_contains(slip->err, "known.txt:2: unknown requirement \"DFF-99\"");
}

/* This fault breaks several rules in one case. */
static void test_every_rule_must_be_known(void)
{
    g_autoptr(Drill) drill =
        RUN("--fault", "loop-as-failure", KNOWN("* DFF-9.2-6.1"), "loop-twice", "deliver-own");
    drill_assert_exit(drill, 1);
    g_assert_cmpstr(cause_of(drill, 0, "requirement"), !=, "DFF-9.2-6.1");
}

static void test_written_file(void)
{
    const char *path = support_scratch_path("written.txt");
    g_autoptr(Drill) first =
        RUN("--fault", "loop-no-ret", "--write-known-failures", path, "loop-*", "deliver-*");
    drill_assert_exit(first, 1);
    g_autoptr(Drill) same =
        RUN("--fault", "loop-no-ret", "--known-failures", path, "loop-*", "deliver-*");
    drill_assert_exit(same, 0);
    g_autoptr(Drill) worse =
        RUN("--device", with_second_bug(), "--known-failures", path, "loop-*", "deliver-*");
    drill_assert_exit(worse, 1);
    g_assert_cmpuint(count_of(worse->report, "causes"), ==, 1);
}

static const char *keep(const Drill *drill, const char *name)
{
    const char *path = support_scratch_path(name);
    g_assert_cmpint(json_dump_file(drill->report, path, 0), ==, 0);
    return path;
}

static void test_compare(void)
{
    g_autoptr(Drill) sound = RUN("tag:smoke", "loop-duplicate");
    const char *old = keep(sound, "old.json");
    g_autoptr(Drill) repeated = RUN("--repeat", old);
    g_autoptr(SupportRun) same = SUPPORT_RUN(dffdrill, "compare", old, keep(repeated, "same.json"));
    g_assert_cmpint(same->status, ==, 0);
    assert_contains(same->out, "nothing has changed");

    g_autoptr(Drill) faulty = RUN("--repeat", old, "--fault", "loop-no-ret");
    const char *new = keep(faulty, "new.json");
    g_autoptr(SupportRun) worse = SUPPORT_RUN(dffdrill, "compare", old, new);
    g_assert_cmpint(worse->status, ==, 1);
    assert_contains(worse->out, "loop-returns-to-sender (was: pass): DFF-9.2-6.1.1");
    g_autoptr(SupportRun) better = SUPPORT_RUN(dffdrill, "compare", new, old);
    g_assert_cmpint(better->status, ==, 0);
    assert_contains(better->out, "Fixed\n");

    g_autoptr(Drill) other = RUN("--repeat", old, "--variant", "duplicates-go-on");
    g_autoptr(SupportRun) reading = SUPPORT_RUN(dffdrill, "compare", old, keep(other, "r.json"));
    g_assert_cmpint(reading->status, ==, 0);
    assert_contains(reading->out, "now: sent to the next candidate (4.2)");
}

/* With the keys that release 0.1.0 promised, and no more. */
static void test_compare_released(void)
{
    const char *old = support_scratch_file(
        "released.json",
        "\xEF\xBB\xBF{\"format\": 1, \"cases\": [{\"id\": \"deliver-own\", \"verdict\": \"pass\", "
        "\"findings\": []}, {\"id\": \"expiry-after\", \"verdict\": \"pass\", \"findings\": []}, "
        "{\"id\": \"gone\\u001b\", \"verdict\": \"fail\", \"findings\": []}]}",
        -1);
    const char *file = node_file_with("mesh-pipe", "hold_time: 5s\n", "", NULL);
    g_autoptr(Drill) drill = RUN("--device", file, "deliver-own", "expiry-after");
    g_autoptr(SupportRun) run = SUPPORT_RUN(dffdrill, "compare", old, keep(drill, "now.json"));
    g_assert_cmpint(run->status, ==, 0);
    assert_contains(run->out, "Newly skipped\n  expiry-after (was: pass): needs `hold_time`");
    assert_contains(run->out, "No longer in the run\n  gone\\x1b (was: fail)");
    g_autoptr(SupportRun) repeat = SUPPORT_RUN(dffdrill, "run", "--repeat", old);
    g_assert_cmpint(repeat->status, ==, 2);

    static const char *const refused[][2] = {
        {"{\n\"format\": 1,", "bad.json:2: not JSON"},
        {"", "bad.json:1: not JSON"},
        {"{\"format\": 1, \"frames\": 3}", "expected a report from `dffdrill run --json`"},
        {"{\"format\": 2, \"cases\": []}", "format 2 is from a later dffdrill"},
        {"{\"format\": 1, \"cases\": [{\"id\": \"a\", \"verdict\": \"ok\"}]}", "case 1: expected"}};
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(SupportRun) bad = SUPPORT_RUN(
            dffdrill, "compare", old, support_scratch_file("bad.json", refused[i][0], -1));
        g_assert_cmpint(bad->status, ==, 2);
        assert_contains(bad->err, refused[i][1]);
    }
}

int main(int argc, char **argv)
{
    static const char *const stories[][3] = {{"dff", "failure-no-dup", "DFF-10-1"},
                                             {"loadng", "addr-length-whole", "LOADNG-8-FORMAT"},
                                             {"smf", "no-ipv4", "SMF-5-FORWARD"}};
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(stories); i++) {
        g_autofree char *path = g_strconcat("/causes/one-story/", stories[i][0], NULL);
        g_test_add_data_func(path, stories[i], test_one_story);
    }
    g_test_add_func("/causes/central-case", test_central_case_leads);
    g_test_add_func("/causes/root-leads", test_root_leads);
    g_test_add_func("/causes/two-faults", test_two_faults);
    g_test_add_func("/causes/wrong-device-file", test_wrong_device_file);
    g_test_add_func("/known/by-rule", test_known_by_rule);
    g_test_add_func("/known/every-rule", test_every_rule_must_be_known);
    g_test_add_func("/known/written-file", test_written_file);
    g_test_add_func("/compare/runs", test_compare);
    g_test_add_func("/compare/released-report", test_compare_released);
    return g_test_run();
}
