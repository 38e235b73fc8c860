/* The core as a firmware author gets it: installed, and with nothing else. */
#include "support.h"

#define STRICT " -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wundef -Werror "
#define STRICT_CXX STRICT "-Wold-style-cast -Wzero-as-null-pointer-constant -Wcast-qual "
#define WITH_CORE " -I\"$INCLUDE\" \"$LIB/libdffcore.a\" $SANITIZE "

/* Section 10: DUP from the first failure on, and a second decrement for the return. */
static const char example_output[] = "to 2: DUP=0 RET=0 Hop Limit 19\n"
                                     "to 3: DUP=1 RET=0 Hop Limit 19\n"
                                     "to 1: DUP=1 RET=1 Hop Limit 18\n";

/* Runs a script in the scratch folder, with `argument` as $1 and the variables of `install`. */
static SupportRun *shell(const char *script, const char *argument)
{
    g_autofree char *whole = g_strconcat("cd \"$0\"; ", script, NULL);
    return SUPPORT_RUN("sh", "-ec", whole, support_scratch_path("."), argument);
}

static void assert_prints(const char *script, const char *argument, const char *expected)
{
    g_autoptr(SupportRun) run = shell(script, argument);
    g_assert_cmpstr(run->err, ==, "");
    g_assert_cmpint(run->status, ==, 0);
    g_assert_cmpstr(run->out, ==, expected);
}

static void install(void)
{
    const char *prefix = support_scratch_path("prefix");
    g_autoptr(SupportRun) run =
        SUPPORT_RUN(CMAKE, "--install", BUILD_DIR, "--component", "core", "--prefix", prefix);
    g_assert_cmpint(run->status, ==, 0);
    g_setenv("INCLUDE", support_scratch_path("prefix/include/dffcore"), TRUE);
    g_setenv("LIB", support_scratch_path("prefix/" LIB_FOLDER), TRUE);
    g_setenv("CORE", SOURCE_DIR "/conformance/core", TRUE);
    g_setenv("SHIM", SOURCE_DIR "/conformance/shim", TRUE);
    g_setenv("CC", C_COMPILER, TRUE);
    g_setenv("SANITIZE", support_is_sanitized() ? "-fsanitize=address,undefined" : "", TRUE);
    g_setenv("LC_ALL", "C", TRUE);
}

/* Writes every.c, which refers to each function that the headers declare, and returns the names. */
static GStrv refer_to_every_function(const char *headers)
{
    g_autoptr(SupportRun) run = shell(
        "eval set -- \"$1\"; printf '#include \"%s\"\\n' \"$@\" >every.c;"
        "sed -nE 's/^[A-Za-z][A-Za-z0-9_ ]* \\*?([a-z0-9_]+)\\(.*/\\1/p' \"$@\" | tee names;"
        "{ echo 'void (*every[])(void) = {'; sed 's/.*/(void (*)(void))&,/' names; echo '};'; }"
        " >>every.c",
        headers);
    g_assert_cmpint(run->status, ==, 0);
    return g_strsplit(g_strstrip(run->out), "\n", 0);
}

static void test_example(void)
{
    assert_prints("\"$CC\" -std=c11" STRICT "\"$CORE/example.c\"" WITH_CORE "; ./a.out", "",
                  example_output);
}

static void test_version(void)
{
    assert_prints("printf '#include <dff_base.h>\\n"
                  "DFFCORE_VERSION_MAJOR DFFCORE_VERSION_MINOR DFFCORE_VERSION_PATCH\\n' |"
                  "\"$CC\" -E -P -I\"$INCLUDE\" - | tail -n 1 | tr ' ' .",
                  "", PROJECT_VERSION "\n");
}

