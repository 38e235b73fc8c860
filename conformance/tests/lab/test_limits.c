/* A file at a limit that docs/reference/limits.md states is read, and one past it is refused. */
#include "document.h"
#include "schema_fixtures.h"

#include <string.h>

static guint stated(const char *what)
{
    g_autofree char *page = support_read_file(SOURCE_DIR "/docs/reference/limits.md");
    g_autofree char *lead = g_strdup_printf("| %s | ", what);
    assert_contains(page, lead);
    guint limit = 0;
    for (const char *at = strstr(page, lead) + strlen(lead); *at != ' '; at++) {
        limit = *at == ',' ? limit : limit * 10 + (guint)g_ascii_digit_value(*at);
    }
    return limit;
}

/* `#` in `item` stands for its number. */
static char *repeated(const char *head, const char *item, guint count, const char *tail)
{
    GString *text = g_string_new(head);
    g_auto(GStrv) parts = g_strsplit(item, "#", 2);
    for (guint i = 0; i < count; i++) {
        g_string_append(text, parts[0]);
        if (parts[1]) {
            g_string_append_printf(text, "%u%s", i, parts[1]);
        }
    }
    return g_string_free(g_string_append(text, tail), FALSE);
}

/* `cause` is NULL for a file that must be read. */
static void check_yaml(const char *text, const char *cause)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Document) document = document_load(support_scratch_file("a.yaml", text, -1), &error);
    if (cause) {
        g_assert_null(document);
        assert_contains(error->message, cause);
    } else {
        g_assert_no_error(error);
    }
}

static void check_reader(const Schema *schema, const char *changes, guint past)
{
    g_autofree char *finding = schema->finding(schema_variation(schema, changes));
    if (past) {
        g_assert_nonnull(finding);
    } else {
        g_assert_cmpstr(finding, ==, NULL);
    }
}

static void test_yaml(void)
{
    for (guint past = 0; past <= 1; past++) {
        g_autofree char *big = repeated("", "a", stated("Octets in a text file") + past, "");
        check_yaml(big, past ? "over the limit" : NULL);
        g_autofree char *anchors = repeated("[", "&a# b,", stated("YAML anchors") + past, "]");
        check_yaml(anchors, past ? "more anchors" : NULL);
        g_autofree char *closing = repeated("", "]", stated("YAML levels") + past, "");
        g_autofree char *deep = repeated("", "[", stated("YAML levels") + past, closing);
        check_yaml(deep, past ? "nested deeper" : NULL);
    }
    check_yaml("%TAG !a! b\n---\na: b", ":1: tags have no meaning");
}

static void test_aliases(void)
{
    check_yaml("a: &a [b]\nc: *a", NULL);
    check_yaml("a: &a [*a]", ":1: aliases contain themselves");
    guint copies = stated("YAML size with its aliases written out") * 16;
    g_autofree char *head = repeated("[&a ", "a", 65536, "");
    g_autofree char *within = repeated(head, ", *a", copies - 2, "]");
    g_autofree char *past = repeated(head, ", *a", copies, "]");
    check_yaml(within, NULL);
    check_yaml(past, "expand past the limit");
}

static void test_readers(void)
{
    for (guint past = 0; past <= 1; past++) {
        g_autofree char *steps = repeated("steps: [", "{receive: {from: prev}, expect: legal},",
                                          stated("Steps in a vector") + past, "]");
        check_reader(&vector_schema, steps, past);
        g_autofree char *nodes =
            g_strdup_printf("nodes\nlinks\ngrid: {width: %u, height: 1}\ntraffic: {streams: 1}",
                            stated("Nodes in a topology") + past);
        check_reader(&topology_schema, nodes, past);
        g_autofree char *packets =
            g_strdup_printf("traffic: {from: A, to: B, every: 1ms, count: %u}",
                            stated("Packets in a topology") + past);
        check_reader(&topology_schema, packets, past);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/limits/yaml", test_yaml);
    g_test_add_func("/limits/aliases", test_aliases);
    g_test_add_func("/limits/readers", test_readers);
    return g_test_run();
}
