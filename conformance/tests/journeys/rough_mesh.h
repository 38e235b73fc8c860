/* What a sniffer hears of a rough mesh: mixed routers, poor links, stale routes, missed frames. */
#ifndef ROUGH_MESH_H
#define ROUGH_MESH_H

#include <glib.h>
#include <stdbool.h>

/* Faults of its own, beside the node's. */
#define DUP_SETTER "always-sets-dup"
#define SWALLOWER "swallows"

/* All of make_capture. Returns its exit code, and in `said` its standard error. Reorders `argv`. */
int rough_mesh_capture(int argc, char **argv, GString *said);
/* The same for arguments with spaces between, which must be right. Returns the faulty address. */
char *rough_mesh_make(const char *arguments, const char *path);
/* Whether the fault makes frames that a capture shows to be wrong. */
bool rough_mesh_can_show(const char *fault);

#endif
