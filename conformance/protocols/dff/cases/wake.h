/* Finds out whether the device is there and forwards at all, and what is wrong if not. */
#ifndef WAKE_H
#define WAKE_H

#include "bench.h"

/* Sends a packet that any DFF router must pass on or return. NULL if there is no address for one.
 */
const TestPacket *bench_send_probe(Bench *bench, PacketSource source);

/* Recovers from any trouble, then probes until the device is up. `problem` says what is wrong. */
DeviceState bench_wake(Bench *bench, char **problem);

/* If the device speaks the profile that its file does not name, says so; or else NULL. */
const char *bench_check_profile(Bench *bench);

#endif
