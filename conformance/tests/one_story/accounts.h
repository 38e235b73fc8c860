/* What each tool says of a capture, in one form: a line for each frame that is in a journey. */
#ifndef ACCOUNTS_H
#define ACCOUNTS_H

#include <glib.h>
#include <stdbool.h>

/* The fields of a line, which tabs separate. */
enum {
    ACCOUNT_FRAME,
    ACCOUNT_STREAM,
    ACCOUNT_STATUS,
    ACCOUNT_CAUSE,
    ACCOUNT_KINDS,
    ACCOUNT_REQUIREMENTS,
    ACCOUNT_OUTCOME, /* only with `looks_ahead`, as the next */
    ACCOUNT_PATH_LENGTH,
};

typedef struct {
    bool complete;
    bool looks_ahead; /* tshark makes two passes */
} AccountOptions;

/* Only of the frames that pass the display filter. */
GStrv account_by_plugin(const char *capture, AccountOptions options, const char *filter);
/* From the audit's decoder. Its reports do not list every frame. */
GStrv account_by_audit(const char *capture, AccountOptions options);

#endif
