/* That each option reaches the reader or the judge, and that bad ones stop the audit early. */
#include "audit_support.h"

#include <unistd.h>

static void check_refused(const SupportRun *run, const char *message)
{
    g_assert_cmpint(run->status, ==, 2);
    assert_contains(run->err, message);
    g_assert_cmpstr(run->out, ==, "");
}

/* The capture does not exist, so that any other message shows that nothing was read first. */
static void test_bad_options(void)
{
    static const char *const cases[][3] = {
        {"--hold-time", "5", "--hold-time: expected a time"},
        {"--hold-time", "0s", "--hold-time: expected a time"},
        {"--hold-time", "1e99s", "--hold-time: expected a time"},
        {"--journey", "first", "--journey: expected"},
        {"--journey", "0x004d", "0x004d is an address"},
        {"--journey", "0000000000000077", "is an address"},
        {"--journey", "0x0001:65536", "--journey: expected"},
        {"--key", "00112233", "32 hex digits"},
        {"--key", "00112233445566778899aabbccddeeff00", "32 hex digits"},
        {"--key", "00112233445566778899aabbccddeefg", "32 hex digits"},
        {"--network-name", "mesh", "GTK too, as --key"},
        {"--context", "", "--context: expected"},
        {"--context", "16=2001:db8::/64", "--context: expected"},
        {"--context", "0=2001:db8::/129", "--context: expected"},
        {"--alias", "", "--alias: expected"},
        {"--alias", "0x0001=0x0002", "--alias: expected"},
        {"--profile", "draft-04", "rfc6971 or draft-03"},
        {"--dispatch", "0x80", "0x40 to 0x7f"},
        {"--dispatch", "0x44", "--profile draft-03"},
        {"--html", "/no/such/folder/a.html", "cannot write /no/such/folder/a.html"},
        {"--junit", "/", "it is a folder"},
        {"--colour", "--", "--colour"},
        {"--complete", "--", "absent.pcap"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(SupportRun) run =
            SUPPORT_RUN(dffdrill, "audit", cases[i][0], cases[i][1], "absent.pcap");
        check_refused(run, cases[i][2]);
        assert_lacks(run->err, "00112233");
    }
    g_autoptr(SupportRun) bare = SUPPORT_RUN(dffdrill, "audit");
    check_refused(bare, "expected a capture");
}

static void test_report_never_replaces_a_capture(void)
{
    Pcap pcap = pcap_begin();
    pcap_add(&pcap, (MeshFrame){1, 2, 1, 2, 0, 64, 0});
    const char *capture = pcap_finish(&pcap, "only.pcap");
    const char *other_name = support_scratch_path("link.html");
    g_assert_cmpint(symlink(capture, other_name), ==, 0);
    const char *const commands[] = {
        "\"$0\" audit \"$1\" --json \"$1\"",
        "\"$0\" audit \"$1\" --html \"$2\"",
        "\"$0\" audit - --junit \"$1\" <\"$1\"",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        g_autoptr(SupportRun) run =
            SUPPORT_RUN("sh", "-c", commands[i], dffdrill, capture, other_name);
        check_refused(run, "is a capture to be read");
    }
    g_autoptr(SupportRun) twice =
        SUPPORT_RUN(dffdrill, "audit", capture, "--json", "-", "--html", "-");
    check_refused(twice, "is named twice");
    g_autoptr(Drill) intact = AUDIT(capture);
    check_json(intact, "dff_frames", "1");
}

static void test_full_disk_is_an_error(void)
{
    g_autoptr(Drill) drill = AUDIT(sample("appendix-a1-mesh-under.pcap"), "--html", "/dev/full");
    drill_assert_exit(drill, 2);
    assert_contains(drill->process->err, "cannot write /dev/full");
    check_json(drill, "summary/delivered", "1");
}

static void test_alias_joins_two_addresses(void)
{
    Pcap pcap = pcap_begin();
    pcap_add(&pcap, (MeshFrame){1, 2, 1, 3, 0, 64, 0});
    pcap_add_hex(&pcap, "61c8 09 cdab 0300 2200000000000002  bf 3f 0001 0003  43 00 0000  7a33 3b");
    const char *capture = pcap_finish(&pcap, "alias.pcap");
    g_autoptr(Drill) apart = AUDIT(capture);
    g_assert_cmpuint(json_array_size(json_at(apart, "routers")), ==, 4);
    g_autoptr(Drill) joined =
        AUDIT(capture, "--complete", "--alias", "0x0002=02:00:00:00:00:00:00:22", "--alias",
              "0x0009=02:00:00:00:00:00:00:99");
    drill_assert_exit(joined, 0);
    g_assert_cmpuint(json_array_size(json_at(joined, "routers")), ==, 3);
    check_json(joined, "routers/1/received", "1");
    check_json(joined, "routers/1/sent", "1");
}

/* The association response comes after the router has sent under both addresses. */
static void test_late_alias_joins_the_totals(void)
{
    Pcap pcap = pcap_begin();
    pcap_add(&pcap, (MeshFrame){2, 3, 2, 3, 0, 64, 0});
    pcap_add_hex(&pcap, "61c8 09 cdab 0300 2200000000000002  bf 40 0002 0003  43 00 0001  7a33 3b");
    pcap_add_hex(&pcap, "63cc 0a cdab 2200000000000002 0100000000000002  02 0200 00");
    g_autoptr(Drill) drill = AUDIT(pcap_finish(&pcap, "late.pcap"));
    g_assert_cmpuint(json_array_size(json_at(drill, "routers")), ==, 2);
    g_assert_cmpuint(json_array_size(json_at(drill, "links")), ==, 1);
    check_json(drill, "links/0/transmissions", "2");
}

/* IPHC with both addresses from context 0 and the MAC header, then a hop-by-hop header in line. */
static void test_context_gives_the_prefix(void)
{
    Pcap pcap = pcap_begin();
    pcap_add_hex(&pcap, "6188 01 cdab 0200 0100  7a77 00  3b00 ee03 00 0005 00");
    g_autoptr(Drill) drill = AUDIT(pcap_finish(&pcap, "context.pcap"), "--context",
                                   "0=2001:db8:7::/64", "--journey", "0");
    check_json(drill, "journeys/0/originator", "\"2001:db8:7::ff:fe00:1\"");
}

/* Packet 5 at security level 5, as OpenSSL's AES-CCM encrypts it. */
static void test_each_key_is_tried(void)
{
    Pcap pcap = pcap_begin();
    pcap_add_hex(&pcap, "69d8 01 cdab 0200 0100000000000002 05 01000000 "
                        "f13c295960773103b21a6b2b4b 0d5b769a");
    const char *capture = pcap_finish(&pcap, "secured.pcap");
    g_autoptr(Drill) without = AUDIT(capture);
    check_json(without, "unread_frames", "1");
    g_autoptr(Drill) with =
        AUDIT(capture, "--key", "000102030405060708090a0b0c0d0e0f", "--key",
              "c0:c1:c2:c3:c4:c5:c6:c7:c8:c9:ca:cb:cc:cd:ce:cf", "--journey", "0");
    check_json(with, "unread_frames", "0");
    check_json(with, "journeys/0/seq", "5");
}

static void test_draft_with_its_own_dispatch(void)
{
    Pcap pcap = pcap_begin();
    pcap_add_hex(&pcap, "6188 01 cdab 0200 0100  bf 40 0001 0002  44 0005  7a33 3b");
    const char *capture = pcap_finish(&pcap, "draft.pcap");
    g_autoptr(Drill) plain = AUDIT(capture);
    drill_assert_exit(plain, 3);
    g_autoptr(Drill) draft =
        AUDIT(capture, "--profile", "draft-03", "--dispatch", "0x44", "--journey", "0");
    drill_assert_exit(draft, 0);
    check_json(draft, "journeys/0/seq", "5");
}

/* Router 2 gets the packet again after a second: a loop, unless its tuple has expired. */
static void test_hold_time_reaches_the_judge(void)
{
    Pcap pcap = pcap_begin();
    for (guint16 from = 1; from <= 4; from++) {
        pcap_add(&pcap,
                 (MeshFrame){from, from < 4 ? from + 1 : 2, 1, 9, 0, (guint8)(65 - from), 0});
        pcap.milliseconds += from == 2 || from == 3 ? 500 : 0;
    }
    pcap_add(&pcap, (MeshFrame){2, 3, 1, 9, 0, 60, 0});
    const char *capture = pcap_finish(&pcap, "hold.pcap");
    g_autoptr(Drill) held = AUDIT(capture, "--complete", "--hold-time", "1min");
    drill_assert_exit(held, 1);
    g_autoptr(Drill) expired = AUDIT(capture, "--complete", "--hold-time", "700ms");
    drill_assert_exit(expired, 0);
    check_json(expired, "hold_time_us", "700000");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/audit/bad-options", test_bad_options);
    g_test_add_func("/audit/never-replaces-a-capture", test_report_never_replaces_a_capture);
    g_test_add_func("/audit/full-disk", test_full_disk_is_an_error);
    g_test_add_func("/audit/alias", test_alias_joins_two_addresses);
    g_test_add_func("/audit/late-alias", test_late_alias_joins_the_totals);
    g_test_add_func("/audit/context", test_context_gives_the_prefix);
    g_test_add_func("/audit/key", test_each_key_is_tried);
    g_test_add_func("/audit/draft", test_draft_with_its_own_dispatch);
    g_test_add_func("/audit/hold-time", test_hold_time_reaches_the_judge);
    return g_test_run();
}
