#include "dff_quirks.h"

typedef struct {
    Node station; /* first, so that the two convert */
    DffNode *node;
    GQueue awaiting; /* of DffNodeTransmission: taken, with no word from the link layer yet */
} WrappedNode;

static DffNode *node_of(Node *station)
{
    return ((WrappedNode *)station)->node;
}

static void move_all(GQueue *from, GQueue *to)
{
    while (from->head) {
        g_queue_push_tail_link(to, g_queue_pop_head_link(from));
    }
}

static void collect(Node *station)
{
    WrappedNode *self = (WrappedNode *)station;
    DffNode *node = self->node;
    while (node->outbox.head && !(node->notes.sends_one_at_a_time && self->awaiting.length)) {
        GList *item = g_queue_pop_head_link(&node->outbox);
        g_queue_push_tail(&station->frames,
                          g_bytes_ref(((DffNodeTransmission *)item->data)->frame));
        g_queue_push_tail_link(&self->awaiting, item);
    }
    move_all(&node->outside, &station->outside_frames);
    move_all(&node->deliveries, &station->deliveries);
    station->peak_tuples = node->takes_plain_packets ? 0 : node->router.processed.used;
}

static void tick(Node *station)
{
    dff_node_set_time(node_of(station), (DffTime)station->now / 1000);
    collect(station);
}

static void send_payload(Node *station, const DffAddress *ip, WireSpan payload)
{
    dff_node_send_udp(node_of(station), ip, payload);
    collect(station);
}

static void receive(Node *station, WireSpan frame)
{
    dff_node_receive(node_of(station), frame);
    collect(station);
}

static void receive_outside(Node *station, WireSpan frame)
{
    dff_node_receive_outside(node_of(station), frame);
    collect(station);
}

static void settle(Node *station, bool acknowledged)
{
    WrappedNode *self = (WrappedNode *)station;
    dff_node_settle(self->node, g_queue_pop_head(&self->awaiting), acknowledged);
    collect(station);
}

static void reset(Node *station)
{
    g_queue_clear_full(&((WrappedNode *)station)->awaiting,
                       (GDestroyNotify)dff_node_transmission_free);
    dff_node_reset(node_of(station));
}

static void free_station(Node *station)
{
    g_queue_clear_full(&((WrappedNode *)station)->awaiting,
                       (GDestroyNotify)dff_node_transmission_free);
    dff_node_free(node_of(station));
    g_free(station);
}

Node *dff_node_wrap(DffNode *node)
{
    static const NodeKind kind = {tick,         send_payload, receive,        settle,
                                  free_station, reset,        receive_outside};
    WrappedNode *self = g_new0(WrappedNode, 1);
    self->station.kind = &kind;
    self->node = node;
    return &self->station;
}

static Node *start(const DeviceFile *device, const QuirkLabel *quirk)
{
    return dff_node_wrap(dff_node_new(device, (const DffQuirk *)quirk));
}

static const void *const quirk_lists[] = {
    forwarding_faults, memory_faults,   format_faults, plus_plus_faults,
    legal_variants,    format_variants, NULL};
const ReferenceNode dff_reference_node = {quirk_lists, sizeof(DffQuirk), "both", start};
