/* `audit` sees only the capture, and must come to what the mesh recorded. */
#include "mesh_tests.h"

#include <string.h>

static const char *address_of(const Drill *mesh, const char *name)
{
    const json_t *nodes = json_object_get(mesh->report, "nodes");
    for (size_t i = 0; i < json_array_size(nodes); i++) {
        const json_t *node = json_array_get(nodes, i);
        if (g_str_equal(json_string_value(json_object_get(node, "name")), name)) {
            return json_string_value(json_object_get(node, "mac"));
        }
    }
    g_assert_not_reached();
}

/* Each hop of the mesh's path must be one of the journey's, in that order. */
static void compare_path(const Drill *mesh, const char *capture, size_t packet)
{
    g_autofree char *stream = g_strdup_printf("%zu", packet);
    g_autoptr(SupportRun) audit = SUPPORT_RUN(dffdrill, "audit", capture, "--journey", stream);
    g_auto(GStrv) names = g_strsplit(path_of(mesh, packet), " ", 0);
    g_autofree char *ending = g_strdup_printf("delivered in %u hop", g_strv_length(names) - 1);
    const char *rest = audit->out;
    assert_contains(rest, ending);
    for (GStrv name = names; name[1]; name++) {
        g_autofree char *hop =
            g_strconcat(address_of(mesh, name[0]), " -> ", address_of(mesh, name[1]), NULL);
        assert_contains(rest, hop);
        rest = strstr(rest, hop) + 1;
    }
}

static void compare(const char *file, const char *mode, size_t paths)
{
    const char *capture = support_scratch_path("mesh.pcap");
    g_autoptr(Drill) mesh = MESH(file, "--mode", mode, "--pcap", capture);
    g_autoptr(Drill) audit = DRILL(dffdrill, "audit", capture, "--complete");
    drill_assert_exit(audit, 0);
    const json_t *journeys = json_object_get(audit->report, "summary");
    g_assert_cmpint(integer_at(journeys, "journeys"), ==, total(mesh, "packets"));
    g_assert_cmpint(integer_at(journeys, "delivered"), ==, total(mesh, "delivered"));

    const json_t *lengths = json_object_get(journeys, "path_lengths");
    const json_t *packets = json_object_get(mesh->report, "packets");
    gint64 by_length[256] = {0};
    for (size_t i = 0; i < json_array_size(packets); i++) {
        by_length[json_integer_value(json_object_get(json_array_get(packets, i), "hops"))]++;
    }
    for (int hops = 1; hops < 256; hops++) {
        g_autofree char *key = g_strdup_printf("%d", hops);
        g_assert_cmpint(json_integer_value(json_object_get(lengths, key)), ==, by_length[hops]);
    }
    for (size_t packet = 0; packet < paths; packet++) {
        if (*path_of(mesh, packet)) {
            compare_path(mesh, capture, packet);
        }
    }
}

static void test_appendix(void)
{
    static const char *const files[] = {"appendix-a1", "appendix-a2", "appendix-a3", "appendix-a4"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(files); i++) {
        compare(bundled(files[i / 2]), i % 2 ? "route-over" : "mesh-under", 1);
    }
}

static void test_lossy_meshes(void)
{
    compare(bundled("lossy-grid"), "mesh-under", 10);
    compare(topology("{random: {nodes: 60}, loss: 55%, ack_loss: 10%, routes: stale,"
                     " max_hop_limit: 20, duration: 50s, traffic: {streams: n-1, every: 5s}}"),
            "mesh-under", 0);
}

static void test_beside_multicast(void)
{
    compare(bundled("smf/ladder"), "mesh-under", 1);
    compare(bundled("smf/ladder"), "route-over", 1);
}

void add_audit_tests(void)
{
    g_test_add_func("/audit/appendix", test_appendix);
    g_test_add_func("/audit/lossy-meshes", test_lossy_meshes);
    g_test_add_func("/audit/beside-multicast", test_beside_multicast);
}
