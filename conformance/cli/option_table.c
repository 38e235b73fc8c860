#include "option_table.h"

#include "text_file.h"

bool options_parse(GStrv *arguments, const char *summary, const GOptionEntry *entries,
                   GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_summary(context, summary);
    g_option_context_add_main_entries(context, entries, NULL);
    g_autoptr(GError) cause = NULL;
    if (!g_option_context_parse_strv(context, arguments, &cause) || (*arguments)[1]) {
        g_set_error(error, INPUT_ERROR, 0, "%s%s; `%s --help` lists the options",
                    cause ? cause->message : "unexpected argument ", cause ? "" : (*arguments)[1],
                    g_get_prgname());
        return false;
    }
    return true;
}

int options_release(const GOptionEntry *entries, int exit_code)
{
    for (; entries->long_name; entries++) {
        if (entries->arg == G_OPTION_ARG_FILENAME) {
            g_free(*(char **)entries->arg_data);
        } else if (entries->arg == G_OPTION_ARG_FILENAME_ARRAY) {
            g_strfreev(*(GStrv *)entries->arg_data);
        }
    }
    return exit_code;
}
