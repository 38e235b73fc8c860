#include "report_json_values.h"

#include "report_print.h"

json_t *text_to_json(const char *string)
{
    if (!string) {
        return json_null();
    }
    g_autofree char *line = report_text_line(string);
    return json_string(line);
}

void set_text(json_t *object, const char *key, const char *string)
{
    json_object_set_new(object, key, text_to_json(string));
}

void set_integer(json_t *object, const char *key, gint64 number)
{
    json_object_set_new(object, key, json_integer(number));
}

void set_boolean(json_t *object, const char *key, bool truth)
{
    json_object_set_new(object, key, json_boolean(truth));
}

static int append_output(const char *buffer, size_t size, void *out)
{
    g_string_append_len(out, buffer, (gssize)size);
    return 0;
}

void print_json(GString *out, json_t *value, size_t flags)
{
    json_dump_callback(value, append_output, out, flags);
    json_decref(value);
}
