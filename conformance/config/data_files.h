/* Where the bundled files are: beside the program or, in a build folder, in the source tree. */
#ifndef DATA_FILES_H
#define DATA_FILES_H

#include "device_file.h"

/* Among the vectors, but its files are for `dffdrill mesh`. */
#define TOPOLOGY_FOLDER "topologies"

char *bundled_vectors_folder(void);
/* Where the plugin that came with this program is, in a folder named after a Wireshark release. */
char *bundled_plugins_folder(void);
/* .yaml or .yml, in either case. */
bool has_yaml_suffix(const char *name);
/* Sorted, or `root` itself if it is no folder. It passes over the bundled topologies below it. */
GPtrArray *yaml_files_below(const char *root, const char *noun, GError **error);
/* The path of one of the reference nodes' files. */
char *bundled_device_file(const char *name, GError **error);

#endif
