/*
 * Each set-up gets its own diagnosis from `probe`, and no other; and from a run that it lets get
 * nowhere. With `-m perf`, those runs are timed instead, with the default timeouts.
 */
#include "drill.h"
#include "set_ups.h"

#include <glib/gstdio.h>

#define SIDE_BY_SIDE 6 /* they mostly wait, each in its own namespace */
#define SHORT_TIMEOUTS "startup_timeout: 300ms\ntimeout: 600ms\n"

/* The node is up before the tester starts, so that a short startup_timeout is no race. */
static const char script[] =
    "cd \"$1\"; dffdrill=$2; node=$3; shift 3\n"
    "if [ -n \"$node\" ]; then\n"
    "  \"$dffdrill\" node --device node.yaml --control control $node & pid=$!\n"
    "  trap 'kill $pid; wait' EXIT\n"
    "  until [ -S control ]; do kill -0 $pid || exit 2; sleep 0.02; done\n"
    "fi\n"
    "\"$@\"\n";

typedef struct {
    GPtrArray *argv;
    GAsyncQueue *result; /* gets one SupportRun */
} Job;

typedef struct {
    const SetUp *set_up;
    Job probe;
    Job run;
} Row;

static bool has_namespaces;

static bool is_on_live_link(const SetUp *set_up)
{
    return g_str_has_suffix(set_up->file, "-zep") || g_str_has_suffix(set_up->file, "-ethernet");
}

static void replace(GString *text, const char *const pairs[4])
{
    for (int i = 0; i < 4 && pairs[i]; i += 2) {
        assert_contains(text->str, pairs[i]);
        g_string_replace(text, pairs[i], pairs[i + 1], 1);
    }
}

static void write_file(const char *folder, const char *name, const GString *text)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_assert_true(g_file_set_contents_full(path, text->str, -1, 0, 0600, NULL));
}

static void write_files(const SetUp *set_up, const char *folder)
{
    g_autofree char *original = support_read_file(node_file(set_up->file));
    g_autoptr(GString) node = g_string_new(original);
    g_autoptr(GString) tester = g_string_new(original);
    bool is_live = is_on_live_link(set_up);
    replace(node, set_up->truth);
    replace(node, (const char *[4]){set_up->air ? "17754" : NULL, "17755"});
    replace(tester, set_up->edit);
    replace(tester, (const char *[4]){"command:", "# command:"});
    g_string_append_printf(tester, "%s\n", set_up->adds ? set_up->adds : "");
    if (!is_live) {
        g_auto(GStrv) words = g_strsplit(set_up->quirk ? set_up->quirk : "", " ", 0);
        g_autofree char *options = g_strjoinv(", ", words);
        g_string_append_printf(tester, "command: [dffdrill, node, --device, node.yaml, %s]\n",
                               options);
    } else if (!g_test_perf()) {
        bool has_hook = set_up->adds && strstr(set_up->adds, "hooks"); /* it needs time to run */
        g_string_append(tester, !set_up->gets_nowhere ? "timeout: 1s\n"
                                : has_hook            ? "startup_timeout: 3s\ntimeout: 600ms\n"
                                                      : SHORT_TIMEOUTS);
    }
    g_assert_cmpint(g_mkdir(folder, 0700), ==, 0);
    write_file(folder, "node.yaml", node);
    write_file(folder, "tester.yaml", tester);
}

/* `only` is one case, or NULL. */
static Job make_job(const SetUp *set_up, const char *command, const char *only)
{
    static guint count;
    g_autofree char *name = g_strdup_printf("%u", count++);
    const char *folder = support_scratch_path(name);
    bool is_live = is_on_live_link(set_up);
    write_files(set_up, folder);
    g_autofree char *node =
        g_strconcat("--interface dff1 --outside-interface out1 ", set_up->quirk, NULL);
    const char *words[] = {is_live ? on_veth : NULL,
                           "sh",
                           "-c",
                           script,
                           "sh",
                           folder,
                           dffdrill,
                           is_live && !set_up->has_no_node ? node : "",
                           set_up->air ? BUILD_DIR "/conformance/tests/diagnoses/faulty_air" : NULL,
                           set_up->air,
                           dffdrill,
                           command,
                           "--device=tester.yaml",
                           only};
    Job job = {g_ptr_array_new_with_free_func(g_free), g_async_queue_new()};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        if (words[i]) {
            g_ptr_array_add(job.argv, g_strdup(words[i]));
        }
    }
    g_ptr_array_add(job.argv, NULL);
    return job;
}

static void do_job(gpointer data, G_GNUC_UNUSED gpointer unused)
{
    Job *job = data;
    g_async_queue_push(job->result, support_run((const char *const *)job->argv->pdata));
}

static SupportRun *finish_job(Job *job)
{
    SupportRun *run = g_async_queue_pop(job->result);
    g_ptr_array_unref(job->argv);
    g_async_queue_unref(job->result);
    return run;
}

