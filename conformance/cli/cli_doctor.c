#include "options.h"

#include "doctor_command.h"
#include "exit_code.h"
#include "option_table.h"

int cli_doctor(GStrv *arguments, GError **error)
{
    char *tshark = NULL;
    const GOptionEntry entries[] = {
        TEXT("tshark", &tshark, "The tshark to ask (default: the one on PATH)", "FILE"),
        {0},
    };
    bool parsed = options_parse(arguments,
                                "Asks tshark whether it loads the plugin and decodes a sample.\n"
                                "If it does not, says why and what to do.",
                                entries, error);
    return options_release(entries, parsed ? command_doctor(tshark, error) : EXIT_BAD_INPUT);
}
