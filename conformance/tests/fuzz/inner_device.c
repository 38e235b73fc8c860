#include "inner_device.h"
#include "bundled_registry.h"
#include "harness.h"

#include "child.h"
#include "fuzz.h"
#include "node_serve.h"
#include "report_formats.h"

#include <glib-unix.h>
#include <jansson.h>
#include <stdio.h>
#include <sys/mman.h>

Child *__wrap_child_start(const char *const *argv, const char *folder, GError **error);
bool __wrap_child_has_ended(const Child *child, char **how);
void __wrap_child_stop(Child *child);
char *__wrap_line_reader_next(LineReader *reader);
char *__real_line_reader_next(LineReader *reader);

static struct {
    const DeviceFile *device; /* NULL outside a run */
    const WireSpan *script;   /* NULL for the reference node */
    Transcript *transcript;
    GThread *thread;
    FILE *usual_output;
    int usual_input;
} inner;

/* Takes both. */
static void redirect(int input, FILE *output)
{
    inner.usual_input = dup(STDIN_FILENO);
    inner.usual_output = stdout;
    dup2(input, STDIN_FILENO);
    close(input);
    stdout = output;
}

static void restore(void)
{
    fclose(stdout);
    stdout = inner.usual_output;
    dup2(inner.usual_input, STDIN_FILENO);
    close(inner.usual_input);
    clearerr(stdin);
}

static int file_with(WireSpan contents)
{
    int file = memfd_create("input", 0);
    g_assert_cmpint(pwrite(file, contents.data, contents.length, 0), ==, (gssize)contents.length);
    return file;
}

char *inner_serve(GThreadFunc serve, void *context, WireSpan input)
{
    char *printed = NULL;
    size_t length = 0;
    redirect(file_with(input), open_memstream(&printed, &length));
    serve(context);
    restore();
    return printed;
}

void *inner_serve_node(void *device)
{
    const ReferenceNode *node = ((const DeviceFile *)device)->protocol->node;
    g_autoptr(Node) station = node->start(device, NULL);
    node_serve_pipe(station);
    return NULL;
}

Child *__wrap_child_start(G_GNUC_UNUSED const char *const *argv, G_GNUC_UNUSED const char *folder,
                          G_GNUC_UNUSED GError **error)
{
    g_assert_nonnull(inner.device);
    Child *child = g_new0(Child, 1);
    line_reader_init(&child->errors, -1);
    if (inner.script) {
        child->input = memfd_create("unread", 0);
        line_reader_init(&child->output, file_with(*inner.script));
        return child;
    }
    int down[2];
    int up[2];
    g_assert_true(pipe(down) == 0 && pipe(up) == 0);
    g_unix_set_fd_nonblocking(down[1], TRUE, NULL);
    g_unix_set_fd_nonblocking(up[0], TRUE, NULL);
    child->input = down[1];
    line_reader_init(&child->output, up[0]);
    redirect(down[0], fdopen(up[1], "w"));
    inner.thread = g_thread_new("node", inner_serve_node, (void *)inner.device);
    return child;
}

bool __wrap_child_has_ended(const Child *child, G_GNUC_UNUSED char **how)
{
    return child->output.ended;
}

void __wrap_child_stop(Child *child)
{
    close(child->input);
    close(child->output.fd);
    if (inner.thread) {
        g_thread_join(g_steal_pointer(&inner.thread));
        restore();
    }
    g_free(child->last_error_line);
    g_free(child);
}

char *__wrap_line_reader_next(LineReader *reader)
{
    char *line = __real_line_reader_next(reader);
    if (line && inner.transcript) {
        bool is_device = reader->fd == STDIN_FILENO;
        g_string_append_printf(
            is_device ? inner.transcript->to_device : inner.transcript->from_device, "%s\n", line);
    }
    return line;
}

bool inner_case_is_for(const Case *vector, const DeviceFile *device)
{
    const Protocol *protocol = vector->protocol;
    return protocol == device->protocol->cases &&
           (!protocol->is_for || protocol->is_for(vector, device));
}

/* Not by suite_load, which finds them only for a program that is in its usual place. */
static GPtrArray *load_cases(const ProtocolRow *protocol)
{
    GPtrArray *cases = g_ptr_array_new();
    for (const char *const *folder = protocol->cases->folders; *folder; folder++) {
        g_autofree char *pattern = g_strdup_printf("vectors/%s/*.yaml", *folder);
        g_auto(GStrv) paths = fuzz_find(pattern);
        for (GStrv path = paths; *path; path++) {
            g_autoptr(GError) error = NULL;
            g_ptr_array_add(cases, case_load(&bundled_registry, *path, protocol, NULL, &error));
            g_assert_no_error(error);
        }
    }
    return cases;
}

const Case *inner_case(const DeviceFile *device, unsigned number)
{
    static GData *loaded;
    GPtrArray *cases = g_datalist_get_data(&loaded, device->protocol->name);
    if (!cases) {
        cases = load_cases(device->protocol);
        g_datalist_set_data(&loaded, device->protocol->name, cases);
    }
    g_autoptr(GPtrArray) fitting = g_ptr_array_sized_new(cases->len);
    for (guint i = 0; i < cases->len; i++) {
        if (inner_case_is_for(g_ptr_array_index(cases, i), device)) {
            g_ptr_array_add(fitting, g_ptr_array_index(cases, i));
        }
    }
    return g_ptr_array_index(fitting, number % fitting->len);
}

static void write_reports(const RunReport *report)
{
    g_autoptr(GString) text = g_string_new(NULL);
    report_json(report, text);
    json_t *json = json_loadb(text->str, text->len, 0, NULL);
    g_assert_nonnull(json);
    json_decref(json);
    report_terminal(report, (ReportTerminalStyle){.verbose = true}, text);
    report_junit(report, text);
    report_tap(report, text);
    report_html(report, text);
    g_assert_true(g_utf8_validate_len(text->str, text->len, NULL));
    g_assert_null(strchr(text->str, '\033'));
    report_pcapng(report, text);
}

static RunReport *play(const DeviceFile *stated, const Case *vector)
{
    g_assert_true(stated->link.row->uses_streams); /* any other would open a socket */
    signal(SIGPIPE, SIG_IGN);
    DeviceFile device = *stated;
    device.timeout = device.startup_timeout = G_TIME_SPAN_MINUTE; /* the machine may be busy */
    inner.device = &device;
    g_autoptr(GPtrArray) vectors = g_ptr_array_new();
    g_ptr_array_add(vectors, (gpointer)vector);
    RunReport *report = run_report_for(&device);
    g_autoptr(GError) error = NULL;
    Harness *harness = harness_open(&device, &error);
    g_assert_no_error(error);
    harness_run(harness, vectors, report);
    harness_close(harness);
    inner.device = NULL;
    write_reports(report);
    return report;
}

RunReport *inner_play(const DeviceFile *device, const Case *vector, Transcript *transcript)
{
    inner.transcript = transcript;
    RunReport *report = play(device, vector);
    inner.transcript = NULL;
    return report;
}

RunReport *inner_play_script(const DeviceFile *device, const Case *vector, WireSpan script)
{
    inner.script = &script;
    RunReport *report = play(device, vector);
    inner.script = NULL;
    return report;
}

void inner_assert_no_failure(const RunReport *report)
{
    const ReportCase *played = g_ptr_array_index(report->cases, 0);
    if (played->verdict == VERDICT_FAIL) {
        g_autoptr(GString) text = g_string_new(NULL);
        report_terminal(report, (ReportTerminalStyle){0}, text);
        g_error("the reference node has failed:\n%s", text->str);
    }
}