/* The terminal report breaks long lines. */
static char *in_one_line(const char *text)
{
    g_autoptr(GRegex) spaces = g_regex_new("\\s+", 0, 0, NULL);
    return g_regex_replace_literal(spaces, text, -1, 0, " ", 0, NULL);
}

static bool says_it(const SetUp *set_up, const char *text)
{
    return strstr(text, set_up->says[0]) && (!set_up->says[1] || strstr(text, set_up->says[1]));
}

static void expect(bool is_right, const SupportRun *run)
{
    if (!is_right) {
        g_test_message("exit code %d:\n%s%s", run->status, run->out, run->err);
        g_test_fail();
    }
}

static bool can_set_up(const SetUp *set_up)
{
    return has_namespaces || !is_on_live_link(set_up);
}

static void test_probe(gconstpointer data)
{
    Row *row = (Row *)data;
    const SetUp *set_up = row->set_up;
    if (!can_set_up(set_up)) {
        need_namespaces();
        return;
    }
    g_autoptr(SupportRun) probe = finish_job(&row->probe);
    const char *problem = strstr(probe->out, "PROBLEM");
    g_autofree char *line = problem ? g_strndup(problem, strcspn(problem, "\n")) : NULL;
    if (set_up->is_sound) {
        expect(probe->status == 0 && !problem && says_it(set_up, probe->out), probe);
        return;
    }
    bool is_up = strstr(probe->out, "\nok       the device ") != NULL;
    expect(problem && !strstr(problem + 1, "PROBLEM") && says_it(set_up, line) &&
               probe->status == (is_up ? 1 : 3),
           probe);
}

static void check_run(Row *row)
{
    g_autoptr(SupportRun) run = finish_job(&row->run);
    g_autofree char *text = in_one_line(run->out);
    expect(run->status == 3 && says_it(row->set_up, text), run);
}

static void test_run(gconstpointer data)
{
    Row *row = (Row *)data;
    gint64 began = g_get_monotonic_time();
    if (!can_set_up(row->set_up)) {
        need_namespaces();
    } else if (g_test_perf()) {
        row->run = make_job(row->set_up, "run", NULL);
        do_job(&row->run, NULL);
        check_run(row);
        g_test_message("seconds %s %.1f", row->set_up->name,
                       (double)(g_get_monotonic_time() - began) / G_USEC_PER_SEC);
    } else {
        check_run(row);
    }
}

static SupportRun *run_one_case(const char *air)
{
    SetUp set_up = {.file = "mesh-zep", .air = air, .gets_nowhere = g_str_equal(air, "wrong-fcs")};
    Job job = make_job(&set_up, "run", "hop-limit-1");
    g_ptr_array_insert(job.argv, (gint)job.argv->len - 1, g_strdup("--json=/dev/stderr"));
    do_job(&job, NULL);
    return finish_job(&job);
}

/* The frame that would have failed the case may be among the lost. */
static void test_overflow_is_no_pass(void)
{
    if (need_namespaces()) {
        g_autoptr(SupportRun) run = run_one_case("overflows");
        g_autofree char *text = in_one_line(run->out);
        expect(run->status == 3 && strstr(text, "UDP socket overflowed"), run);
    }
}

static void test_bad_datagrams_are_logged_thrice(void)
{
    if (need_namespaces()) {
        g_autoptr(SupportRun) run = run_one_case("wrong-fcs");
        g_auto(GStrv) parts = g_strsplit(run->err, "passed over a datagram", 0);
        expect(g_strv_length(parts) == 3 + 1, run);
    }
}

static void add_test(const char *command, Row *row, GTestDataFunc test)
{
    g_autofree char *path = g_strdup_printf("/%s/%s", command, row->set_up->name);
    g_test_add_data_func(path, row, test);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_set_nonfatal_assertions();
    g_autoptr(SupportRun) trial = SUPPORT_RUN(on_veth, "true");
    has_namespaces = trial->status == 0;
    g_autofree Row *rows = g_new0(Row, set_up_count);
    GThreadPool *pool = g_thread_pool_new(do_job, NULL, SIDE_BY_SIDE, FALSE, NULL);
    for (Row *row = rows; row < rows + set_up_count; row++) {
        const SetUp *set_up = row->set_up = &set_ups[row - rows];
        bool starts_now = !g_test_perf() && can_set_up(set_up);
        if (starts_now) {
            row->probe = make_job(set_up, "probe", NULL);
            g_thread_pool_push(pool, &row->probe, NULL);
        }
        if (starts_now && set_up->gets_nowhere) {
            row->run = make_job(set_up, "run", NULL);
            g_thread_pool_push(pool, &row->run, NULL);
        }
        if (!g_test_perf()) {
            add_test("probe", row, test_probe);
        }
        if (set_up->gets_nowhere) {
            add_test("run", row, test_run);
        }
    }
    if (!g_test_perf()) {
        g_test_add_func("/zep/overflow-is-no-pass", test_overflow_is_no_pass);
        g_test_add_func("/zep/bad-datagrams", test_bad_datagrams_are_logged_thrice);
    }
    int status = g_test_run();
    g_thread_pool_free(pool, TRUE, TRUE);
    return status;
}
