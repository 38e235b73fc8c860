#include "protocol.h"

#include <string.h>

#define REQUIREMENT_IDS "ids that `dffdrill list --requirements` shows"

Case *case_new(const Protocol *protocol, const char *id)
{
    Case *self = g_malloc0(protocol->case_size);
    self->protocol = protocol;
    self->id = g_strdup(id);
    self->requirements = g_array_new(FALSE, TRUE, sizeof(guint));
    return self;
}

void case_free(Case *self)
{
    self->protocol->clear_case(self);
    g_array_unref(self->requirements);
    g_strfreev(self->tags);
    g_free(self->title);
    g_free(self->path);
    g_free(self->id);
    g_free(self);
}

guint case_read_requirement(const Protocol *protocol, DocValue value)
{
    const char *text = doc_text(value, REQUIREMENT_IDS);
    guint number = text ? catalogue_find(protocol->catalogue, text) : 0;
    if (text && number == 0) {
        g_autofree const char **known = g_new0(const char *, protocol->catalogue->count);
        for (guint other = 1; other < protocol->catalogue->count; other++) {
            known[other - 1] = protocol->catalogue->requirements[other].id;
        }
        doc_unknown(value, "requirement", text, known);
    }
    return number;
}

static void read_requirements(Case *self, DocValue list)
{
    if (doc_count(doc_require(list, REQUIREMENT_IDS)) == 0) {
        doc_fail(list, "expected " REQUIREMENT_IDS ", found none");
    }
    for (guint i = 0; i < doc_count(list); i++) {
        guint number = case_read_requirement(self->protocol, doc_item(list, i));
        g_array_append_val(self->requirements, number);
    }
}

char *case_id_of_file(const char *path)
{
    char *id = g_path_get_basename(path);
    char *dot = strrchr(id, '.');
    if (dot && dot != id) {
        *dot = '\0';
    }
    return id;
}

/* A vector that names no protocol is the default's, unless its first requirement shows a slip. */
static const ProtocolRow *read_protocol(const Registry *registry, DocValue root)
{
    DocValue named = doc_get(root, "protocol");
    DocValue listed = doc_get(root, "requirements");
    const char *first = !doc_present(named) && doc_count(listed)
                            ? doc_text(doc_item(listed, 0), REQUIREMENT_IDS)
                            : NULL;
    for (const ProtocolRow *row = registry->protocols + 1; first && row->name; row++) {
        if (catalogue_find(row->cases->catalogue, first)) {
            doc_fail(named, "missing; a vector for %s needs `protocol: %s`", first, row->name);
        }
    }
    return device_read_protocol(registry, named);
}

Case *case_parse(const Registry *registry, const char *text, const char *path,
                 const ProtocolRow *wanted, bool *is_foreign, GError **error)
{
    g_autoptr(Document) document = document_parse(text, path, error);
    if (!document) {
        return NULL;
    }
    DocValue root = document_root(document);
    const ProtocolRow *row = read_protocol(registry, root);
    const Protocol *protocol = row->cases;
    if (row != wanted && !is_foreign && !doc_failed(root)) {
        doc_fail(doc_get(root, "protocol"), "the vector is for %s, and the device for %s",
                 row->name, wanted->name);
    }
    g_autofree char *id = case_id_of_file(path);
    g_autoptr(Case) self = case_new(protocol, id);
    const char *what = "what the case shows, in a line";
    self->path = g_strdup(path);
    doc_check_keys(root, protocol->case_keys);
    self->title = g_strdup(doc_text(doc_require(doc_as_name(doc_get(root, "title")), what), what));
    read_requirements(self, doc_get(root, "requirements"));
    self->tags = doc_words(doc_get(root, "tags"), "a tag");
    protocol->read_case(self, root);
    if (!document_check(document, error)) {
        return NULL;
    }
    if (is_foreign && row != wanted) {
        *is_foreign = true;
        return NULL;
    }
    return g_steal_pointer(&self);
}

Case *case_load(const Registry *registry, const char *path, const ProtocolRow *wanted,
                bool *is_foreign, GError **error)
{
    g_autofree char *text = text_file_read(path, error);
    return text ? case_parse(registry, text, path, wanted, is_foreign, error) : NULL;
}

const char *case_section(const Case *self, const DeviceFile *device)
{
    Requirement requirement = {0};
    for (guint i = 0; i < self->requirements->len && requirement.level == LEVEL_NONE; i++) {
        requirement = catalogue_requirement(protocol_catalogue(self->protocol, device),
                                            case_requirement(self, i));
    }
    return requirement.section;
}
