/*
 * printf for reports. The format is trusted and each %s argument is not: it passes through
 * report_text_line and then the document's own quoting, and NULL prints as nothing. The only
 * other conversions are %u and U64.
 */
#ifndef REPORT_PRINT_H
#define REPORT_PRINT_H

#include <glib.h>

#define U64 "%" G_GUINT64_FORMAT

/*
 * One line of valid UTF-8: control and bidirectional formatting characters and invalid octets
 * become visible escapes such as \x1b. Free it with g_free.
 */
char *report_text_line(const char *text);

void print_plain(GString *out, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* For text and quoted attribute values in XML and HTML. */
void print_markup(GString *out, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Puts a backslash before each character of an argument that is among `special`. */
void print_backslashed(GString *out, const char *special, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* Seconds to the millisecond, "1.250", in any locale. */
void print_seconds(GString *out, gint64 microseconds);

/* The number of terminal columns that print_plain takes for the text. */
guint print_width(const char *text);
/* The text, then spaces up to `width` columns. */
void print_padded(GString *out, const char *text, guint width);

/* Writes one line of a summary. Its text is not yet escaped. */
typedef void SummaryWriter(const char *label, const char *text, GString *out);
#define SUMMARY_LABEL_WIDTH 11
SummaryWriter print_summary_line;
SummaryWriter print_summary_markup; /* into a <dl> */

static inline const char *plural(guint64 count)
{
    return count == 1 ? "" : "s";
}

#endif
