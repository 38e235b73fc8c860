/* What a file that an output would replace holds, told by its contents and not by its name. */
#ifndef FILE_KIND_H
#define FILE_KIND_H

typedef enum {
    FILE_OTHER, /* an earlier report too */
    FILE_CAPTURE,
    FILE_VECTOR,
    FILE_DEVICE,
    FILE_TOPOLOGY,
} FileKind;

/* Of a regular file. It need not be valid: one with a slip in it is still somebody's work. */
FileKind file_kind_of(const char *path);
/* As in "a device file". */
const char *file_kind_name(FileKind kind);

#endif
