/* Makes text from devices and files safe to show. */
#ifndef REPORT_TEXT_H
#define REPORT_TEXT_H

#include <glib.h>

/*
 * One line of valid UTF-8: control and bidirectional formatting characters and invalid octets
 * become visible escapes such as \x1b. Free it with g_free.
 */
char *report_text_line(const char *text);

#endif
