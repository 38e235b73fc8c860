#include "vector.h"

#include "device_file.h"

#include <string.h>

enum {
    MAX_PACKETS = 64,
    ALL_MODES = 1U << WIRE_MESH_UNDER | 1U << WIRE_ROUTE_OVER,
};

const char *const vector_source_names[] = {"fresh", "short", "long", "prev", NULL};
const char *const vector_target_names[] = {"any",   "routed",    "unrouted", "long",     "device",
                                           "other", "lookalike", "outside",  "external", NULL};
const char *const vector_difference_names[] = {"payload",     "sequence",       "sequence-bit",
                                               "originator",  "originator-bit", "originator-length",
                                               "destination", "fragment",       NULL};
const char *const vector_payload_names[] = {"small", "awkward", "full",     "first-fragment",
                                            "large", "mtu",     "over-mtu", NULL};

Vector *vector_new(const char *id)
{
    Vector *vector = g_new0(Vector, 1);
    vector->id = g_strdup(id);
    vector->modes = ALL_MODES;
    vector->profiles = 1U << DFF_PROFILE_RFC6971;
    vector->requirements = g_array_new(FALSE, TRUE, sizeof(RequirementId));
    vector->packets = g_array_new(FALSE, TRUE, sizeof(PacketSpec));
    vector->steps = g_array_new(FALSE, TRUE, sizeof(Step));
    return vector;
}

void vector_free(Vector *vector)
{
    g_array_unref(vector->requirements);
    g_array_unref(vector->packets);
    g_array_unref(vector->steps);
    g_strfreev(vector->tags);
    g_free(vector->title);
    g_free(vector->path);
    g_free(vector->id);
    g_free(vector);
}

#define REQUIREMENT_IDS "ids that `dffdrill list --requirements` shows"

RequirementId vector_read_requirement(DocValue value)
{
    const char *text = doc_text(value, REQUIREMENT_IDS);
    RequirementId id = text ? requirement_find(text) : REQ_NONE;
    if (text && id == REQ_NONE) {
        const char *known[REQ_COUNT] = {0};
        for (int other = REQ_NONE + 1; other < REQ_COUNT; other++) {
            known[other - 1] = requirement_get((RequirementId)other, DFF_PROFILE_RFC6971).id;
        }
        doc_unknown(value, "requirement", text, known);
    }
    return id;
}

static void read_requirements(Vector *vector, DocValue list)
{
    if (doc_count(doc_require(list, REQUIREMENT_IDS)) == 0) {
        doc_fail(list, "expected " REQUIREMENT_IDS ", found none");
    }
    for (guint i = 0; i < doc_count(list); i++) {
        RequirementId id = vector_read_requirement(doc_item(list, i));
        g_array_append_val(vector->requirements, id);
    }
}

static guint read_set(DocValue list, const char *const *names, guint fallback)
{
    guint set = 0;
    for (guint i = 0; i < doc_count(list); i++) {
        set |= 1U << doc_choice(doc_item(list, i), names, 0);
    }
    if (doc_present(list) && !set) {
        doc_fail(list, "expected %s, %s or both, found neither", names[0], names[1]);
    }
    return set ? set : fallback;
}

guint vector_read_packet_name(const Vector *vector, DocValue name, guint count)
{
    const char *text = doc_text(name, "the name of a packet");
    const char *known[MAX_PACKETS + 1] = {0};
    for (guint i = 0; text && i < count; i++) {
        known[i] = vector_packet(vector, i)->name;
        if (g_str_equal(known[i], text)) {
            return i;
        }
    }
    if (text) {
        doc_unknown(name, "packet", text, known);
    }
    return 0;
}

