/* As much of Markdown as the manual's tests need: code blocks, links and headings. */
#ifndef MARKDOWN_H
#define MARKDOWN_H

#include <glib.h>

typedef struct {
    int line;
    char *language; /* of a fenced block; "" for an indented one */
    GString *text;
    GHashTable *marks;      /* from the lines `<!-- NAME: VALUE -->` directly above it */
    gboolean follows_block; /* no prose stands between it and the block before */
} Block;

typedef struct {
    GPtrArray *blocks;  /* Block */
    GPtrArray *links;   /* their targets */
    GPtrArray *anchors; /* as GitHub makes them from the headings */
} Page;

Page *page_parse(const char *text);
Page *page_read(const char *path);
void page_free(Page *page);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Page, page_free)

/* The paths of the .md files below `root`, sorted. Build folders and links are not entered. */
GPtrArray *pages_below(const char *root);

#endif
