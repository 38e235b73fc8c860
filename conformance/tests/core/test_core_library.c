/* The core as a firmware author gets it: installed, and with nothing else. */
#include "support.h"

#include <stdbool.h>

static const char example_source[] = SOURCE_DIR "/conformance/core/example.c";

static const char *install(void)
{
    const char *prefix = support_scratch_path("prefix");
    g_autoptr(SupportRun) run =
        SUPPORT_RUN(CMAKE, "--install", BUILD_DIR, "--component", "core", "--prefix", prefix);
    g_assert_cmpint(run->status, ==, 0);
    return prefix;
}

static void test_example(void)
{
    const char *prefix = install();
    const char *program = support_scratch_path("example");
    g_autofree char *include = g_strconcat("-I", prefix, "/include/dffcore", NULL);
    g_autofree char *library = g_strconcat(prefix, "/" LIB_FOLDER "/libdffcore.a", NULL);
    g_autoptr(SupportRun) compile =
        SUPPORT_RUN(C_COMPILER, "-std=c11", "-Wall", "-Wextra", "-Werror", include, "-o", program,
                    example_source, library, SANITIZED ? "-fsanitize=address,undefined" : "-O");
    g_assert_cmpstr(compile->err, ==, "");

    /* Section 10: DUP from the first failure on, and a second decrement for the return. */
    g_autoptr(SupportRun) run = SUPPORT_RUN(program);
    g_assert_cmpstr(run->out, ==,
                    "to 2: DUP=0 RET=0 Hop Limit 19\n"
                    "to 3: DUP=1 RET=0 Hop Limit 19\n"
                    "to 1: DUP=1 RET=1 Hop Limit 18\n");
}

static void test_needs_no_heap_and_no_io(void)
{
    g_autofree char *library = g_strconcat(install(), "/" LIB_FOLDER "/libdffcore.a", NULL);
    g_autoptr(SupportRun) run =
        SUPPORT_RUN("nm", "--undefined-only", "--format=just-symbols", library);
    g_auto(GStrv) symbols = g_strsplit(g_strstrip(run->out), "\n", 0);
    g_assert_true(g_strv_contains((const char *const *)symbols, "dff_rules_apply"));
    for (GStrv symbol = symbols; *symbol; symbol++) {
        /* A compiler may call memcpy and memset for any code, and its own helpers. */
        bool is_allowed = !**symbol || **symbol == '_' || g_str_has_suffix(*symbol, ":") ||
                          g_str_has_prefix(*symbol, "dff_") || g_str_has_prefix(*symbol, "smf_") ||
                          g_str_has_prefix(*symbol, "loadng_") || g_str_has_prefix(*symbol, "mem");
        g_assert_cmpstr(is_allowed ? "" : *symbol, ==, "");
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/library/example", test_example);
    g_test_add_func("/library/no-heap-no-io", test_needs_no_heap_and_no_io);
    return g_test_run();
}
