#include "mesh_tests.h"

const char *bundled(const char *name)
{
    g_autofree char *path = g_strconcat(SOURCE_DIR "/vectors/topologies/", name, ".yaml", NULL);
    return g_intern_string(path);
}

const char *topology(const char *text)
{
    return support_scratch_file("topology.yaml", text, -1);
}

gint64 total(const Drill *drill, const char *key)
{
    const json_t *value = json_object_get(json_object_get(drill->report, "totals"), key);
    g_assert_true(json_is_integer(value));
    return json_integer_value(value);
}

const char *path_of(const Drill *drill, size_t packet)
{
    const json_t *entry = json_array_get(json_object_get(drill->report, "packets"), packet);
    const json_t *path = json_object_get(entry, "path");
    g_autoptr(GString) text = g_string_new(NULL);
    g_assert_nonnull(entry);
    for (size_t i = 0; i < json_array_size(path); i++) {
        g_string_append_printf(text, "%s%s", i ? " " : "",
                               json_string_value(json_array_get(path, i)));
    }
    return g_intern_string(text->str);
}

const char *violations(const Drill *drill)
{
    const json_t *findings = json_object_get(drill->report, "findings");
    g_autoptr(GString) text = g_string_new(NULL);
    g_assert_nonnull(findings);
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        if (g_str_equal(json_string_value(json_object_get(finding, "kind")), "violation")) {
            g_string_append_printf(text, "%s %s;",
                                   json_string_value(json_object_get(finding, "node")),
                                   json_string_value(json_object_get(finding, "requirement")));
        }
    }
    return g_intern_string(text->str);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_network_tests();
    add_device_tests();
    add_file_tests();
    add_audit_tests();
    add_loadng_tests();
    add_matrix_tests();
    return g_test_run();
}
