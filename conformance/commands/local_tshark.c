#include "local_tshark.h"

#include "text_file.h"

#include <glib/gstdio.h>
#include <unistd.h>

#define ROOT_WARNING "Running as user"

/* A pcap file with one frame, whose DFF sequence number is 4660. */
#define SAMPLE_SEQUENCE "4660"
static const char sample[] =
    "\xa1\xb2\xc3\xd4\0\2\0\4\0\0\0\0\0\0\0\0\0\0\0\xff\0\0\0\xe6" /* 802.15.4 without FCS */
    "\0\0\0\0\0\0\0\0\0\0\0\x1b\0\0\0\x1b"                         /* a record of 27 octets */
    "\x41\x98\x2a\xcd\xab\x02\x00\x01\x00"                         /* MAC header */
    "\xbf\x40\x00\x01\x00\x07"                                     /* mesh header */
    "\x43\x00\x12\x34"                                             /* DFF header */
    "\x7e\x33\xf3\x01\x00\x01\x68\x69";                            /* IPHC and UDP */

/* The pattern's first group in the first line that it matches, or NULL. */
static char *find(const char *pattern, const char *text)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return g_regex_match(regex, text, 0, &match) ? g_match_info_fetch(match, 1) : NULL;
}

/* Its standard output. `complaint`, unless NULL, gets what it says about the plugin. */
static char *run(const char *const *argv, char **finding, GError **error)
{
    g_autofree char *out = NULL;
    g_autofree char *err = NULL;
    g_autoptr(GError) cause = NULL;
    int status = 0;
    /* Listing plugins would start every capture helper, and one that hangs would hang us. */
    g_auto(GStrv) env =
        g_environ_setenv(g_get_environ(), "WIRESHARK_EXTCAP_DIR", "/dev/null", TRUE);
    if (!g_spawn_sync(NULL, (char **)argv, env, 0, NULL, NULL, &out, &err, &status, &cause) ||
        !g_spawn_check_wait_status(status, &cause)) {
        g_autofree char *said = err ? find("^(?!" ROOT_WARNING ")(.+)", err) : NULL;
        g_set_error(error, INPUT_ERROR, 0, "`%s %s` failed: %s", argv[0], argv[1],
                    said ? said : cause->message);
        return NULL;
    }
    if (finding) {
        *finding = find("^(?:tshark: )?(.*\\bdff\\.so\\b.*)", err);
    }
    return g_steal_pointer(&out);
}

static char *find_folder(const char *label, const char *folders)
{
    g_autofree char *pattern = g_strconcat("^", label, ":\\s+(.+?)(/\\d+\\.\\d+)?/?$", NULL);
    return find(pattern, folders);
}

static bool ask_version(LocalTshark *tshark, GError **error)
{
    g_autofree char *answer =
        run((const char *[]){tshark->program, "--version", NULL}, NULL, error);
    if (!answer) {
        return false;
    }
    tshark->version = find("^TShark \\(Wireshark\\) (\\d+\\.\\d+\\.\\d+)", answer);
    if (!tshark->version) {
        g_set_error(error, INPUT_ERROR, 0, "`%s --version` does not answer as tshark does",
                    tshark->program);
        return false;
    }
    tshark->release = find("^(\\d+\\.\\d+)", tshark->version);
    return true;
}

static bool ask_folders(LocalTshark *tshark, GError **error)
{
    g_autofree char *answer =
        run((const char *[]){tshark->program, "-G", "folders", NULL}, NULL, error);
    if (!answer) {
        return false;
    }
    tshark->personal_plugins = find_folder("Personal Plugins", answer);
    tshark->global_plugins = find_folder("Global Plugins", answer);
    tshark->personal_settings = find_folder("Personal configuration", answer);
    tshark->global_settings = find_folder("Global configuration", answer);
    if (!tshark->personal_plugins || !tshark->global_plugins || !tshark->personal_settings ||
        !tshark->global_settings) {
        g_set_error(error, INPUT_ERROR, 0,
                    "`%s -G folders` names no plugin folders, so it was built without plugins",
                    tshark->program);
        return false;
    }
    return true;
}

static bool ask_plugins(LocalTshark *tshark, GError **error)
{
    g_autofree char *answer =
        run((const char *[]){tshark->program, "-G", "plugins", NULL}, &tshark->finding, error);
    if (!answer) {
        return false;
    }
    tshark->plugin_version = find("^dff\\.so *\\t([^\\t]*)", answer);
    tshark->plugin_path = find("^dff\\.so *\\t.*\\t(.+)", answer);
    return true;
}

LocalTshark *local_tshark_ask(const char *program, GError **error)
{
    g_autoptr(LocalTshark) tshark = g_new0(LocalTshark, 1);
    tshark->program = g_strdup(program);
    bool answered =
        ask_version(tshark, error) && ask_folders(tshark, error) && ask_plugins(tshark, error);
    return answered ? g_steal_pointer(&tshark) : NULL;
}

void local_tshark_free(LocalTshark *tshark)
{
    g_free(tshark->program);
    g_free(tshark->version);
    g_free(tshark->release);
    g_free(tshark->personal_plugins);
    g_free(tshark->global_plugins);
    g_free(tshark->personal_settings);
    g_free(tshark->global_settings);
    g_free(tshark->plugin_path);
    g_free(tshark->plugin_version);
    g_free(tshark->finding);
    g_free(tshark);
}

bool local_tshark_decodes(const LocalTshark *tshark, GError **error)
{
    g_autofree char *path = NULL;
    int file = g_file_open_tmp("dffdrill-doctor-XXXXXX.pcap", &path, error);
    if (file < 0) {
        return false;
    }
    close(file);
    const char *argv[] = {tshark->program, "-r", path, "-n", "-Tfields", "-edff.seq", NULL};
    g_autofree char *answer =
        g_file_set_contents(path, sample, sizeof sample - 1, error) ? run(argv, NULL, error) : NULL;
    g_unlink(path);
    return answer && g_str_equal(g_strstrip(answer), SAMPLE_SEQUENCE);
}
