/* Every link and anchor in every .md file. Links to the web are not followed. */
#include <string.h>

#include "manual_tests.h"

static bool leads_somewhere(const char *from, const char *link)
{
    g_auto(GStrv) parts = g_strsplit(link, "#", 2);
    g_autofree char *folder = g_path_get_dirname(from);
    g_autofree char *path = *parts[0] ? g_build_filename(folder, parts[0], NULL) : g_strdup(from);
    if (!parts[1] || !g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        return !parts[1] && g_file_test(path, G_FILE_TEST_EXISTS);
    }
    g_autoptr(Page) target = page_read(path);
    return g_ptr_array_find_with_equal_func(target->anchors, parts[1], g_str_equal, NULL);
}

/* A line for each dead link below `root`. */
static char *dead_links(const char *root, guint *checked)
{
    GString *dead = g_string_new(NULL);
    g_autoptr(GPtrArray) paths = pages_below(root);
    for (guint i = 0; i < paths->len; i++) {
        const char *path = paths->pdata[i];
        g_autoptr(Page) page = page_read(path);
        for (guint j = 0; j < page->links->len; j++) {
            const char *link = page->links->pdata[j];
            if (g_uri_peek_scheme(link)) {
                continue;
            }
            ++*checked;
            if (!leads_somewhere(path, link)) {
                g_string_append_printf(dead, "%s: %s\n", path + strlen(root) + 1, link);
            }
        }
    }
    return g_string_free(dead, FALSE);
}

static void check_links(const char *root)
{
    guint checked = 0;
    g_autofree char *dead = dead_links(root, &checked);
    g_test_message("%u links", checked);
    g_assert_cmpuint(checked, >, 100);
    if (*dead) {
        g_printerr("Dead links:\n%s", dead);
        g_test_fail();
    }
}

static void test_checkout(void)
{
    check_links(SOURCE_DIR);
}

static void test_installed(void)
{
    check_links(installed_prefix());
}

static void test_dead_links_are_found(void)
{
    const char *root = support_scratch_path("links");
    g_assert_cmpint(g_mkdir_with_parents(root, 0700), ==, 0);
    support_scratch_file("links/a.md",
                         "# The `run` command, again\n[1](#the-run-command-again) [`2`](b.md)\n"
                         "[3](a.md#absent) `[4](code.md)` [5](https://example.org)\n\n"
                         "```sh\n# comment\n```\n![6](#comment)\n",
                         -1);
    guint checked = 0;
    g_autofree char *dead = dead_links(root, &checked);
    g_assert_cmpstr(dead, ==, "a.md: b.md\na.md: a.md#absent\na.md: #comment\n");
    g_assert_cmpuint(checked, ==, 4);
}

void add_link_tests(void)
{
    g_test_add_func("/manual/links/dead-ones-are-found", test_dead_links_are_found);
    g_test_add_func("/manual/links/checkout", test_checkout);
    g_test_add_func("/manual/links/installed", test_installed);
}
