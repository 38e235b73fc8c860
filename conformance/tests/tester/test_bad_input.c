/* A wrong file or argument gives its place and cause, exit code 2, and starts nothing. */
#include "drill.h"

static void assert_refused(const SupportRun *run, const char *message)
{
    assert_contains(run->err, message);
    g_assert_cmpint(run->status, ==, 2);
    g_assert_cmpstr(run->out, ==, "");
    g_assert_false(g_file_test(support_scratch_path("started"), G_FILE_TEST_EXISTS));
}

static void test_device_files(void)
{
    static const char *const rows[][3] = {
        {"hold_time:", "hold_tme:",
         ":21: hold_tme: unknown key \"hold_tme\"; did you mean \"hold_time\"?"},
        {"neighbors:", "neighbours:",
         ":9: neighbours: unknown key \"neighbours\"; did you mean \"neighbors\"?"},
        {"5s", "5",
         ":21: hold_time: expected a time with its unit, such as 5s or 500ms, found \"5\""},
        {"max_hop_limit: 64", "max_hop_limit: 256",
         ":22: max_hop_limit: expected a whole number from 1 to 255"},
        {"mode: mesh-under\n", "", "mode: missing; expected mesh-under or route-over"},
        {"mode: mesh-under", "mode: meshunder",
         ":3: mode: unknown value \"meshunder\"; did you mean \"mesh-under\"?"},
        {"framing: ieee802154", "framing: ethernet", ":3: mode: mesh-under needs 802.15.4 frames"},
        {"batch: 256", "retries: 3", ":4: link.retries: unknown key"},
        {"0x0002", "0x0001", ":11: neighbors.b.mac: expected an address that neither"},
        {"0x0002", "2", ":11: neighbors.b.mac: expected a short address such as 0x0010"},
        {"0x0002", "0xffff", ":11: neighbors.b.mac: expected a unicast address"},
        {"[c, b]", "[c, x]",
         ":16: routes[1].via[2]: unknown neighbour \"x\"; expected one of: a, b, c, d, e"},
        {"0x1000-0x1fff", "0x1fff-0x1000",
         ":16: routes[1].to: expected an 802.15.4 address, or a range"},
        {"0x2000-0x2fff", "0x1f00-0x2fff",
         ":17: unrouted: expected addresses with no route, but routes[1] has some"},
        {"echo: true", "echo: true\necho: false", ":24: echo: given twice, first on line 23"},
        {"echo: true", "hooks: {reset: [reboot-it]}", "take `hooks` out"},
        {"echo: true", "echo: maybe", ":23: echo: expected true or false"},
        {"  a: {", "\ta: {", "; indent with spaces, not tabs"},
        {"mode: ", "mode:\u00A0", "the file has no-break spaces"},
        {"reference node\nmode", "caf\xe9\nmode", ":2: not UTF-8 text (octet 0xe9)"},
        {"[touch, started]", "touch started", ":5: command: expected an argument list"},
        {"[touch, started]", "[./absent]", "command: cannot start it"},
        {"echo: true", "echo: true\n---\nname: x", "expected one YAML document"},
        {"echo: true", "echo: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[",
         ":23: nested deeper than the limit"},
        {"echo: true", "\"\\e[2J\": true", "unknown key \"\\x1b[2J\""},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const char *file = node_file_with("mesh-pipe", "[dffdrill, node, --device, mesh-pipe.yaml]",
                                          "[touch, started]",

                                          "external: {to: \"2001:db8:ee::/64\", exit: 0x1000}\n",
                                          "", rows[i][0], rows[i][1], NULL);
        g_autoptr(SupportRun) run = SUPPORT_RUN(dffdrill, "run", "--device", file);
        assert_refused(run, rows[i][2]);
        assert_contains(run->err, file);
    }
}

