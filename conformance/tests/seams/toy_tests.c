/* The toys, played through the product's commands to verdicts. */
#include "seams_tests.h"

#define TOY_RUN(...) DRILL(toy_dffdrill, "run", __VA_ARGS__)

/* What `init` writes for the toy link, with one of that link's keys in place of its own. */
static const char *on_toy_link(const char *protocol, const char *key)
{
    g_autoptr(SupportRun) init =
        SUPPORT_RUN(toy_dffdrill, "init", "--protocol", protocol, "--link", "toy-radio", "-");
    g_assert_cmpint(init->status, ==, 0);
    g_autoptr(GString) text = g_string_new(init->out);
    g_assert_cmpuint(g_string_replace(text, "ignores_plan: false", key, 0), ==, 1);
    return support_scratch_file("toy-radio.yaml", text->str, -1);
}

static void test_protocol_on_the_pipe(void)
{
    g_autoptr(Drill) drill = TOY_RUN("--protocol", "toy", "--fault", "skips-13");
    drill_assert_exit(drill, 1);
    g_assert_true(drill_failed_under(drill, "TOY-1-NEXT"));
    g_assert_cmpstr(drill_case(drill, "last", "verdict"), ==, "pass");
    assert_contains(drill->process->out, "it answered 12 with 14");
}

static void test_protocol_on_the_link(void)
{
    g_autoptr(Drill) sound = TOY_RUN("--device", on_toy_link("toy", ""));
    drill_assert_all_pass(sound);
    g_assert_cmpuint(drill_count(sound, "pass"), ==, 2);
    g_autoptr(Drill) faulty = TOY_RUN("--device", on_toy_link("toy", "fault: wraps"));
    drill_assert_exit(faulty, 1);
    g_assert_true(drill_failed_under(faulty, "TOY-2-LAST"));
    g_assert_cmpstr(drill_case(faulty, "next", "verdict"), ==, "pass");
}

static void test_link_follows_the_plan(void)
{
    g_autoptr(Drill) sound = TOY_RUN("--device", on_toy_link("dff", ""));
    drill_assert_exit(sound, 0);
    g_assert_cmpuint(drill_count(sound, "pass"), >=, 140);
    g_assert_cmpstr(drill_case(sound, "failure-next-candidate", "verdict"), ==, "pass");
    /* It has the device wait for the word on a frame, which no radio does. */
    g_assert_cmpstr(drill_case(sound, "failure-after-expiry", "verdict"), ==, "skip");
    g_autoptr(Drill) faulty =
        TOY_RUN("--device", on_toy_link("dff", "fault: failure-no-dup"), "failure-next-candidate");
    drill_assert_exit(faulty, 1);
    g_assert_true(drill_failed_under(faulty, "DFF-10-1"));
}

/* The device had its ACK, so it is right to send nothing more. */
static void test_other_fate_blames_nobody(void)
{
    g_autoptr(Drill) drill =
        TOY_RUN("--device", on_toy_link("dff", "ignores_plan: true"), "section:10");
    drill_assert_exit(drill, 3);
    g_assert_cmpuint(drill_count(drill, "fail"), ==, 0);
    assert_contains(drill_case(drill, "failure-next-candidate", "reason"),
                    "that the case needs to be lost");
}

static void test_link_is_known_by_its_row_alone(void)
{
    g_autoptr(Drill) stranger = TOY_RUN("--device", on_toy_link("dff", "batch: 2"));
    drill_assert_exit(stranger, 2);
    assert_contains(stranger->process->err, "link.batch: unknown key");
    const char *file = on_toy_link("dff", "");
    g_autoptr(Drill) product = RUN("--device", file);
    drill_assert_exit(product, 2);
    assert_contains(product->process->err, "link.type: unknown value");
    g_autoptr(SupportRun) node = SUPPORT_RUN(toy_dffdrill, "node", "--device", file);
    g_assert_cmpint(node->status, ==, 2);
    assert_contains(node->err, "cannot take the far end of the toy-radio link");
}

void add_toy_tests(void)
{
    g_test_add_func("/toy/protocol-on-the-pipe", test_protocol_on_the_pipe);
    g_test_add_func("/toy/protocol-on-the-link", test_protocol_on_the_link);
    g_test_add_func("/toy/link-follows-the-plan", test_link_follows_the_plan);
    g_test_add_func("/toy/other-fate-blames-nobody", test_other_fate_blames_nobody);
    g_test_add_func("/toy/link-is-known-by-its-row-alone", test_link_is_known_by_its_row_alone);
}
