/* The product's `run`, `probe`, `init` and `node`, over the registry that has the toys in it. */
#include "commands.h"
#include "node_command.h"
#include "toys.h"

#include <signal.h>

int main(int argc, char **argv)
{
    static RunOptions run;
    static InitOptions init;
    DeviceChoice *choice = &run.device;
    const GOptionEntry entries[] = {
        {"device", .arg = G_OPTION_ARG_STRING, .arg_data = &choice->path},
        {"protocol", .arg = G_OPTION_ARG_STRING, .arg_data = &choice->protocol},
        {"fault", .arg = G_OPTION_ARG_STRING, .arg_data = &choice->fault},
        {"json", .arg = G_OPTION_ARG_STRING, .arg_data = &run.outputs[FORMAT_JSON]},
        {"exclude", .arg = G_OPTION_ARG_STRING_ARRAY, .arg_data = (gpointer)&run.selection.exclude},
        {"link", .arg = G_OPTION_ARG_STRING, .arg_data = &init.link},
        {"mode", .arg = G_OPTION_ARG_STRING, .arg_data = &init.mode},
        {0},
    };
    g_autoptr(GError) error = NULL;
    g_autoptr(GOptionContext) context = g_option_context_new("COMMAND [CASE...|FILE]");
    g_option_context_add_main_entries(context, entries, NULL);
    signal(SIGPIPE, SIG_IGN);
    choice->registry = init.registry = toy_registry();
    int code = EXIT_BAD_INPUT;
    if (!g_option_context_parse(context, &argc, &argv, &error) || argc < 2) {
        g_printerr("expected run, probe, init or node\n");
    } else if (g_str_equal(argv[1], "run")) {
        run.selection.cases = argv + 2;
        code = command_run(&run, &error);
    } else if (g_str_equal(argv[1], "probe")) {
        code = command_probe(choice, &error);
    } else if (g_str_equal(argv[1], "init")) {
        init.protocol = choice->protocol;
        init.path = argv[2];
        code = command_init(&init, &error);
    } else {
        NodeOptions node = {choice->registry, .device = choice->path, .fault = choice->fault};
        code = node_command(&node, &error) ? EXIT_PASSED : EXIT_BAD_INPUT;
    }
    if (error) {
        g_printerr("%s\n", error->message);
    }
    return code;
}