static void test_vectors(void)
{
    static const char *const rows[][2] = {
        {"  - recieve: {from: prev}\n",
         ":4: steps[1].recieve: unknown key \"recieve\"; did you mean \"receive\"?"},
        {"  - receive: {from: prev}\n", ":4: steps[1].expect: missing"},
        {"  - receive: {from: perv}\n    expect: nothing\n",
         ":4: steps[1].receive.from: unknown role \"perv\"; did you mean \"prev\"?"},
        {"  - receive: {from: prev, hop_limit: -1}\n    expect: nothing\n",
         "hop_limit: expected a whole number from 0 to 255"},
        {"  - receive: {from: prev}\n    expect: {to: untried, dup: 2}\n",
         ":5: steps[1].expect.dup: expected a whole number from 0 to 1"},
        {"  - receive: {from: prev, packet: p}\n    expect: nothing\n", "unknown packet \"p\""},
        {"  - link_fails: {}\n    expect: nothing\n", "to be received or originated first"},
        {"  - wait: half-hold-time\n", "an earlier step with a packet"},
        {"  - links_down: [all]\n", "without one the case shows nothing"},
        {"  - {originate: {}, enter: {}, expect: nothing}\n", "found 2"},
        {"  - {originate: {count: 9}, expect: nothing}\n", "with a count, expected"},
        {"  - {originate: {}, expect: nothing}\ncommand: [touch, started]\n",
         ":5: command: unknown key"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autofree char *text =
            g_strconcat("title: t\nrequirements: [DFF-9.2]\nsteps:\n", rows[i][0], NULL);
        g_autoptr(SupportRun) run =
            SUPPORT_RUN(dffdrill, "run", support_scratch_file("bad.yaml", text, -1));
        assert_refused(run, rows[i][1]);
        assert_contains(run->err, "bad.yaml:");
    }
}

static void test_arguments(void)
{
    const char *known = support_scratch_file("known", "forward-new\nno-such-case\n", -1);
    const char *device = node_file_with("mesh-pipe", "[dffdrill, node, --device, mesh-pipe.yaml]",
                                        "[touch, started]", NULL);
    const char *const rows[][3] = {
        {"forward-neww", NULL, "did you mean \"forward-new\"?"},
        {"--tag", "smok", "no case matches \"tag:smok\""},
        {"--section", "99", "no case matches \"section:99\""},
        {"--exclude", "nope", "no case matches \"nope\""},
        {"--shard", "3/2", "--shard: expected I/N"},
        {"--fault", "no-decrment", "did you mean \"no-decrement\"?"},
        {"--fault", "no-decrement", "--fault is for the reference node"},
        {"--json", "/no/such/folder/x.json", "cannot write /no/such/folder/x.json: No such file"},
        {"--html", "/", "it is a folder"},
        {"--json", device, "is named twice"},
        {"--known-failures", known, "known:2: no case matches \"no-such-case\""},
        {"--jsno", "x", "Unknown option --jsno"},
        {"missing.yaml", NULL, "missing.yaml: cannot read it"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(SupportRun) run =
            SUPPORT_RUN(dffdrill, "run", "--device", device, rows[i][0], rows[i][1]);
        assert_refused(run, rows[i][2]);
    }
    g_autoptr(SupportRun) command = SUPPORT_RUN(dffdrill, "prob");
    assert_refused(command, "did you mean \"probe\"?");
}

static void test_files_as_people_save_them(void)
{
    const char *file = node_file_with("route-pipe", "5s", "5 S", "echo: true", "echo: Yes",
                                      "\"02:00:00:00:00:03\"", "02-00-00-00-00-03",
                                      "2001:db8:1::/64", "2001:DB8:1::/64", NULL);
    g_autofree char *plain = support_read_file(file);
    g_autoptr(GString) windows = g_string_new(plain);
    g_string_replace(windows, "\n", "\r\n", 0);
    gsize length = 0;
    g_autofree char *utf16 = g_convert(windows->str, -1, "UTF-16", "UTF-8", NULL, &length, NULL);
    support_scratch_file("route-pipe.yaml", utf16, (gssize)length);
    g_autoptr(Drill) drill =
        RUN("--device", file, "--strict", "next-hop-best-first", "expiry-before");
    g_assert_cmpuint(drill_count(drill, "pass"), ==, 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/bad-input/device-files", test_device_files);
    g_test_add_func("/bad-input/vectors", test_vectors);
    g_test_add_func("/bad-input/arguments", test_arguments);
    g_test_add_func("/input/as-people-save-it", test_files_as_people_save_them);
    return g_test_run();
}
