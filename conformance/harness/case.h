/* What a vector says whatever its protocol. Each protocol's own type begins with it. */
#ifndef CASE_H
#define CASE_H

#include "device_file.h"

typedef struct Protocol Protocol;

typedef struct {
    const Protocol *protocol;
    char *id;
    char *path;
    char *title;
    GArray *requirements; /* of guint; the first places the case in the outline */
    GStrv tags;           /* or NULL */
} Case;

/* The keys that case_load reads, for a protocol's own check of the keys. */
#define CASE_KEYS "protocol", "title", "requirements", "tags"

/*
 * A vector of another protocol than `wanted` is an error, unless `is_foreign` is there: that is
 * set, and NULL returned, if it is a valid one.
 */
Case *case_load(const Registry *registry, const char *path, const ProtocolRow *wanted,
                bool *is_foreign, GError **error);
/* Likewise for a file's text; `path` gives the id, and is for messages. */
Case *case_parse(const Registry *registry, const char *text, const char *path,
                 const ProtocolRow *wanted, bool *is_foreign, GError **error);
char *case_id_of_file(const char *path);
/* With nothing in it but the id, and zeros after the Case. */
Case *case_new(const Protocol *protocol, const char *id);
void case_free(Case *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Case, case_free)

/* The number of the requirement that `value` names; 0 if it is absent or wrong. */
guint case_read_requirement(const Protocol *protocol, DocValue value);

#define case_requirement(self, index) g_array_index((self)->requirements, guint, index)
/* The section under which the case stands in the outline. `device` may be NULL. */
const char *case_section(const Case *self, const DeviceFile *device);

#endif
