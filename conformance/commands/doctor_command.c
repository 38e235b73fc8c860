#include "doctor_command.h"

#include "data_files.h"
#include "exit_code.h"
#include "local_tshark.h"
#include "output_file.h"
#include "report_print.h"

#include <stdio.h>
#include <unistd.h>

/* Every line is a label and a text. */
#define ROW(out, label, ...)                                                                       \
    (print_padded(out, label, 10), print_plain(out, __VA_ARGS__), g_string_append_c(out, '\n'))

/* Copies of the plugin that tshark does not load: the first of each kind, or NULL. */
typedef struct {
    char *unread;        /* in a folder that tshark does not read, and maybe for its release */
    char *other_release; /* in another release's folder */
} Strays;

/* By Wireshark's own test. */
static bool is_root(void)
{
    return getuid() == 0 || geteuid() == 0 || getgid() == 0 || getegid() == 0;
}

static char *join(const char *folder, const char *release, const char *name)
{
    return g_build_filename(folder, release, "epan", name, NULL);
}

static void note_stray(char **stray, char *path)
{
    if (!*stray && g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        *stray = path;
    } else {
        g_free(path);
    }
}

/* Looks in the right place below `folder`, and where people put a plugin by mistake. */
static void find_strays(Strays *strays, const char *folder, const char *release)
{
    g_autoptr(GDir) entries = folder ? g_dir_open(folder, 0, NULL) : NULL;
    if (!entries) {
        return;
    }
    note_stray(&strays->unread, join(folder, release, PLUGIN_FILE));
    note_stray(&strays->unread, g_build_filename(folder, PLUGIN_FILE, NULL));
    note_stray(&strays->unread, g_build_filename(folder, "epan", PLUGIN_FILE, NULL));
    note_stray(&strays->unread, g_build_filename(folder, release, PLUGIN_FILE, NULL));
    for (const char *name; (name = g_dir_read_name(entries));) {
        if (!g_str_equal(name, release)) {
            note_stray(&strays->other_release, join(folder, name, PLUGIN_FILE));
        }
    }
}

static void advise_copy(GString *out, const char *purpose, const char *from, const char *to)
{
    g_autofree char *quoted_from = g_shell_quote(from);
    g_autofree char *quoted_to = g_shell_quote(to);
    ROW(out, "Remedy", "%s:", purpose);
    ROW(out, "", "  install -D -m 644 %s -t %s", quoted_from, quoted_to);
}

static void advise_build(GString *out, const LocalTshark *tshark)
{
    ROW(out, "Remedy", "With the headers of Wireshark %s (libwireshark-dev), in dffdrill's source:",
        tshark->release);
    ROW(out, "", "  cmake -B build-plugin -DDFFDRILL_BUILD_TESTER=OFF -DBUILD_TESTING=OFF");
    if (is_root()) {
        ROW(out, "", "  cmake --build build-plugin");
        ROW(out, "", "  cmake --install build-plugin --component plugin");
    } else {
        ROW(out, "", "  cmake --build build-plugin --target install-user-plugin");
    }
}

static void explain_unread(GString *out, const LocalTshark *tshark, const char *stray)
{
    g_autofree char *personal = join(tshark->personal_plugins, tshark->release, NULL);
    g_autofree char *global = join(tshark->global_plugins, tshark->release, NULL);
    ROW(out, "Cause", "%s is in a folder that tshark does not read.", stray);
    if (is_root()) {
        ROW(out, "", "As root, it ignores personal plugins and WIRESHARK_PLUGIN_DIR.");
        advise_copy(out, "Install it for everyone", stray, global);
    } else {
        advise_copy(out, "Install it for yourself", stray, personal);
    }
}

