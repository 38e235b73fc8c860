/* Every seeded fault must fail under its own requirement, in each mode where it exists. */
#include "dff_quirks.h"
#include "drill.h"

static void check_caught(const DffQuirk *fault, const char *mode, const char *device)
{
    /* The slow case sends 65,538 packets, and is for faults that only a high number shows. */
    g_autoptr(Drill) drill = g_str_has_prefix(fault->label.name, "seq-wraps-") ||
                                     g_str_equal(fault->label.name, "seq-8-bits")
                                 ? RUN("--device", node_file(device), "--fault", fault->label.name)
                                 : RUN("--device", node_file(device), "--fault", fault->label.name,
                                       "--exclude", "tag:slow");
    drill_assert_exit(drill, 1);
    if (!drill_failed_under(drill, fault->label.requirement)) {
        g_test_fail_printf("in %s no case fails under %s", mode, fault->label.requirement);
    }
    assert_lacks(drill->process->out, "the fault is in the vector");
}

static void test_fault(gconstpointer data)
{
    static const char *const modes[][2] = {{"mesh-under", "mesh-pipe"},
                                           {"route-over", "route-pipe"}};
    const DffQuirk *fault = data;
    if (!support_test_in_sample(fault->label.name, 0, 3)) {
        return;
    }
    /* These take another path through the tester in each mode. */
    bool differs_by_mode = fault->encode || fault->border ||
                           g_str_equal(fault->label.name, "never-forwards") ||
                           g_str_equal(fault->label.name, "forwards-malformed");
    for (size_t i = 0; i < G_N_ELEMENTS(modes); i++) {
        if (fault->label.only_in
                ? g_str_equal(fault->label.only_in, modes[i][0])
                : differs_by_mode || support_in_sample(fault->label.name, i, G_N_ELEMENTS(modes))) {
            check_caught(fault, modes[i][0], modes[i][1]);
        }
    }
}

static void test_caught_in_the_draft(gconstpointer name)
{
    g_autoptr(Drill) drill = RUN("--device", node_file("draft-03-pipe"), "--fault", name);
    drill_assert_exit(drill, 1);
}

int main(int argc, char **argv)
{
    static const char *const draft_faults[] = {
        "key-seq-8-bits", "key-no-originator",   "never-expires", "loop-refreshes",
        "failure-no-dup", "no-second-decrement", "seq-constant"};
    g_test_init(&argc, &argv, NULL);
    g_autoptr(GPtrArray) faults = reference_quirks(&dff_reference_node, true);
    g_assert_cmpuint(faults->len, >=, 50);
    for (guint i = 0; i < faults->len; i++) {
        const DffQuirk *fault = g_ptr_array_index(faults, i);
        g_autofree char *path = g_strconcat("/faults/", fault->label.name, NULL);
        g_test_add_data_func(path, fault, test_fault);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(draft_faults); i++) {
        g_autofree char *path = g_strconcat("/draft-03/", draft_faults[i], NULL);
        g_test_add_data_func(path, draft_faults[i], test_caught_in_the_draft);
    }
    return g_test_run();
}
