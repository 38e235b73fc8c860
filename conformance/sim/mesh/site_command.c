/* Anybody's program on the pipe link, as a node. */
#include "device_link.h"
#include "site.h"

#include <glib/gstdio.h>

typedef struct {
    Node head; /* first, so that the two convert */
    char *path;
    DeviceFile *device;
    Link *link;
    GArray *tickets; /* of the frames that have had no word, oldest first */
} Command;

static void collect(Node *head)
{
    Command *self = (Command *)head;
    for (LinkEvent *event; (event = link_next(self->link, 0)); link_event_free(event)) {
        if (event->kind == LINK_FRAME && event->side == SIDE_DOMAIN) {
            g_queue_push_tail(&head->frames, g_bytes_ref(event->bytes));
            g_array_append_val(self->tickets, event->ticket);
        } else if (event->kind == LINK_DELIVERY) {
            g_queue_push_tail(&head->deliveries, g_bytes_ref(event->bytes));
        }
    }
    const char *unsupported = link_take_unsupported(self->link);
    if (link_trouble(self->link)) {
        head->trouble = link_trouble(self->link);
    } else if (g_strcmp0(unsupported, "send") == 0) {
        head->trouble = "the traffic starts at it, and it answers `send` with `unsupported`";
    }
}

static Link *link_of(Node *head)
{
    return ((Command *)head)->link;
}

/* The line goes out with the event that follows. */
static void tick(Node *head)
{
    Link *link = link_of(head);
    if (head->now > link_now(link)) {
        link_advance(link, head->now);
    } else {
        link_note_prompt(link);
    }
}

static void send_payload(Node *head, const DffAddress *ip, WireSpan payload)
{
    link_originate(link_of(head), ip, payload);
    collect(head);
}

static void receive(Node *head, WireSpan frame)
{
    link_inject(link_of(head), SIDE_DOMAIN, frame);
    collect(head);
}

static void settle(Node *head, bool acknowledged)
{
    GArray *tickets = ((Command *)head)->tickets;
    link_settle(link_of(head), g_array_index(tickets, guint64, 0), acknowledged);
    g_array_remove_index(tickets, 0);
    collect(head);
}

static void free_command(Node *head)
{
    Command *self = (Command *)head;
    g_clear_pointer(&self->link, link_close);
    g_clear_pointer(&self->device, device_file_free);
    g_array_unref(self->tickets);
    g_unlink(self->path);
    g_free(self->path);
    g_free(self);
}

Node *site_command_new(NodeSite site, const char *folder, GError **error)
{
    static const NodeKind kind = {tick, send_payload, receive, settle, free_command, NULL, NULL};
    const DeviceFile *model = site.topology->nodes[site.node].program->device;
    Command *self = g_new0(Command, 1);
    self->head.kind = &kind;
    self->tickets = g_array_new(FALSE, FALSE, sizeof(guint64));
    self->path = g_strdup_printf("%s/node-%u.yaml", folder, site.node + 1);

    g_autofree char *text = site_file_text(site, self->path);
    if (g_file_set_contents_full(self->path, text, -1, G_FILE_SET_CONTENTS_NONE, 0644, error)) {
        self->device = device_file_load(site.topology->registry, self->path, error);
    }
    if (self->device) {
        /* The command's other arguments, and messages, are still about the user's own file. */
        g_free(self->device->folder);
        g_free(self->device->path);
        self->device->folder = g_strdup(model->folder);
        self->device->path = g_strdup(model->path);
        self->link = link_open(self->device, error);
    }
    if (!self->link || !link_start(self->link, error)) {
        free_command(&self->head);
        return NULL;
    }
    /* Waiting for each in turn, so that a hundred starting at once do not make one seem hung. */
    collect(&self->head);
    return &self->head;
}
