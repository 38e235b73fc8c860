#include "fuzz.h"
#include "bundled_registry.h"

#include <fcntl.h>
#include <glob.h>
#include <unistd.h>

GStrv fuzz_find(const char *pattern)
{
    g_autoptr(GString) whole = g_string_new(NULL);
    for (const char *letter = SOURCE_DIR; *letter; letter++) {
        g_string_append_printf(whole, "%s%c", strchr("*?[\\", *letter) ? "\\" : "", *letter);
    }
    g_string_append_printf(whole, "/%s", pattern);
    glob_t found = {0};
    glob(whole->str, 0, NULL, &found);
    GStrv paths = found.gl_pathc ? g_strdupv(found.gl_pathv) : g_new0(char *, 1);
    globfree(&found);
    return paths;
}

void fuzz_add_files(GPtrArray *seeds, const char *pattern)
{
    g_auto(GStrv) paths = fuzz_find(pattern);
    for (GStrv path = paths; *path; path++) {
        char *contents = NULL;
        gsize length = 0;
        g_assert_true(g_file_get_contents(*path, &contents, &length, NULL));
        g_ptr_array_add(seeds, g_bytes_new_take(contents, length));
    }
}

const char *fuzz_file(const uint8_t *data, size_t size)
{
    static const char *path;
    static int file;
    if (!path) {
        path = support_scratch_path("input.yaml");
        file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    }
    g_assert_cmpint(pwrite(file, data, size, 0), ==, (gssize)size);
    g_assert_cmpint(ftruncate(file, (off_t)size), ==, 0);
    return path;
}

void fuzz_check_error(const void *result, const GError *error, const char *path)
{
    g_assert_true(!result != !error);
    if (error) {
        assert_contains(error->message, path);
        if (!g_utf8_validate(error->message, -1, NULL)) {
            g_error("not UTF-8: %s", error->message);
        }
    }
}

static const GPtrArray *devices(void)
{
    static GPtrArray *loaded;
    if (!loaded) {
        loaded = g_ptr_array_new();
        g_auto(GStrv) paths = fuzz_find("conformance/node/devices/*-pipe.yaml");
        for (GStrv path = paths; *path; path++) {
            g_autoptr(GError) error = NULL;
            g_ptr_array_add(loaded, device_file_load(&bundled_registry, *path, &error));
            g_assert_no_error(error);
        }
    }
    return loaded;
}

const DeviceFile *fuzz_device(unsigned number)
{
    return g_ptr_array_index(devices(), number % devices()->len);
}

unsigned fuzz_device_count(void)
{
    return devices()->len;
}
