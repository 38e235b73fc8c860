/* Where the bundled files are: beside the program or, in a build folder, in the source tree. */
#ifndef DATA_FILES_H
#define DATA_FILES_H

#include "device_file.h"

/* Among the vectors, but its files are for `dffdrill mesh`. */
#define TOPOLOGY_FOLDER "topologies"

char *bundled_vectors_folder(void);
/* Where the plugin that came with this program is, in a folder named after a Wireshark release. */
char *bundled_plugins_folder(void);
/* Sorted, or `root` itself if it is no folder. It passes over a TOPOLOGY_FOLDER below `root`. */
GPtrArray *yaml_files_below(const char *root, const char *noun, GError **error);

/*
 * The device file at `path`, or the reference node's on the pipe if that is NULL. `fault` and
 * `variant`, unless NULL, are passed on to a device that is `dffdrill node`.
 */
DeviceFile *device_file_for_run(const char *path, const char *fault, const char *variant,
                                GError **error);

#endif
