#include "file_kind.h"

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <yaml.h>

#define HEAD_SIZE ((gsize)1024 * 1024) /* the most that a file of settings may have */
#define MAX_DEPTH 32

/* Wiretap is not asked, since it takes any JSON, and so a report, for a capture. */
static const char *const capture_marks[] = {
    "\xA1\xB2\xC3\xD4",
    "\xD4\xC3\xB2\xA1", /* pcap */
    "\xA1\xB2\x3C\x4D",
    "\x4D\x3C\xB2\xA1", /* with nanoseconds */
    "\xA1\xB2\xCD\x34",
    "\x34\xCD\xB2\xA1", /* with Kuznetzov's headers */
    "\n\r\r\n",         /* pcapng */
    "#Format=",         /* Daintree SNA */
    "snoop",            /* Solaris */
    "GMBU",
    "RTSS",             /* Network Monitor */
    "\x7Fver",          /* OmniPeek */
    "\x1F\x8B",         /* gzip; no output is compressed, and captures are */
    "\x28\xB5\x2F\xFD", /* Zstandard */
    "\x04\x22\x4D\x18", /* LZ4 */
};

static GString *read_head(const char *path)
{
    GString *head = g_string_set_size(g_string_new(NULL), HEAD_SIZE);
    FILE *file = fopen(path, "rb");
    g_string_truncate(head, file ? fread(head->str, 1, HEAD_SIZE, file) : 0);
    if (file) {
        fclose(file);
    }
    return head;
}

static char *as_utf8(const GString *head)
{
    bool is_utf16 =
        g_str_has_prefix(head->str, "\xFF\xFE") || g_str_has_prefix(head->str, "\xFE\xFF");
    char *text = is_utf16
                     ? g_convert(head->str, (gssize)head->len, "UTF-8", "UTF-16", NULL, NULL, NULL)
                     : NULL;
    return text ? text : g_utf8_make_valid(head->str, -1);
}

/* Those of the outermost mapping, as far as the text is YAML. */
static void add_parsed_keys(const char *text, GHashTable *keys)
{
    yaml_parser_t parser;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    int depth = 0;
    bool is_key = false;
    yaml_token_t token;
    while (depth <= MAX_DEPTH && yaml_parser_scan(&parser, &token) && token.type != YAML_NO_TOKEN) {
        yaml_token_type_t type = token.type;
        if (is_key && type == YAML_SCALAR_TOKEN) {
            g_hash_table_add(keys, g_strdup((const char *)token.data.scalar.value));
        }
        depth += type == YAML_BLOCK_MAPPING_START_TOKEN || type == YAML_FLOW_MAPPING_START_TOKEN ||
                 type == YAML_BLOCK_SEQUENCE_START_TOKEN || type == YAML_FLOW_SEQUENCE_START_TOKEN;
        depth -= type == YAML_BLOCK_END_TOKEN || type == YAML_FLOW_MAPPING_END_TOKEN ||
                 type == YAML_FLOW_SEQUENCE_END_TOKEN;
        is_key = depth == 1 && type == YAML_KEY_TOKEN;
        yaml_token_delete(&token);
    }
    yaml_parser_delete(&parser);
}

/* Finds those that follow a syntax error. */
static void add_keys_at_margin(const char *text, GHashTable *keys)
{
    for (const char *line = text; *line; line += strspn(line, "\r\n")) {
        size_t length = strspn(line, G_CSET_a_2_z "_");
        if (line[length] == ':') {
            g_hash_table_add(keys, g_strndup(line, length));
        }
        line += strcspn(line, "\r\n");
    }
}

#define HAS(key) g_hash_table_contains(keys, key)

static FileKind kind_by_keys(GHashTable *keys)
{
    if (HAS("format") || HAS("tool_version")) { /* a JSON report, which is YAML too */
        return FILE_OTHER;
    }
    if (HAS("steps") || (HAS("title") && HAS("requirements"))) {
        return FILE_VECTOR;
    }
    if (HAS("link") || (HAS("device") && HAS("neighbors"))) {
        return FILE_DEVICE;
    }
    return HAS("nodes") || HAS("grid") || HAS("random") ? FILE_TOPOLOGY : FILE_OTHER;
}

FileKind file_kind_of(const char *path)
{
    g_autoptr(GString) head = read_head(path);
    for (size_t i = 0; i < G_N_ELEMENTS(capture_marks); i++) {
        if (g_str_has_prefix(head->str, capture_marks[i])) {
            return FILE_CAPTURE;
        }
    }
    if (head->str[0] == '<' || g_str_has_prefix(head->str, "TAP version ")) {
        return FILE_OTHER;
    }
    g_autofree char *text = as_utf8(head);
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    add_parsed_keys(text, keys);
    add_keys_at_margin(text, keys);
    return kind_by_keys(keys);
}

const char *file_kind_name(FileKind kind)
{
    static const char *const names[] = {
        [FILE_OTHER] = "a file",
        [FILE_CAPTURE] = "a capture",
        [FILE_VECTOR] = "a vector",
        [FILE_DEVICE] = "a device file",
        [FILE_TOPOLOGY] = "a topology file",
    };
    return names[kind];
}
