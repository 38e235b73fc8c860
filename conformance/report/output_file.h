/* A file that a command writes at its end: checked before the work, and replaced whole or not. */
#ifndef OUTPUT_FILE_H
#define OUTPUT_FILE_H

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>

/* The path "-" is standard output. */
bool output_file_check(const char *path, GError **error);
bool output_file_write(const char *path, const GString *contents, GError **error);
/* With its parents, unless it is there. */
bool output_folder_make(const char *path, GError **error);

/* For a file too large to build in memory. It takes the old one's place only when it is whole. */
typedef struct {
    FILE *file;
    char *path;
    char *target; /* this and the next are NULL where `path` is written directly */
    char *draft;
} OutputStream;

OutputStream *output_stream_open(const char *path, GError **error);
bool output_stream_finish(OutputStream *stream, GError **error);
/* Removes what was written, unless it was finished. */
void output_stream_free(OutputStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OutputStream, output_stream_free)

#endif
