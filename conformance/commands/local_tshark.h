/* What the tshark on this machine says about itself and the plugin. */
#ifndef LOCAL_TSHARK_H
#define LOCAL_TSHARK_H

#include <glib.h>
#include <stdbool.h>

#define PLUGIN_FILE "dff.so"

typedef struct {
    char *program;
    char *version; /* 4.0.17 */
    char *release; /* 4.0 */
    /* Each holds a folder for each release. */
    char *personal_plugins;
    char *global_plugins;
    char *personal_settings;
    char *global_settings;
    /* NULL unless it loads the plugin. */
    char *plugin_path;
    char *plugin_version;
    char *finding; /* the first thing that it says against the plugin, or NULL */
} LocalTshark;

/* NULL if the program fails, or does not answer as tshark does. */
LocalTshark *local_tshark_ask(const char *program, GError **error);
void local_tshark_free(LocalTshark *tshark);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LocalTshark, local_tshark_free)

/* Whether it decodes a mesh-under frame with the user's settings. `error` is set if it fails. */
bool local_tshark_decodes(const LocalTshark *tshark, GError **error);

#endif
