#include "output_place.h"

#include <stdlib.h>
#include <unistd.h>

#define MAX_LINKS 40 /* as in the kernel */

static char *real_folder_of(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    char *real = realpath(folder, NULL);
    char *copy = g_strdup(real ? real : folder);
    free(real);
    return copy;
}

/* One link at a time: the last may lead to no file yet, and one may be a descriptor's. */
static void follow_links(OutputPlace *place, const char *path)
{
    g_autofree char *descriptors = real_folder_of("/proc/self/fd/0");
    g_autofree char *next = g_strdup(path);
    for (int links = 0; next && links <= MAX_LINKS; links++) {
        g_autofree char *folder = real_folder_of(next);
        g_autofree char *name = g_path_get_basename(next);
        g_free(place->target);
        place->target = g_build_filename(folder, name, NULL);
        guint64 number = 0;
        if (g_str_equal(folder, descriptors) &&
            g_ascii_string_to_unsigned(name, 10, 0, G_MAXINT, &number, NULL)) {
            place->descriptor = (int)number;
            return;
        }
        g_autofree char *link = g_file_read_link(place->target, NULL);
        g_free(next);
        next = link ? g_build_filename(g_path_is_absolute(link) ? "" : folder, link, NULL) : NULL;
    }
}

static bool is_open_as(const struct stat *file, int descriptor)
{
    struct stat open;
    return fstat(descriptor, &open) == 0 && open.st_dev == file->st_dev &&
           open.st_ino == file->st_ino;
}

OutputPlace output_place_find(const char *path)
{
    OutputPlace place = {.descriptor = -1};
    if (g_str_equal(path, "-")) {
        place.descriptor = STDOUT_FILENO;
        place.target = g_strdup(path);
    } else {
        follow_links(&place, path);
    }
    place.exists = (place.descriptor < 0 ? stat(path, &place.status)
                                         : fstat(place.descriptor, &place.status)) == 0;
    /* As in `--json log >>log`. A terminal and /dev/null are shared without harm. */
    if (place.descriptor < 0 && place.exists && !S_ISCHR(place.status.st_mode)) {
        place.descriptor = is_open_as(&place.status, STDOUT_FILENO)   ? STDOUT_FILENO
                           : is_open_as(&place.status, STDERR_FILENO) ? STDERR_FILENO
                                                                      : -1;
    }
    return place;
}

void output_place_clear(OutputPlace *place)
{
    g_clear_pointer(&place->target, g_free);
}
