#include "markdown.h"

#include <string.h>

#include "support.h"

static void block_free(gpointer data)
{
    Block *block = data;
    g_free(block->language);
    g_string_free(block->text, TRUE);
    g_hash_table_unref(block->marks);
    g_free(block);
}

static GHashTable *marks_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

static bool read_mark(const char *line, GHashTable *marks)
{
    if (!g_str_has_prefix(line, "<!-- ") || !g_str_has_suffix(line, " -->")) {
        return false;
    }
    g_autofree char *inside = g_strndup(line + strlen("<!--"), strlen(line) - strlen("<!---->"));
    g_auto(GStrv) parts = g_strsplit(inside, ":", 2);
    g_hash_table_insert(marks, g_strstrip(g_strdup(parts[0])),
                        g_strstrip(g_strdup(parts[1] ? parts[1] : "")));
    return true;
}

static void add_anchor(Page *page, const char *heading)
{
    g_autofree char *lower = g_utf8_strdown(heading + strspn(heading, "# "), -1);
    g_autoptr(GString) slug = g_string_new(NULL);
    for (const char *at = lower; *at; at = g_utf8_next_char(at)) {
        gunichar letter = g_utf8_get_char(at);
        if (g_unichar_isalnum(letter) || letter == '-' || letter == '_' || letter == ' ') {
            g_string_append_unichar(slug, letter == ' ' ? '-' : letter);
        }
    }
    gsize length = slug->len;
    for (int i = 1; g_ptr_array_find_with_equal_func(page->anchors, slug->str, g_str_equal, NULL);
         i++) {
        g_string_append_printf(g_string_truncate(slug, length), "-%d", i);
    }
    g_ptr_array_add(page->anchors, g_strdup(slug->str));
}

static void add_links(Page *page, const char *prose)
{
    /* A code span is matched first, so that what looks like a link in it is passed over. */
    g_autoptr(GRegex) link = g_regex_new("`[^`]*`|\\]\\(([^)\\s]+)[^)]*\\)", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(link, prose, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        if (g_match_info_get_match_count(match) > 1) {
            g_ptr_array_add(page->links, g_match_info_fetch(match, 1));
        }
    }
}

/* Both take the index of the block's first line, and return that of its last. */
static int read_fenced(char **lines, int i, Block *block)
{
    size_t indent = strspn(lines[i], " ");
    block->language = g_strdup(lines[i] + indent + strlen("```"));
    for (i++; lines[i] && !g_str_has_prefix(lines[i] + strspn(lines[i], " "), "```"); i++) {
        g_string_append_printf(block->text, "%s\n", lines[i] + MIN(indent, strspn(lines[i], " ")));
    }
    return lines[i] ? i : i - 1;
}

static int read_indented(char **lines, int i, Block *block)
{
    block->language = g_strdup("");
    for (; lines[i] && g_str_has_prefix(lines[i], "    "); i++) {
        g_string_append_printf(block->text, "%s\n", lines[i] + strlen("    "));
    }
    return i - 1;
}

Page *page_parse(const char *text)
{
    Page *page = g_new(Page, 1);
    *page = (Page){g_ptr_array_new_with_free_func(block_free),
                   g_ptr_array_new_with_free_func(g_free), g_ptr_array_new_with_free_func(g_free)};
    g_auto(GStrv) lines = g_strsplit(text, "\n", 0);
    g_autoptr(GString) prose = g_string_new(NULL);
    g_autoptr(GHashTable) marks = marks_new();
    bool follows_block = false;
    bool in_paragraph = false;
    for (int i = 0; lines[i]; i++) {
        const char *line = lines[i] + strspn(lines[i], " ");
        bool is_fenced = g_str_has_prefix(line, "```");
        if (!*line || read_mark(line, marks)) {
            in_paragraph = false;
        } else if (is_fenced || (!in_paragraph && g_str_has_prefix(lines[i], "    "))) {
            Block *block = g_new(Block, 1);
            *block = (Block){i + 1, NULL, g_string_new(NULL), marks, follows_block};
            marks = marks_new();
            i = is_fenced ? read_fenced(lines, i, block) : read_indented(lines, i, block);
            g_ptr_array_add(page->blocks, block);
            follows_block = true;
        } else {
            if (lines[i][0] == '#') {
                add_anchor(page, line);
            }
            g_string_append_printf(prose, "%s\n", line);
            g_hash_table_remove_all(marks);
            follows_block = false;
            in_paragraph = true;
        }
    }
    add_links(page, prose->str);
    return page;
}

Page *page_read(const char *path)
{
    g_autofree char *text = support_read_file(path);
    return page_parse(text);
}

void page_free(Page *page)
{
    g_ptr_array_unref(page->blocks);
    g_ptr_array_unref(page->links);
    g_ptr_array_unref(page->anchors);
    g_free(page);
}

GPtrArray *pages_below(const char *root)
{
    const char *script = "find \"$1/\" -mindepth 1 \\( -name '.*' -o -path \"$1/build*\" \\) "
                         "-prune -o -name '*.md' -print | sort";
    g_autoptr(SupportRun) found = SUPPORT_RUN("sh", "-c", script, "sh", root);
    g_assert_cmpstr(found->err, ==, "");
    g_auto(GStrv) paths = g_strsplit(g_strchomp(found->out), "\n", 0);
    GPtrArray *pages = g_ptr_array_new_with_free_func(g_free);
    for (char **path = paths; *path; path++) {
        g_ptr_array_add(pages, g_strdup(*path));
    }
    return pages;
}
