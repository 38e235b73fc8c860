/* SPDX-License-Identifier: MIT */
/* The radio: lwIP's ZEP interface, with its datagrams carried by a socket of the host. */
#ifndef RADIO_H
#define RADIO_H

#include <lwip/netif.h>
#include <stddef.h>
#include <stdint.h>

/* Frames come and go without their FCS. */
typedef void RadioReceive(const uint8_t *frame, size_t length);

/* Makes `netif` a ZEP interface. Returns the socket to wait on, or -1. */
int radio_start(struct netif *netif, RadioReceive *receive);
/* Takes in what waits on the socket. */
void radio_poll(void);
void radio_transmit(const uint8_t *frame, size_t length);

#endif
