/* `dffdrill explore`: random events under the judge, and the shortest vector for a failure. */
#ifndef EXPLORE_COMMAND_H
#define EXPLORE_COMMAND_H

#include "commands.h"

typedef struct {
    DeviceChoice device;
    gint64 seed;
    gint64 events;
    double seconds; /* 0 for no limit */
    char *output;
} ExploreOptions;

int command_explore(const ExploreOptions *options, GError **error);

#endif
