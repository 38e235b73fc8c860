/* The installed `dffdrill doctor` against the real tshark, each time in a new home folder. */
#include "installed.h"

#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#define PERSONAL_PLUGINS "/.local/lib/wireshark/plugins/"

/* A plugin built with sanitizers loads only into a tshark that has their runtime. */
static const char sanitized_tshark[] =
    "#!/bin/sh\n"
    "runtime=$(ldd '%s' | awk '$1 ~ /asan/ { print $3 }')\n"
    "LD_PRELOAD=$runtime ASAN_OPTIONS=detect_leaks=0 exec tshark \"$@\"\n";

static const char *only_line(const char *text)
{
    return keep(g_strndup(text, strcspn(text, "\n")));
}

static const char *installed_plugin(void)
{
    return only_line(MUST("find", installed("lib/wireshark/plugins"), "-name", "dff.so"));
}

static const char *release(void)
{
    const char *below = installed_plugin() + strlen(installed("lib/wireshark/plugins/"));
    return keep(g_strndup(below, strcspn(below, "/")));
}

static const char *tshark_for_plugin(void)
{
    if (!support_is_sanitized()) {
        return "tshark";
    }
    const char *script = keep(g_strdup_printf(sanitized_tshark, installed_plugin()));
    const char *path = support_scratch_file("tshark", script, -1);
    g_assert_cmpint(g_chmod(path, 0755), ==, 0);
    return path;
}

static const char *new_home(void)
{
    const char *home = support_scratch_path(strrchr(g_test_get_path(), '/') + 1);
    MUST("mkdir", home);
    return home;
}

/* `user` is a command that changes the user, or none. The system's plugins are hidden. */
static SupportRun *run_doctor(const char *user, const char *home, const char *dffdrill,
                              const char *tshark)
{
    MUST("chmod", "-R", "a+rX", home);
    return SUPPORT_RUN("env", "-i", JOIN("PATH=", g_getenv("PATH")), JOIN("HOME=", home),
                       JOIN("WIRESHARK_PLUGIN_DIR=", home, "/none"), "sh", "-c",
                       JOIN("exec ", user, " \"$@\""), "sh", dffdrill, "doctor", "--tshark",
                       tshark);
}

static const char *ordinary_user(void)
{
    return getuid() == 0 ? "setpriv --reuid=65534 --regid=65534 --clear-groups" : "";
}

static SupportRun *doctor(const char *home, const char *tshark)
{
    return run_doctor(ordinary_user(), home, installed("bin/dffdrill"), tshark);
}

static const char *install_for_user(const char *home)
{
    /* What the target runs. Building it here would rebuild other tests' programs under them. */
    const char *script = SOURCE_DIR "/conformance/packaging/install_for_user.cmake";
    return MUST("env", "-i", JOIN("PATH=", g_getenv("PATH")), JOIN("HOME=", home), CMAKE,
                JOIN("-DPLUGIN=", installed_plugin()), JOIN("-DRELEASE=", release()),
                JOIN("-DPROFILE=", installed("share/wireshark/profiles/DFF")), "-P", script);
}

static void test_installed_for_one_user(void)
{
    if (!need_program("tshark")) {
        return;
    }
    const char *home = new_home();
    MUST("mkdir", JOIN(home, "/.wireshark"));
    install_for_user(home);
    assert_contains(install_for_user(home), "Keeping your");
    g_autoptr(SupportRun) run = doctor(home, tshark_for_plugin());
    assert_exit(run, 0);
    assert_contains(run->out, JOIN(home, PERSONAL_PLUGINS, release(), "/epan/dff.so, version"));
    assert_contains(run->out, JOIN("Profile   ", home, "/.wireshark/profiles/DFF\n"));
    assert_contains(run->out, "Wireshark decodes DFF.");
}

static void test_turned_off(void)
{
    if (!need_program("tshark")) {
        return;
    }
    const char *home = new_home();
    install_for_user(home);
    support_scratch_file("turned-off/.config/wireshark/disabled_protos", "dff\n", -1);
    g_autoptr(SupportRun) run = doctor(home, tshark_for_plugin());
    assert_exit(run, 1);
    assert_contains(run->out, "not decoded");
    assert_contains(run->out, "Enabled Protocols");
}

