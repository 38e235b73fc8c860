/* The source tree: what each folder can include, how large it is, and one type for each name. */
#include "seams_tests.h"

#include <string.h>

#define PROTOCOLS SOURCE_DIR "/conformance/protocols/"

enum {
    MAX_FILES_IN_FOLDER = 40
};

/* The paths of the files of C below the product's two roots, tests included. */
static GPtrArray *list_sources(void)
{
    g_autoptr(SupportRun) find = SUPPORT_RUN(
        "sh", "-c", "find \"$0/conformance\" \"$0/dissector\" -name '*.[ch]' -o -name '*.def'",
        SOURCE_DIR);
    g_assert_cmpint(find->status, ==, 0);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(find->out), "\n", 0);
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (GStrv line = lines; *line; line++) {
        g_ptr_array_add(paths, g_strdup(*line));
    }
    g_assert_cmpuint(paths->len, >, 100);
    return paths;
}

static void test_folders_are_small(void)
{
    g_autoptr(GPtrArray) sources = list_sources();
    for (guint i = 0; i < sources->len; i++) {
        g_autofree char *folder = g_path_get_dirname(sources->pdata[i]);
        g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
        guint count = 0;
        while (g_dir_read_name(entries)) {
            count++;
        }
        if (count > MAX_FILES_IN_FOLDER) {
            g_error("%s has %u files", folder, count);
        }
    }
}

/* It relies on clang-format's layout. `typedef struct A A;` only declares what a body defines. */
static void test_type_names_are_unique(void)
{
    g_autoptr(GRegex) definition =
        g_regex_new("^(?|\\} (\\w+);|(?:typedef )?(?:struct|union|enum) (\\w+) \\{|"
                    "typedef [^;{(]*\\(\\*?(\\w+)\\)\\(|"
                    "typedef (?!struct (?:\\w+) \\w+;)[^;{(]*?(\\w+)(?:\\[\\w+\\])?;)",
                    G_REGEX_MULTILINE | G_REGEX_OPTIMIZE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GPtrArray) sources = list_sources();
    g_autoptr(GHashTable) homes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < sources->len; i++) {
        char *path = sources->pdata[i];
        if (strstr(path + strlen(SOURCE_DIR), "/tests/")) {
            continue;
        }
        g_autofree char *text = support_read_file(path);
        g_autoptr(GMatchInfo) match = NULL;
        for (g_regex_match(definition, text, 0, &match); g_match_info_matches(match);
             g_match_info_next(match, NULL)) {
            char *name = g_match_info_fetch(match, 1);
            const char *home = g_hash_table_lookup(homes, name);
            if (home && home != path) {
                g_test_message("%s is defined in %s and in %s", name, home, path);
                g_test_fail();
            }
            g_hash_table_insert(homes, name, path);
        }
    }
    /* One of each form, or the pattern has stopped seeing it. */
    static const char *const known[] = {"DeviceFile", "Protocol", "AttemptTest", "DffHop"};
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        g_assert_true(g_hash_table_contains(homes, known[i]));
    }
}

/* A path in an include would get round the build's fence between folders. */
static void test_no_include_climbs(void)
{
    g_autoptr(GPtrArray) sources = list_sources();
    for (guint i = 0; i < sources->len; i++) {
        if (g_str_has_prefix(sources->pdata[i], PROTOCOLS)) {
            g_autofree char *text = support_read_file(sources->pdata[i]);
            assert_lacks(text, "#include \"..");
        }
    }
}

static bool is_same_protocol(const char *a, const char *b)
{
    return strncmp(a, b, strlen(PROTOCOLS) + strcspn(a + strlen(PROTOCOLS), "/") + 1) == 0;
}

/* With the flags that the build gives to a real file. */
static SupportRun *compile(const char *command, const char *text)
{
    g_autofree char *flags = g_strndup(command, (gsize)(strstr(command, " -o ") - command));
    g_autofree char *line = g_strconcat(flags, " -w -fsyntax-only \"$0\"", NULL);
    return SUPPORT_RUN("sh", "-c", line, support_scratch_file("probe.c", text, -1));
}

static void check_fence(const char *file, const char *command, const GPtrArray *sources)
{
    g_autoptr(GString) probe = g_string_new(NULL);
    g_autofree char *folder = g_path_get_dirname(file);
    g_autofree char *own = NULL;
    g_autofree char *foreign = NULL;
    for (guint i = 0; i < sources->len; i++) {
        const char *path = sources->pdata[i];
        const char *name = strrchr(path, '/') + 1;
        if (!g_str_has_prefix(path, PROTOCOLS) || !g_str_has_suffix(path, ".h")) {
            continue;
        }
        if (!is_same_protocol(file, path)) {
            g_string_append_printf(probe, "#if __has_include(\"%s\")\n#error sees %s\n#endif\n",
                                   name, name);
            foreign = foreign ? foreign : g_strdup_printf("#include \"%s\"\n", name);
        } else if (!own && g_str_has_prefix(path, folder)) {
            own = g_strdup_printf("#include \"%s\"\n", name);
        }
    }
    g_assert_true(own && foreign);
    g_autoptr(SupportRun) allowed = compile(command, g_string_append(probe, own)->str);
    if (allowed->status != 0) {
        g_error("in %s: %s", folder, allowed->err);
    }
    g_autoptr(SupportRun) refused = compile(command, foreign);
    g_assert_cmpint(refused->status, !=, 0);
    assert_contains(refused->err, g_strchomp(foreign));
}

static void test_protocols_cannot_include_each_other(void)
{
    g_autofree char *text = support_read_file(BUILD_DIR "/compile_commands.json");
    json_t *units = json_loads(text, 0, NULL);
    g_autoptr(GPtrArray) sources = list_sources();
    g_autoptr(GHashTable) folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < json_array_size(units); i++) {
        const json_t *unit = json_array_get(units, i);
        const char *file = json_string_value(json_object_get(unit, "file"));
        if (g_str_has_prefix(file, PROTOCOLS) &&
            g_hash_table_add(folders, g_path_get_dirname(file))) {
            check_fence(file, json_string_value(json_object_get(unit, "command")), sources);
        }
    }
    json_decref(units);
    g_assert_cmpuint(g_hash_table_size(folders), >=, 12);
}

void add_layout_tests(void)
{
    if (support_is_sanitized()) { /* they read the sources, and run none of the product */
        return;
    }
    g_test_add_func("/layout/folders-are-small", test_folders_are_small);
    g_test_add_func("/layout/type-names-are-unique", test_type_names_are_unique);
    g_test_add_func("/layout/no-include-climbs", test_no_include_climbs);
    g_test_add_func("/layout/protocols-cannot-include-each-other",
                    test_protocols_cannot_include_each_other);
}
