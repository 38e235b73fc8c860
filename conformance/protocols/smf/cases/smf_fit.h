/* Which of SMF's requirements and vectors are for a device, and who plays each role. */
#ifndef SMF_FIT_H
#define SMF_FIT_H

#include "harness.h"
#include "smf_device.h"
#include "smf_vector.h"

SmfElection smf_device_election(const DeviceFile *device);
/* `version`, or for 0 one that the device forwards. */
uint8_t smf_version_for(const DeviceFile *device, uint8_t version);
/* For the first three of the senders; DFF_HOP_NONE if no neighbour can play it. */
DffHop smf_role_neighbor(const DeviceFile *device, SmfFrom role);

/* For smf_protocol. */
bool smf_holds(guint number, const DeviceFile *device);
bool smf_is_for(const Case *head, const DeviceFile *device);
const char *smf_skip_reason(const Harness *harness, const Case *head);

#endif
