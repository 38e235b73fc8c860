/* Inside the node command: the loops that serve each link. */
#ifndef NODE_SERVE_H
#define NODE_SERVE_H

#include "node.h"
#include "node_command.h"

/* Until standard input ends. */
void node_serve_pipe(Node *node);
/* Until a signal comes. */
bool node_serve_live(Node *node, const NodeOptions *options, GError **error);
bool node_tell(const char *control, const char *words, GError **error);

/* Carries out `send IPV6 HEX`, given what follows the word. False if that is not well-formed. */
bool node_obey_send(Node *node, char *arguments);

#endif
