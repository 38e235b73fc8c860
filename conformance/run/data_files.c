#include "data_files.h"

static char *find_folder(const char *installed_name, const char *in_source_tree)
{
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *bin = self ? g_path_get_dirname(self) : g_strdup(".");
    g_autofree char *beside = g_build_filename(bin, DATA_FROM_BIN, installed_name, NULL);
    return g_file_test(beside, G_FILE_TEST_IS_DIR)
               ? g_canonicalize_filename(beside, NULL)
               : g_build_filename(SOURCE_DIR, in_source_tree, NULL);
}

/* Reports name files, and read best with the path that the user would type. */
static char *relative_if_below(char *path)
{
    g_autofree char *current = g_get_current_dir();
    g_autofree char *prefix = g_strconcat(current, "/", NULL);
    if (!g_str_has_prefix(path, prefix)) {
        return path;
    }
    char *relative = g_strdup(path + strlen(prefix));
    g_free(path);
    return relative;
}

char *bundled_vectors_folder(void)
{
    return relative_if_below(find_folder("vectors", "vectors"));
}

static bool pass_to_node(DeviceFile *device, const char *option, const char *value, GError **error)
{
    GStrv command = device->command;
    if (!value) {
        return true;
    }
    if (!command || !g_str_has_suffix(command[0], "dffdrill") || g_strcmp0(command[1], "node")) {
        g_set_error(error, INPUT_ERROR, 0,
                    "%s is for the reference node, and the command in %s is "
                    "not `dffdrill node`",
                    option, device->path);
        return false;
    }
    guint length = g_strv_length(command);
    device->command = g_renew(char *, command, length + 2);
    device->command[length] = g_strconcat(option, "=", value, NULL);
    device->command[length + 1] = NULL;

    g_autofree char *name = device->name;
    device->name = g_strdup_printf("%s with %s %s", name, option + 2, value);
    return true;
}

DeviceFile *device_file_for_run(const char *path, const char *fault, const char *variant,
                                GError **error)
{
    g_autofree char *folder = relative_if_below(find_folder("devices", "conformance/node/devices"));
    g_autofree char *reference = g_build_filename(folder, "mesh-pipe.yaml", NULL);
    g_autoptr(DeviceFile) device = device_file_load(path ? path : reference, error);
    bool loaded = device && pass_to_node(device, "--fault", fault, error) &&
                  pass_to_node(device, "--variant", variant, error);
    return loaded ? g_steal_pointer(&device) : NULL;
}
