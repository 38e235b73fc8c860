/*
 * A toy link: the protocol's reference node, in the tester's process and in virtual time, behind a
 * radio that acknowledges by itself. So a frame's fate is sealed by the plan before anyone sees it.
 */
#include "link_backend.h"
#include "toys.h"

enum {
    FRAME_ROOM = 110
};

typedef struct {
    const QuirkLabel *fault;
    bool ignores_plan;
} ToyLinkSettings;

typedef struct {
    Node *node;
    guint32 unreachable;
    GHashTable *lost; /* a set of tickets */
    Fate owed;        /* what the node has yet to learn of its last frame */
    guint64 retried;  /* the ticket of that frame, while the radio tries again; or 0 */
} ToyRadio;

static bool open_radio(Link *link, GError **error G_GNUC_UNUSED)
{
    const DeviceFile *device = link->device;
    const ToyLinkSettings *settings = device->link.settings;
    ToyRadio *radio = link->state = g_new0(ToyRadio, 1);
    radio->node = device->protocol->node->start(device, settings->fault);
    radio->lost = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    return true;
}

static void close_radio(Link *link)
{
    ToyRadio *radio = link->state;
    node_free(radio->node);
    g_hash_table_unref(radio->lost);
    g_free(radio);
}

static Node *node_of(const Link *link)
{
    return ((ToyRadio *)link->state)->node;
}

static void transmit(Link *link, LinkSide side, WireSpan frame)
{
    g_assert_true(side == SIDE_DOMAIN);
    g_assert_cmpuint(frame.length, <=, FRAME_ROOM);
    node_of(link)->kind->receive(node_of(link), frame);
}

/* One frame at a time, as on the air. Retries take time, in which the harness plans anew. */
static bool poll_radio(Link *link, gint64 deadline G_GNUC_UNUSED)
{
    ToyRadio *radio = link->state;
    Node *node = radio->node;
    if (radio->retried) {
        return false;
    }
    if (radio->owed != FATE_UNDECIDED) {
        node->kind->settle(node, radio->owed == FATE_ACKNOWLEDGED);
        radio->owed = FATE_UNDECIDED;
    }
    g_queue_clear_full(&node->deliveries, (GDestroyNotify)g_bytes_unref);
    g_autoptr(GBytes) frame = g_queue_pop_head(&node->frames);
    if (!frame) {
        return false;
    }
    WireMacFrame mac;
    g_assert_true(wire_mac_read(WIRE_FRAMING_WPAN, bytes_span(frame), &mac));
    DffHop to = device_hop_by_mac(link->device, &mac.destination);
    bool is_lost = to < DEVICE_MAX_NEIGHBORS && radio->unreachable >> to & 1;
    guint64 ticket = link_receive(link, SIDE_DOMAIN, bytes_span(frame), link_now(link));
    if (is_lost) {
        radio->retried = ticket;
        g_hash_table_add(radio->lost, g_memdup2(&ticket, sizeof ticket));
    }
    radio->owed = is_lost ? FATE_LOST : FATE_ACKNOWLEDGED;
    return true;
}

static Fate settle(Link *link, guint64 ticket, Fate asked G_GNUC_UNUSED)
{
    ToyRadio *radio = link->state;
    radio->retried = radio->retried == ticket ? 0 : radio->retried;
    return g_hash_table_contains(radio->lost, &ticket) ? FATE_LOST : FATE_ACKNOWLEDGED;
}

static void plan(Link *link, guint32 unreachable)
{
    const ToyLinkSettings *settings = link->device->link.settings;
    ((ToyRadio *)link->state)->unreachable = settings->ignores_plan ? 0 : unreachable;
}

static void tell_time(Link *link)
{
    node_set_time(node_of(link), link_now(link));
}

static void reset(Link *link)
{
    ((ToyRadio *)link->state)->owed = FATE_UNDECIDED;
    node_reset(node_of(link));
}

static void read_keys(DeviceFile *device, DocValue link)
{
    ToyLinkSettings *settings = device->link.settings = g_new0(ToyLinkSettings, 1);
    const char *fault = doc_text(doc_get(link, "fault"), "a fault of the reference node");
    g_autoptr(GError) error = NULL;
    settings->ignores_plan = doc_boolean(doc_get(link, "ignores_plan"), false);
    settings->fault =
        fault ? reference_find_quirk(device->protocol->node, NULL, fault, true, &error) : NULL;
    if (error) {
        doc_fail(doc_get(link, "fault"), "%s", error->message);
    }
}

const LinkRow toy_link = {
    .name = "toy-radio",
    .keys = (const char *const[]){"type", "fault", "ignores_plan", NULL},
    .read = read_keys,
    .init_text = "  ignores_plan: false\n",
    .advice = "the toy radio heard nothing",
    .framings = WPAN_FRAMES,
    .frame_room = FRAME_ROOM,
    .is_virtual = true,
    .backend = &(const LinkBackend){open_radio, close_radio, transmit, poll_radio, settle, plan,
                                    .tell_time = tell_time, .reset = reset},
};
