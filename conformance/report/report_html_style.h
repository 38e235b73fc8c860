/* The style sheet of the HTML report, light and dark. */
#ifndef REPORT_HTML_STYLE_H
#define REPORT_HTML_STYLE_H

#include <glib.h>

/* Appends a <style> element. */
void report_html_style(GString *out);
/* The same without the ladder diagrams. */
void report_html_page_style(GString *out);

#endif
