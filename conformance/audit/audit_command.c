#include "audit_command.h"

#include "audit_formats.h"
#include "audit_tally.h"
#include "exit_code.h"
#include "output_file.h"
#include "report_screen.h"
#include "text_file.h"

#include <malloc.h>
#include <sys/stat.h>
#include <unistd.h>

static void (*const writers[AUDIT_FORMAT_COUNT])(const Audit *, GString *) = {
    [AUDIT_JSON] = audit_json,
    [AUDIT_JUNIT] = audit_junit,
    [AUDIT_HTML] = audit_html,
};

/* Under whatever names. "-" is the stream given for it, which a shell may have opened on a file. */
static bool is_one_file(const char *one, int one_stream, const char *other, int other_stream)
{
    struct stat a;
    struct stat b;
    return (g_str_equal(one, "-") ? fstat(one_stream, &a) : stat(one, &a)) == 0 &&
           (g_str_equal(other, "-") ? fstat(other_stream, &b) : stat(other, &b)) == 0 &&
           S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool is_one_report(const char *one, const char *other)
{
    g_autofree char *a = g_canonicalize_filename(one, NULL);
    g_autofree char *b = g_canonicalize_filename(other, NULL);
    return (g_str_equal(a, b) && !g_str_equal(a, "/dev/null")) ||
           is_one_file(one, STDOUT_FILENO, other, STDOUT_FILENO);
}

static bool check_output(const AuditOptions *options, int format, GError **error)
{
    const char *path = options->outputs[format];
    const char *clash = NULL;
    for (int other = 0; other < format; other++) {
        if (options->outputs[other] && is_one_report(path, options->outputs[other])) {
            clash = "is named twice";
        }
    }
    for (GStrv capture = options->captures; *capture; capture++) {
        if (is_one_file(path, STDOUT_FILENO, *capture, STDIN_FILENO)) {
            clash = "is a capture to be read";
        }
    }
    if (clash) {
        g_set_error(error, INPUT_ERROR, 0, "%s %s; a report needs a file of its own", path, clash);
        return false;
    }
    return output_file_check(path, error);
}

static bool check_outputs(const AuditOptions *options, GError **error)
{
    for (int format = 0; format < AUDIT_FORMAT_COUNT; format++) {
        if (options->outputs[format] && !check_output(options, format, error)) {
            return false;
        }
    }
    return true;
}

/* A file that cannot be written does not cost the others. */
static bool write_reports(const AuditOptions *options, const Audit *audit, GError **error)
{
    FILE *screen = stdout;
    bool written = true;
    for (int format = 0; format < AUDIT_FORMAT_COUNT; format++) {
        const char *path = options->outputs[format];
        if (path) {
            g_autoptr(GString) document = g_string_new(NULL);
            writers[format](audit, document);
            written &= output_file_write(path, document, written ? error : NULL);
            screen = g_str_equal(path, "-") ? stderr : screen;
        }
    }
    g_autoptr(GString) text = g_string_new(NULL);
    audit_terminal(audit, (ReportTerminalStyle){.colour = screen_has_colour(screen)}, text);
    if (screen == stderr) {
        fputs(text->str, stderr);
        return written;
    }
    return output_file_write("-", text, written ? error : NULL) && written;
}

int command_audit(const AuditOptions *options, GError **error)
{
    g_autoptr(AuditSettings) settings = audit_settings_new(options, error);
    if (!settings || !check_outputs(options, error)) {
        return EXIT_BAD_INPUT;
    }
    g_autoptr(CaptureReader) reader =
        capture_reader_open(settings->paths, &settings->capture, error);
    if (!reader) {
        return EXIT_BAD_INPUT;
    }
    g_autoptr(Audit) audit = audit_capture(reader, settings);
#ifdef __GLIBC__
    /* Or the reports would come on top of the heap that the ended journeys have left free. */
    malloc_trim(0);
#endif
    if (!write_reports(options, audit, error)) {
        return EXIT_BAD_INPUT;
    }
    if (options->journey && audit->dff_frames > 0 && audit->chosen_count == 0) {
        g_set_error(error, INPUT_ERROR, 0,
                    "--journey %s: there is none such; the streams are 0 to %" G_GUINT64_FORMAT,
                    options->journey, audit->journeys - 1);
        return EXIT_BAD_INPUT;
    }
    return audit_exit_code(audit);
}
