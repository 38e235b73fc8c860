/* The JSON schemas accept the bundled LOADng files, and refuse a misspelt key. */
#include "loadng_tests.h"

#define SCHEMAS SOURCE_DIR "/docs/schemas/"

/* Validates each YAML file that `files` matches, after an edit by sed. */
static int validate(const char *schema, const char *files, const char *edit)
{
    static const char script[] =
        "set -e; PATH=/usr/bin:$PATH; mkdir \"$4\"; cd \"$4\";"
        "yq -c . \"$1\"/$2 | sed \"$5\" | split -l 1;"
        "jsonschema --base-uri \"file://${3%/*}/\" $(printf -- '-i %s ' x*) \"$3\"";
    static guint runs;
    g_autofree char *folder = g_strdup_printf("%s%u", support_scratch_path("json"), runs++);
    g_autoptr(SupportRun) run =
        SUPPORT_RUN("sh", "-c", script, "sh", SOURCE_DIR, files, schema, folder, edit);
    g_test_message("%s", run->err);
    return run->status;
}

static void test_schemas(void)
{
    g_autofree char *jsonschema = g_find_program_in_path("jsonschema");
    g_autofree char *yq = g_find_program_in_path("yq");
    if (!jsonschema || !yq) {
        g_test_skip("jsonschema (python3-jsonschema) or yq is not installed");
        return;
    }
    const char *device = SCHEMAS "loadng-device.schema.json";
    const char *vector = SCHEMAS "loadng-vector.schema.json";
    g_assert_cmpint(validate(device, "conformance/node/devices/loadng-*", ""), ==, 0);
    g_assert_cmpint(validate(vector, "vectors/loadng-04/*", ""), ==, 0);
    g_assert_cmpint(validate(device, "conformance/node/devices/loadng-z*", "s/hosts/host/"), ==, 1);
    g_assert_cmpint(validate(vector, "vectors/loadng-04/answer.yaml", "s/hops/hop/"), ==, 1);
}

void add_schema_tests(void)
{
    g_test_add_func("/schemas", test_schemas);
}
