/* The schemas, each with its reader and a small valid file to make variations of. */
#ifndef SCHEMA_FIXTURES_H
#define SCHEMA_FIXTURES_H

#include "support.h"

typedef struct {
    const char *path;
    const char *const *lines; /* of the valid file, each with one top-level key */
    /* The reader's complaint about a file, or NULL. */
    char *(*finding)(const char *path);
} Schema;

extern const Schema device_schema;
extern const Schema vector_schema;
extern const Schema topology_schema;

/*
 * Writes the valid file with `changes`, and returns its scratch path. Each line of `changes`
 * replaces the line with that key, or is added. A key alone, with no colon, is removed.
 */
const char *schema_variation(const Schema *schema, const char *changes);

#endif
