/* A file that a command writes at its end: checked before the work, and replaced whole or not. */
#ifndef OUTPUT_FILE_H
#define OUTPUT_FILE_H

#include <glib.h>
#include <stdbool.h>

/* The path "-" is standard output. */
bool output_file_check(const char *path, GError **error);
bool output_file_write(const char *path, const GString *contents, GError **error);

#endif
