/* Follows the kernel's news of a network interface, so that even a short outage is known. */
#ifndef INTERFACE_WATCH_H
#define INTERFACE_WATCH_H

#include <glib.h>
#include <stdbool.h>

typedef enum {
    INTERFACE_WORKS, /* or the kernel does not tell */
    INTERFACE_HAS_NO_CARRIER,
    INTERFACE_IS_DOWN,
    INTERFACE_IS_GONE,
} InterfaceState;

typedef struct {
    char *name;
    int fd; /* readable when there is news */
    InterfaceState state;
    gint64 carrier_changes; /* -1 until known */
} InterfaceWatch;

void interface_watch_open(InterfaceWatch *watch, const char *name);
void interface_watch_close(InterfaceWatch *watch);
/* News of the carrier can be a second late. This asks at once, and may wait for a kernel lock. */
void interface_watch_ask(InterfaceWatch *watch);
/* Never blocks. Returns the worst that has newly happened since the last call. */
InterfaceState interface_watch_read(InterfaceWatch *watch);

#endif
