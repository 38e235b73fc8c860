/*
 * A toy protocol. A frame's payload is a number of 16 bits. A router answers it with the next
 * number, but for 0xffff, which has none.
 */
#include "harness.h"
#include "toys.h"

enum {
    TOY_NEXT = 1,
    TOY_LAST,
    TOY_COUNT
};
enum {
    LAST_NUMBER = 0xFFFF,
    FIRST_PROBE = 0x8000,
    PROBES = 0x4000
};

static const Requirement requirements[TOY_COUNT] = {
    [TOY_NEXT] = {"TOY-1-NEXT", "1", LEVEL_MUST, .rule = "Answer with the next number."},
    [TOY_LAST] = {"TOY-2-LAST", "2", LEVEL_MUST, .rule = "Do not answer the last number."},
};
static const Catalogue catalogue = {
    "The toy protocol",
    requirements,
    TOY_COUNT,
    (const SectionTitle[]){{"1", .title = "Answers"}, {"2", .title = "Silence"}, {0}},
    false,
    NULL};

static void write_frame(const DeviceFile *device, const DffAddress *from, const DffAddress *to,
                        unsigned number, WireBuffer *out)
{
    const uint8_t payload[] = {(uint8_t)(number >> 8), (uint8_t)number};
    WireMacFrame mac = {.source = *from,
                        .destination = *to,
                        .pan = device->format.pan,
                        .ack_request = true,
                        .payload = {payload, sizeof payload}};
    wire_buffer_clear(out);
    wire_mac_write(device->format.framing, &mac, out);
}

static unsigned read_frame(const DeviceFile *device, WireSpan frame, WireMacFrame *mac)
{
    g_assert_true(wire_mac_read(device->format.framing, frame, mac));
    return wire_take_be16(&(WireReader){.rest = mac->payload});
}

const DeviceKeys toy_device_keys = {(const char *const[]){DEVICE_KEYS, NULL},
                                    .read = device_read_stations};

/* The reference node. */

typedef struct {
    QuirkLabel label;
    bool wraps;
    unsigned skips; /* this number, unless it is 0 */
} ToyQuirk;

typedef struct {
    Node head;
    const DeviceFile *device;
    ToyQuirk quirk;
} ToyNode;

static void receive(Node *head, WireSpan frame)
{
    const ToyNode *node = (ToyNode *)head;
    WireMacFrame mac;
    WireBuffer answer;
    unsigned next = read_frame(node->device, frame, &mac) + 1;
    if (next <= LAST_NUMBER || node->quirk.wraps) {
        next += next == node->quirk.skips;
        write_frame(node->device, &mac.destination, &mac.source, next, &answer);
        g_queue_push_tail(&head->frames, g_bytes_new(answer.data, answer.length));
    }
}

static void keep_no_state(Node *node G_GNUC_UNUSED)
{
}
static void ignore_fate(Node *node G_GNUC_UNUSED, bool acknowledged G_GNUC_UNUSED)
{
}
static void free_node(Node *node)
{
    g_free(node);
}

static Node *start(const DeviceFile *device, const QuirkLabel *quirk)
{
    static const NodeKind kind = {.tick = keep_no_state,
                                  .receive = receive,
                                  .settle = ignore_fate,
                                  .free = free_node,
                                  .reset = keep_no_state};
    ToyNode *node = g_new(ToyNode, 1);
    *node = (ToyNode){
        {.kind = &kind}, device, quirk ? *(const ToyQuirk *)quirk : (ToyQuirk){.skips = 0}};
    return &node->head;
}

static const ToyQuirk quirks[] = {
    FAULT("skips-13", "TOY-1-NEXT", "answers 12 with 14", .skips = 13),
    FAULT("wraps", "TOY-2-LAST", "answers the last number with 0", .wraps = true),
    {.label.name = NULL},
};
const ReferenceNode toy_reference_node = {(const void *const[]){quirks, NULL}, sizeof(ToyQuirk),
                                          "any", start};

/* The cases. */

typedef struct {
    Case head;
    unsigned number;
} ToyCase;

