/*
 * Packets per second of CPU through one router, for scripts/benchmark-core. Each packet is new to
 * the router and takes the place of an expired tuple. Its DFF header is read and written.
 */
#include "dff_plus_plus.h"

#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    PACKETS = 1000000,
    ROUNDS = 9,
    STREAMS = 32,
    NEIGHBORS = 8,
    PREVIOUS_HOP = NEIGHBORS
};

typedef struct {
    const char *name;
    uint8_t address_length;
    uint16_t tuples;
    bool without_dff;
    bool first_hop_fails;
    bool plus_plus;
} Workload;

/* The first is the baseline: the same header and route, but no Processed Set and no rules. */
static const Workload workloads[] = {
    {"Plain forwarding", 2, 64, .without_dff = true},
    {"DFF, short addresses, 64 tuples", 2, 64, .first_hop_fails = false},
    {"DFF, short addresses, 4096 tuples", 2, 4096, .first_hop_fails = false},
    {"DFF, IPv6 addresses, 64 tuples", 16, 64, .first_hop_fails = false},
    {"DFF, first Next Hop fails", 2, 64, .first_hop_fails = true},
    {"DFF++, first Next Hop fails", 2, 64, .first_hop_fails = true, .plus_plus = true},
};

static DffHop candidate(void *context, const DffPacket *packet, unsigned rank)
{
    (void)context;
    unsigned route = packet->destination.octets[packet->destination.length - 1];
    return rank < NEIGHBORS ? (DffHop)((route + rank) % NEIGHBORS) : DFF_HOP_NONE;
}

static DffAddress address(const Workload *workload, unsigned number)
{
    DffAddress result = {.length = workload->address_length};
    result.octets[result.length - 1] = (uint8_t)number;
    return result;
}

static DffAction forward(const Workload *workload, DffRouter *router, const DffPacket *packet,
                         DffTime now)
{
    if (workload->without_dff) {
        const DffPolicy *policy = &router->config.rules.policy;
        DffAction action = {.kind = DFF_ACTION_TRANSMIT,
                            .packet = *packet,
                            .next_hop = policy->candidate(policy->context, packet, 0)};
        action.packet.hop_limit--;
        return action;
    }
    DffAction action = dff_router_receive(router, packet, PREVIOUS_HOP, now);
    return workload->first_hop_fails ? dff_router_link_failed(router, &action, now) : action;
}

static double packets_per_second(const Workload *workload)
{
    DffRouter router;
    DffPolicy plain = {candidate, NULL};
    DffPlusPlus plus_plus = {.router = &router, .route = plain, .neighbors = plain};
    /* A packet comes each millisecond, so the set is always full and never overflows. */
    DffConfig config = {.address = address(workload, 255), .hold_time = workload->tuples};
    config.rules.policy = workload->plus_plus ? dff_plus_plus_policy(&plus_plus) : plain;
    g_autofree DffTuple *tuples = g_new(DffTuple, workload->tuples);
    dff_router_init(&router, &config, tuples, workload->tuples);

    DffPacket streams[STREAMS];
    for (unsigned i = 0; i < STREAMS; i++) {
        streams[i] = (DffPacket){.originator = address(workload, i),
                                 .destination = address(workload, STREAMS + i),
                                 .hop_limit = 64};
    }

    unsigned sent = 0;
    clock_t start = clock();
    for (unsigned now = 0; now < PACKETS; now++) {
        unsigned seq = now / STREAMS;
        uint8_t octets[] = {DFF_DISPATCH, 0, (uint8_t)(seq >> 8), (uint8_t)seq};
        DffPacket *packet = &streams[now % STREAMS];
        dff_lowpan_read(octets, sizeof octets, &packet->header);
        DffAction action = forward(workload, &router, packet, now);
        dff_lowpan_write(&action.packet.header, octets, sizeof octets);
        sent += action.kind == DFF_ACTION_TRANSMIT && action.next_hop < NEIGHBORS;
    }
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    g_assert_cmpuint(sent, ==, PACKETS);
    g_assert_cmpuint(router.processed.evictions, ==, 0);
    return PACKETS / seconds;
}

static int compare_rates(const void *a, const void *b)
{
    double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

int main(void)
{
    double rates[G_N_ELEMENTS(workloads)][ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) { /* in turns, as a machine's speed drifts */
        for (size_t i = 0; i < G_N_ELEMENTS(workloads); i++) {
            rates[i][round] = packets_per_second(&workloads[i]);
        }
    }
    printf("%-36s %18s %13s\n", "Host, medians", "million packets/s", "time x plain");
    for (size_t i = 0; i < G_N_ELEMENTS(workloads); i++) {
        qsort(rates[i], ROUNDS, sizeof rates[i][0], compare_rates);
        double median = rates[i][ROUNDS / 2];
        printf("%-36s %18.1f %13.1f\n", workloads[i].name, median / 1e6,
               rates[0][ROUNDS / 2] / median);
    }
    return 0;
}
