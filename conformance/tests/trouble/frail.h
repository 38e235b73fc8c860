#ifndef FRAIL_H
#define FRAIL_H

#include "drill.h"

/*
 * One of the reference node's files, with frail_node as its command and a short `timeout`. Then
 * `old` is replaced, unless it is NULL.
 */
const char *frail_file(const char *name, const char *frailty, guint number, const char *old,
                       const char *replacement);
/* Whether frail_node has broken down since that file was made. */
bool frail_node_broke(void);

#endif
