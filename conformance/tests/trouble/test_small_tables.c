/* A device with little room is given no more than it can take, and its faults are still caught. */
#include "frail.h"

#define PACED "went wrong under load"

typedef struct {
    const char *file;
    const char *memory; /* its line in the file, and one that matches frail_node's */
    const char *short_memory;
    const char *long_memory; /* so that a slow machine fills it too */
    const char *cases;
    guint passes;
    guint room; /* in frames */
} Setting;

static const Setting dff = {
    "mesh-zep", "hold_time: 2s", "hold_time: 400ms", "hold_time: 60s", "loop-*", 13, 30};
static const Setting loadng = {
    "loadng-zep", "r_hold_time: 600ms", "r_hold_time: 400ms", NULL, "r*", 17, 30};
static const Setting smf = {
    "smf-ethernet", "lifetime: 1s", "lifetime: 400ms", "lifetime: 60s", "option-*", 9, 30};

static void check_is_paced(const Setting *setting, const char *frailty)
{
    if (need_namespaces()) {
        bool forgets = g_str_has_prefix(frailty, "forgets");
        const char *file = frail_file(setting->file, frailty, setting->room, setting->memory,
                                      forgets ? setting->long_memory : setting->short_memory);
        g_autoptr(Drill) drill = LIVE("--device", file, setting->cases);
        drill_assert_live_passes(drill, setting->passes);
        if (forgets) { /* one that drops may set the pace itself */
            assert_contains(drill->process->out, PACED);
        }
        g_assert_false(json_is_true(json_object_get(drill->report, "device_broke_down")));
    }
}

static void test_forgets(gconstpointer setting)
{
    check_is_paced(setting, "forgets-when-full");
}

static void test_drops(gconstpointer setting)
{
    check_is_paced(setting, "drops-when-full");
}

/* It has a round for each bit of the address. */
static void test_one_case_fills_it(void)
{
    Setting rounds = dff;
    rounds.cases = "identity-originator-bits";
    rounds.passes = 1;
    check_is_paced(&rounds, "drops-when-full");
}

/* With a probe after each of its eleven packets, it would not fit an empty cache. */
static void test_long_smf_case(void)
{
    Setting many = smf;
    many.cases = "many-ipv4";
    many.passes = 1;
    many.room = 18;
    check_is_paced(&many, "forgets-when-full");
}

static void test_fault_is_no_matter_of_load(void)
{
    if (need_namespaces()) {
        g_autoptr(Drill) drill =
            LIVE("--device", node_file_with(dff.file, dff.memory, dff.short_memory, NULL),
                 "--fault", "failure-no-dup", "hop-limit-*", "failure-next-candidate");
        g_assert_true(drill_failed_under(drill, "DFF-10-1"));
        assert_lacks(drill->process->out, PACED);
    }
}

static void test_fault_in_a_small_device(void)
{
    if (need_namespaces()) {
        const char *file = frail_file(dff.file, "--fault, failure-no-dup, forgets-when-full",
                                      dff.room, dff.memory, dff.long_memory);
        g_autoptr(Drill) drill = LIVE("--device", file, "loop-returns-*", "loop-from-*",
                                      "hop-limit-*", "failure-next-candidate");
        g_assert_cmpstr(drill_case(drill, "loop-from-prev", "verdict"), !=, "fail");
        g_assert_true(drill_failed_under(drill, "DFF-10-1"));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/forgets/dff", &dff, test_forgets);
    g_test_add_data_func("/drops/loadng", &loadng, test_drops);
    g_test_add_data_func("/forgets/smf", &smf, test_forgets);
    g_test_add_data_func("/drops/dff", &dff, test_drops);
    g_test_add_data_func("/drops/smf", &smf, test_drops);
    g_test_add_func("/one-case-fills-it", test_one_case_fills_it);
    g_test_add_func("/long-smf-case", test_long_smf_case);
    g_test_add_func("/fault", test_fault_is_no_matter_of_load);
    g_test_add_func("/fault-in-a-small-device", test_fault_in_a_small_device);
    return g_test_run();
}
