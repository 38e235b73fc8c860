/* The captures in pcaps/ are what scripts/rebuild-pcaps makes, and the index lists each. */
#include "support.h"

static const char samples[] = SOURCE_DIR "/pcaps";

static void test_rebuilt_byte_for_byte(void)
{
    const char *folder = support_scratch_path("pcaps");
    g_mkdir_with_parents(folder, 0755);
    g_setenv("DFFDRILL_BUILD", BUILD_DIR, TRUE);
    static const char script[] = SOURCE_DIR "/scripts/rebuild-pcaps";
    g_autoptr(SupportRun) rebuild = SUPPORT_RUN(script, folder);
    g_assert_cmpstr(rebuild->err, ==, "");
    g_autoptr(SupportRun) compare =
        SUPPORT_RUN("diff", "-r", "--exclude=README.md", samples, folder);
    g_assert_cmpstr(compare->out, ==, "");
    g_assert_cmpint(compare->status, ==, 0);
}

static void test_index(void)
{
    g_autofree char *index = support_read_file(SOURCE_DIR "/pcaps/README.md");
    g_autoptr(GDir) folder = g_dir_open(samples, 0, NULL);
    for (const char *name; (name = g_dir_read_name(folder));) {
        assert_contains(index, g_str_equal(name, "README.md") ? "# Sample" : name);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/samples/rebuilt", test_rebuilt_byte_for_byte);
    g_test_add_func("/samples/index", test_index);
    return g_test_run();
}
