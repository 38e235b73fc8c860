/*
 * The device on its link, as all cases share it. The bench sends test packets, works out which of
 * them each frame from the device is about, and charges it to that packet's case.
 */
#ifndef BENCH_H
#define BENCH_H

#include "address_pool.h"
#include "dff_sequence.h"
#include "dff_vector.h"
#include "plus_plus_claim.h"
#include "rig.h"

/* Begins every test payload, so that a packet is known whatever the device does to its header. */
#define TOKEN_SIZE 12

/* What the bench has charged to one attempt at a case. */
typedef struct {
    GPtrArray *events;  /* of ReportEvent */
    GPtrArray *packets; /* of TestPacket, which the bench owns */
    GQueue strays;      /* of DffObservation: what came when no step was waiting for it */
    guint64 background; /* for rig_has_room */
    guint step;
} Ledger;

typedef struct TestPacket {
    Ledger *ledger;
    uint8_t token[TOKEN_SIZE];
    PacketSpec spec;
    bool is_probe;
    bool came_out;           /* of a probe */
    bool may_drop;           /* its originator is none that the device file offers */
    bool has_identity;       /* false for the device's own packet, until that has been seen */
    bool has_more_fragments; /* of such a packet, still to come */
    DffPacket identity;
    DffAddress source_ip; /* of the innermost IPv6 packet */
    DffAddress destination_ip;
    GBytes *payload;
    GBytes
        *original; /* as wire_dff_write gives it: the model for each copy that the tester sends */
    GBytes *given; /* the copy that the device had last */
    struct TestPacket *completed_by; /* of a first fragment: the rest of its datagram */
} TestPacket;

typedef enum {
    OBSERVED_FRAME,
    OBSERVED_DELIVERY,
    OBSERVED_OUTSIDE,
    OBSERVED_TOO_BIG,
} DffObservationKind;

/* Something that the device did with a test packet. */
typedef struct {
    DffObservationKind kind;
    TestPacket *packet;
    ReportEvent *event;
    guint64 ticket; /* not 0 while the frame awaits bench_settle */
    gint64 time;
    guint excuses; /* the bench's count when it came */

    WireMacFrame mac; /* without its payload */
    DffHop to;
    GBytes *bytes; /* the packet in the frame, which `dff` points into; or a delivered payload */
    WireDffResult result;
    WireDff dff;
    const char *defect;
    bool lacks_context;
    guint32 mtu; /* OBSERVED_TOO_BIG */
} DffObservation;

typedef struct {
    Rig rig; /* first, so that the two convert */
    AddressPool pool;
    DffJudgeRouter router;
    SequenceJudge sequence;
    guint unasked_packets; /* that the device originated of its own accord */

    guint32 nonce;
    GPtrArray *packets; /* of TestPacket, by the number in the token */
    Ledger *setup;      /* for what belongs to no case */
    Ledger *active;
    Ledger *chatter_ledger; /* whose frame came last: ACKs and retries go with it */
    const char *chatter_peer;
    WireReassembly reassembly;

    gint64 slowest_answer; /* lately */
    guint probes_out;      /* frames, so that a probe that also loops counts twice */
    guint probes_looped;   /* that went on, and then came back as if they had come again */
    guint frames_heard;
    guint gaps;    /* how often frames may have been missed; see LinkDoubts */
    guint excuses; /* how often the device may have missed an ACK */
    LinkDoubts doubts;
    bool refuses_option; /* it answered with Parameter Problem, code 2 */
    bool lacks_context;

    ReadingAnswers answers;
    PlusPlusTally plus_plus;
    uint8_t first_hop_limit; /* of its own packets; 0 until one is seen */
} Bench;

Bench *bench_open(const DeviceFile *device, GError **error);
void bench_close(Bench *bench);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Bench, bench_close)

Ledger *ledger_new(void);
void ledger_free(Ledger *ledger);
/* Forgets every packet, so that their ledgers can be freed. Their late frames become unrelated. */
void bench_forget_packets(Bench *bench);

/* A packet with its token and nothing else, in the active ledger. */
TestPacket *bench_new_packet(Bench *bench);
/* Sends `bytes` (as wire_dff_write gives them) from a neighbour. False if no frame holds them. */
bool bench_send(Bench *bench, TestPacket *packet, DffHop from, WireSpan bytes);
void bench_send_from_outside(Bench *bench, WireSpan ipv6);
ReportEvent *bench_note(Bench *bench, const char *format, ...) G_GNUC_PRINTF(2, 3);

/*
 * Passes over everything else until the device does something with `packet`, `probe` comes out or
 * `deadline` passes. Either packet may be NULL. A frame that is returned must be settled.
 */
DffObservation *bench_await(Bench *bench, const TestPacket *packet, const TestPacket *probe,
                            gint64 deadline);
void bench_settle(Bench *bench, DffObservation *observation, bool acknowledged);
void observation_free(DffObservation *observation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DffObservation, observation_free)

/* How long a frame may still come after a later one has. */
gint64 bench_grace(const Bench *bench);

/* observation.c: reads a frame or delivery. `packet` stays NULL for unrelated traffic. */
DffObservation *observation_read(Bench *bench, const LinkEvent *event, GString *summary);
/* One line on a packet as wire_dff_write gives it. */
void packet_describe(const WireFormat *format, WireSpan bytes, GString *summary);
/* The IPv6 packet inside any tunnels. `tunnelled` may be NULL. */
bool innermost_packet(WireSpan datagram, WireIpv6 *inner, bool *tunnelled);

/* Plain IPv6 on Ethernet, as on a border router's outside. */
extern const WireFormat outside_format;

#endif
