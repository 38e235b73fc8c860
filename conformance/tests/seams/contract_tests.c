/* What every row in the table of protocols must keep to, the toy's included. */
#include "data_files.h"
#include "seams_tests.h"
#include "suite.h"
#include "toys.h"

#include <glib/gstdio.h>

static const char *program_for(const ProtocolRow *row)
{
    return row->cases == &toy_protocol ? toy_dffdrill : dffdrill;
}

static Suite *load_suite(const ProtocolRow *row)
{
    g_autoptr(GError) error = NULL;
    Suite *suite = suite_load(toy_registry(), row, &(Selection){0}, NULL, &error);
    g_assert_no_error(error);
    return suite;
}

static bool has_case(const Suite *suite, guint number)
{
    for (guint i = 0; i < suite->all->len; i++) {
        const Case *vector = suite->all->pdata[i];
        for (guint j = 0; vector->protocol == suite->protocol && j < vector->requirements->len;
             j++) {
            if (case_requirement(vector, j) == number) {
                return true;
            }
        }
    }
    return false;
}

static bool has_match(const Catalogue *catalogue, const char *pattern)
{
    for (guint number = 1; number < catalogue->count; number++) {
        if (g_pattern_match_simple(pattern, catalogue->requirements[number].id)) {
            return true;
        }
    }
    return false;
}

static bool names_a_rule(const char *pattern)
{
    bool found = has_match(&shared_catalogue, pattern);
    for (const ProtocolRow *row = toy_registry()->protocols; row->name; row++) {
        found |= has_match(row->cases->catalogue, pattern);
    }
    return found;
}

/* A slip in an id would do nothing, in silence. */
static void check_consequences(const Catalogue *catalogue)
{
    for (const Consequences *row = catalogue->consequences; row && row->id; row++) {
        g_assert_cmpuint(catalogue_find(catalogue, row->id), !=, 0);
        g_auto(GStrv) patterns = g_strsplit(row->others, " ", 0);
        for (GStrv pattern = patterns; *pattern; pattern++) {
            if (!names_a_rule(*pattern)) {
                g_error("%s, a consequence of %s, is no rule", *pattern, row->id);
            }
        }
    }
}

static void test_catalogue(gconstpointer data)
{
    const ProtocolRow *row = data;
    const Catalogue *catalogue = row->cases->catalogue;
    g_autoptr(Suite) suite = load_suite(row);
    g_assert_cmpuint(catalogue->count, >, 1);
    check_consequences(catalogue);
    check_consequences(&shared_catalogue);
    g_assert_true(row->cases->layers || row->cases == &toy_protocol); /* or no octet is counted */
    for (guint number = 1; number < catalogue->count; number++) {
        Requirement requirement = catalogue_requirement(catalogue, number);
        for (const ProtocolRow *other = toy_registry()->protocols; other->name; other++) {
            if (catalogue_find(other->cases->catalogue, requirement.id) !=
                (other == row) * number) {
                g_error("%s is in the catalogue of %s already", requirement.id, other->name);
            }
        }
        if (requirement.level == LEVEL_NONE) { /* only another edition has it */
            continue;
        }
        if (has_case(suite, number) == (requirement.unobservable != NULL)) {
            g_error("%s needs either a case or a reason", requirement.id);
        }
        if (!*requirement.rule || !*catalogue_section_title(catalogue, requirement.section)) {
            g_error("%s needs a rule, and a title for its section", requirement.id);
        }
    }
}

static void test_quirks(gconstpointer data)
{
    const ProtocolRow *row = data;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (int faults = 0; faults <= 1; faults++) {
        g_autoptr(GPtrArray) quirks = reference_quirks(row->node, faults);
        g_assert_cmpint((int)quirks->len, >=, faults);
        for (guint i = 0; i < quirks->len; i++) {
            const QuirkLabel *quirk = quirks->pdata[i];
            if (!g_hash_table_add(names, (gpointer)quirk->name) || !*quirk->description) {
                g_error("%s needs a name of its own, and a description", quirk->name);
            }
            if (faults && !catalogue_find(row->cases->catalogue, quirk->requirement) &&
                !catalogue_find(&shared_catalogue, quirk->requirement)) {
                g_error("%s breaks %s, which is no requirement", quirk->name, quirk->requirement);
            }
        }
    }
}

static void test_reference_passes(gconstpointer data)
{
    const ProtocolRow *row = data;
    g_autoptr(Drill) drill = DRILL(program_for(row), "run", "--protocol", row->name);
    drill_assert_exit(drill, 0);
    g_assert_cmpuint(drill_count(drill, "warn"), ==, 0);
    /* A rule may bind only routers that differ from the reference. */
    g_assert_cmpuint(drill_count(drill, "skip"), <=, 1);
    g_assert_cmpuint(drill_count(drill, "pass"), >, 1);
}

