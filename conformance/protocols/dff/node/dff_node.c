#include "dff_node.h"

#include "quirks.h"

typedef struct {
    Station station; /* first, so that the two convert */
    Node *node;
    GQueue awaiting; /* of NodeTransmission: taken, with no word from the link layer yet */
} DffStation;

static Node *node_of(Station *station)
{
    return ((DffStation *)station)->node;
}

static void move_all(GQueue *from, GQueue *to)
{
    while (from->head) {
        g_queue_push_tail_link(to, g_queue_pop_head_link(from));
    }
}

static void collect(Station *station)
{
    DffStation *self = (DffStation *)station;
    Node *node = self->node;
    while (node->outbox.head && !(node->notes.sends_one_at_a_time && self->awaiting.length)) {
        GList *item = g_queue_pop_head_link(&node->outbox);
        g_queue_push_tail(&station->frames, g_bytes_ref(((NodeTransmission *)item->data)->frame));
        g_queue_push_tail_link(&self->awaiting, item);
    }
    move_all(&node->outside, &station->outside_frames);
    move_all(&node->deliveries, &station->deliveries);
    station->peak_tuples = node->takes_plain_packets ? 0 : node->router.processed.used;
}

static void tick(Station *station)
{
    node_set_time(node_of(station), (DffTime)station->now / 1000);
    collect(station);
}

static void send_payload(Station *station, const DffAddress *ip, WireSpan payload)
{
    node_send_udp(node_of(station), ip, payload);
    collect(station);
}

static void receive(Station *station, WireSpan frame)
{
    node_receive(node_of(station), frame);
    collect(station);
}

static void receive_outside(Station *station, WireSpan frame)
{
    node_receive_outside(node_of(station), frame);
    collect(station);
}

static void settle(Station *station, bool acknowledged)
{
    DffStation *self = (DffStation *)station;
    node_settle(self->node, g_queue_pop_head(&self->awaiting), acknowledged);
    collect(station);
}

static void reset(Station *station)
{
    g_queue_clear_full(&((DffStation *)station)->awaiting, (GDestroyNotify)node_transmission_free);
    node_reset(node_of(station));
}

static void free_station(Station *station)
{
    g_queue_clear_full(&((DffStation *)station)->awaiting, (GDestroyNotify)node_transmission_free);
    node_free(node_of(station));
    g_free(station);
}

Station *dff_station_new(Node *node)
{
    static const StationKind kind = {tick,         send_payload, receive,        settle,
                                     free_station, reset,        receive_outside};
    DffStation *self = g_new0(DffStation, 1);
    self->station.kind = &kind;
    self->node = node;
    return &self->station;
}

/* The faults, and then the variants. */
static const Quirk *quirk_at(int number)
{
    g_autoptr(GPtrArray) quirks = quirks_list(true);
    g_ptr_array_extend_and_steal(quirks, quirks_list(false));
    return (guint)number < quirks->len ? quirks->pdata[number] : NULL;
}

const Quirk *node_find_quirk(const char *name, bool is_fault, GError **error)
{
    return quirk_at(reference_find_quirk(PROTOCOL_DFF, name, is_fault, error));
}

static bool label(int number, QuirkLabel *out)
{
    const Quirk *quirk = quirk_at(number);
    if (quirk) {
        *out = (QuirkLabel){quirk->name, quirk->requirement, quirk->description, quirk->only_in};
    }
    return quirk != NULL;
}

static Station *start(const DeviceFile *device, int quirk)
{
    return dff_station_new(node_new(device, quirk_at(quirk)));
}

const ReferenceNode dff_node = {label, start};
