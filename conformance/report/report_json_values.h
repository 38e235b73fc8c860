/* Jansson values for reports. Text is as in the other formats, so that `jq -r` is safe too. */
#ifndef REPORT_JSON_VALUES_H
#define REPORT_JSON_VALUES_H

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>

#define JSON_FORMAT_VERSION 1

/* NULL gives null. */
json_t *text_to_json(const char *string);
void set_text(json_t *object, const char *key, const char *string);
void set_integer(json_t *object, const char *key, gint64 number);
void set_boolean(json_t *object, const char *key, bool truth);

/* Appends the value, and releases it. `flags` are those of json_dumps. */
void print_json(GString *out, json_t *value, size_t flags);

#endif
