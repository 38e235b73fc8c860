/* Where the bundled files are: beside an installed program, or else in the source tree. */
#ifndef DATA_FILES_H
#define DATA_FILES_H

#include "device_file.h"

char *bundled_vectors_folder(void);

/*
 * The device file at `path`, or the reference node's on the pipe if that is NULL. `fault` and
 * `variant`, unless NULL, are passed on to a device that is `dffdrill node`.
 */
DeviceFile *device_file_for_run(const char *path, const char *fault, const char *variant,
                                GError **error);

#endif
