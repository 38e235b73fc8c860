/* One LOADng Router with one-octet addresses, driven by packets in hex. It is 01, with host 09. */
#ifndef LOADNG_BENCH_H
#define LOADNG_BENCH_H

#include "loadng_router.h"
#include "support.h"

#define BENCH_ROOM 4
#define ADDRESS(octet) (&(const DffAddress){1, {octet}})

typedef struct {
    LoadngRouter router;
    LoadngOutcome outcome;
    DffTime now;
    bool weak; /* the link of the next packets */
    LoadngRoute routes[BENCH_ROOM];
    LoadngBlacklisted blacklist[BENCH_ROOM];
    LoadngPendingAck pending[BENCH_ROOM];
    LoadngDiscovery discoveries[BENCH_ROOM];
} Bench;

/* NET_TRAVERSAL_TIME 100, R_HOLD_TIME 5000, RREP_ACK_TIMEOUT 50, B_HOLD_TIME 1000, 2 retries. */
void bench_init(Bench *bench);
/* The last outcome, such as "02<0300000507; found 07". "*" is a broadcast. Never freed. */
const char *bench_deeds(const Bench *bench);
/* These three return that. */
const char *bench_receive(Bench *bench, uint8_t from, const char *hex);
const char *bench_discover(Bench *bench, uint8_t destination);
const char *bench_wake(Bench *bench, DffTime now);
/* 0 if data has no route. */
uint8_t bench_next_hop(const Bench *bench, uint8_t destination);

/* Spaces count for nothing. */
void bench_check(const char *file, int line, const char *found, const char *expected);
#define assert_deeds(found, expected) bench_check(__FILE__, __LINE__, found, expected)

void add_format_tests(void);
void add_router_tests(void);
void add_rib_tests(void);

#endif
