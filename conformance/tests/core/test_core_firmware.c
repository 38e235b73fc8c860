/* Every file of the core, compiled for a Cortex-M0 with no C library. */
#include "support.h"

#include <string.h>

#define CORE_FOLDER SOURCE_DIR "/conformance/core"

/* Each sees only the compiler's own headers. */
static const char *const gcc[] = {"arm-none-eabi-gcc", "-nostdinc", "-iwithprefixinclude",
                                  "-iwithprefixinclude-fixed", NULL};
static const char *const clang[] = {"clang", "--target=thumbv6m-none-eabi", "-nostdlibinc", NULL};

static bool is_installed(const char *const *compiler)
{
    g_autofree char *path = g_find_program_in_path(compiler[0]);
    if (!path) {
        g_autofree char *reason = g_strdup_printf("%s is not installed", compiler[0]);
        g_test_skip(reason);
    }
    return path != NULL;
}

/* Appends a line of "NAME TYPE ..." for each symbol of the source's object file. */
static void compile(const char *const *compiler, const char *source, GString *symbols)
{
    const char *object = support_scratch_path("core.o");
    g_autofree char *start = g_strjoinv(" ", (char **)compiler);
    g_autofree char *command = g_strconcat(
        start, " -mcpu=cortex-m0 -mthumb -std=c11 -ffreestanding -Os -Wall -Wextra -Wpedantic",
        " -Wconversion -Wcast-align -Wvla -c \"$0\" -o \"$1\"", NULL);
    g_autoptr(SupportRun) build = SUPPORT_RUN("sh", "-c", command, source, object);
    g_assert_cmpstr(build->err, ==, "");
    g_assert_cmpint(build->status, ==, 0);

    g_autoptr(SupportRun) list = SUPPORT_RUN("nm", "--portability", object);
    g_assert_cmpint(list->status, ==, 0);
    g_string_append(symbols, list->out);
}

/* A compiler may call these four for any C, and its own helpers for what the processor lacks. */
static bool compiler_may_call(const char *name)
{
    static const char *const functions[] = {"memcpy", "memmove", "memset", "memcmp", NULL};
    return g_strv_contains(functions, name) || g_str_has_prefix(name, "__aeabi_") ||
           g_str_has_prefix(name, "__gnu_thumb1_case_");
}

static bool is_defined(const char *symbols, const char *name)
{
    g_autofree char *pattern = g_strdup_printf("^\\Q%s\\E [TR] ", name);
    return g_regex_match_simple(pattern, symbols, G_REGEX_MULTILINE, 0);
}

/* What the objects need from outside, and their variables, since the caller owns all memory. */
static char *list_complaints(const char *symbols)
{
    GString *complaints = g_string_new(NULL);
    g_auto(GStrv) lines = g_strsplit(symbols, "\n", 0);
    for (GStrv line = lines; *line && **line; line++) {
        g_auto(GStrv) words = g_strsplit(*line, " ", 3);
        const char *name = words[0];
        char type = words[1][0];
        if (type == 'U' && !compiler_may_call(name) && !is_defined(symbols, name)) {
            g_string_append_printf(complaints, "needs %s; ", name);
        } else if (strchr("bBCdD", type) && name[0] != '$') { /* $d only marks data */
            g_string_append_printf(complaints, "has the variable %s; ", name);
        }
    }
    return g_string_free(complaints, FALSE);
}

static void test_core(gconstpointer compiler)
{
    if (!is_installed(compiler)) {
        return;
    }
    g_autoptr(GString) symbols = g_string_new(NULL);
    g_autoptr(GDir) folder = g_dir_open(CORE_FOLDER, 0, NULL);
    g_assert_nonnull(folder);
    for (const char *name; (name = g_dir_read_name(folder));) {
        if (g_str_has_suffix(name, ".c") && !strstr(name, "example")) {
            g_autofree char *source = g_build_filename(CORE_FOLDER, name, NULL);
            compile(compiler, source, symbols);
        }
    }
    g_assert_true(is_defined(symbols->str, "dff_router_receive"));
    g_autofree char *complaints = list_complaints(symbols->str);
    g_assert_cmpstr(complaints, ==, "");
}

static void test_unfit_code_is_noticed(gconstpointer compiler)
{
    if (!is_installed(compiler)) {
        return;
    }
    const char *source = support_scratch_file(
        "unfit.c", "void *malloc(unsigned); void *kept; void grow(void) { kept = malloc(1); }\n",
        -1);
    g_autoptr(GString) symbols = g_string_new(NULL);
    compile(compiler, source, symbols);
    g_autofree char *complaints = list_complaints(symbols->str);
    g_assert_cmpstr(complaints, ==, "has the variable kept; needs malloc; ");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/firmware/gcc/core", gcc, test_core);
    g_test_add_data_func("/firmware/gcc/unfit-code", gcc, test_unfit_code_is_noticed);
    g_test_add_data_func("/firmware/clang/core", clang, test_core);
    g_test_add_data_func("/firmware/clang/unfit-code", clang, test_unfit_code_is_noticed);
    return g_test_run();
}
