#include "inner_child.h"

#include "child.h"
#include "harness.h"
#include "node_serve.h"

#include <fcntl.h>
#include <sys/mman.h>

Child *__wrap_child_start(const char *const *argv, const char *folder, GError **error);
bool __wrap_child_has_ended(Child *child, char **how);
void __wrap_child_stop(Child *child);
char *__wrap_line_reader_next(LineReader *reader);
char *__real_line_reader_next(LineReader *reader);

static struct {
    const DeviceFile *device; /* NULL outside a run */
    InnerChild wanted;
    Child *child; /* NULL unless the reference node is running */
    PipeServer server;
    LineReader input;
} inner;

Child *__wrap_child_start(G_GNUC_UNUSED const char *const *argv, G_GNUC_UNUSED const char *folder,
                          G_GNUC_UNUSED GError **error)
{
    g_assert_nonnull(inner.device);
    Child *child = g_new0(Child, 1);
    line_reader_init(&child->errors, -1);
    const WireSpan *script = inner.wanted.script;
    if (script) {
        child->input = memfd_create("unread", 0);
        line_reader_init(&child->output, memfd_create("script", 0));
        g_assert_cmpint(pwrite(child->output.fd, script->data, script->length, 0), ==,
                        (gssize)script->length);
        return child;
    }
    int down[2];
    g_assert_no_errno(pipe2(down, O_NONBLOCK));
    child->input = down[1];
    line_reader_init(&inner.input, down[0]);
    line_reader_init(&child->output, -1);
    Node *node = inner.device->protocol->node->start(inner.device, inner.wanted.quirk);
    inner.server = (PipeServer){.node = node, .out = g_string_new(NULL)};
    inner.child = child;
    return child;
}

bool __wrap_child_has_ended(Child *child, G_GNUC_UNUSED char **how)
{
    return child->output.ended;
}

void __wrap_child_stop(Child *child)
{
    close(child->input);
    close(inner.child ? inner.input.fd : child->output.fd);
    if (inner.child) {
        node_free(inner.server.node);
        g_string_free(inner.server.out, TRUE);
        inner.child = NULL;
    }
    g_free(child);
}

/* The node runs only when the tester lacks a line. Returns whether either has got anything. */
static bool let_node_answer(LineReader *output)
{
    GString *answers = inner.server.out;
    bool has_read = false;
    if (answers->len == 0) {
        size_t before = inner.input.end - inner.input.start;
        line_reader_fill(&inner.input);
        has_read = inner.input.end > before;
        node_answer_lines(&inner.server, &inner.input);
    }
    size_t kept = output->end - output->start;
    size_t added = MIN(answers->len, sizeof output->data - 1 - kept);
    memmove(output->data, output->data + output->start, kept);
    memcpy(output->data + kept, answers->str, added);
    output->start = 0;
    output->end = kept + added;
    g_string_erase(answers, 0, (gssize)added);
    return has_read || added > 0;
}

char *__wrap_line_reader_next(LineReader *reader)
{
    char *line = __real_line_reader_next(reader);
    while (!line && inner.child && reader == &inner.child->output && let_node_answer(reader)) {
        line = __real_line_reader_next(reader);
    }
    const Transcript *transcript = inner.wanted.transcript;
    if (line && transcript) {
        g_string_append_printf(
            reader == &inner.input ? transcript->to_device : transcript->from_device, "%s\n", line);
    }
    return line;
}

RunReport *inner_child_run(InnerChild child, const DeviceFile *device, GPtrArray *cases)
{
    g_assert_true(device->link.row->uses_streams); /* any other would open a socket */
    DeviceFile patient = *device;
    patient.timeout = patient.startup_timeout = G_TIME_SPAN_MINUTE; /* the machine may be busy */
    inner.device = &patient;
    inner.wanted = child;
    RunReport *report = run_report_for(&patient);
    g_autoptr(GError) error = NULL;
    Harness *harness = harness_open(&patient, &error);
    g_assert_no_error(error);
    harness_run(harness, cases, report);
    harness_close(harness);
    inner.device = NULL;
    inner.wanted = (InnerChild){0};
    return report;
}
