/* scripts/tshark-dff, as whoever runs the tests. Scratch files lie in a folder of mode 0700. */
#include <glib/gstdio.h>

#include "frames.h"
#include "tshark.h"

static const char script[] = SOURCE_DIR "/scripts/tshark-dff";

static void test_as_root_of_a_user_namespace(void)
{
    g_autoptr(SupportRun) probe = SUPPORT_RUN("unshare", "-r", "true");
    if (probe->status != 0) {
        g_test_skip("user namespaces are forbidden here");
        return;
    }
    g_autoptr(SupportRun) run =
        SUPPORT_RUN("unshare", "-r", script, "-r", CAPTURE(LINK_WPAN, MAC MESH_UNDER), "-T",
                    "fields", "-e", "dff.seq");
    g_assert_cmpstr(run->err, ==, "");
    g_assert_cmpstr(run->out, ==, "4660\n");
}

static void test_writes_into_a_private_folder(void)
{
    const char *output = support_scratch_path("only dff.pcapng");
    g_autoptr(SupportRun) run = SUPPORT_RUN(
        script, "-r", CAPTURE(LINK_WPAN, MAC IPHC_UDP, MAC MESH_UNDER), "-Y", "dff", "-w", output);
    g_assert_cmpint(run->status, ==, 0);
    assert_fields(output, "", "dff.seq", "4660\n");
}

static void test_keeps_the_users_preferences(void)
{
    g_assert_cmpint(g_mkdir_with_parents(support_scratch_path("user/.config/wireshark"), 0700), ==,
                    0);
    support_scratch_file("user/.config/wireshark/preferences", "dff.draft03: TRUE\n", -1);
    g_autofree char *home = g_strconcat("HOME=", support_scratch_path("user"), NULL);
    g_autoptr(SupportRun) run =
        SUPPORT_RUN("env", home, script, "-r", CAPTURE(LINK_WPAN, MAC MESH "43 0005" IPHC_UDP),
                    "-T", "fields", "-e", "dff.profile");
    g_assert_cmpstr(run->out, ==, "draft-03\n");
}

static void test_passes_on_failure(void)
{
    const char *absent = support_scratch_path("absent.pcap");
    g_autoptr(SupportRun) stock = SUPPORT_RUN("tshark", "-r", absent);
    g_autoptr(SupportRun) run = SUPPORT_RUN(script, "-r", absent);
    g_assert_cmpint(run->status, !=, 0);
    g_assert_cmpint(run->status, ==, stock->status);
    assert_contains(run->err, "absent.pcap");
}

static void test_without_a_build(void)
{
    g_autofree char *build = g_strconcat("DFFDRILL_BUILD=", support_scratch_path("unbuilt"), NULL);
    g_autoptr(SupportRun) run = SUPPORT_RUN("env", build, script, "--version");
    g_assert_cmpint(run->status, ==, 2);
    assert_contains(run->err, "no dff.so in ");
    assert_contains(run->err, "cmake --build");
}

int main(int argc, char **argv)
{
    tshark_test_init(&argc, &argv);
    g_test_add_func("/script/user-namespace", test_as_root_of_a_user_namespace);
    g_test_add_func("/script/private-folder", test_writes_into_a_private_folder);
    g_test_add_func("/script/preferences", test_keeps_the_users_preferences);
    g_test_add_func("/script/failure", test_passes_on_failure);
    g_test_add_func("/script/without-a-build", test_without_a_build);
    return g_test_run();
}
