/* A bad LOADng device file or vector is refused with its file, line and cause. */
#include "bundled_registry.h"
#include "loadng_tests.h"
#include "protocol.h"

static void test_bad_device_files(void)
{
    static const char *const rows[][3] = {
        {"r_hold_time", "r_hold_tme", ":20: loadng"},
        {"r_hold_time: 30s", "r_hold_time: 30", ":20: loadng.r_hold_time: expected"},
        {"r_hold_time: 30s", "r_hold_time: 1500min", ":20: loadng.r_hold_time: expected a time"},
        {"rreq_retries: 2", "rreq_retries: 256", ":18: loadng.rreq_retries: expected"},
        {"rreq_retries: 2", "port: 269", ":18: loadng.port: expected `port` on Ethernet"},
        {"rreq_retries: 2", "prefix: [1, 2, 3]", ":18: loadng.prefix: expected at most two"},
        {"rreq_retries: 2", "prefix: 0x81", ":18: loadng.prefix: expected a first octet"},
        {"[0x0011]", "[0x0001]", ":26: loadng.hosts[1]: expected a unicast address"},
        {"[0x0011]", "[0x1001]", ":26: loadng.hosts[1]: expected a unicast address"},
        {"[e]", "[z]", ":27: loadng.weak_neighbors[1]: "},
        {"0x0005", "\"02:00:00:00:00:00:00:05\"", ":14: neighbors.e: expected an address as long"},
        {"0x7fff", "0x100f", ":15: unrouted: expected 1024 or more"},
        {"unrouted: 0x1000-0x7fff\n", "", "unrouted: missing"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        const char *path = node_file_with("loadng-mesh-pipe", rows[i][0], rows[i][1], NULL);
        g_assert_null(device_file_load(&bundled_registry, path, &error));
        assert_contains(error->message, path);
        assert_contains(error->message, rows[i][2]);
    }
}

static void test_bad_vectors(void)
{
    static const char *const rows[][2] = {
        {"  - {rreq: {}}\n", "expect: nothing"},
        {"  - {expect: nothing}\n", "found 0"},
        {"  - {rreq: {}, rrep: {}, expect: nothing}\n", "found 2"},
        {"  - {rreq: {from: source}, expect: nothing}\n", "rreq.from"},
        {"  - {rreq: {hops: 256}, expect: nothing}\n", "rreq.hops"},
        {"  - {rerr: {seq: 1}, expect: nothing}\n", "seq"},
        {"  - {data: {destination: device}, expect: nothing}\n", "data.destination"},
        {"  - {rreq: {}, expect: rreq}\n", "expected nothing, or messages"},
        {"  - {rreq: {}, expect: {to: all}}\n", "type: missing"},
        {"  - {rreq: {}, hurry: true}\n", "a later step"},
        {"  - {wait: {}}\n", "most_of or past"},
        {"  - {rreq: {}, expect: nothing, blame: LOADNG-7-WARP}\n", "LOADNG-7-WRAP"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(case_load(&bundled_registry, story_file(rows[i][0]),
                                bundled_protocol("loadng"), NULL, &error));
        assert_contains(error->message, "story.yaml:5: ");
        assert_contains(error->message, rows[i][1]);
    }
}

void add_input_tests(void)
{
    g_test_add_func("/input/bad-device-files", test_bad_device_files);
    g_test_add_func("/input/bad-vectors", test_bad_vectors);
}
