#include "node_serve.h"
#include "quirks.h"

const Quirk *node_find_quirk(const char *name, bool is_fault, GError **error)
{
    g_autoptr(GPtrArray) quirks = quirks_list(is_fault);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < quirks->len; i++) {
        const Quirk *quirk = g_ptr_array_index(quirks, i);
        if (g_str_equal(quirk->name, name)) {
            return quirk;
        }
        g_ptr_array_add(names, (gpointer)quirk->name);
    }
    g_ptr_array_add(names, NULL);
    refuse_unknown(is_fault ? "fault" : "variant", name, (const char *const *)names->pdata,
                   "`dffdrill node --list` shows them", error);
    return NULL;
}

static bool choose_quirk(const char *fault, const char *variant, const Quirk **quirk,
                         GError **error)
{
    if (fault && variant) {
        g_set_error(error, INPUT_ERROR, 0, "expected --fault or --variant, found both");
        return false;
    }
    *quirk =
        fault || variant ? node_find_quirk(fault ? fault : variant, fault != NULL, error) : NULL;
    return *quirk || (!fault && !variant);
}

gboolean node_check_quirk(const char *fault, const char *variant, GError **error)
{
    const Quirk *quirk = NULL;
    return choose_quirk(fault, variant, &quirk, error);
}

static void print_quirks(bool faults)
{
    g_autoptr(GPtrArray) quirks = quirks_list(faults);
    for (guint i = 0; i < quirks->len; i++) {
        const Quirk *quirk = g_ptr_array_index(quirks, i);
        g_print("%-8s %-28s %-11s %-22s %s\n", faults ? "fault" : "variant", quirk->name,
                quirk->only_in ? quirk->only_in : "both", faults ? quirk->requirement : "-",
                quirk->description);
    }
}

gboolean node_command(const NodeOptions *options, GError **error)
{
    if (options->list) {
        print_quirks(true);
        print_quirks(false);
        return true;
    }
    if (options->tell && options->control) {
        return node_tell(options->control, options->tell, error);
    }
    if (options->tell || !options->device) {
        g_set_error(error, INPUT_ERROR, 0,
                    options->tell ? "--tell needs --control" : "expected --device FILE");
        return false;
    }
    const Quirk *quirk = NULL;
    g_autoptr(DeviceFile) device = choose_quirk(options->fault, options->variant, &quirk, error)
                                       ? device_file_load(options->device, error)
                                       : NULL;
    if (!device) {
        return false;
    }
    g_autoptr(Node) node = node_new(device, quirk);
    if (device->link.type != LINK_PIPE) {
        return node_serve_live(node, options, error);
    }
    node_serve_pipe(node);
    return true;
}
