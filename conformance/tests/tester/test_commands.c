/* Selection, known failures, output files, and the list, init and probe commands. */
#include "drill.h"

#include <glib/gstdio.h>

static void test_selection(void)
{
    g_autoptr(Drill) glob = RUN("deliver-hop-limit-?", "forward-new");
    g_assert_cmpuint(drill_count(glob, NULL), ==, 3);

    g_autoptr(Drill) section = RUN("--section", "9", "--tag", "smoke", "--exclude", "deliver-*");
    g_assert_nonnull(drill_case(section, "originate-header", "verdict"));
    g_assert_nonnull(drill_case(section, "forward-new", "verdict"));
    g_assert_null(drill_case(section, "failure-next-candidate", "verdict"));
    g_assert_null(drill_case(section, "deliver-own", "verdict"));
    g_assert_null(drill_case(section, "loop-twice", "verdict"));

    g_autoptr(Drill) requirement = RUN("requirement:DFF-10-4");
    g_assert_cmpstr(drill_case(requirement, "failure-after-expiry", "verdict"), ==, "pass");

    g_autoptr(Drill) other_mode = RUN("option-length-2");
    drill_assert_exit(other_mode, 3);
    g_assert_cmpstr(drill_case(other_mode, "option-length-2", "verdict"), ==, "skip");
}

static void test_shards_make_up_the_whole(void)
{
    g_autoptr(Drill) whole = RUN("loop-*");
    g_autoptr(Drill) first = RUN("loop-*", "--shard", "1/2");
    g_autoptr(Drill) second = RUN("loop-*", "--shard", "2/2");
    const json_t *cases = json_object_get(whole->report, "cases");
    g_assert_cmpuint(drill_count(first, NULL), ==, (json_array_size(cases) + 1) / 2);
    for (size_t i = 0; i < json_array_size(cases); i++) {
        const char *id = json_string_value(json_object_get(json_array_get(cases, i), "id"));
        g_assert_true(!drill_case(first, id, "id") != !drill_case(second, id, "id"));
    }
}

static void test_known_failures(void)
{
    const char *known =
        support_scratch_file("known", "\xEF\xBB\xBF# ours\r\nhop-limit-0  # soon\r\n", -1);
    g_autoptr(Drill) expected =
        RUN("--fault", "hop-limit-wraps", "--known-failures", known, "hop-limit-?");
    drill_assert_exit(expected, 0);
    g_autoptr(Drill) mended = RUN("--known-failures", known, "hop-limit-?");
    drill_assert_exit(mended, 1);
    assert_contains(mended->process->out, "unexpected pass");
}

static void test_failure_says_everything(void)
{
    g_autoptr(Drill) drill = RUN("--fault", "failure-no-dup", "failure-next-candidate");
    const char *const parts[] = {
        "10  Unsuccessful Packet Transmission",
        "DFF-10-1 (MUST, section 10)",
        "After a failed transmission the packet has DUP=1.",
        "failure-next-candidate.yaml:",
        "device -x c",
        "to b, d or e: DUP=1, RET=0, Hop Limit 63",
        "to a: DUP=1, RET=1, Hop Limit 62",
        "Actual      to b: ",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        assert_contains(drill->process->out, parts[i]);
    }
}

static void test_every_report_at_once(void)
{
    const char *pcap = support_scratch_path("run.pcapng");
    const char *html = support_scratch_path("run.html");
    const char *junit = support_scratch_path("run.xml");
    g_autoptr(Drill) drill = RUN("loop-returns-to-sender", "--pcap", pcap, "--html", html,
                                 "--junit", junit, "--tap", "-");
    drill_assert_exit(drill, 0);
    g_assert_true(g_str_has_prefix(drill->process->out, "TAP version 13\n"));
    assert_contains(drill->process->err, "1 passed");
    g_autofree char *page = support_read_file(html);
    g_autofree char *xml = support_read_file(junit);
    assert_contains(page, "<svg");
    assert_contains(xml, "name=\"loop-returns-to-sender\"");

    g_autoptr(SupportRun) tshark =
        SUPPORT_RUN("tshark", "-r", pcap, "-Y", "frame.comment contains \"sender step 2\"", "-T",
                    "fields", "-e", "wpan.src16", "-e", "wpan.dst64");
    assert_contains(tshark->out, "0x0010\t02:00:00:00:00:00:00:05\n");
}

