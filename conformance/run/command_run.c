#include "commands.h"
#include "data_files.h"
#include "interrupt.h"
#include "output_file.h"
#include "report_formats.h"
#include "report_screen.h"
#include "report_text.h"
#include "runner.h"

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

static bool check_outputs(const RunOptions *options, GError **error)
{
    for (int format = 0; format < FORMAT_COUNT; format++) {
        const char *path = options->outputs[format];
        bool is_taken = path && (g_strcmp0(path, options->device.path) == 0 ||
                                 g_strcmp0(path, options->known_failures) == 0);
        for (int other = 0; path && other < format; other++) {
            is_taken |=
                g_strcmp0(path, options->outputs[other]) == 0 && !g_str_equal(path, "/dev/null");
        }
        if (is_taken) {
            g_set_error(error, INPUT_ERROR, 0,
                        "%s is named twice; a report needs a file of its own", path);
            return false;
        }
        if (path && !output_file_check(path, error)) {
            return false;
        }
    }
    return true;
}

/* A file that cannot be written does not cost the others. */
static bool write_reports(const RunOptions *options, const RunReport *report, GError **error)
{
    FILE *screen = stdout;
    bool written = true;
    for (int format = 0; format < FORMAT_COUNT; format++) {
        if (options->outputs[format]) {
            g_autoptr(GString) document = g_string_new(NULL);
            writers[format](report, document);
            written &=
                output_file_write(options->outputs[format], document, written ? error : NULL);
            screen = g_str_equal(options->outputs[format], "-") ? stderr : screen;
        }
    }
    ReportTerminalStyle style = {screen_has_colour(screen), options->verbose};
    g_autoptr(GString) text = g_string_new(NULL);
    report_terminal(report, style, text);
    fputs(text->str, screen);
    fflush(screen);
    return written;
}

int command_run(const RunOptions *options, GError **error)
{
    const DeviceChoice *choice = &options->device;
    g_autoptr(DeviceFile) device =
        device_file_for_run(choice->path, choice->fault, choice->variant, error);
    g_autoptr(Suite) suite = device ? suite_load(&options->selection, device, error) : NULL;
    g_autoptr(GHashTable) known_failures =
        suite && options->known_failures ? suite_read_known_failures(suite, options->known_failures,
                                                                     device->format.profile, error)
                                         : NULL;
    if (!suite || *error || !check_outputs(options, error)) {
        return EXIT_BAD_INPUT;
    }
    interrupt_catch();
    Bench *bench = bench_open(device, error);
    if (!bench) {
        return EXIT_BAD_INPUT;
    }
    g_autoptr(RunReport) report = run_report_for(device);
    report->strict = options->strict;
    runner_run(bench, suite->selected, screen_is_terminal(stderr) ? show_progress : NULL, report);
    bench_close(bench);
    if (screen_is_terminal(stderr)) {
        fputs(CLEAR_LINE, stderr);
    }
    for (guint i = 0; known_failures && i < report->cases->len; i++) {
        ReportCase *report_case = g_ptr_array_index(report->cases, i);
        report_case->known_failure = g_hash_table_contains(known_failures, report_case->id);
    }
    return write_reports(options, report, error) ? run_report_exit_code(report) : EXIT_BAD_INPUT;
}
