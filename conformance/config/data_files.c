#include "data_files.h"

#include <stdlib.h>
#include <string.h>

static int compare_paths(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static char *program_folder(void)
{
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    return self ? g_path_get_dirname(self) : g_get_current_dir();
}

/* CMake makes this in every folder where it builds a program, and installs it nowhere. */
static bool is_build_folder(const char *folder)
{
    g_autofree char *marker = g_build_filename(folder, "CMakeFiles", NULL);
    return g_file_test(marker, G_FILE_TEST_IS_DIR);
}

/* A copy of the program alone goes on working beside its checkout, and says so once. */
static bool is_stray_copy(const char *bin)
{
    static bool has_said;
    g_autofree char *data = g_canonicalize_filename(DATA_FROM_BIN, bin);
    bool is_stray = !g_file_test(data, G_FILE_TEST_EXISTS) &&
                    g_file_test(SOURCE_DIR "/vectors", G_FILE_TEST_IS_DIR);
    if (is_stray && !has_said) {
        g_printerr("dffdrill: this copy is not installed, so it reads its files in " SOURCE_DIR
                   "\n");
        has_said = true;
    }
    return is_stray;
}

static char *find_folder(const char *installed_name, const char *in_source_tree)
{
    g_autofree char *bin = program_folder();
    if (is_build_folder(bin) || is_stray_copy(bin)) {
        return g_build_filename(SOURCE_DIR, in_source_tree, NULL);
    }
    g_autofree char *from_bin = g_build_filename(DATA_FROM_BIN, installed_name, NULL);
    return g_canonicalize_filename(from_bin, bin);
}

/* Fails, with the reason, for a bundled file or folder that is not there. */
static bool check_bundled(const char *path, GError **error)
{
    g_autofree char *bin = program_folder();
    g_autofree char *data = g_canonicalize_filename(DATA_FROM_BIN, bin);
    g_autofree char *prefix = g_strconcat(data, "/", NULL);
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    if (g_str_has_prefix(absolute, prefix) && !g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_set_error(error, INPUT_ERROR, 0,
                    "%s is missing. dffdrill finds its files at " DATA_FROM_BIN " from its own "
                    "folder: install it with `cmake --install`, and move the tree only as a whole",
                    absolute);
        return false;
    }
    return true;
}

static bool is_bundled_topologies(const char *path)
{
    if (!g_str_has_suffix(path, "/" TOPOLOGY_FOLDER)) {
        return false;
    }
    g_autofree char *vectors = find_folder("vectors", "vectors");
    g_autofree char *bundled = g_canonicalize_filename(TOPOLOGY_FOLDER, vectors);
    g_autofree char *named = g_canonicalize_filename(path, NULL);
    return g_str_equal(named, bundled);
}

bool has_yaml_suffix(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && (g_ascii_strcasecmp(dot, ".yaml") == 0 || g_ascii_strcasecmp(dot, ".yml") == 0);
}

GPtrArray *yaml_files_below(const char *root, const char *noun, GError **error)
{
    if (!check_bundled(root, error)) {
        return NULL;
    }
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) visited = g_hash_table_new_full(g_str_hash, g_str_equal, free, NULL);
    g_ptr_array_add(g_file_test(root, G_FILE_TEST_IS_DIR) ? folders : files, g_strdup(root));
    for (guint i = 0; i < folders->len; i++) {
        const char *folder = g_ptr_array_index(folders, i);
        char *real = realpath(folder, NULL);
        if (real && !g_hash_table_add(visited, real)) { /* a link has led back to it */
            continue;
        }
        g_autoptr(GDir) entries = g_dir_open(folder, 0, error);
        if (!entries) {
            return NULL;
        }
        for (const char *name; (name = g_dir_read_name(entries));) {
            g_autofree char *path = g_build_filename(folder, name, NULL);
            bool is_yaml = has_yaml_suffix(name);
            bool is_passed_over = name[0] == '.' || is_bundled_topologies(path);
            if (!is_passed_over && (is_yaml || g_file_test(path, G_FILE_TEST_IS_DIR))) {
                g_ptr_array_add(is_yaml ? files : folders, g_steal_pointer(&path));
            }
        }
    }
    g_ptr_array_sort(files, compare_paths);
    if (files->len == 0) {
        g_set_error(error, INPUT_ERROR, 0, "%s: the folder holds no %s (*.yaml)", root, noun);
        return NULL;
    }
    return g_steal_pointer(&files);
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

char *bundled_plugins_folder(void)
{
    g_autofree char *bin = program_folder();
    return g_canonicalize_filename(is_build_folder(bin) ? "plugins" : PLUGINS_FROM_BIN, bin);
}

char *bundled_device_file(const char *name, GError **error)
{
    g_autofree char *folder = relative_if_below(find_folder("devices", "conformance/node/devices"));
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return check_bundled(path, error) ? g_steal_pointer(&path) : NULL;
}
