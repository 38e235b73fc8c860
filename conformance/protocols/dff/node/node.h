/* The reference router as a whole device: the core, with frames, an application and a border. */
#ifndef NODE_H
#define NODE_H

#include "device_file.h"
#include "dff_plus_plus.h"

typedef struct Node Node;

/* One event on its way through the core. Quirks may change any of it. */
typedef struct {
    DffEventKind kind;
    DffPacket packet;
    DffHop from;
    WireDff carrier;  /* the rest of the packet */
    DffAction failed; /* DFF_EVENT_LINK_FAILED */
    bool is_refused;  /* it is dropped before the core sees it */
    bool is_malformed;
    DffAction action;
} NodeJob;

/* What the node does with a packet at the edge of the routing domain. */
typedef struct {
    bool tunnels;
    DffAddress end; /* the DFF destination */
    size_t mtu;
    size_t reported_mtu;   /* 0 for no Packet Too Big */
    bool keeps_dff_header; /* on the way out */
} NodeBorderPlan;

typedef struct {
    WireFragmenter fragmenter;
    size_t room; /* in each frame */
    bool last_first;
} NodeCutPlan;

/* What outlives a reset. */
typedef enum {
    NODE_KEEPS_SEQUENCE = 1 << 0,
    NODE_KEEPS_TUPLES = 1 << 1,
    NODE_KEEPS_NOTES = 1 << 2,
} NodeFlash;

/* A fault or a legal variant: a wrapper round the core. Any hook may be NULL. */
typedef struct {
    const char *name;
    const char *requirement; /* the id that a fault breaks; NULL for a variant */
    const char *description;
    const char *only_in; /* a mode's name, or NULL for both */
    void (*set_up)(Node *node);
    void (*before)(Node *node, NodeJob *job);
    /* Reduces the packet to the identity that the Processed Set is to see. */
    void (*key)(DffPacket *packet);
    DffHop (*candidate)(Node *node, const DffPacket *packet, unsigned rank);
    void (*after)(Node *node, NodeJob *job);
    void (*encode)(const NodeJob *job, WireDff *packet, WireMacFrame *mac);
    void (*corrupt)(const Node *node, WireBuffer *packet);
    void (*border)(const Node *node, NodeBorderPlan *plan);
    void (*tick)(Node *node);
    /* For its own packets: the IPv6 header before the checksum is made, and then the whole. */
    void (*address)(const Node *node, WireIpv6 *header);
    void (*extend)(WireIpv6 *packet, WireBuffer *room);
    /* In mesh-under: how they are compressed and cut up. */
    void (*cut)(const Node *node, NodeCutPlan *plan);
    unsigned keeps; /* NodeFlash bits */
} Quirk;

typedef struct {
    GBytes *frame;
    DffHop to;        /* DFF_HOP_NONE for a broadcast */
    GBytes *packet;   /* NULL unless a failure of this frame is one for the core */
    DffAction action; /* that made it */
} NodeTransmission;

/* A source of routes other than the device file. What `find` gives lasts until its next call. */
typedef struct {
    const DeviceRoute *(*find)(void *context, const DffAddress *destination);
    void *context;
    /* For a routing protocol, and else NULL: each decision, and each action that the link bore out.
     */
    void (*decided)(void *context, const NodeJob *job);
    void (*sent)(void *context, const DffAction *action);
} NodeRib;

/* For quirks. A reset clears them. */
typedef struct {
    bool sends_one_at_a_time;
    guint32 hops;
    guint count;
    DffTime time;
    DffAction action;
    DffTuple tuple;
    DffAddress address;
} NodeNotes;

struct Node {
    const DeviceFile *device;
    const Quirk *quirk; /* never NULL */
    DffRouter router;
    DffPlusPlus plus_plus;
    DffTuple *tuples; /* they grow with the Processed Set, unless a quirk gives that fewer */
    uint16_t tuple_room;
    NodeRib rib;
    bool takes_plain_packets; /* those with no DFF header */
    DffTime now;

    GQueue outbox;     /* of NodeTransmission */
    GQueue outside;    /* of GBytes: Ethernet frames */
    GQueue deliveries; /* of GBytes */
    WireReassembly reassembly;
    uint8_t mac_sequence;
    uint16_t fragment_tag;

    NodeNotes notes;
};

/* `quirk` may be NULL. */
Node *node_new(const DeviceFile *device, const Quirk *quirk);
void node_free(Node *node);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Node, node_free)
void node_reset(Node *node);
/* Until the next reset. The device file's `next_hop_policy` does the same for good. */
void node_use_plus_plus(Node *node, bool fourth_step);
void node_set_time(Node *node, DffTime now);

void node_receive(Node *node, WireSpan frame);
/* The link layer's word on a transmission from the outbox. Frees it. */
void node_settle(Node *node, NodeTransmission *transmission, bool acknowledged);
void node_transmission_free(NodeTransmission *transmission);

/* Gives a packet its DFF header, and sends it. */
void node_originate(Node *node, const DffAddress *destination, const WireDff *carrier);
void node_transmit(Node *node, const NodeJob *job);
const DeviceRoute *node_route_to(const Node *node, const DffAddress *destination);
/* The RIB's Next Hops, then every neighbour. */
DffHop node_usual_candidate(Node *node, const DffPacket *packet, unsigned rank);

/* node_ip.c: IPv6 above DFF. */
void node_deliver(Node *node, const WireDff *packet);
void node_send_udp(Node *node, const DffAddress *destination, WireSpan payload);
void node_send_message(Node *node, const DffAddress *destination, const WireMessage *message);
void node_receive_outside(Node *node, WireSpan frame);
/* Passes a DFF packet for the outside host on, or returns false if it is for somebody else. */
bool node_let_out(Node *node, const WireDff *packet);

#endif
