/* SPDX-License-Identifier: MIT */
/* A mesh-under router made of the core library, on the pipe link. example.yaml describes it. */
#include "example_frames.h"
#include "pipe_shim.h"

#include <dff_router.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

enum {
    PAN = 0xABCD,
    OWN_ADDRESS = 0x0010,
    HOLD_TIME_MS = 5000,
    MAX_HOP_LIMIT = 64,
    TUPLES = 256,
    QUEUE_LENGTH = 256, /* the tester sends up to link.batch packets before their verdicts */
};

static const uint8_t own_ipv6[16] = {0xFE, 0x80, [11] = 0xFF, 0xFE, [15] = OWN_ADDRESS};

/* A DffHop is a neighbour's short address here. */
static const DffHop neighbors[] = {0x0001, 0x0002, 0x0003, 0x0004, 0x0005};
static const DffHop route[] = {0x0003, 0x0002}; /* to 0x1000-0x1fff */

/* A frame is kept until its verdict: after a failure it goes to the next candidate. */
typedef struct {
    ExampleFrame frame;
    DffAction action;
} PendingFrame;

typedef struct {
    DffRouter router;
    DffTuple tuples[TUPLES];
    DffTime now;
    uint8_t mac_seq;
    PendingFrame queue[QUEUE_LENGTH];
    size_t oldest;
    size_t queued;
} Stack;

static bool has_route(const DffAddress *destination)
{
    return destination->length == 2 && destination->octets[0] >> 4 == 1;
}

/* Section 11: the RIB's next hops first, then the other neighbours. The core passes over repeats.
 */
static DffHop candidate(void *context, const DffPacket *packet, unsigned rank)
{
    (void)context;
    size_t routed = has_route(&packet->destination) ? COUNT(route) : 0;
    if (rank < routed) {
        return route[rank];
    }
    return rank - routed < COUNT(neighbors) ? neighbors[rank - routed] : DFF_HOP_NONE;
}

static void transmit(Stack *stack, ExampleFrame frame, DffAction action)
{
    frame.pan = PAN;
    frame.from = OWN_ADDRESS;
    frame.to = action.next_hop;
    frame.mac_seq = stack->mac_seq++;
    frame.packet = action.packet;

    uint8_t octets[FRAME_MAX];
    size_t length = frame_write(&frame, octets);
    if (length == 0 || stack->queued == QUEUE_LENGTH) {
        pipe_shim_log(length ? "dropped: the queue is full" : "dropped: too long for a frame");
        return;
    }
    stack->queue[(stack->oldest + stack->queued++) % QUEUE_LENGTH] = (PendingFrame){frame, action};
    pipe_shim_transmit(octets, length);
}

static void carry_out(Stack *stack, const ExampleFrame *frame, DffAction action)
{
    if (action.kind == DFF_ACTION_TRANSMIT) {
        transmit(stack, *frame, action);
    } else if (action.kind == DFF_ACTION_FORWARD_PLAINLY && has_route(&action.packet.destination)) {
        action.next_hop = route[0];
        transmit(stack, *frame, action);
    } else if (action.kind == DFF_ACTION_DELIVER) {
        size_t length = 0;
        const uint8_t *payload = frame_udp_payload(frame, &length);
        if (payload) {
            pipe_shim_deliver(payload, length);
        }
    }
}

static void reset(void *context)
{
    Stack *stack = context;
    DffConfig config = {
        .address = frame_address_of_ipv6(own_ipv6),
        .hold_time = HOLD_TIME_MS,
        .max_hop_limit = MAX_HOP_LIMIT,
        .rules.policy.candidate = candidate,
    };
    dff_router_init(&stack->router, &config, stack->tuples, TUPLES);
    stack->queued = 0;
}

static void set_time(void *context, uint64_t ms)
{
    Stack *stack = context;
    stack->now = ms;
}

static void receive(void *context, const uint8_t *octets, size_t length)
{
    Stack *stack = context;
    ExampleFrame frame;
    if (frame_read(octets, length, &frame) && frame.pan == PAN && frame.to == OWN_ADDRESS) {
        carry_out(stack, &frame,
                  dff_router_receive(&stack->router, &frame.packet, frame.from, stack->now));
    }
}

static void transmit_done(void *context, bool acknowledged)
{
    Stack *stack = context;
    if (stack->queued == 0) {
        return;
    }
    PendingFrame done = stack->queue[stack->oldest];
    stack->oldest = (stack->oldest + 1) % QUEUE_LENGTH;
    stack->queued--;
    if (!acknowledged && done.action.kind == DFF_ACTION_TRANSMIT) {
        carry_out(stack, &done.frame,
                  dff_router_link_failed(&stack->router, &done.action, stack->now));
    }
}

static void send_udp(void *context, const uint8_t *address, const uint8_t *payload, size_t length)
{
    Stack *stack = context;
    ExampleFrame frame = {0};
    DffAddress destination = frame_address_of_ipv6(address);
    if (frame_set_udp(&frame, own_ipv6, address, payload, length)) {
        carry_out(stack, &frame, dff_router_originate(&stack->router, &destination, stack->now));
    } else {
        pipe_shim_log("dropped: too long for a frame");
    }
}

int main(void)
{
    static Stack stack;
    reset(&stack);
    return pipe_shim_serve(&(PipeShimStack){
        .context = &stack,
        .reset = reset,
        .set_time = set_time,
        .receive = receive,
        .transmit_done = transmit_done,
        .send_udp = send_udp,
    });
}
