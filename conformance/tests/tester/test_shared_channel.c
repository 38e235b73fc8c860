/* Only the device's frames are the device's, whoever else is on the link and whatever it does. */
#include "drill.h"

typedef struct {
    const char *file;
    const char *cases[4];
    const char *fault; /* which the first case shows */
    const char *requirement;
} Subject;

static const Subject dff_zep = {
    "mesh-zep",
    {"loop-returns-to-sender", "failure-next-candidate", "failure-exhausts", "hop-limit-1"},
    "loop-no-ret",
    "DFF-9.2-6.1.1"};
static const Subject dff_ethernet = {
    "route-ethernet",
    {"loop-returns-to-sender", "return-exhausts", "down-best", "hop-limit-1"},
    "loop-no-ret",
    "DFF-9.2-6.1.1"};
static const Subject loadng_zep = {
    "loadng-zep",
    {"invalid-stale-rreq", "rerr-broken-link", "rrep-forward", "answer-unknown-metric"},
    "stale-accepted",
    "LOADNG-11.1-STALE"};
static const Subject loadng_ethernet = {
    "loadng-ethernet",
    {"invalid-stale-rreq", "rerr-broken-link", "rrep-forward", "answer-unknown-metric"},
    "stale-accepted",
    "LOADNG-11.1-STALE"};
static const Subject smf_ethernet = {"smf-ethernet",
                                     {"forward-ipv4", "own-mac-ipv6", "unicast-ipv4", "option"},
                                     "twice",
                                     "SMF-7.1-ONCE"};

typedef enum {
    VERDICTS_STAND, /* a sound device passes, and a faulty one fails */
    SOUND_PASSES,
    NOTHING_FAILS,
} Promise;

typedef struct {
    const Subject *subject;
    const char *mischief; /* of shared_channel.c, or "second-node" */
    Promise promise;
    const char *said;
} Row;

static const Row rows[] = {
    {&dff_zep, "chatter", VERDICTS_STAND, "0x0077"},
    {&loadng_zep, "chatter", VERDICTS_STAND, "0x0077"},
    {&dff_zep, "strangers-want-acks", VERDICTS_STAND, "0x0010 in PAN 0xabcc"},
    {&loadng_zep, "strangers-want-acks", VERDICTS_STAND, "0x0010 in PAN 0xabcc"},
    {&loadng_zep, "second-node", SOUND_PASSES, "another node, 0x0020, passes test packets on"},
    {&loadng_ethernet, "second-node", SOUND_PASSES, "another node, 02:00:00:00:00:20, passes"},
    {&smf_ethernet, "second-node", SOUND_PASSES, "another node, 02:00:00:00:00:20, passes"},
    {&dff_zep, "echoes", VERDICTS_STAND, "sends the tester's own frames back"},
    {&dff_ethernet, "echoes", VERDICTS_STAND, "sends the tester's own frames back"},
    {&loadng_zep, "echoes", VERDICTS_STAND, "sends the tester's own frames back"},
    {&loadng_ethernet, "echoes", VERDICTS_STAND, "sends the tester's own frames back"},
    {&smf_ethernet, "echoes", VERDICTS_STAND, "sends the tester's own frames back"},
    {&dff_zep, "doubles", NOTHING_FAILS, "delivers frames twice"},
    {&dff_ethernet, "doubles", NOTHING_FAILS, "delivers frames twice"},
    {&loadng_zep, "doubles", NOTHING_FAILS, "delivers frames twice"},
    {&loadng_ethernet, "doubles", NOTHING_FAILS, "delivers frames twice"},
    {&smf_ethernet, "doubles", SOUND_PASSES, "delivers frames twice"},
    {&dff_zep, "doubles-inward", NOTHING_FAILS, "delivers frames twice"},
    {&dff_ethernet, "doubles-inward", NOTHING_FAILS, "delivers frames twice"},
    {&dff_ethernet, "doubles-outward", SOUND_PASSES, "delivers frames twice"},
    {&loadng_ethernet, "doubles-outward", SOUND_PASSES, "delivers frames twice"},
    {&dff_zep, "flood", SOUND_PASSES, "another node, 0x0077, floods the link"},
    {&smf_ethernet, "flood", SOUND_PASSES, "another node, 00:77:00:00:00:00, floods the link"},
};