static void explain_absence(GString *out, const LocalTshark *tshark)
{
    if (tshark->finding) {
        ROW(out, "Cause", "tshark refuses it: %s", tshark->finding);
        ROW(out, "", "A plugin loads only into the release that it was built for.");
        advise_build(out, tshark);
        return;
    }
    g_autofree char *old_style = g_build_filename(tshark->personal_settings, "plugins", NULL);
    g_autofree char *bundled = bundled_plugins_folder();
    const char *folders[] = {tshark->personal_plugins, tshark->global_plugins,
                             g_getenv("WIRESHARK_PLUGIN_DIR"), old_style, bundled};
    Strays strays = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        find_strays(&strays, folders[i], tshark->release);
    }
    if (strays.other_release) {
        ROW(out, "Cause", "%s is for another release than %s.", strays.other_release,
            tshark->release);
    }
    if (strays.unread) {
        explain_unread(out, tshark, strays.unread);
    } else {
        if (!strays.other_release) {
            ROW(out, "Cause", "There is no " PLUGIN_FILE " in %s, in %s or beside dffdrill.",
                tshark->personal_plugins, tshark->global_plugins);
        }
        advise_build(out, tshark);
    }
    g_free(strays.unread);
    g_free(strays.other_release);
}

static void check_profile(GString *out, const LocalTshark *tshark)
{
    const char *folders[] = {tshark->personal_settings, tshark->global_settings};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autofree char *profile = g_build_filename(folders[i], "profiles", "DFF", NULL);
        if (g_file_test(profile, G_FILE_TEST_IS_DIR)) {
            ROW(out, "Profile", "%s", profile);
            return;
        }
    }
    ROW(out, "Profile", "not installed; it only adds columns, colours and buttons");
}

static bool check_loaded_plugin(GString *out, const LocalTshark *tshark, GError **error)
{
    ROW(out, "Plugin", "%s, version %s", tshark->plugin_path, tshark->plugin_version);
    if (!g_str_equal(tshark->plugin_version, DFFDRILL_VERSION)) {
        ROW(out, "Note", "dffdrill is version " DFFDRILL_VERSION ", so the two may disagree.");
    }
    if (tshark->finding) {
        ROW(out, "Note", "tshark says: %s", tshark->finding);
    }
    check_profile(out, tshark);
    if (local_tshark_decodes(tshark, error)) {
        ROW(out, "Sample", "decoded");
        return true;
    }
    if (!*error) {
        ROW(out, "Sample", "not decoded");
        ROW(out, "Cause", "A setting in %s keeps the frame from the plugin.",
            tshark->personal_settings);
        ROW(out, "Remedy", "In Analyze > Enabled Protocols, turn on DFF and dff_wpan.");
        ROW(out, "", "In Analyze > Decode As, remove other protocols from PAN 0xabcd.");
    }
    return false;
}

static bool examine(GString *out, const char *program, GError **error)
{
    if (!program) {
        ROW(out, "tshark", "not found on PATH");
        ROW(out, "Remedy", "Install it (Debian package: tshark), or name it with --tshark.");
        ROW(out, "", "It loads the same plugins as Wireshark. No other command needs it.");
        return false;
    }
    g_autoptr(LocalTshark) tshark = local_tshark_ask(program, error);
    if (!tshark) {
        return false;
    }
    ROW(out, "tshark", "%s, version %s", program, tshark->version);
    if (tshark->plugin_path) {
        return check_loaded_plugin(out, tshark, error);
    }
    ROW(out, "Plugin", "not loaded");
    explain_absence(out, tshark);
    return false;
}

int command_doctor(const char *tshark, GError **error)
{
    g_autofree char *program = g_find_program_in_path(tshark ? tshark : "tshark");
    if (tshark && !program) {
        g_set_error(error, INPUT_ERROR, 0, "--tshark %s: there is no such program", tshark);
        return EXIT_BAD_INPUT;
    }
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(GError) trouble = NULL;
    bool works = examine(out, program, &trouble);
    if (trouble) {
        ROW(out, "Problem", "%s", trouble->message);
    }
    g_string_append_printf(out, "\n%s\n",
                           works ? "Wireshark decodes DFF." : "Wireshark is not ready for DFF.");
    if (!output_file_write("-", out, error)) {
        return EXIT_BAD_INPUT;
    }
    return works ? EXIT_PASSED : EXIT_FAILED;
}
