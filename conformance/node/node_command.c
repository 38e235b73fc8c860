#include "node_serve.h"

static bool choose_quirk(ProtocolId protocol, const char *fault, const char *variant, int *quirk,
                         GError **error)
{
    if (fault && variant) {
        g_set_error(error, INPUT_ERROR, 0, "expected --fault or --variant, found both");
        return false;
    }
    const char *name = fault ? fault : variant;
    *quirk = name ? reference_find_quirk(protocol, name, fault != NULL, error) : NO_QUIRK;
    return !name || *quirk != NO_QUIRK;
}

gboolean node_check_quirk(ProtocolId protocol, const char *fault, const char *variant,
                          GError **error)
{
    int quirk = NO_QUIRK;
    return choose_quirk(protocol, fault, variant, &quirk, error);
}

static void print_quirks(ProtocolId protocol)
{
    QuirkLabel label;
    for (int quirk = 0; reference_node(protocol)->label(quirk, &label); quirk++) {
        g_print("%-8s %-28s %-11s %-22s %s\n", label.requirement ? "fault" : "variant", label.name,
                label.only_in ? label.only_in : "both", label.requirement ? label.requirement : "-",
                label.description);
    }
}

gboolean node_command(const NodeOptions *options, GError **error)
{
    ProtocolId protocol;
    g_autoptr(DeviceFile) device =
        options->device ? device_file_load(options->device, error) : NULL;
    if (*error || !device_choose_protocol(options->protocol, device, &protocol, error)) {
        return false;
    }
    if (options->list) {
        print_quirks(protocol);
        return true;
    }
    if (options->tell && options->control) {
        return node_tell(options->control, options->tell, error);
    }
    if (options->tell || !device) {
        g_set_error(error, INPUT_ERROR, 0,
                    options->tell ? "--tell needs --control" : "expected --device FILE");
        return false;
    }
    int quirk = NO_QUIRK;
    if (!choose_quirk(protocol, options->fault, options->variant, &quirk, error)) {
        return false;
    }
    g_autoptr(Station) station = reference_node(protocol)->start(device, quirk);
    if (device->link.type != LINK_PIPE) {
        return node_serve_live(station, device, options, error);
    }
    node_serve_pipe(station);
    return true;
}
