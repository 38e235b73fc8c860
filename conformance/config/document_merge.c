#include "document_merge.h"

#include "text_file.h"

static const char *key_text(yaml_document_t *yaml, const yaml_node_pair_t *pair)
{
    const yaml_node_t *key = yaml_document_get_node(yaml, pair->key);
    return key->type == YAML_SCALAR_NODE ? (const char *)key->data.scalar.value : "";
}

static bool is_merge(yaml_document_t *yaml, const yaml_node_pair_t *pair)
{
    return g_str_equal(key_text(yaml, pair), "<<") &&
           yaml_document_get_node(yaml, pair->key)->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
}

static void take_keys(yaml_document_t *yaml, const yaml_node_t *mapping, GHashTable *taken)
{
    for (const yaml_node_pair_t *pair = mapping->data.mapping.pairs.start;
         pair < mapping->data.mapping.pairs.top; pair++) {
        g_hash_table_add(taken, (gpointer)key_text(yaml, pair));
    }
}

/* False unless the value of `merge` is a mapping or a list of them. */
static bool bring(yaml_document_t *yaml, const yaml_node_t *mapping, const yaml_node_pair_t *merge,
                  GArray *pairs)
{
    const yaml_node_t *value = yaml_document_get_node(yaml, merge->value);
    bool is_list = value->type == YAML_SEQUENCE_NODE;
    const int *item = is_list ? value->data.sequence.items.start : &merge->value;
    const int *end = is_list ? value->data.sequence.items.top : item + 1;
    g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
    take_keys(yaml, mapping, taken);
    for (; item < end; item++) {
        const yaml_node_t *source = yaml_document_get_node(yaml, *item);
        if (source->type != YAML_MAPPING_NODE) {
            return false;
        }
        for (const yaml_node_pair_t *pair = source->data.mapping.pairs.start;
             pair < source->data.mapping.pairs.top; pair++) {
            if (!g_hash_table_contains(taken, key_text(yaml, pair))) {
                g_array_append_vals(pairs, pair, 1);
            }
        }
        take_keys(yaml, source, taken);
    }
    return true;
}

static bool merge_into(yaml_document_t *yaml, int index, const char *path, GError **error)
{
    yaml_node_t *mapping = yaml_document_get_node(yaml, index);
    g_autoptr(GArray) pairs = g_array_new(FALSE, FALSE, sizeof(yaml_node_pair_t));
    int merges = 0;
    for (const yaml_node_pair_t *pair = mapping->data.mapping.pairs.start;
         pair < mapping->data.mapping.pairs.top; pair++) {
        if (!is_merge(yaml, pair)) {
            g_array_append_vals(pairs, pair, 1);
        } else if (++merges > 1 || !bring(yaml, mapping, pair, pairs)) {
            g_set_error(error, INPUT_ERROR, 0, "%s:%zu: <<: %s", path,
                        yaml_document_get_node(yaml, pair->key)->start_mark.line + 1,
                        merges > 1 ? "given twice; give it a list, as in `<<: [*a, *b]`"
                                   : "expected keys with values to merge, as in `<<: *a`");
            return false;
        }
    }
    mapping->data.mapping.pairs.top = mapping->data.mapping.pairs.start;
    for (guint i = 0; i < pairs->len; i++) {
        const yaml_node_pair_t *pair = &g_array_index(pairs, yaml_node_pair_t, i);
        if (!yaml_document_append_mapping_pair(yaml, index, pair->key, pair->value)) {
            g_error("out of memory");
        }
    }
    return true;
}

/* A source ends before the mapping that merges it does, or else with it and inside it. */
static gint sources_first(gconstpointer one, gconstpointer other, gpointer yaml)
{
    int a = *(const int *)one;
    int b = *(const int *)other;
    size_t end_a = yaml_document_get_node(yaml, a)->end_mark.index;
    size_t end_b = yaml_document_get_node(yaml, b)->end_mark.index;
    return end_a == end_b ? b - a : (end_a > end_b) - (end_a < end_b);
}

bool document_merge(yaml_document_t *yaml, const char *path, GError **error)
{
    g_autoptr(GArray) mappings = g_array_new(FALSE, FALSE, sizeof(int));
    for (int index = 1; yaml_document_get_node(yaml, index); index++) {
        if (yaml_document_get_node(yaml, index)->type == YAML_MAPPING_NODE) {
            g_array_append_val(mappings, index);
        }
    }
    g_array_sort_with_data(mappings, sources_first, yaml);
    for (guint i = 0; i < mappings->len; i++) {
        if (!merge_into(yaml, g_array_index(mappings, int, i), path, error)) {
            return false;
        }
    }
    return true;
}
