/* `dffdrill node`: the reference router on the link that a device file names. */
#ifndef NODE_COMMAND_H
#define NODE_COMMAND_H

#include "device_file.h"

typedef struct {
    const Registry *registry;
    char *device;
    char *protocol;
    char *fault;
    char *variant;
    char *interface;
    char *outside_interface;
    char *control; /* the path of a socket on which it takes a hook's words */
    char *tell;    /* words to send to that socket, instead of running */
    gboolean list;
} NodeOptions;

/* False, with `error` set, if it could not start. */
gboolean node_command(const NodeOptions *options, GError **error);

/* False, with `error` set, unless the names are NULL or known. */
gboolean node_check_quirk(const DeviceFile *device, const char *fault, const char *variant,
                          GError **error);

#endif
