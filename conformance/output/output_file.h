/*
 * Everything that a command writes. A file gets its new contents only when they are whole, and
 * keeps its mode, owner and links. A reader that closes its pipe is no failure.
 */
#ifndef OUTPUT_FILE_H
#define OUTPUT_FILE_H

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>

/* The path "-" is standard output. */
bool output_file_check(const char *path, GError **error);
bool output_file_write(const char *path, const GString *contents, GError **error);
/* `screen` is stdout or stderr. */
bool output_screen_write(FILE *screen, const GString *text, GError **error);
/* With its parents, unless it is there. */
bool output_folder_make(const char *path, GError **error);

/* For a file too large to build in memory. */
typedef struct {
    FILE *file;
    char *path;
    int descriptor; /* under `file` */
    int failure;    /* the errno of the first write that failed */
    char *target;   /* NULL unless `descriptor` is a draft */
    char *draft;    /* its name, if it lies beside the target */
} OutputStream;

OutputStream *output_stream_open(const char *path, GError **error);
bool output_stream_finish(OutputStream *stream, GError **error);
/* Removes what was written, unless it was finished. */
void output_stream_free(OutputStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OutputStream, output_stream_free)

#endif
