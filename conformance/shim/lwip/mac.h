/* SPDX-License-Identifier: MIT */
/*
 * What an 802.15.4 chip or its driver does, and lwIP does not: address filter, ACKs, retries and a
 * duplicate filter. DFF learns of a broken link only from a missing ACK (RFC 6971 section 3).
 */
#ifndef MAC_H
#define MAC_H

#include "frame.h"

typedef struct {
    void (*receive)(const Frame *frame);
    /* The frame of mac_send has gone. `arrived` is false if no try was acknowledged. */
    void (*sent)(bool arrived);
} MacUser;

/* Puts the MAC in its power-up state. */
void mac_reset(const MacUser *user);
/* A frame from the radio. */
void mac_receive(const uint8_t *data, size_t length);
/* One frame at a time: the next must wait for `sent`. False if the payload is too long. */
bool mac_send(const DffAddress *to, const uint8_t *payload, size_t length);

#endif