/* The subject's file, with a slow machine's timers and no border. */
static GString *plain_file(const Subject *subject)
{
    g_autofree char *original = support_read_file(node_file(subject->file));
    g_autoptr(GRegex) unwanted = g_regex_new(
        "^(command|outside|external|  interface|  mac|  host):.*\n", G_REGEX_MULTILINE, 0, NULL);
    g_autofree char *rest = g_regex_replace(unwanted, original, -1, 0, "", 0, NULL);
    GString *text = g_string_new(rest);
    g_string_replace(text, "r_hold_time: 600ms", "r_hold_time: 60s", 1);
    g_string_replace(text, "lifetime: 1s", "lifetime: 60s", 1);
    return text;
}

static const char *device_file(const Row *row, const char *node_options)
{
    g_autoptr(GString) text = plain_file(row->subject);
    bool is_zep = strstr(text->str, "type: zep");
    g_autoptr(GString) node = g_string_new(text->str);
    g_string_replace(node, ":17754", ":17755", 1);
    support_scratch_file("node.yaml", node->str, -1);
    g_string_replace(node, ":17755", ":17756", 1);
    g_string_replace(node, "0x0010", "0x0020", 1);
    g_string_replace(node, "0x0011", "0x0021", 1);
    g_string_replace(node, ":10\"", ":20\"", 0);
    g_string_replace(node, "::11\"", "::21\"", 1);
    support_scratch_file("second.yaml", node->str, -1);

    /* A flood takes a moment to be one. */
    g_autofree char *script = g_strdup_printf(
        "node() { '%s' node --interface out1 --device \"$@\"; }\n"
        "'" BUILD_DIR "/conformance/tests/tester/shared_channel' %s %s &\n%s\nnode node.yaml %s\n",
        dffdrill, is_zep ? "zep" : "ethernet", row->mischief,
        g_str_equal(row->mischief, "second-node") ? "node second.yaml & sleep 0.3"
        : g_str_equal(row->mischief, "flood")     ? "sleep 1.5"
                                                  : "",
        node_options);
    support_scratch_file("start", script, -1);
    g_string_append(text, "command: [sh, start]\n");
    return support_scratch_file("device.yaml", text->str, -1);
}

static void test_row(gconstpointer data)
{
    const Row *row = data;
    const Subject *subject = row->subject;
    const char *const *cases = subject->cases;
    if (!support_test_in_sample("shared channel", (size_t)(row - rows), 3) || !need_namespaces()) {
        return;
    }
    g_autoptr(Drill) sound =
        LIVE("--device", device_file(row, ""), cases[0], cases[1], cases[2], cases[3]);
    drill_assert_live_passes(sound, row->promise == NOTHING_FAILS ? 0 : 3);
    g_autofree char *notes = json_dumps(json_object_get(sound->report, "notes"), 0);
    assert_contains(notes, row->said);
    if (row->promise == VERDICTS_STAND) {
        g_autofree char *option = g_strconcat("--fault ", subject->fault, NULL);
        g_autoptr(Drill) faulty = LIVE("--device", device_file(row, option), cases[0]);
        drill_assert_exit(faulty, 1);
        g_assert_true(drill_failed_under(faulty, subject->requirement));
    }
}

/* The copy comes while other cases are played, and long after its own was taken for a pass. */
static void test_late_frame_is_charged_to_its_case(void)
{
    if (need_namespaces()) {
        const char *file =
            device_file(&(Row){&smf_ethernet, "lags-ipv4-copies", 0, NULL}, "--fault twice");
        g_autoptr(Drill) drill = LIVE("--device", file, "forward-ipv4", "fragment-*-ipv6");
        g_assert_cmpuint(drill_count(drill, "pass"), >=, 5);
        g_assert_cmpstr(drill_case(drill, "forward-ipv4", "verdict"), ==, "fail");
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autofree char *path = g_strdup_printf("/%s/%s", rows[i].mischief, rows[i].subject->file);
        g_test_add_data_func(path, &rows[i], test_row);
    }
    g_test_add_func("/late-frame", test_late_frame_is_charged_to_its_case);
    return g_test_run();
}
