#include "input_files.h"

#include <glib.h>
#include <stdint.h>
#include <string.h>

static GMutex lock;
static GHashTable *names;

static char *key_of(const struct stat *file)
{
    return g_strdup_printf("%ju:%ju", (uintmax_t)file->st_dev, (uintmax_t)file->st_ino);
}

void input_file_note(const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode)) {
        return;
    }
    g_autofree char *key = key_of(&file);
    g_mutex_lock(&lock);
    names = names ? names : g_hash_table_new(g_str_hash, g_str_equal);
    if (!g_hash_table_contains(names, key)) {
        g_hash_table_insert(names, g_steal_pointer(&key), g_strdup(path));
    }
    g_mutex_unlock(&lock);
}

static void note_from(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(g_path_is_absolute(name) ? "" : folder, name, NULL);
    /* Such a name means one stream to the command, and another to us. */
    if (!g_str_has_prefix(path, "/dev/std") && !g_str_has_prefix(path, "/dev/fd/") &&
        !g_str_has_prefix(path, "/proc/self/")) {
        input_file_note(path);
    }
}

void input_command_note(char *const *argv, const char *folder)
{
    for (char *const *word = argv; word && *word; word++) {
        const char *equals = strchr(*word, '='); /* as in --config=FILE */
        g_autofree char *found =
            word == argv && !strchr(*word, '/') ? g_find_program_in_path(*word) : NULL;
        note_from(folder, found ? found : *word);
        if (equals) {
            note_from(folder, equals + 1);
        }
    }
}

const char *input_file_find(const struct stat *file)
{
    g_autofree char *key = key_of(file);
    g_mutex_lock(&lock);
    const char *name = names ? g_hash_table_lookup(names, key) : NULL;
    g_mutex_unlock(&lock);
    return name;
}
