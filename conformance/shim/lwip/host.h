/* SPDX-License-Identifier: MIT */
/* What the example takes from the PC that it runs on. */
#ifndef HOST_H
#define HOST_H

#include <stdint.h>

/*
 * A UDP socket on 127.0.0.1 that never blocks. With `own_port` 0 the system picks one; with
 * `peer_port` 0 anyone may write to it. Returns -1 after saying why on standard error.
 */
int host_socket(uint16_t own_port, uint16_t peer_port);

#endif
