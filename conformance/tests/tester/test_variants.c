/* No legal variant may fail a case or leave one inconclusive, and the report names its readings. */
#include "dff_quirks.h"
#include "play.h"

static void test_variant(gconstpointer data)
{
    static const char *const devices[] = {"mesh-pipe", "route-pipe", "route-wpan-pipe",
                                          "draft-03-pipe"};
    const DffQuirk *variant = data;
    /* The slow case is for the variants with timers, queues or tables of their own. One coarse
     * clock will do. */
    bool runs_slow_case =
        (variant->tick || variant->set_up) && !g_str_equal(variant->label.name, "whole-seconds");
    /* Its other traffic takes another path through the tester on each device. */
    bool differs_by_device = g_str_equal(variant->label.name, "chatty");
    for (size_t i = 0; i < G_N_ELEMENTS(devices); i++) {
        const char *mode = g_str_has_prefix(devices[i], "route") ? "route-over" : "mesh-under";
        if (variant->label.only_in
                ? !g_str_equal(variant->label.only_in, mode)
                : !differs_by_device &&
                      !support_in_sample(variant->label.name, i, G_N_ELEMENTS(devices))) {
            continue;
        }
        g_autoptr(Drill) drill = PLAY(node_file(devices[i]), .variant = variant->label.name,
                                      .exclude = i == 0 && runs_slow_case ? NULL : "tag:slow");
        drill_assert_exit(drill, 0);
        g_assert_cmpuint(drill_count(drill, "pass") + drill_count(drill, "warn"), >=, 70);
    }
}

static void test_readings(void)
{
    static const struct {
        const char *variant;
        const char *device;
        const char *reading;
        const char *followed;
    } rows[] = {
        {"coarse-clock", "route-pipe", "R1", "treated as length 3"},
        {"coarse-clock", "mesh-pipe", "R2", "returned as a loop (9.2)"},
        {"duplicates-go-on", "mesh-pipe", "R2", "sent to the next candidate (4.2)"},
        {"coarse-clock", "mesh-pipe", "R5", "tried again"},
        {"failed-return-ends", "mesh-pipe", "R5", "not tried again"},
        {"refuses-oddities", "mesh-pipe", "R7", "dropped"},
        {"refuses-oddities", "route-pipe", "R8", "packet dropped"},
        {"routes-only", "mesh-pipe", "R9", "leaves neighbours out"},
        {"recosts-routes", "mesh-pipe", "R10", "reordered"},
        {"clears-reserved", "mesh-pipe", "R11", "cleared"},
        {"refuses-oddities", "mesh-pipe", "R12", "dropped"},
        {"time-exceeded", "route-pipe", "R13", "answered with ICMPv6 Time Exceeded"},
        {"coarse-clock", "mesh-pipe", "R14", "64"},
        {"remembers-dup", "mesh-pipe", "R16", "gets DUP=1"},
        {"coarse-clock", "mesh-pipe", "R19", "dropped"},
        {"backup-route", "route-pipe", "R19", "sent by the RIB's next route"},
        {"privacy-address", "route-pipe", "R24", "another address than its file gives"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(Drill) drill = PLAY(node_file(rows[i].device), .variant = rows[i].variant,
                                      .cases = {"tag:reading", "next-hop-list-per-packet"});
        g_assert_cmpstr(drill_reading(drill, rows[i].reading), ==, rows[i].followed);
    }
}

static void test_should_is_a_warning(void)
{
    g_autoptr(Drill) lenient = RUN("--variant", "best-route-only", "next-hop-*");
    drill_assert_exit(lenient, 0);
    g_assert_cmpstr(drill_case(lenient, "next-hop-rib-before-others", "verdict"), ==, "warn");
    g_autoptr(Drill) strict = RUN("--variant", "best-route-only", "next-hop-*", "--strict");
    drill_assert_exit(strict, 1);
}

/* With one free address, the error goes to where another packet is bound, in fragments. */
static void test_error_is_not_another_packet(void)
{
    const char *device =
        node_file_with("mesh-pipe", "0x2000-0x2fff", "0x2001", "iphc", "none", NULL);
    const char *vector = support_scratch_file(
        "errors.yaml",
        "title: t\nrequirements: DFF-9.2\n"
        "packets: {first: {destination: unrouted, originator: prev}, spent: {payload: full}}\n"
        "steps:\n"
        "  - {receive: {packet: first, from: prev}, expect: legal}\n"
        "  - {receive: {packet: spent, from: prev, hop_limit: 1}, expect: nothing}\n",
        -1);
    g_autoptr(Drill) drill = RUN("--device", device, "--variant", "time-exceeded", vector);
    drill_assert_exit(drill, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_autoptr(GPtrArray) variants = reference_quirks(&dff_reference_node, false);
    g_assert_cmpuint(variants->len, >=, 10);
    for (guint i = 0; i < variants->len; i++) {
        const DffQuirk *variant = g_ptr_array_index(variants, i);
        g_autofree char *path = g_strconcat("/variants/", variant->label.name, NULL);
        g_test_add_data_func(path, variant, test_variant);
    }
    g_test_add_func("/error-is-not-another-packet", test_error_is_not_another_packet);
    g_test_add_func("/readings", test_readings);
    g_test_add_func("/should-is-a-warning", test_should_is_a_warning);
    return g_test_run();
}
