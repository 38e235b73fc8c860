/* The style sheet of the HTML report, light and dark. */
#ifndef REPORT_HTML_STYLE_H
#define REPORT_HTML_STYLE_H

#include <glib.h>
#include <stdbool.h>

/* Appends a <style> element. */
void report_html_style(GString *out, bool has_ladders);

/* A page with no script, up to its heading. `style` is trusted, and adds to the page's. */
void report_html_begin_page(GString *out, const char *title, const char *style);
/* Opens <head>, and forbids all that is not in the page. `more_policy` may allow a script. */
void report_html_begin_head(GString *out, const char *more_policy);

#endif
