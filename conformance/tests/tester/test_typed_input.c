/* Times, addresses and YAML as people type them. */
#include "bundled_registry.h"
#include "device_file.h"
#include "dff_device.h"
#include "drill.h"
#include "duration.h"

#define PAIR "nodes: [A, B]\nlinks: [A-B]\n"
#define ZEP                                                                                        \
    "mode: mesh-under\npan: 1\nunrouted: 0x2000-0x2fff\n"                                          \
    "device: {mac: 0x0010, ip: \"2001:db8::10\"}\n"
#define LINK "link: {type: zep, address: \"127.0.0.1:17754\"}\n"
#define NEIGHBOR "neighbors: {a: {mac: 0x0001}}\n"

static void test_times(void)
{
    static const struct {
        const char *text;
        gint64 time;
    } rows[] = {
        {"864us", 864},
        {"864 \u00B5s", 864},
        {"864\u03BCs", 864},
        {"864000ns", 864},
        {"1.9ms", 1900},
        {"0.29s", 290000},
        {".5s", 500000},
        {"5sec", 5000000},
        {"5\u00A0Seconds", 5000000},
        {"1e3ms", 1000000},
        {"1m30s", 90000000},
        {"1h", 3600000000},
        {"1d", 86400000000},
        {"1 h 30 min", 5400000000},
        {"0", 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        DurationReading reading;
        g_assert_true(duration_read(rows[i].text, 0, DURATION_EXACT, &reading));
        g_assert_cmpint(reading.time, ==, rows[i].time);
        g_assert_null(reading.remark);
    }
    g_auto(GStrv) bad =
        g_strsplit("|5|s|.s|-1s|1,5s|500m|1s1s|1s1h|1min30|1 000ms|25h|1e999s|5s\xff", "|", -1);
    for (char **text = bad; *text; text++) {
        DurationReading reading;
        g_assert_false(duration_read(*text, 0, DURATION_EXACT, &reading));
        assert_contains(reading.remark, "expected a time");
        g_free(reading.remark);
    }
}

static void test_rounding(void)
{
    static const struct {
        const char *text;
        DurationClock clock;
        gint64 time;
        const char *remark;
    } rows[] = {
        {"10.9ms", DURATION_TIMER, 10000, "taken as 10ms"},
        {"10.1ms", DURATION_ALLOWANCE, 11000, "taken as 11ms"},
        {"1500ns", DURATION_EXACT, 1, "taken as 0.001ms"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        DurationReading reading;
        g_assert_true(duration_read(rows[i].text, 0, rows[i].clock, &reading));
        g_assert_cmpint(reading.time, ==, rows[i].time);
        assert_contains(reading.remark, rows[i].remark);
        g_free(reading.remark);
    }
    g_autoptr(Drill) run =
        RUN("--device", node_file_with("mesh-pipe", "5s", "5000.5ms", NULL), "forward-new");
    drill_assert_all_pass(run);
    assert_contains(run->process->err, "hold_time: 5000.5ms is taken as 5000ms");
    g_autoptr(SupportRun) experiment =
        SUPPORT_RUN(dffdrill, "experiment", "--hold-time=10.5ms", "--duration=1s");
    assert_contains(experiment->err, "--hold-time: 10.5ms is taken as 10ms");
}

static SupportRun *mesh(const char *text)
{
    return SUPPORT_RUN(dffdrill, "mesh", support_scratch_file("mesh.yaml", text, -1));
}

static void test_mesh_keeps_microseconds(void)
{
    g_autoptr(SupportRun) stream =
        mesh(PAIR "attempt_time: 1ms\nduration: 190ms\ntraffic: {from: A, to: B, every: 1.9ms}");
    assert_contains(stream->out, "100 of 100");
    g_assert_cmpstr(stream->err, ==, "");
    g_autoptr(SupportRun) one =
        mesh(PAIR "attempt_time: 864us\nhold_time: 20.5ms\ntraffic: {from: A, to: B}");
    assert_contains(one->out, "in 0.864 ms");
    assert_contains(one->err, "mesh.yaml:4: hold_time: 20.5ms is taken as 20ms");
}

static DeviceFile *device_of(const char *text)
{
    g_autoptr(GError) error = NULL;
    DeviceFile *device = device_file_parse(&bundled_registry, text, "d.yaml", &error);
    g_assert_no_error(error);
    return device;
}

static void test_merge_keys(void)
{
    g_autoptr(DeviceFile) device =
        device_of(ZEP "link:\n"
                      "  retries: 7\n"
                      "  <<:\n"
                      "    - &a {<<: {ack_wait: 864us, channel: 12}, channel: 13, retries: 1}\n"
                      "    - {type: zep, address: \"127.0.0.1:1\", channel: 14}\n"
                      "    - *a\n"
                      "neighbors:\n"
                      "  a: {mac: 0x0001}\n"
                      "  <<:\n"
                      "    <<:\n"
                      "      b: {mac: 0x00124b0001020304}\n");
    g_assert_cmpint(device->link.ack_wait, ==, 864);
    g_assert_cmpuint(device->link.retries, ==, 7);
    g_assert_cmpuint(device->link.channel, ==, 13);
    g_assert_cmpuint(device->neighbor_count, ==, 2);
    g_assert_cmpstr(device->neighbors[1].name, ==, "b");
}

static void test_null(void)
{
    static const char *const names[][2] = {
        {"~", "d.yaml"}, {"NULL", "d.yaml"}, {"'null'", "null"}, {"!!str ~", "~"}};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *text = g_strconcat(
            ZEP LINK "neighbors: {null: {mac: 0x0001}}\nroutes: {to: 0x1000, via: null}\n"
                     "hold_time: null\nhooks: ~\ncommand: [ls, ~, null]\nname: ",
            names[i][0], NULL);
        g_autoptr(DeviceFile) device = device_of(text);
        g_assert_cmpstr(device->name, ==, names[i][1]);
        g_assert_cmpint(dff_settings(device)->hold_time, ==, 0);
        g_assert_cmpstr(device->command[1], ==, "~");
        g_assert_cmpuint(device->routes->len, ==, 1);
    }
    g_autoptr(SupportRun) run = mesh("nodes: [A, {name: null}]\nlinks: [{from: A, to: null}]\n"
                                     "loss: ~\ntraffic: {from: A, to: null, every: null}");
    assert_contains(run->out, "1 of 1");
}

static void test_yaml_mistakes(void)
{
    static const char *const rows[][2] = {
        {"name: &x a\necho: &x true\n", ":2: the anchor &x is defined twice, first on line 1"},
        {"<<: [{echo: true}, 5]\n", ":1: <<: expected keys with values to merge"},
        {"<<: {echo: true}\n<<: {name: a}\n", ":2: <<: given twice"},
        {"hooks: &a {<<: *a}\n", "aliases contain themselves"},
        {"echo: ~\necho: true\n" ZEP LINK NEIGHBOR, ":2: echo: given twice"},
        {"link: ~\n" ZEP NEIGHBOR, ":1: link: missing"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(device_file_parse(&bundled_registry, rows[i][0], "d.yaml", &error));
        assert_contains(error->message, rows[i][1]);
    }
}

static void test_known_failures_line_ends(void)
{
    const char *known = support_scratch_file("known", "# Until it is mended\rhop-limit-0\r", -1);
    g_autoptr(Drill) run =
        RUN("--fault", "hop-limit-wraps", "--known-failures", known, "hop-limit-0");
    g_assert_cmpuint(drill_count(run, "fail"), ==, 1);
    json_t *summary = json_object_get(run->report, "summary");
    g_assert_cmpint(json_integer_value(json_object_get(summary, "known_failures")), ==, 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/typed/times", test_times);
    g_test_add_func("/typed/rounding", test_rounding);
    g_test_add_func("/typed/mesh-keeps-microseconds", test_mesh_keeps_microseconds);
    g_test_add_func("/typed/merge-keys", test_merge_keys);
    g_test_add_func("/typed/null", test_null);
    g_test_add_func("/typed/yaml-mistakes", test_yaml_mistakes);
    g_test_add_func("/typed/known-failures-line-ends", test_known_failures_line_ends);
    return g_test_run();
}
