/* What the fuzz targets do with a device in their own process. */
#ifndef INNER_DEVICE_H
#define INNER_DEVICE_H

#include "inner_child.h"

bool inner_case_is_for(const Case *vector, const DeviceFile *device);
/* One of the bundled vectors for this device. Any number will do. */
const Case *inner_case(const DeviceFile *device, unsigned number);

/*
 * Each plays a vector, and writes every report. The device is the reference node, or one that
 * prints `script` and exits. `transcript` may be NULL.
 */
RunReport *inner_play(const DeviceFile *device, const Case *vector, Transcript *transcript);
RunReport *inner_play_script(const DeviceFile *device, const Case *vector, WireSpan script);

/* Serves the pipe as the reference node of this DeviceFile. */
void *inner_serve_node(void *device);
/* Calls `serve` with these octets on standard input, and returns what it printed. */
char *inner_serve(GThreadFunc serve, void *context, WireSpan input);

/* The reference node conforms, so a failure is a false one. */
void inner_assert_no_failure(const RunReport *report);

#endif
