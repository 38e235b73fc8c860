/* The files that this process has read, so that none is written over under any of its names. */
#ifndef INPUT_FILES_H
#define INPUT_FILES_H

#include <sys/stat.h>

/* Anything but a regular file is passed over. */
void input_file_note(const char *path);
/* The program of a command that starts in `folder`, and each argument that names a file. */
void input_command_note(char *const *argv, const char *folder);
/* The name under which the file was first noted, or NULL. */
const char *input_file_find(const struct stat *file);

#endif
