/* `cmake --install`, and the tree that it makes. */
#include "installed.h"

static const char example_source[] = SOURCE_DIR "/conformance/core/example.c";
/* Section 10: with every link down, the example's packet goes back with DUP and RET. */
static const char example_ending[] = "to 1: DUP=1 RET=1 Hop Limit 18\n";

static const char *compiler_flag(void)
{
    return support_is_sanitized() ? "-fsanitize=address,undefined" : "-O0";
}

static void test_moved_tree_uses_its_own_files(void)
{
    const char *dffdrill = installed("bin/dffdrill");
    const char *report = MUST(dffdrill, "run", "failure-next-candidate", "--json", "-");
    assert_contains(report, installed("share/dffdrill/vectors/rfc6971/failure-next-candidate"));
    assert_lacks(report, SOURCE_DIR "/vectors");

    const char *link = support_scratch_path("link-to-dffdrill");
    MUST("ln", "-s", dffdrill, link);
    MUST(link, "probe");
    MUST(dffdrill, "mesh", installed("share/dffdrill/vectors/topologies/appendix-a2.yaml"));
    MUST(dffdrill, "audit", installed("share/dffdrill/pcaps/appendix-a1-mesh-under.pcap"));
    MUST("ls", installed("share/dffdrill/schemas/vector.schema.json"),
         installed("share/doc/dffdrill/docs/reference/devices.md"),
         installed("share/wireshark/profiles/DFF/colorfilters"));
}

static void test_program_alone(void)
{
    const char *alone = support_scratch_path("alone/bin/dffdrill");
    MUST("install", "-D", installed("bin/dffdrill"), alone);
    g_autoptr(SupportRun) stray = SUPPORT_RUN(alone, "run", "tag:smoke");
    assert_exit(stray, 0);
    assert_contains(stray->err, "this copy is not installed, so it reads its files in /");

    MUST("mkdir", "-p", support_scratch_path("alone/share/dffdrill"));
    g_autoptr(SupportRun) run = SUPPORT_RUN(alone, "run");
    assert_exit(run, 2);
    assert_contains(run->err, "alone/share/dffdrill/devices/mesh-pipe.yaml is missing");
    g_autoptr(SupportRun) list = SUPPORT_RUN(alone, "list");
    assert_exit(list, 2);
    assert_contains(list->err, "alone/share/dffdrill/vectors");
    assert_contains(list->err, "cmake --install");
}

static void test_core_by_pkg_config(void)
{
    const char *program = support_scratch_path("example");
    MUST("env", JOIN("PKG_CONFIG_LIBDIR=", installed(LIB_FOLDER "/pkgconfig")), "sh", "-c",
         "\"$@\" $(pkg-config --cflags --libs dffcore)", "sh", C_COMPILER, compiler_flag(), "-o",
         program, example_source);
    assert_contains(MUST(program), example_ending);
}

static void test_core_by_find_package(void)
{
    const char *project = "cmake_minimum_required(VERSION 3.20)\n"
                          "project(firmware C)\n"
                          "find_package(dffcore 0.1 REQUIRED)\n"
                          "add_executable(example \"${SOURCE}\")\n"
                          "target_link_libraries(example dffcore::dffcore)\n";
    const char *build = support_scratch_path("firmware");
    support_scratch_file("CMakeLists.txt", project, -1);
    MUST(CMAKE, "-S", support_scratch_path(""), "-B", build, JOIN("-DSOURCE=", example_source),
         JOIN("-DCMAKE_PREFIX_PATH=", installed("")), JOIN("-DCMAKE_C_COMPILER=", C_COMPILER),
         JOIN("-DCMAKE_C_FLAGS=", compiler_flag()));
    MUST(CMAKE, "--build", build);
    assert_contains(MUST(JOIN(build, "/example")), example_ending);
}

static void check_reaches_wiresharks_folder(const char *stage, const char *option,
                                            const char *value)
{
    g_autofree char *folder = g_strdup(MUST("pkg-config", "--variable=plugindir", "wireshark"));
    MUST("env", JOIN("DESTDIR=", stage), CMAKE, "--install", BUILD_DIR, option, value);
    assert_contains(MUST("find", JOIN(stage, g_strchomp(folder))), "/epan/dff.so\n");
    assert_contains(MUST("find", stage, "-name", "DFF"), "/share/wireshark/profiles/DFF\n");
}

static void test_plugin_for_everyone(void)
{
    g_autofree char *prefix = g_strdup(MUST("pkg-config", "--variable=prefix", "wireshark"));
    check_reaches_wiresharks_folder(support_scratch_path("component"), "--component", "plugin");
    check_reaches_wiresharks_folder(support_scratch_path("system"), "--prefix", g_strchomp(prefix));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/install/moved", test_moved_tree_uses_its_own_files);
    g_test_add_func("/install/program-alone", test_program_alone);
    g_test_add_func("/install/pkg-config", test_core_by_pkg_config);
    g_test_add_func("/install/find-package", test_core_by_find_package);
    g_test_add_func("/install/plugin-for-everyone", test_plugin_for_everyone);
    add_shell_tests();
    add_doctor_tests();
    return g_test_run();
}
