/* What each command's table of options is made with. */
#ifndef OPTION_TABLE_H
#define OPTION_TABLE_H

#include <glib.h>
#include <stdbool.h>

#define TEXT(name, place, help, shown)                                                             \
    {                                                                                              \
        name, 0, 0, G_OPTION_ARG_FILENAME, place, help, shown                                      \
    }
#define TEXTS(name, place, help, shown)                                                            \
    {                                                                                              \
        name, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, place, help, shown                                \
    }
#define FLAG(name, place, help)                                                                    \
    {                                                                                              \
        name, 0, 0, G_OPTION_ARG_NONE, place, help, NULL                                           \
    }

/* Takes the options out of `arguments`. Anything left over is an error. */
bool options_parse(GStrv *arguments, const char *summary, const GOptionEntry *entries,
                   GError **error);
/* Frees what TEXT and TEXTS entries were given, and returns `exit_code`. */
int options_release(const GOptionEntry *entries, int exit_code);

#endif
