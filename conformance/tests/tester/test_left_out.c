/* Whatever a run leaves out, of a folder's vectors or of a device's log, it says so. */
#include "drill.h"

#include <string.h>
#include <unistd.h>

typedef struct {
    const char *protocol;
    const char *device;
    const char *folder; /* of the vector */
    const char *id;
    int waking_frames; /* that the device gets before the case */
} Sample;

static const Sample samples[] = {
    {"dff", "mesh-pipe", "rfc6971", "hop-limit-1", 1},
    {"loadng", "loadng-mesh-pipe", "loadng-04", "invalid-own-rreq", 2},
    {"smf", "smf-pipe", "rfc6621", "forward-ipv6", 1},
};

/* Copies a bundled vector to a scratch path, with one text replaced. */
static void copy_vector(const Sample *sample, const char *to, const char *old, const char *new)
{
    g_autofree char *from =
        g_strdup_printf(SOURCE_DIR "/vectors/%s/%s.yaml", sample->folder, sample->id);
    g_autofree char *folder = g_path_get_dirname(support_scratch_path(to));
    g_autofree char *plain = support_read_file(from);
    g_autoptr(GString) text = g_string_new(plain);
    g_assert_true(!old || g_string_replace(text, old, new, 1));
    g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
    support_scratch_file(to, text->str, -1);
}

static void test_invalid_vectors(void)
{
    static const struct {
        unsigned sample;
        const char *old, *new, *message;
    } rows[] = {
        {1, "protocol: loadng\n", "", "needs `protocol: loadng`"},
        {2, "protocol:", "protocl:", "needs `protocol: smf`"},
        {2, "protocol: smf", "protocol: smv", "did you mean \"smf\"?"},
        {2, "protocol: smf", "protocol: loadng", "unknown"},
        {0, "steps:", "step:", "did you mean \"steps\"?"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        copy_vector(&samples[rows[i].sample], "bad/slip.yaml", rows[i].old, rows[i].new);
        for (size_t j = 0; j < G_N_ELEMENTS(samples); j++) {
            copy_vector(&samples[j], "bad/good.yaml", NULL, NULL);
            g_autoptr(Drill) drill =
                RUN("--protocol", samples[j].protocol, support_scratch_path("bad"));
            drill_assert_exit(drill, 2);
            assert_contains(drill->process->err, "slip.yaml:");
            assert_contains(drill->process->err, rows[i].message);
        }
    }
}

static void test_other_protocols_are_counted(void)
{
    copy_vector(&samples[0], "mixed/a.yaml", NULL, NULL);
    copy_vector(&samples[1], "mixed/B.YAML", NULL, NULL);
    copy_vector(&samples[2], "mixed/1/2/3/4/5/6/7/8/9/c.yml", NULL, NULL);
    g_assert_cmpint(symlink("..", support_scratch_path("mixed/1/up")), ==, 0);
    const char *folder = support_scratch_path("mixed");
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++) {
        g_autofree char *note =
            g_strdup_printf("2 vectors in %s left out, being for another protocol than %s\n",
                            folder, samples[i].protocol);
        g_autoptr(Drill) drill = RUN("--protocol", samples[i].protocol, folder);
        drill_assert_all_pass(drill);
        g_assert_cmpuint(drill_count(drill, NULL), ==, 1);
        assert_contains(drill->process->out, note);
        g_autoptr(SupportRun) list =
            SUPPORT_RUN(dffdrill, "list", "--protocol", samples[i].protocol, folder);
        assert_contains(list->out, note);
    }
}

static void test_other_devices_are_counted(void)
{
    copy_vector(&samples[2], "kinds/a.yaml", NULL, NULL);
    copy_vector(&(Sample){.folder = "rfc6621", .id = "e-cds-no-relay-ipv6"}, "kinds/b.yaml", NULL,
                NULL);
    g_autoptr(Drill) drill = RUN("--protocol", "smf", support_scratch_path("kinds"));
    drill_assert_all_pass(drill);
    assert_contains(drill->process->out,
                    "1 vector in the named folders left out, being for another kind of device");
}

/* Plays the sample against the reference node, which runs a shell command at its first frame.
 */
