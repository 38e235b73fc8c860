/*
 * What a fuzz target provides, and what it may use. docs/contributing/fuzzing.md says how to add
 * one.
 */
#ifndef FUZZ_H
#define FUZZ_H

#include "device_file.h"
#include "support.h"

/* Each target defines these two. A broken promise is a failed g_assert. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
/* Adds well-formed inputs, as GBytes. */
void fuzz_add_seeds(GPtrArray *seeds);

/* The files that match a glob in the source tree, sorted. */
GStrv fuzz_find(const char *pattern);
/* Adds the contents of each such file. */
void fuzz_add_files(GPtrArray *seeds, const char *pattern);

/* Writes the input to a scratch file, which the next call replaces, and returns its path. */
const char *fuzz_file(const uint8_t *data, size_t size);
/* Either there is a result, or an error in UTF-8 that names `path`. */
void fuzz_check_error(const void *result, const GError *error, const char *path);

/* One of the reference node's device files for the pipe link. Any number will do. */
const DeviceFile *fuzz_device(unsigned number);
unsigned fuzz_device_count(void);

#endif
