#include "commands.h"
#include "interrupt.h"
#include "output_set.h"
#include "report_formats.h"
#include "report_screen.h"
#include "report_text.h"

#include <stdio.h>

#define CLEAR_LINE "\r\033[K"

static void (*const writers[FORMAT_COUNT])(const RunReport *, GString *) = {
    [FORMAT_JSON] = report_json, [FORMAT_JUNIT] = report_junit, [FORMAT_TAP] = report_tap,
    [FORMAT_HTML] = report_html, [FORMAT_PCAP] = report_pcapng,
};

static void show_progress(guint done, guint total, const char *id)
{
    g_autofree char *line = report_text_line(id);
    fprintf(stderr, CLEAR_LINE "%u/%u %.60s", done + 1, total, line);
}

static void write_format(guint format, gconstpointer report, GString *out)
{
    writers[format](report, out);
}

static bool write_reports(const RunOptions *options, const RunReport *report, GError **error)
{
    OutputSet outputs = OUTPUT_SET(options->outputs);
    bool written = output_set_write(outputs, write_format, report, error);
    ReportTerminalStyle style = {screen_has_colour(output_set_screen(outputs)), options->verbose};
    g_autoptr(GString) text = g_string_new(NULL);
    report_terminal(report, style, text);
    output_set_show(outputs, text, NULL); /* the verdict stands, though nobody reads it */
    return written;
}

int command_run(const RunOptions *options, GError **error)
{
    g_autoptr(DeviceFile) device = device_choice_load(&options->device, error);
    g_autoptr(Suite) suite =
        device ? suite_load(protocol_get(device->protocol), &options->selection, device, error)
               : NULL;
    g_autoptr(GHashTable) known_failures =
        suite && options->known_failures
            ? suite_read_known_failures(suite, options->known_failures, device, error)
            : NULL;
    if (!suite || *error ||
        !output_set_check(OUTPUT_SET(options->outputs),
                          (const char *const[]){device->path, options->known_failures, NULL},
                          "is named twice", error)) {
        return EXIT_BAD_INPUT;
    }
    interrupt_catch();
    g_autoptr(RunReport) report = run_report_for(device);
    RunProgress progress = screen_is_terminal(stderr) ? show_progress : NULL;
    report->strict = options->strict;
    for (guint i = 0; i < suite->notes->len; i++) {
        g_ptr_array_add(report->notes, g_strdup(suite->notes->pdata[i]));
    }
    if (!suite->protocol->run(device, suite->selected, progress, report, error)) {
        return EXIT_BAD_INPUT;
    }
    if (screen_is_terminal(stderr)) {
        fputs(CLEAR_LINE, stderr);
    }
    for (guint i = 0; known_failures && i < report->cases->len; i++) {
        ReportCase *report_case = g_ptr_array_index(report->cases, i);
        report_case->known_failure = g_hash_table_contains(known_failures, report_case->id);
    }
    return write_reports(options, report, error) ? run_report_exit_code(report) : EXIT_BAD_INPUT;
}
