/* Where the name of an output leads. */
#ifndef OUTPUT_PLACE_H
#define OUTPUT_PLACE_H

#include <glib.h>
#include <stdbool.h>
#include <sys/stat.h>

typedef struct {
    int descriptor; /* one that the caller opened for us, as with - and /dev/fd/3; or -1 */
    char *target;   /* the path, with every symbolic link followed */
    bool exists;
    struct stat status;
} OutputPlace;

OutputPlace output_place_find(const char *path);
void output_place_clear(OutputPlace *place);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OutputPlace, output_place_clear)

/* Whether writing takes the place of what a file holds now. A stream or a device is added to. */
static inline bool output_place_is_replaced(const OutputPlace *place)
{
    return place->descriptor < 0 && place->exists && S_ISREG(place->status.st_mode);
}

#endif