static PacketSpec read_packet(const Vector *vector, const char *name, DocValue value)
{
    DocValue like = doc_get(value, "like");
    if (doc_present(like)) {
        DOC_KEYS(value, "like", "differs_in");
    } else {
        DOC_KEYS(value, "originator", "destination", "seq", "payload", "tunnel", "like");
    }
    PacketSpec spec = {
        .name = g_intern_string(name),
        .source = (PacketSource)doc_choice(doc_get(value, "originator"), vector_source_names, 0),
        .target = (PacketTarget)doc_choice(doc_get(value, "destination"), vector_target_names, 0),
        .payload = (PacketPayload)doc_choice(doc_get(value, "payload"), vector_payload_names, 0),
        .seq = (int)doc_integer(doc_get(value, "seq"), 0, UINT16_MAX, VECTOR_ANY),
        .tunnel = doc_boolean(doc_get(value, "tunnel"), false),
        .like = VECTOR_ANY,
    };
    if (doc_present(like)) {
        DocValue differs = doc_require(doc_get(value, "differs_in"), "what sets it apart");
        spec.like = (int)vector_read_packet_name(vector, like, vector->packets->len);
        spec.difference = (PacketDifference)doc_choice(differs, vector_difference_names, 0);
        if (doc_failed(value)) {
            return spec;
        }
        const PacketSpec *model = vector_packet(vector, spec.like);
        spec.source = model->source;
        spec.target = spec.difference == DIFFERS_IN_DESTINATION ? TARGET_ANY : model->target;
        if (spec.difference == DIFFERS_IN_FRAGMENT && model->payload != PAYLOAD_FIRST_FRAGMENT) {
            doc_expected(like, "a packet with payload first-fragment");
        }
    }
    if (spec.tunnel && spec.target != TARGET_DEVICE && spec.target != TARGET_OUTSIDE) {
        doc_fail(doc_get(value, "tunnel"), "expected only with destination device or outside");
    }
    return spec;
}

static void read_packets(Vector *vector, DocValue packets)
{
    doc_check_keys(packets, NULL);
    if (doc_key_count(packets) > MAX_PACKETS) {
        doc_fail(packets, "more packets than the limit of %d", MAX_PACKETS);
    }
    for (guint i = 0; i < doc_key_count(packets); i++) {
        const char *name = doc_key_at(packets, i);
        PacketSpec spec = read_packet(vector, name, doc_get(packets, name));
        g_array_append_val(vector->packets, spec);
    }
    if (vector->packets->len == 0) {
        PacketSpec spec = read_packet(vector, "packet", doc_get(packets, "packet"));
        g_array_append_val(vector->packets, spec);
    }
}

static char *id_of_file(const char *path)
{
    char *id = g_path_get_basename(path);
    char *dot = strrchr(id, '.');
    if (dot && dot != id) {
        *dot = '\0';
    }
    return id;
}

Vector *vector_load(const char *path, GError **error)
{
    g_autoptr(Document) document = document_load(path, error);
    if (!document) {
        return NULL;
    }
    g_autofree char *id = id_of_file(path);
    g_autoptr(Vector) vector = vector_new(id);
    vector->path = g_strdup(path);

    DocValue root = document_root(document);
    DOC_KEYS(root, "title", "requirements", "tags", "modes", "profiles", "from_power_up", "packets",
             "steps");
    const char *what = "what the case shows, in a line";
    vector->title = g_strdup(doc_text(doc_require(doc_get(root, "title"), what), what));
    read_requirements(vector, doc_get(root, "requirements"));
    vector->tags = doc_words(doc_get(root, "tags"), "a tag");
    vector->modes = read_set(doc_get(root, "modes"), device_mode_names, vector->modes);
    vector->profiles = read_set(doc_get(root, "profiles"), device_profile_names, vector->profiles);
    vector->from_power_up = doc_boolean(doc_get(root, "from_power_up"), false);
    read_packets(vector, doc_get(root, "packets"));
    vector_read_steps(vector, doc_get(root, "steps"));
    return document_check(document, error) ? g_steal_pointer(&vector) : NULL;
}

bool vector_has_step(const Vector *vector, StepKind kind)
{
    for (guint i = 0; i < vector->steps->len; i++) {
        if (vector_step(vector, i)->kind == kind) {
            return true;
        }
    }
    return false;
}

bool step_uses_packet(const Step *step)
{
    return step->kind != STEP_WAIT && step->kind != STEP_LINKS_DOWN;
}

const char *vector_section(const Vector *vector, DffProfile profile)
{
    for (guint i = 0; i < vector->requirements->len; i++) {
        Requirement requirement =
            requirement_get(g_array_index(vector->requirements, RequirementId, i), profile);
        if (requirement.level != LEVEL_NONE) {
            return requirement.section;
        }
    }
    return requirement_get(REQ_PROCESSING, profile).section;
}
