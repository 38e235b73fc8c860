/* The device's command: starting it, starting it again, and noticing its end. */
#include "link_backend.h"

static bool start_command(Link *link, GError **error)
{
    const DeviceFile *device = link->device;
    bool had_child = link->child != NULL;
    g_clear_pointer(&link->child, child_stop);
    if (had_child && !link_is_virtual(link)) { /* its last frames say nothing of the next one */
        LinkDoubts doubts = link->doubts;
        link->backend->poll(link, 0);
        link->doubts = doubts;
    }
    g_queue_clear_full(&link->events, (GDestroyNotify)link_event_free);
    retries_forget(&link->retries);
    link_note_prompt(link);
    if (!device->command) {
        return true;
    }
    link->child = child_start((const char *const *)device->command, device->folder, error);
    if (link->backend->start_over) {
        link->backend->start_over(link);
    }
    return link->child != NULL;
}

bool link_start(Link *link, GError **error)
{
    if (!start_command(link, error)) {
        g_prefix_error(error, "%s: command: ", link->device->path);
        return false;
    }
    return true;
}

bool link_command_runs(const Link *link)
{
    return link->child && !child_has_ended(link->child, NULL);
}

void link_recover(Link *link)
{
    g_autoptr(GError) error = NULL;
    g_clear_pointer(&link->trouble, g_free);
    link->hook_has_failed = false;
    if (!start_command(link, &error)) {
        link_set_own_trouble(link, "the device's command: %s", error->message);
    }
}

bool link_can_power_up(const Link *link)
{
    const DeviceFile *device = link->device;
    return device->hooks[HOOK_RESET] || (device->command && !link->row->misses_start);
}

bool link_power_up(Link *link, bool from_scratch)
{
    if (link->device->hooks[HOOK_RESET]) {
        link_run_hook(link, HOOK_RESET, NULL, (WireSpan){0});
        link_finish_hook(link);
        retries_forget(&link->retries);
    } else if (!link_try_reset(link) || from_scratch) { /* a reset may be when it saves its state */
        link_recover(link);
    }
    return link_is_virtual(link);
}

void link_log_stream(Link *link, Child *child, LineReader *stream)
{
    line_reader_fill(stream);
    for (const char *line; (line = line_reader_next(stream));) {
        link_push_log(link, line);
        if (*line && stream == &child->errors) {
            g_free(child->last_error_line);
            child->last_error_line = log_line_shorten(line);
        }
    }
}

bool link_check_child(Link *link, bool must_run)
{
    Child *child = link->child;
    g_autofree char *how = NULL;
    if (!child || !child_has_ended(child, &how) || (!how && !must_run)) {
        return false;
    }
    link_log_stream(link, child, &child->errors);
    link_set_trouble(link, "the device %s%s%s", how ? how : "exited",
                     child->last_error_line ? "; its last words: " : "",
                     child->last_error_line ? child->last_error_line : "");
    return true;
}