typedef struct {
    Attempt head;
    bool is_answered;
} ToyAttempt;

static void read_case(Case *self, DocValue root)
{
    DocValue number = doc_require(doc_get(root, "number"), "the number to send");
    ((ToyCase *)self)->number = (unsigned)doc_integer(number, 0, LAST_NUMBER, 0);
}

static void ask(Harness *harness, unsigned number)
{
    const DeviceFile *device = harness->device;
    WireBuffer frame;
    write_frame(device, &device->neighbors[0].mac, &device->self.mac, number, &frame);
    harness_send(harness, SIDE_DOMAIN, wire_buffer_span(&frame), "a number");
}

static guint32 send_probe(Harness *harness, guint count)
{
    ask(harness, FIRST_PROBE + count % PROBES);
    return FIRST_PROBE + count % PROBES + 1;
}

static void observe(Harness *harness, Observation *observation)
{
    Attempt *attempt = harness->active;
    const ToyCase *vector = (const ToyCase *)attempt->vector;
    WireMacFrame mac;
    unsigned answer = read_frame(harness->device, observation->bytes, &mac);
    bool is_for_probe = answer > FIRST_PROBE && answer <= FIRST_PROBE + PROBES;
    harness_charge(harness, observation, attempt, is_for_probe, "an answer");
    if (is_for_probe || !vector) {
        harness_take_answer(harness, observation, answer);
        return;
    }
    ((ToyAttempt *)attempt)->is_answered = true;
    if (answer != vector->number + 1) {
        attempt_find(attempt, requirements[vector->number == LAST_NUMBER ? TOY_LAST : TOY_NEXT],
                     observation, NULL, "it answered %u with %u", vector->number, answer);
    }
}

static bool is_answered(Attempt *attempt)
{
    return ((ToyAttempt *)attempt)->is_answered;
}

static bool play(Attempt *attempt)
{
    unsigned number = ((const ToyCase *)attempt->vector)->number;
    ask(attempt->harness, number);
    attempt_prove_silence(attempt, harness_now(attempt->harness), is_answered);
    if (number != LAST_NUMBER && !is_answered(attempt)) {
        attempt_find(attempt, requirements[TOY_NEXT], NULL, NULL, "it did not answer %u", number);
    }
    return true;
}

static void describe(const DeviceFile *device, RunReport *report)
{
    report->mode = g_strdup(device_mode_names[device->format.mode]);
    report->profile = g_strdup("toy");
}

static const char *skip_reason(const Harness *harness G_GNUC_UNUSED, const Case *self G_GNUC_UNUSED)
{
    return NULL;
}

static void clear_case(Case *self G_GNUC_UNUSED)
{
}
static void open_run(Harness *harness G_GNUC_UNUSED)
{
}
static void end(Attempt *attempt G_GNUC_UNUSED)
{
}

const Protocol toy_protocol = {
    .folders = (const char *const[]){"../conformance/tests/seams/toy/vectors", NULL},
    .reference_file = "../../tests/seams/toy/toy-pipe.yaml",
    .init = &(const DeviceTemplate){.framings[WIRE_MESH_UNDER] = WPAN_FRAMES,
                                    .page = "reference/devices.md",
                                    .head = "protocol: toy\n",
                                    .tail[WIRE_MESH_UNDER] = "",
                                    .neighbor_count = 1,
                                    .why_so_many = "One will do.",
                                    .settings_advice = "  toy            it counts\n",
                                    .neighbors_advice = "which asks"},
    .catalogue = &catalogue,
    .describe = describe,
    .case_size = sizeof(ToyCase),
    .case_keys = (const char *const[]){CASE_KEYS, "number", NULL},
    .read_case = read_case,
    .clear_case = clear_case,
    .run_size = sizeof(Harness),
    .attempt_size = sizeof(ToyAttempt),
    .open = open_run,
    .skip_reason = skip_reason,
    .observe = observe,
    .send_probe = send_probe,
    .probe_text = "answers a number",
    .advice = "check that it can count",
    .begin = attempt_reset_device,
    .play = play,
    .end = end,
};
