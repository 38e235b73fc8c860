/* Packets for the SMF core's tests, from hex. Each lasts until the test program ends. */
#ifndef SMF_SAMPLES_H
#define SMF_SAMPLES_H

#include "smf_router.h"
#include "support.h"

#define SOURCE6 "20010db8 00000000 00000000 00000001"
#define ROUTERS6 "ff050000 00000000 00000000 00010005"
#define SOURCE4 "c0000201"
#define ROUTERS4 "e00001ba"

/* With room to grow. */
SmfBuffer sample(const char *hex);
/* From SOURCE6 to ROUTERS6, with Hop Limit 20 and the right length. */
SmfBuffer sample6(uint8_t next_header, const char *payload);
/* Likewise, with a good checksum. `fields` are the Identification, the flags and the offset. */
SmfBuffer sample4(const char *fields, uint8_t protocol, const char *payload);
/* Writes over some of it, and mends the checksum. */
SmfBuffer patched(SmfBuffer packet, size_t at, const char *hex);

/* The test fails unless it can be read. */
SmfPacket read_sample(SmfBuffer packet);
void assert_same_octets(const uint8_t *data, size_t length, SmfBuffer expected);
void assert_octets(const uint8_t *data, size_t length, const char *hex);

void add_packet_tests(void);
void add_identity_tests(void);
void add_router_tests(void);

#endif
