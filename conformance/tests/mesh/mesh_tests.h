/* What the tests of `dffdrill mesh` and `dffdrill matrix` share. */
#ifndef MESH_TESTS_H
#define MESH_TESTS_H

#include "drill.h"

#define MESH(...) DRILL(dffdrill, "mesh", __VA_ARGS__)

/* The path of a file in vectors/topologies. It is never freed. */
const char *bundled(const char *name);
/* The path of a scratch topology file. */
const char *topology(const char *text);

gint64 total(const Drill *drill, const char *key);
/* The names on a packet's path, joined by spaces; empty if it was not delivered. Never freed. */
const char *path_of(const Drill *drill, size_t packet);
/* "NODE REQUIREMENT;" for each violation. Never freed. */
const char *violations(const Drill *drill);

void add_audit_tests(void);
void add_device_tests(void);
void add_file_tests(void);
void add_loadng_tests(void);
void add_matrix_tests(void);
void add_network_tests(void);

#endif