static void test_colour_and_progress_on_a_terminal(void)
{
    g_autofree char *command = g_strconcat("'", dffdrill, "' run forward-new", NULL);
    g_autoptr(SupportRun) plain =
        SUPPORT_RUN("env", "TERM=xterm", "NO_COLOR=1", "script", "-qec", command, "/dev/null");
    g_autoptr(SupportRun) colour =
        SUPPORT_RUN("env", "TERM=xterm", "NO_COLOR=", "script", "-qec", command, "/dev/null");
    g_autoptr(SupportRun) piped = SUPPORT_RUN(dffdrill, "run", "forward-new");
    assert_contains(plain->out, "1/1, about 1 s left: forward-new");
    g_assert_false(g_regex_match_simple("\033\\[[0-9;]*m", plain->out, 0, 0));
    g_assert_true(g_regex_match_simple("\033\\[[0-9;]*m", colour->out, 0, 0));
    assert_lacks(piped->out, "\033");
    g_assert_cmpstr(piped->err, ==, "");
}

static void test_list(void)
{
    g_autoptr(SupportRun) cases =
        SUPPORT_RUN("env", "-C", "/", dffdrill, "list", "--device", node_file("route-pipe"));
    assert_contains(cases->out, "13.1.2 Route-Over Packet Format\n  option-");
    assert_lacks(cases->out, "lowpan-format");
    g_autoptr(SupportRun) table = SUPPORT_RUN(dffdrill, "list", "--requirements");
    assert_contains(table->out, "cases: failure-after-expiry\n");
    assert_contains(table->out, " 0 with neither\n");
}

static void test_init_then_probe_then_run(void)
{
    static const char *const modes[] = {"mesh-under", "route-over"};
    const char *file = support_scratch_path("my \"device\".yaml");
    for (size_t i = 0; i < G_N_ELEMENTS(modes); i++) {
        g_remove(file);
        g_autoptr(SupportRun) init = SUPPORT_RUN(dffdrill, "init", "--mode", modes[i], file);
        g_assert_cmpint(init->status, ==, 0);
        assert_contains(init->out, "neighbour e");
        assert_contains(init->out, "`command` starts dffdrill's own reference node");
        assert_contains(init->out, "`echo: false`");
        g_autoptr(SupportRun) probe = SUPPORT_RUN(dffdrill, "probe", "--device", file);
        g_assert_cmpint(probe->status, ==, 0);
        assert_contains(probe->out, "note     the device is dffdrill's own reference node");
        assert_contains(probe->out, "skipped: needs a border router");
        g_autoptr(Drill) drill = RUN("--device", file, "tag:smoke");
        drill_assert_exit(drill, 0);
    }
    g_autoptr(SupportRun) again = SUPPORT_RUN(dffdrill, "init", file);
    g_assert_cmpint(again->status, ==, 2);
    assert_contains(again->err, "exists");
}

