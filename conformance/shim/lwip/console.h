/* SPDX-License-Identifier: MIT */
/* Stands in for a board's serial console, for the device file's hooks: `reset`, `send IPV6 HEX`. */
#ifndef CONSOLE_H
#define CONSOLE_H

#include <stdbool.h>

/* In the router: returns the socket to wait on, or -1. */
int console_start(void);
/* Carries out a command, if one waits on the socket. */
void console_poll(void);

/* In another process: gives the router a command. False, with a message, unless it was done. */
bool console_tell(int count, char *const *words);

#endif
