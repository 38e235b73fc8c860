#include "dff_quirks.h"

typedef struct {
    Node head; /* first, so that the two convert */
    DffNode *node;
    GQueue awaiting; /* of DffNodeTransmission: taken, with no word from the link layer yet */
} WrappedNode;

static DffNode *node_of(Node *head)
{
    return ((WrappedNode *)head)->node;
}

static void move_all(GQueue *from, GQueue *to)
{
    while (from->head) {
        g_queue_push_tail_link(to, g_queue_pop_head_link(from));
    }
}

static void collect(Node *head)
{
    WrappedNode *self = (WrappedNode *)head;
    DffNode *node = self->node;
    while (node->outbox.head && !(node->notes.sends_one_at_a_time && self->awaiting.length)) {
        GList *item = g_queue_pop_head_link(&node->outbox);
        g_queue_push_tail(&head->frames, g_bytes_ref(((DffNodeTransmission *)item->data)->frame));
        g_queue_push_tail_link(&self->awaiting, item);
    }
    move_all(&node->outside, &head->outside_frames);
    move_all(&node->deliveries, &head->deliveries);
    head->peak_tuples = node->takes_plain_packets ? 0 : node->router.processed.used;
}

static void tick(Node *head)
{
    dff_node_set_time(node_of(head), (DffTime)head->now / 1000);
    collect(head);
}

static void send_payload(Node *head, const DffAddress *ip, WireSpan payload)
{
    dff_node_send_udp(node_of(head), ip, payload);
    collect(head);
}

static void receive(Node *head, WireSpan frame)
{
    dff_node_receive(node_of(head), frame);
    collect(head);
}

static void receive_outside(Node *head, WireSpan frame)
{
    dff_node_receive_outside(node_of(head), frame);
    collect(head);
}

static void settle(Node *head, bool acknowledged)
{
    WrappedNode *self = (WrappedNode *)head;
    dff_node_settle(self->node, g_queue_pop_head(&self->awaiting), acknowledged);
    collect(head);
}

static void reset(Node *head)
{
    g_queue_clear_full(&((WrappedNode *)head)->awaiting,
                       (GDestroyNotify)dff_node_transmission_free);
    dff_node_reset(node_of(head));
}

static void free_node(Node *head)
{
    g_queue_clear_full(&((WrappedNode *)head)->awaiting,
                       (GDestroyNotify)dff_node_transmission_free);
    dff_node_free(node_of(head));
    g_free(head);
}

Node *dff_node_wrap(DffNode *node)
{
    static const NodeKind kind = {tick,      send_payload, receive,        settle,
                                  free_node, reset,        receive_outside};
    WrappedNode *self = g_new0(WrappedNode, 1);
    self->head.kind = &kind;
    self->node = node;
    return &self->head;
}

static Node *start(const DeviceFile *device, const QuirkLabel *quirk)
{
    return dff_node_wrap(dff_node_new(device, (const DffQuirk *)quirk));
}

static const void *const quirk_lists[] = {
    forwarding_faults, memory_faults,   format_faults, plus_plus_faults,
    legal_variants,    format_variants, NULL};
const ReferenceNode dff_reference_node = {quirk_lists, sizeof(DffQuirk), "both", start};
