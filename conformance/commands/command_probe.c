/* Checks a device file against its device, before any verdict rests on the two agreeing. */
#include "commands.h"
#include "examination.h"
#include "interrupt.h"
#include "output_file.h"
#include "report_print.h"

/* It empties `reasons`. */
static void list_reasons(GPtrArray *reasons, const char *fate, GString *out)
{
    while (reasons->len) {
        const char *reason = g_ptr_array_index(reasons, 0);
        guint count = 0;
        for (guint i = 0; g_ptr_array_find_with_equal_func(reasons, reason, g_str_equal, &i);
             count++) {
            g_ptr_array_remove_index(reasons, i);
        }
        print_plain(out, "  %u %s: %s\n", count, fate, reason);
    }
}

static void list_skipped(const Harness *harness, const GPtrArray *cases, GString *out)
{
    const Protocol *protocol = harness->protocol;
    g_autoptr(GPtrArray) skipped = g_ptr_array_new();
    g_autoptr(GPtrArray) uncounted = g_ptr_array_new();
    for (guint i = 0; i < cases->len; i++) {
        const Case *vector = cases->pdata[i];
        const char *left_out =
            protocol->uncounted_reason ? protocol->uncounted_reason(vector, harness->device) : NULL;
        const char *reason = left_out ? left_out : protocol->skip_reason(harness, vector);
        if (reason) {
            g_ptr_array_add(left_out ? uncounted : skipped, (gpointer)reason);
        }
    }
    guint total = cases->len - uncounted->len;
    print_plain(out, "\n%u of %u cases fit this device file.\n", total - skipped->len, total);
    list_reasons(skipped, "skipped", out);
    list_reasons(uncounted, "more, not counted", out);
}

int command_probe(const DeviceChoice *choice, GError **error)
{
    g_autoptr(DeviceFile) device = device_choice_load(choice, error);
    g_autoptr(Suite) suite =
        device ? suite_load(device->registry, device->protocol, &(Selection){0}, device, error)
               : NULL;
    if (!suite) {
        return EXIT_BAD_INPUT;
    }
    g_autoptr(GString) out = g_string_new(NULL);
    Examination examination = {.out = out};
    interrupt_catch();
    g_autoptr(Harness) harness = harness_open(device, error);
    if (!harness) {
        return EXIT_BAD_INPUT;
    }
    print_plain(out, "ok       %s is valid, and the %s link is open\n", device->path,
                device->link.row->name);
    if (device_is_reference_node(device)) {
        g_string_append(out, "note     the device is dffdrill's own reference node; to test yours, "
                             "change `command`\n");
    }
    bool is_up = harness_examine(harness, &examination);
    if (is_up && !examination.problems) { /* or it would bury what is to be mended first */
        list_skipped(harness, suite->selected, out);
    }
    if (!output_file_write("-", out, error)) {
        return EXIT_BAD_INPUT;
    }
    return !is_up || interrupt_requested() ? EXIT_INCONCLUSIVE
           : examination.problems          ? EXIT_FAILED
                                           : EXIT_PASSED;
}
