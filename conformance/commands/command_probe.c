/* Checks a device file against its device, before any verdict rests on the two agreeing. */
#include "commands.h"
#include "interrupt.h"
#include "output_file.h"
#include "report_print.h"

void probe_say(ProbeSheet *sheet, bool is_fine, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    print_plain(sheet->out, is_fine ? "ok       %s\n" : "PROBLEM  %s\n", text);
    sheet->problems += !is_fine;
}

static void list_skipped(const ProbeSheet *sheet, guint cases)
{
    GPtrArray *reasons = sheet->skip_reasons;
    print_plain(sheet->out, "\n%u of %u cases fit this device file.\n", cases - reasons->len,
                cases);
    while (reasons->len) {
        gpointer reason = g_ptr_array_index(reasons, 0);
        guint count = 0;
        while (g_ptr_array_remove(reasons, reason)) {
            count++;
        }
        print_plain(sheet->out, "  %u skipped: %s\n", count, (const char *)reason);
    }
}

int command_probe(const DeviceChoice *choice, GError **error)
{
    g_autoptr(DeviceFile) device = device_choice_load(choice, error);
    g_autoptr(Suite) suite =
        device ? suite_load(protocol_get(device->protocol), &(Selection){0}, device, error) : NULL;
    if (!suite) {
        return EXIT_BAD_INPUT;
    }
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(GPtrArray) skip_reasons = g_ptr_array_new();
    ProbeSheet sheet = {.out = out, .skip_reasons = skip_reasons};
    probe_say(&sheet, true, "%s is valid, and the %s link is open", device->path,
              device_link_names[device->link.type]);
    interrupt_catch();
    if (!suite->protocol->probe(device, suite->selected, &sheet, error)) {
        return EXIT_BAD_INPUT;
    }
    list_skipped(&sheet, suite->selected->len);
    if (!output_file_write("-", out, error)) {
        return EXIT_BAD_INPUT;
    }
    return !sheet.is_up || interrupt_requested() ? EXIT_INCONCLUSIVE
           : sheet.problems                      ? EXIT_FAILED
                                                 : EXIT_PASSED;
}
