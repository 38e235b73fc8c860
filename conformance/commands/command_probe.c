/* Checks a device file against its device, before any verdict rests on the two agreeing. */
#include "commands.h"
#include "examination.h"
#include "interrupt.h"
#include "output_file.h"
#include "report_print.h"

static void list_skipped(const Harness *harness, const GPtrArray *cases, GString *out)
{
    g_autoptr(GPtrArray) reasons = g_ptr_array_new();
    for (guint i = 0; i < cases->len; i++) {
        const char *reason = harness->protocol->skip_reason(harness, cases->pdata[i]);
        if (reason) {
            g_ptr_array_add(reasons, (gpointer)reason);
        }
    }
    print_plain(out, "\n%u of %u cases fit this device file.\n", cases->len - reasons->len,
                cases->len);
    while (reasons->len) {
        gpointer reason = g_ptr_array_index(reasons, 0);
        guint count = 0;
        while (g_ptr_array_remove(reasons, reason)) {
            count++;
        }
        print_plain(out, "  %u skipped: %s\n", count, (const char *)reason);
    }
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
    list_skipped(harness, suite->selected, out);
    if (!output_file_write("-", out, error)) {
        return EXIT_BAD_INPUT;
    }
    return !is_up || interrupt_requested() ? EXIT_INCONCLUSIVE
           : examination.problems          ? EXIT_FAILED
                                           : EXIT_PASSED;
}
