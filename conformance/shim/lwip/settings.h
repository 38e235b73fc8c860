/* SPDX-License-Identifier: MIT */
/* What a product would keep in flash. device.yaml says the same; routes.c has the neighbours. */
#ifndef SETTINGS_H
#define SETTINGS_H

#include <dff_packet.h>

enum {
    PAN = 0xABCD,
    OWN_SHORT_ADDRESS = 0x0010,
    ACK_WAIT_MS = 20,
    MAC_RETRIES = 2,

    HOLD_TIME_MS = 2000,
    MAX_HOP_LIMIT = 64,
    TUPLES = 1024,
    QUEUE_LENGTH = 32, /* frames; a datagram of 1280 octets takes up to 26 */

    APPLICATION_PORT = 61616,

    /* UDP ports on the host's loopback interface. */
    RADIO_PORT = 17754,
    RADIO_PEER_PORT = 17755,
    CONSOLE_PORT = 17756,
};

#define OWN_ADDRESS ((DffAddress){2, {OWN_SHORT_ADDRESS >> 8, OWN_SHORT_ADDRESS & 0xFF}})
/* 2001:db8::/64, which is also IPHC context 0. */
#define PREFIX_HIGH 0x20010DB8U
#define PREFIX_LOW 0x00000000U

#endif