static Drill *run_with_log(const Sample *sample, const char *command)
{
    g_autofree char *script =
        g_strdup_printf("mkfifo $$.in $$.out\n"
                        "'%s' node --device '%s' <$$.in >$$.out &\n"
                        "exec 3>$$.in 4<$$.out\n"
                        "while read -r line; do\n"
                        "  case $line in rx*) [ $((n += 1)) = %d ] && { %s; } ;; esac\n"
                        "  echo \"$line\" >&3\n"
                        "  while read -r answer <&4; do\n"
                        "    echo \"$answer\"\n"
                        "    case $answer in ok | unsupported) break ;; esac\n"
                        "  done\n"
                        "done\n",
                        dffdrill, node_file(sample->device), sample->waking_frames + 1, command);
    g_autofree char *own = g_strdup_printf("[dffdrill, node, --device, %s.yaml]", sample->device);
    support_scratch_file("device.sh", script, -1);
    return RUN("--device", node_file_with(sample->device, own, "[sh, device.sh]", NULL),
               sample->id);
}

static guint count_events(const Drill *drill, const char *ending)
{
    const json_t *first = json_array_get(json_object_get(drill->report, "cases"), 0);
    const json_t *events = json_object_get(first, "events");
    guint count = 0;
    for (size_t i = 0; i < json_array_size(events); i++) {
        count += (guint)g_str_has_suffix(
            json_string_value(json_object_get(json_array_get(events, i), "summary")), ending);
    }
    return count;
}

#define NOTICE "leaves out further log lines and unrelated frames"

static void test_many_lines(gconstpointer sample)
{
    g_autoptr(Drill) within = run_with_log(sample, "yes '# chat' | head -n 1900; echo deliver 00");
    drill_assert_all_pass(within);
    g_assert_cmpuint(count_events(within, "chat"), ==, 1900);
    g_assert_cmpuint(count_events(within, NOTICE), ==, 0);
    assert_lacks(within->process->out, "left out");

    g_autoptr(Drill) past = run_with_log(sample, "yes '# chat' | head -n 5000");
    drill_assert_all_pass(past);
    g_assert_cmpuint(count_events(past, "chat"), ==, 2000);
    g_assert_cmpuint(count_events(past, NOTICE), ==, 1);
    /* The other 3,000, and the few frames of the closing probe. */
    assert_contains(past->process->out, "past the 2000 that a case keeps: 300");
}

static void test_long_lines(gconstpointer sample)
{
    g_autoptr(Drill) drill =
        run_with_log(sample, "for w in 400 401 8189 8190 8191 8192 100000; do "
                             "printf \"# %${w}s\\n\" z | tr ' ' a | sed 's/a/ /'; done; "
                             "printf '# b%0398d\xc3\xa9\\n' 0");
    drill_assert_all_pass(drill);
    g_assert_cmpuint(count_events(drill, "az"), ==, 1);
    g_assert_cmpuint(count_events(drill, "a [cut]"), ==, 6);
    g_assert_cmpuint(count_events(drill, "0 [cut]"), ==, 1); /* before the character, not in it */
}

static void test_last_words(gconstpointer sample)
{
    g_autoptr(Drill) drill = run_with_log(sample, "yes '# dying' | head -n 3; exit 4");
    drill_assert_exit(drill, 3);
    g_assert_cmpuint(count_events(drill, "dying"), ==, 3);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *path;
        GTestDataFunc test;
    } logs[] = {{"/log/many-lines/", test_many_lines},
                {"/log/long-lines/", test_long_lines},
                {"/log/last-words/", test_last_words}};
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/vectors/invalid", test_invalid_vectors);
    g_test_add_func("/vectors/other-protocols", test_other_protocols_are_counted);
    g_test_add_func("/vectors/other-devices", test_other_devices_are_counted);
    for (size_t i = 0; i < G_N_ELEMENTS(logs); i++) {
        for (size_t j = 0; j < G_N_ELEMENTS(samples); j++) {
            g_autofree char *path = g_strconcat(logs[i].path, samples[j].protocol, NULL);
            g_test_add_data_func(path, &samples[j], logs[i].test);
        }
    }
    return g_test_run();
}