/* The reference file with a shell script for its command. */
static Drill *run_script(const ProtocolRow *row, const char *script)
{
    g_autofree char *path = bundled_device_file(row->cases->reference_file, NULL);
    g_autofree char *text = support_read_file(path);
    g_autofree char *command = g_strdup_printf("command: [sh, -c, \"%s\"]", script);
    g_autoptr(GRegex) line = g_regex_new("^command:.*", G_REGEX_MULTILINE, 0, NULL);
    g_autofree char *edited = g_regex_replace_literal(line, text, -1, 0, command, 0, NULL);
    return DRILL(program_for(row), "run", "--device", support_scratch_file("sh.yaml", edited, -1));
}

static void test_dead_device_passes_nothing(gconstpointer row)
{
    g_autoptr(Drill) dead = run_script(row, "exit 4");
    drill_assert_exit(dead, 3);
    g_assert_cmpuint(drill_count(dead, "inconclusive"), ==, drill_count(dead, NULL));
    assert_contains(dead->process->out, "exited with code 4");
    g_autoptr(Drill) mute = run_script(row, "exec stdbuf -oL sed s/.*/ok/");
    drill_assert_exit(mute, 1);
    g_assert_cmpuint(drill_count(mute, "pass") + drill_count(mute, "warn"), ==, 0);
}

static void probe_and_run(const ProtocolRow *row, const char *file)
{
    g_autoptr(SupportRun) probe = SUPPORT_RUN(program_for(row), "probe", "--device", file);
    g_assert_cmpint(probe->status, ==, 0);
    g_autoptr(Suite) suite = load_suite(row);
    bool has_slow_case = false; /* which takes seconds without `link.batch` */
    for (guint i = 0; i < suite->all->len; i++) {
        GStrv tags = ((Case *)suite->all->pdata[i])->tags;
        has_slow_case |= tags && g_strv_contains((const char *const *)tags, "slow");
    }
    g_autoptr(Drill) drill = DRILL(program_for(row), "run", "--device", file,
                                   has_slow_case ? "--exclude=tag:slow" : NULL);
    drill_assert_exit(drill, 0);
    g_assert_cmpuint(drill_count(drill, "pass"), >, drill_count(drill, NULL) * 3 / 4);
}

static void check_init(const ProtocolRow *row, const LinkRow *link, WireMode mode)
{
    const char *file = support_scratch_path("init {mode}.yaml");
    g_remove(file);
    g_autoptr(SupportRun) init =
        SUPPORT_RUN(link == &toy_link ? toy_dffdrill : program_for(row), "init", "--protocol",
                    row->name, "--link", link->name, "--mode", device_mode_names[mode], file);
    guint framings = row->cases->init->framings[mode];
    if (!(framings & link->framings)) {
        g_assert_cmpint(init->status, ==, 2);
        assert_contains(init->err, framings ? "frames: use --link " : "has no ");
        g_assert_false(g_file_test(file, G_FILE_TEST_EXISTS));
        return;
    }
    g_assert_cmpint(init->status, ==, 0);
    assert_contains(init->out, "neighbour a");
    g_autoptr(GError) error = NULL;
    g_autoptr(DeviceFile) device = device_file_load(toy_registry(), file, &error);
    g_assert_no_error(error);
    g_assert_true(device->protocol == row && device->link.row == link);
    g_assert_cmpint(device->format.mode, ==, mode);
    if (link->uses_streams) { /* any other needs a device of the user's */
        probe_and_run(row, file);
    }
}

static void test_init(gconstpointer row)
{
    for (const LinkRow *const *link = toy_registry()->links; *link; link++) {
        check_init(row, *link, WIRE_MESH_UNDER);
        check_init(row, *link, WIRE_ROUTE_OVER);
    }
}

void add_contract_tests(void)
{
    static const struct {
        const char *name;
        GTestDataFunc test;
    } tests[] = {{"catalogue", test_catalogue},
                 {"quirks", test_quirks},
                 {"reference-passes", test_reference_passes},
                 {"dead-device-passes-nothing", test_dead_device_passes_nothing},
                 {"init", test_init}};
    for (const ProtocolRow *row = toy_registry()->protocols; row->name; row++) {
        for (size_t i = 0; i < G_N_ELEMENTS(tests); i++) {
            g_autofree char *path = g_strdup_printf("/contract/%s/%s", row->name, tests[i].name);
            g_test_add_data_func(path, row, tests[i].test);
        }
    }
}
