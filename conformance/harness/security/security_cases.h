/*
 * Cases for a secured link, the same in every protocol. Each spoils the security of the protocol's
 * probe, which is a packet that any device answers once, and remembers.
 */
#ifndef SECURITY_CASES_H
#define SECURITY_CASES_H

#include "harness.h"

#define SECURITY_SECTION "802.15.4" /* in the outline */
#define SECURITY_CASE_PATH "(built in)"

/* Adds those that the protocol can have, as Case. `device` may be NULL. */
void security_cases_add(const Protocol *protocol, const DeviceFile *device, GPtrArray *cases);
bool case_is_of_security(const Case *self);
/* From beginning to end. The protocol sees only probes that belong to no case. */
void security_case_play(Attempt *attempt);
/* A new probe, secured in that way, whose answer `harness->watched` will show. */
void security_send_watched(Harness *harness, Sealing sealing);

#endif