static void test_cplusplus(void)
{
    g_autofree char *compiler = g_find_program_in_path("g++");
    if (!compiler) {
        g_test_skip("g++ is not installed");
        return;
    }
    assert_prints("g++ -std=c++11" STRICT_CXX "-fsyntax-only -x c++ \"$INCLUDE\"/*.h \"$SHIM/$1\"",
                  "pipe_shim.h", "");

    g_auto(GStrv) names = refer_to_every_function("\"$INCLUDE\"/*.h \"$SHIM/pipe_shim.h\"");
    g_assert_true(g_strv_contains((const char *const *)names, "loadng_router_route"));
    support_scratch_file("main.cpp",
                         "#include \"every.c\"\n"
                         "int main() {\n"
                         "    PipeShimStack stack{};\n"
                         "    stack.reset = [](void *) {\n"
                         "        const uint8_t sent = loadng_seq_greater(2, 1);\n"
                         "        pipe_shim_transmit(&sent, 1);\n"
                         "    };\n"
                         "    return pipe_shim_serve(&stack);\n"
                         "}\n",
                         -1);
    assert_prints("\"$CC\" -c \"$SHIM/pipe_shim.c\"; g++ -std=c++11 -c main.cpp;"
                  "\"$CC\" main.o pipe_shim.o" WITH_CORE "-lstdc++; echo reset | ./a.out",
                  "", "tx 01\nok\n");
}

/* Builds the example and DFF's files, each with its own DFF_MAX_NEXT_HOPS, and runs it. */
static SupportRun *run_sized(const char *caller, const char *library, const char *flags)
{
    g_autofree char *script = g_strdup_printf(
        "\"$CC\" $1 -Wundef -Werror '-DDFF_MAX_NEXT_HOPS=%s' -I\"$INCLUDE\" -c \"$CORE/example.c\";"
        "\"$CC\" $1 '-DDFF_MAX_NEXT_HOPS=%s' -Wl,--gc-sections example.o \"$CORE/dff_packet.c\""
        " \"$CORE/dff_processed_set.c\" \"$CORE/dff_router.c\" \"$CORE/dff_rules.c\"; ./a.out",
        caller, library);
    return shell(script, flags);
}

static void test_sizes_must_match(void)
{
    static const char optimised[] = "-O1 -flto -ffunction-sections -fdata-sections";
    static const struct {
        const char *caller;
        const char *library;
        const char *flags;
        bool links;
    } rows[] = {
        {"4", "33", optimised, false}, {"33", "4", "", false},     {"(4)", "5u", "", false},
        {"260", "4", "", false},       {"(32+1)", "33", "", true}, {"4u", "(2*2)", optimised, true},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(SupportRun) run = run_sized(rows[i].caller, rows[i].library, rows[i].flags);
        g_assert_cmpstr(run->out, ==, rows[i].links ? example_output : "");
        if (!rows[i].links) {
            assert_contains(run->err, "undefined reference to `dff_router_init");
        }
    }
}

static void test_each_size_has_a_name(void)
{
    assert_prints("for size in 1 2 3 4 8 16 32 33 64 128 255; do"
                  "  echo dff_router_init | \"$CC\" -E -P -DDFF_MAX_NEXT_HOPS=$size"
                  "    -include \"$INCLUDE/dff_capacity.h\" - | tail -n 1;"
                  "done | sort -u | grep -c '^dff_router_init[A-Z0-9_]*$'",
                  "", "11\n");
}

/* A caller may use any one function of a header that knows the size. */
static void test_no_function_links_with_another_size(void)
{
    g_auto(GStrv) names = refer_to_every_function(
        "$(cd \"$INCLUDE\"; for header in *.h; do"
        "  \"$CC\" -DDFF_LEAN_INCLUDES -M $header | grep -q dff_capacity.h && echo $header; done |"
        "  sed 's|^|prefix/include/dffcore/|')");
    g_assert_true(g_strv_contains((const char *const *)names, "dff_rules_apply"));
    g_autoptr(SupportRun) run = shell("\"$CC\" -DDFF_MAX_NEXT_HOPS=4 every.c" WITH_CORE, "");
    for (GStrv name = names; *name; name++) {
        g_autofree char *error = g_strdup_printf("reference to `%s_DFF_4_NEXT_HOPS'", *name);
        assert_contains(run->err, error);
    }
}

/* A second macro with a default would need the same care. */
static void test_one_size_can_be_chosen(void)
{
    assert_prints("sed -n 's/^#ifndef //p' \"$INCLUDE\"/*.h \"$SHIM/pipe_shim.h\" |"
                  "grep -v '_H$' | sort -u",
                  "", "DFF_LEAN_INCLUDES\nDFF_MAX_NEXT_HOPS\n");
}

