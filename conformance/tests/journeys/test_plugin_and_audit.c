/* The plugin and `audit` parse frames apart, and must come to the same findings. */
#include "drill.h"

#include <string.h>

static const char tshark_dff[] = SOURCE_DIR "/scripts/tshark-dff";
static const char make_capture[] = BUILD_DIR "/make_capture";

static int compare_lines(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static char *join_sorted(GPtrArray *lines)
{
    g_ptr_array_sort(lines, compare_lines);
    g_ptr_array_add(lines, NULL);
    return g_strjoinv("\n", (GStrv)lines->pdata);
}

static char *plugin_findings(const char *capture, bool complete)
{
    g_autoptr(SupportRun) run = SUPPORT_RUN(
        tshark_dff, "-r", capture, "-o", complete ? "dff.complete:TRUE" : "dff.complete:FALSE",
        "-Y", "dff.finding", "-T", "fields", "-e", "frame.number", "-e", "dff.prev_hop", "-e",
        "dff.finding.kind", "-e", "dff.finding.requirement");
    g_assert_cmpint(run->status, ==, 0);
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    g_auto(GStrv) rows = g_strsplit(g_strchomp(run->out), "\n", 0);
    for (GStrv row = rows; *row; row++) {
        g_auto(GStrv) fields = g_strsplit(*row, "\t", 0);
        g_auto(GStrv) kinds = g_strsplit(fields[2], ",", 0);
        g_auto(GStrv) requirements = g_strsplit(fields[3], ",", 0);
        for (guint i = 0; kinds[i]; i++) {
            g_ptr_array_add(lines,
                            g_strjoin(" ", fields[0], fields[1], kinds[i], requirements[i], NULL));
        }
    }
    return join_sorted(lines);
}

static char *audit_findings(const char *capture, bool complete)
{
    g_autoptr(Drill) drill =
        DRILL(dffdrill, "audit", capture, complete ? "--complete" : "--profile=rfc6971");
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    const json_t *findings = json_object_get(drill->report, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        g_ptr_array_add(
            lines, g_strdup_printf("%" JSON_INTEGER_FORMAT " %s %s %s",
                                   json_integer_value(json_object_get(finding, "frame")),
                                   json_string_value(json_object_get(finding, "router")),
                                   json_string_value(json_object_get(finding, "certainty")),
                                   json_string_value(json_object_get(finding, "requirement"))));
    }
    return join_sorted(lines);
}

static void compare(const char *capture, bool complete, const char *expected_among_them)
{
    g_autofree char *by_plugin = plugin_findings(capture, complete);
    g_autofree char *by_audit = audit_findings(capture, complete);
    assert_contains(by_audit, expected_among_them);
    g_assert_cmpstr(by_plugin, ==, by_audit);
}

static void test_mesh(gconstpointer data)
{
    const char *const *row = data;
    const char *capture = support_scratch_path("mesh.pcap");
    g_autoptr(SupportRun) run = SUPPORT_RUN(make_capture, "--mixed", "--routers=9", "--packets=150",
                                            "--missed=5", row[1], row[2], capture);
    g_assert_cmpint(run->status, ==, 0);
    compare(capture, false, " suspect DFF-");
    compare(capture, true, row[3]);
}

/* The tester's own frames have no causes, which makes findings of them. */
static void test_iphc_and_nhc(void)
{
    compare(SOURCE_DIR "/pcaps/bench-route-over-nhc.pcapng", true, " violation DFF-");
}

int main(int argc, char **argv)
{
    static const char *const rows[][4] = {
        {"/same/mesh-under", "--fault=becomes-originator", "--twice=2",
         "0x0005 violation DFF-7-IDENTITY"},
        {"/same/route-over", "--fault=payload-cut", "--route-over",
         ":05 violation DFF-13.1.2-IPV6"},
    };
    g_test_init(&argc, &argv, NULL);
    g_setenv("DFFDRILL_BUILD", BUILD_DIR, TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_test_add_data_func(rows[i][0], rows[i], test_mesh);
    }
    g_test_add_func("/same/iphc-and-nhc", test_iphc_and_nhc);
    return g_test_run();
}
