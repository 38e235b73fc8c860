/*
 * The tester and a pipe device in one process. The linker puts this in the place of
 * process/child.c, so that no input can start a command.
 */
#ifndef INNER_CHILD_H
#define INNER_CHILD_H

#include "node.h"
#include "protocol.h"

typedef struct {
    GString *to_device;
    GString *from_device;
} Transcript;

/* The reference node, unless there is a script. Any may be NULL. */
typedef struct {
    const QuirkLabel *quirk;
    const WireSpan *script; /* what the device prints before it exits */
    Transcript *transcript;
} InnerChild;

/* Plays the cases through the real harness and the real pipe link. */
RunReport *inner_child_run(InnerChild child, const DeviceFile *device, GPtrArray *cases);

#endif
