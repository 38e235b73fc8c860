/*
 * Checksums that a sender leaves to its interface. A virtual interface never finishes them, and
 * libpcap does not pass on the kernel's mark, so a socket of our own reads it.
 */
#ifndef ETHERNET_OFFLOAD_H
#define ETHERNET_OFFLOAD_H

#include "wire_buffer.h"

typedef struct Offload Offload;

/* Open it after the capture: the newer socket gets each frame first. NULL on failure. */
Offload *offload_open(const char *interface);
void offload_close(Offload *offload);

/* A captured frame as it would be on a wire. The result is valid until the next call. */
WireSpan offload_finish(Offload *offload, WireSpan frame);

/* Sends a UDP or ICMPv6 frame as Linux does. False, with nothing sent, for any other. */
bool offload_send(Offload *offload, WireSpan frame);

#endif