/* Each header of release 0.1.0, and a type from each that it included. */
static void test_released_includes(void)
{
    static const char *const rows[] = {
        "dff_packet.h bool size_t uint8_t",
        "dff_rules.h DffPacket 'char[DFF_MAX_NEXT_HOPS]'",
        "dff_processed_set.h DffRules DffTime",
        "dff_router.h DffTuple DffRules",
        "dff_plus_plus.h DffRouter",
        "loadng_packet.h DffPacket",
        "loadng_sets.h DffTuple LoadngPacket",
        "loadng_router.h DffTuple LoadngRoute",
        "loadng_rib.h DffRouter LoadngRouter",
        "smf_packet.h DffPacket",
        "smf_relay.h DffPacket",
        "smf_identity.h SmfPacket",
        "smf_router.h DffTuple SmfIdentity SmfPeer",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        assert_prints("eval set -- \"$1\"; header=$1; shift;"
                      "printf '_Static_assert(sizeof(%s), \"\");\\n' \"$@\" |"
                      "\"$CC\" -std=c11" STRICT "-fsyntax-only -include \"$INCLUDE/$header\" -xc -",
                      rows[i], "");
    }
}

static void test_lean_includes(void)
{
    assert_prints(
        "mkdir lean; cd lean;"
        "cp \"$CORE\"/dff_base.h \"$CORE\"/dff_packet.? \"$CORE\"/loadng_* \"$CORE\"/smf_* .;"
        "rm loadng_rib.?; \"$CC\" -DDFF_LEAN_INCLUDES -shared -fPIC -Wl,-z,defs *.c",
        "", "");
}

/* A compiler may call four functions for any C, and adds the checks that it was asked for. */
static bool compiler_may_use(const char *name)
{
    static const char *const names[] = {"memcpy",
                                        "memmove",
                                        "memset",
                                        "memcmp",
                                        "__stack_chk_fail",
                                        "__stack_chk_fail_local",
                                        "__stack_chk_guard",
                                        "_GLOBAL_OFFSET_TABLE_",
                                        NULL};
    return g_strv_contains(names, name) ||
           (support_is_sanitized() && g_regex_match_simple("^__(asan|ubsan)_", name, 0, 0));
}

/* What else the installed library needs from outside, when `objects` are added to it. */
static char *list_needs(const char *objects)
{
    g_autoptr(SupportRun) run = shell("ld -r -o whole.o $1 --whole-archive \"$LIB/libdffcore.a\";"
                                      "nm --undefined-only --format=just-symbols whole.o",
                                      objects);
    g_assert_cmpint(run->status, ==, 0);
    GString *needs = g_string_new(NULL);
    g_auto(GStrv) symbols = g_strsplit(g_strstrip(run->out), "\n", 0);
    for (GStrv symbol = symbols; *symbol; symbol++) {
        if (!compiler_may_use(*symbol)) {
            g_string_append_printf(needs, "%s ", *symbol);
        }
    }
    return g_string_free(needs, FALSE);
}

static void test_needs_no_heap_and_no_io(void)
{
    g_autofree char *needs = list_needs("");
    g_assert_cmpstr(needs, ==, "");
}

static void test_heap_and_io_are_noticed(void)
{
    assert_prints("echo \"$1\" | \"$CC\" -fno-builtin -c -o unfit.o -xc -",
                  "void __printf_chk(void), memalign(void), dff_missing(void);"
                  "void unfit(void) { __printf_chk(); memalign(); dff_missing(); }",
                  "");
    g_autofree char *needs = list_needs("unfit.o");
    g_assert_cmpstr(needs, ==, "__printf_chk dff_missing memalign ");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    install();
    g_test_add_func("/library/example", test_example);
    g_test_add_func("/library/version", test_version);
    g_test_add_func("/library/c++", test_cplusplus);
    g_test_add_func("/library/size/must-match", test_sizes_must_match);
    g_test_add_func("/library/size/names", test_each_size_has_a_name);
    g_test_add_func("/library/size/every-function", test_no_function_links_with_another_size);
    g_test_add_func("/library/size/only-one", test_one_size_can_be_chosen);
    g_test_add_func("/library/includes/released", test_released_includes);
    g_test_add_func("/library/includes/lean", test_lean_includes);
    g_test_add_func("/library/no-heap-no-io", test_needs_no_heap_and_no_io);
    g_test_add_func("/library/heap-and-io-are-noticed", test_heap_and_io_are_noticed);
    return g_test_run();
}
