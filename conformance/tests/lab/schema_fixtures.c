#include "schema_fixtures.h"
#include "bundled_registry.h"

#include "device_file.h"
#include "dff_vector.h"
#include "topology.h"

#include <string.h>

static char *device_complaint(const char *path)
{
    g_autoptr(GError) error = NULL;
    DeviceFile *device = device_file_load(&bundled_registry, path, &error);
    g_clear_pointer(&device, device_file_free);
    return error ? g_strdup(error->message) : NULL;
}

static char *vector_complaint(const char *path)
{
    g_autoptr(GError) error = NULL;
    DffVector *vector =
        (DffVector *)case_load(&bundled_registry, path, bundled_protocol("dff"), NULL, &error);
    g_clear_pointer(&vector, vector_free);
    return error ? g_strdup(error->message) : NULL;
}

static char *topology_complaint(const char *path)
{
    g_autoptr(GError) error = NULL;
    Topology *topology = topology_load(path, NULL, &error);
    g_clear_pointer(&topology, topology_free);
    return error ? g_strdup(error->message) : NULL;
}

static const char *const topology_lines[] = {
    "nodes: [A, B]",
    "links: [A-B]",
    "traffic: [{from: A, to: B}]",
    NULL,
};

static const char *const device_lines[] = {
    "mode: mesh-under",
    "link: {type: zep, address: \"127.0.0.1:17754\"}",
    "pan: 0xabcd",
    "device: {mac: 0x0010, ip: \"2001:db8::ff:fe00:10\"}",
    "neighbors: {a: {mac: 0x0001}}",
    "unrouted: 0x2000-0x2fff",
    NULL,
};

static const char *const vector_lines[] = {
    "title: A title",
    "requirements: [DFF-9.2-5]",
    "steps: [{receive: {from: prev}, expect: legal}]",
    NULL,
};

const Schema device_schema = {SOURCE_DIR "/docs/schemas/device.schema.json", device_lines,
                              device_complaint};
const Schema vector_schema = {SOURCE_DIR "/docs/schemas/vector.schema.json", vector_lines,
                              vector_complaint};
const Schema topology_schema = {SOURCE_DIR "/docs/schemas/topology.schema.json", topology_lines,
                                topology_complaint};

static bool is_changed(const char *line, GStrv changes)
{
    size_t length = strcspn(line, ":");
    for (; *changes; changes++) {
        if (strcspn(*changes, ":") == length && strncmp(*changes, line, length) == 0) {
            return true;
        }
    }
    return false;
}

const char *schema_variation(const Schema *schema, const char *changes)
{
    static unsigned count;
    g_auto(GStrv) changed = g_strsplit(changes, "\n", 0);
    g_autoptr(GString) text = g_string_new(NULL);
    for (const char *const *line = schema->lines; *line; line++) {
        if (!is_changed(*line, changed)) {
            g_string_append_printf(text, "%s\n", *line);
        }
    }
    for (GStrv line = changed; *line; line++) {
        if (strchr(*line, ':')) {
            g_string_append_printf(text, "%s\n", *line);
        }
    }
    g_autofree char *name = g_strdup_printf("variation-%u.yaml", count++);
    return support_scratch_file(name, text->str, -1);
}
