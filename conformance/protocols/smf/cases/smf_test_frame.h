/* Knows the tester's SMF packets again in a frame, and describes them. */
#ifndef SMF_TEST_FRAME_H
#define SMF_TEST_FRAME_H

#include "smf_device.h"

/* One of the tester's packets, in a frame that it points into. */
typedef struct {
    WireMacFrame mac;
    uint32_t token;
    uint16_t payload;
    bool is_readable;
    SmfPacket packet;
} SmfTestFrame;

/* False for other traffic, and for what merely quotes or routes a test packet to one host. */
bool smf_test_frame_read(const DeviceFile *device, WireSpan bytes, SmfTestFrame *frame);
/* For SessionScript. */
bool smf_describe_frame(const DeviceFile *device, WireSpan bytes, GString *summary);

#endif
