#include "report_screen.h"

#include <glib.h>
#include <unistd.h>

bool screen_is_terminal(FILE *stream)
{
    return isatty(fileno(stream)) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

bool screen_has_colour(FILE *stream)
{
    const char *no_color = g_getenv("NO_COLOR");
    return screen_is_terminal(stream) && !(no_color && *no_color);
}
