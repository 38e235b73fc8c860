/* The manual's links lead somewhere and its commands work, in a checkout and once installed. */
#include "manual_tests.h"

const char *installed_prefix(void)
{
    static const char *prefix;
    if (!prefix) {
        prefix = support_scratch_path("prefix");
        g_autoptr(SupportRun) run = SUPPORT_RUN(CMAKE, "--install", BUILD_DIR, "--prefix", prefix);
        g_assert_cmpstr(run->err, ==, "");
        g_assert_cmpint(run->status, ==, 0);
    }
    return prefix;
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_link_tests();
    add_page_tests();
    return g_test_run();
}
