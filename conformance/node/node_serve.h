/* Inside the node command: the loops that serve each link. */
#ifndef NODE_SERVE_H
#define NODE_SERVE_H

#include "link_habits.h"
#include "node_command.h"

/* Until standard input ends. */
void node_serve_pipe(Node *station);
/* Until a signal comes. */
bool node_serve_live(Node *station, const DeviceFile *device, const NodeOptions *options,
                     LinkHabits habits, GError **error);
bool node_tell(const char *control, const char *words, GError **error);

#endif
