/* What a sniffer hears of a rough mesh: mixed routers, poor links, stale routes, missed frames. */
#ifndef ROUGH_MESH_H
#define ROUGH_MESH_H

#include <glib.h>

/* All of make_capture. Returns its exit code, and in `said` its standard error. Reorders `argv`. */
int rough_mesh_capture(int argc, char **argv, GString *said);

#endif
