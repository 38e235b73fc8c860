/* SPDX-License-Identifier: MIT */
/* The product's own traffic, on lwIP's UDP. lwIP answers ICMPv6 echo by itself. */
#ifndef APPLICATION_H
#define APPLICATION_H

#include <stdbool.h>

bool application_start(void);
/* Sends a payload, given in hex. False if either text is bad, or lwIP refuses. */
bool application_send(const char *ipv6, const char *hex);

#endif