static void test_wrong_folder(void)
{
    if (!need_program("tshark")) {
        return;
    }
    const char *home = new_home();
    const char *stray = JOIN(home, PERSONAL_PLUGINS "dff.so");
    MUST("install", "-D", installed_plugin(), stray);
    g_autoptr(SupportRun) run = doctor(home, "tshark");
    assert_exit(run, 1);
    assert_contains(run->out, JOIN(stray, " is in a folder that tshark does not read"));
    assert_lacks(run->out, "As root");

    MUST("sh", "-c", only_line(strstr(run->out, "install -D")));
    MUST("cmp", stray, JOIN(home, PERSONAL_PLUGINS, release(), "/epan/dff.so"));
}

static void test_built_for_another_release(void)
{
    if (!need_program("tshark")) {
        return;
    }
    const char *home = new_home();
    const char *folder = JOIN(home, PERSONAL_PLUGINS, release(), "/epan");
    const char *source = "const char plugin_version[] = \"0.1.0\";\n"
                         "const int plugin_want_major = 3, plugin_want_minor = 6;\n";
    MUST("mkdir", "-p", folder);
    MUST(C_COMPILER, "-shared", "-o", JOIN(folder, "/dff.so"),
         support_scratch_file("old_plugin.c", source, -1));
    g_autoptr(SupportRun) run = doctor(home, "tshark");
    assert_exit(run, 1);
    assert_contains(run->out, "version 3.6");
    assert_contains(run->out, JOIN("headers of Wireshark ", release()));
}

static void test_left_behind_by_an_upgrade(void)
{
    if (!need_program("tshark")) {
        return;
    }
    const char *home = new_home();
    const char *old = JOIN(home, PERSONAL_PLUGINS "3.6/epan/dff.so");
    const char *dffdrill = JOIN(home, "/bin/dffdrill");
    MUST("install", "-D", installed_plugin(), old);
    MUST("install", "-D", installed("bin/dffdrill"), dffdrill);
    g_autoptr(SupportRun) run = run_doctor(ordinary_user(), home, dffdrill, "tshark");
    assert_exit(run, 1);
    assert_contains(run->out, JOIN(old, " is for another release than ", release()));
    assert_contains(run->out, "--target install-user-plugin");
}

static void test_as_root(void)
{
    const char *become_root = getuid() == 0 ? "" : "unshare -r";
    g_autoptr(SupportRun) probe = SUPPORT_RUN("sh", "-c", JOIN(become_root, " tshark -G plugins"));
    if (probe->status != 0 || strstr(probe->out, "dff.so")) {
        g_test_skip("it needs a tshark that runs as root, and has no plugin for everyone");
        return;
    }
    const char *home = new_home();
    install_for_user(home);
    g_autoptr(SupportRun) run = run_doctor(become_root, home, installed("bin/dffdrill"), "tshark");
    assert_exit(run, 1);
    assert_contains(run->out, "As root, it ignores personal plugins");
    assert_contains(run->out, "Install it for everyone");
}

static void test_no_tshark(void)
{
    const char *dffdrill = installed("bin/dffdrill");
    g_autoptr(SupportRun) absent = SUPPORT_RUN("env", "PATH=/nowhere", dffdrill, "doctor");
    assert_exit(absent, 1);
    assert_contains(absent->out, "not found on PATH");
    g_autoptr(SupportRun) mistyped = SUPPORT_RUN(dffdrill, "doctor", "--tshark=/nowhere/tshark");
    assert_exit(mistyped, 2);
    assert_contains(mistyped->err, "/nowhere/tshark: there is no such program");
    g_autoptr(SupportRun) other = SUPPORT_RUN(dffdrill, "doctor", "--tshark=true");
    assert_exit(other, 1);
    assert_contains(other->out, "does not answer as tshark does");
    g_autoptr(SupportRun) broken = SUPPORT_RUN(dffdrill, "doctor", "--tshark=false");
    assert_exit(broken, 1);
    assert_contains(broken->out, "false --version` failed");
}

void add_doctor_tests(void)
{
    g_test_add_func("/doctor/one-user", test_installed_for_one_user);
    g_test_add_func("/doctor/turned-off", test_turned_off);
    g_test_add_func("/doctor/wrong-folder", test_wrong_folder);
    g_test_add_func("/doctor/another-release", test_built_for_another_release);
    g_test_add_func("/doctor/upgrade", test_left_behind_by_an_upgrade);
    g_test_add_func("/doctor/root", test_as_root);
    g_test_add_func("/doctor/no-tshark", test_no_tshark);
}