static void test_probe_explains(void)
{
    static const char *const rows[][3] = {
        {"via: [c, b]", "via: [d, b]", "a routed packet went to c; `routes` has d first"},
        {"max_hop_limit: 64", "max_hop_limit: 32",
         "start with Hop Limit 64; `max_hop_limit` is 32"},
        {"d: {mac: 0x0004}", "d: {mac: 0x0044}", "it ignores packets from d"},
        {"c: {mac: 0x0003}", "c: {mac: 0x0033}",
         "it sent to 0x0003, which `neighbors` does not list"},
        {"mac: 0x0010", "mac: 0x0011", "the device answers from 0x0010, not 0x0011"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const char *file = node_file_with("mesh-pipe", "mesh-pipe.yaml", node_file("mesh-pipe"),
                                          rows[i][0], rows[i][1], NULL);
        g_autoptr(SupportRun) probe = SUPPORT_RUN(dffdrill, "probe", "--device", file);
        assert_contains(probe->out, rows[i][2]);
        assert_lacks(probe->out, "cases fit");
        g_assert_cmpint(probe->status, !=, 0);
    }
}

/* The node with no `send`, behind a filter that has `reaction` in place of each echo reply. */
static const char *node_without_echo(const char *reaction, const char *claim)
{
    g_autofree char *script = g_strdup_printf(
        "{ while read -r line; do case $line in\n"
        "  send*) echo unsupported >&3 ;;\n"
        "  rx*8000????????????44464621*) echo \"$line\" | sed -E '%s' >&3; echo ok >&3 ;;\n"
        "  *) echo \"$line\" ;;\n"
        "esac; done | \"$1\" node --device mesh-pipe.yaml; } 3>&1\n",
        reaction);
    support_scratch_file("filter.sh", script, -1);
    g_autofree char *command = g_strdup_printf("[sh, filter.sh, \"%s\"]", dffdrill);
    return node_file_with("mesh-pipe", "[dffdrill, node, --device, mesh-pipe.yaml]", command,
                          "echo: true", claim, NULL);
}

static void test_only_a_reply_answers_an_echo(void)
{
    static const char *const reactions[] = {
        "s/.*(44464621)/deliver \\1/",
        "s/^rx .{18}/tx 619800cdab03001000/", /* it sends the request on */
        /* The last fragment of an ICMPv6 error of 200 octets. */
        "s/^rx .{22}(.{4}).*(44464621)/tx 619800cdab03001000bf400010\\143000000e0c800010c\\2/",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(reactions); i++) {
        const char *file = node_without_echo(reactions[i], "echo: true");
        g_autoptr(SupportRun) probe = SUPPORT_RUN(dffdrill, "probe", "--device", file);
        assert_contains(probe->out, "PROBLEM  it answers no ICMPv6 echo request");
        g_autoptr(Drill) drill = RUN("--device", file, "originate-header");
        drill_assert_exit(drill, 3);
        assert_contains(drill_case(drill, "originate-header", "reason"), "`echo: false`");
    }
}

static void test_pipe_is_told_of_its_own_send(void)
{
    static const char *const names[] = {"mesh-pipe", "loadng-mesh-pipe", "smf-pipe"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *usual = g_strdup_printf("[dffdrill, node, --device, %s.yaml]", names[i]);
        g_autofree char *command = g_strdup_printf(
            "[sh, -c, \"sed -u s/^send/none/ | '%s' node --device %s.yaml\"]", dffdrill, names[i]);
        const char *file =
            node_file_with(names[i], usual, command, i ? NULL : "echo: true", "echo: false", NULL);
        g_autoptr(SupportRun) probe = SUPPORT_RUN(dffdrill, "probe", "--device", file);
        assert_contains(probe->out, "the pipe's `send` (the shim's `send_udp`)");
        assert_lacks(probe->out, "hooks.send");
        assert_lacks(probe->out, "reference node");
    }
}

static void test_program_beside_the_file(void)
{
    static const char node[] = "[dffdrill, node, --device, mesh-pipe.yaml]";
    const char *file = node_file_with("mesh-pipe", node, "[my-router]", NULL);
    g_autoptr(SupportRun) absent = SUPPORT_RUN(dffdrill, "probe", "--device", file);
    assert_contains(absent->err, "cannot start it");
    assert_lacks(absent->err, "./my-router");
    support_scratch_file("my-router", "", -1);
    g_autoptr(SupportRun) beside = SUPPORT_RUN(dffdrill, "probe", "--device", file);
    assert_contains(beside->err, "write `./my-router`");

    if (need_namespaces()) {
        file = node_file_with("mesh-zep", "echo: true", "hooks: {send: [my-router]}", NULL);
        g_autoptr(SupportRun) hook = SUPPORT_RUN(on_veth, dffdrill, "probe", "--device", file);
        assert_contains(hook->out, "write `./my-router`");
    }
}

static void test_probe_counts_as_a_run_does(void)
{
    const char *file = node_file_with("mesh-pipe", "hold_time: 5s", "", NULL); /* no long case */
    g_autoptr(SupportRun) probe = SUPPORT_RUN(dffdrill, "probe", "--device", file);
    g_autoptr(Drill) drill = RUN("--device", file);
    g_autofree char *total = g_strdup_printf(" of %u cases fit", drill_count(drill, NULL));
    assert_contains(probe->out, total);
    assert_contains(probe->out, "more, not counted: needs a claim of DFF++");
}

static void test_probe_measures_the_hold_time(void)
{
    /* The node's file and its line, the tester's line, the node's option, and what is said. */
    static const char *const rows[][5] = {
        {"mesh-pipe", "hold_time: 5s", "hold_time: 2s", "", "put `hold_time: 5s` in"},
        {"route-pipe", "hold_time: 5s", "hold_time: 9s", "", "put `hold_time: 5s` in"},
        {"mesh-pipe", "5s", "5s", "--fault=never-expires", "still remembers a packet after 120s"},
        {"mesh-pipe", "5s", "5s", "--variant=coarse-clock", "fits `hold_time`"},
        {"mesh-pipe", "5s", "5s", "--variant=sixteen-tuples", "fits `hold_time`"},
        {"mesh-pipe", "5s", "4500ms\nhold_time_tolerance: 1s", "", "fits `hold_time`"},
        {"loadng-mesh-pipe", "time: 30s", "time: 10s", "", "`r_hold_time: 30s` under `loadng`"},
        {"loadng-route-pipe", "30s", "30s", "--variant=jitter", "fits `loadng.r_hold_time`"},
        {"smf-pipe", "time: 10s", "time: 20s", "", "`max_packet_lifetime: 10s` under `smf`"},
        {"smf-pipe", "time: 10s", "time: 2s", "", "fits `smf.max_packet_lifetime`"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const char *const *row = rows[i];
        g_autofree char *own = g_strconcat(row[0], ".yaml]", NULL);
        g_autofree char *node = g_strdup_printf("%s, %s]", node_file(row[0]), row[3]);
        const char *file = node_file_with(row[0], row[1], row[2], own, node, NULL);
        g_autoptr(SupportRun) probe = SUPPORT_RUN(dffdrill, "probe", "--device", file);
        assert_contains(probe->out, row[4]);
        g_assert_cmpint(probe->status, ==, g_str_has_prefix(row[4], "fits") ? 0 : 1);
    }
}

static void test_findings_show_the_difference(void)
{
    static const char *const rows[][4] = {
        {"route-pipe", "payload-cut", "forward-new", "was changed: expected 20 octets, found 19"},
        {"mesh-pipe", "becomes-originator", "forward-new",
         "Address changed: expected 0x[0-9a-f]{4}, found 0x0010"},
        {"loadng-mesh-pipe", "rerr-swapped", "requirement:LOADNG-14.2-FIELDS",
         "the originator is wrong: expected 0x[0-9a-f]{4}, found 0x"},
        {"smf-pipe", "last-octet", "requirement:SMF-5-INTACT",
         "its payload, .*: expected 0x.. at offset \\d+, found 0x"},
        {"smf-pipe", "own-source", "requirement:SMF-5-INTACT", "found 2001:db8:0:0:0:0:0:10\n"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(Drill) drill =
            RUN("--device", node_file(rows[i][0]), "--fault", rows[i][1], rows[i][2]);
        if (!g_regex_match_simple(rows[i][3], drill->process->out, 0, 0)) {
            g_test_fail_printf("expected /%s/ in:\n%s", rows[i][3], drill->process->out);
        }
    }
}

/* Both the right delivery and the wrong one are summed up as "delivered". */
static void test_wrong_delivery_is_told_from_the_right_one(void)
{
    g_autofree char *command =
        g_strdup_printf("[sh, -c, \"'%s' node --device '%s' | sed -u '/^deliver/s/$/00/'\"]",
                        dffdrill, node_file("mesh-pipe"));
    g_autoptr(Drill) drill = RUN(
        "--device",
        node_file_with("mesh-pipe", "[dffdrill, node, --device, mesh-pipe.yaml]", command, NULL),
        "requirement:DFF-9.2-2");
    assert_contains(drill->process->out, "is not the packet's payload: expected ");
    drill_assert_differences_show(drill);
}

static void test_help_says_where_to_begin(void)
{
    g_autoptr(SupportRun) help = SUPPORT_RUN(dffdrill, "--help");
    assert_contains(help->out, "Where to begin:\n1. `dffdrill run` ");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/run/selection", test_selection);
    g_test_add_func("/run/shards", test_shards_make_up_the_whole);
    g_test_add_func("/run/known-failures", test_known_failures);
    g_test_add_func("/run/failure-text", test_failure_says_everything);
    g_test_add_func("/run/every-report", test_every_report_at_once);
    g_test_add_func("/run/terminal", test_colour_and_progress_on_a_terminal);
    g_test_add_func("/run/differences", test_findings_show_the_difference);
    g_test_add_func("/run/wrong-delivery", test_wrong_delivery_is_told_from_the_right_one);
    g_test_add_func("/help", test_help_says_where_to_begin);
    g_test_add_func("/list", test_list);
    g_test_add_func("/init", test_init_then_probe_then_run);
    g_test_add_func("/probe", test_probe_explains);
    g_test_add_func("/echo/no-reply", test_only_a_reply_answers_an_echo);
    g_test_add_func("/probe/pipe-send", test_pipe_is_told_of_its_own_send);
    g_test_add_func("/probe/bare-name", test_program_beside_the_file);
    g_test_add_func("/probe/count", test_probe_counts_as_a_run_does);
    g_test_add_func("/probe/hold-time", test_probe_measures_the_hold_time);
    return g_test_run();
}
