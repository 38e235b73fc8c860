/* YAML's merge key, `<<`, which libyaml leaves to its caller. */
#ifndef DOCUMENT_MERGE_H
#define DOCUMENT_MERGE_H

#include <glib.h>
#include <stdbool.h>
#include <yaml.h>

/*
 * Replaces each `<<` by the keys that it brings. A mapping's own keys win, and then those of the
 * earlier source. No alias may contain itself.
 */
bool document_merge(yaml_document_t *yaml, const char *path, GError **error);

#endif
