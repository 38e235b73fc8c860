#include "standard_streams.h"

#include "exit_code.h"
#include "output_file.h"
#include "report_print.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

void standard_streams_complain(const GError *error)
{
    g_autofree char *line = report_text_line(error->message);
    fprintf(stderr, "dffdrill: %s\n", line);
}

/* GLib prints a command's help with this, and then exits with 0. */
static void print_or_exit(const char *utf8)
{
    const char *charset = NULL;
    g_autofree char *converted =
        g_get_console_charset(&charset)
            ? NULL
            : g_convert_with_fallback(utf8, -1, charset, "UTF-8", "?", NULL, NULL, NULL);
    g_autoptr(GString) text = g_string_new(converted ? converted : utf8);
    g_autoptr(GError) error = NULL;
    if (!output_screen_write(stdout, text, &error)) {
        standard_streams_complain(error);
        exit(EXIT_BAD_INPUT);
    }
}

/* Unlike SIG_IGN, a handler is not passed on to the programs that we start. */
static void let_the_write_fail(int signal_number)
{
    (void)signal_number;
}

void standard_streams_prepare(void)
{
    /* Or the next file opened would get a closed stream's number, and the text meant for it. */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0) {
            open("/dev/null", O_RDONLY);
        }
    }
    struct sigaction action = {.sa_handler = let_the_write_fail, .sa_flags = SA_RESTART};
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);
    g_set_print_handler(print_or_exit);
}
