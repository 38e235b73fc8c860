/* Runs the real dffdrill, and reads its JSON report. */
#ifndef DRILL_H
#define DRILL_H

#include "support.h"

#include <jansson.h>
#include <stdbool.h>

extern const char dffdrill[];
extern const char on_veth[];

typedef struct {
    SupportRun *process;
    json_t *report;
} Drill;

/* Adds --json to a command line that ends in `dffdrill run`'s arguments. */
Drill *drill_run(const char *const *argv);
#define DRILL(...) drill_run((const char *const[]){__VA_ARGS__, NULL})
#define RUN(...) DRILL(dffdrill, "run", __VA_ARGS__)
#define LIVE(...) DRILL(on_veth, dffdrill, "run", __VA_ARGS__)
void drill_free(Drill *drill);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Drill, drill_free)

/* Fails the test, showing the output, unless it exited so. */
void drill_assert_exit(const Drill *drill, int status);
/* Likewise, unless every case passed. */
void drill_assert_all_pass(const Drill *drill);
/* A loaded machine may leave a case inconclusive. It must never fail one. */
void drill_assert_live_passes(const Drill *drill, guint least);
/* `verdict` NULL counts every case. */
guint drill_count(const Drill *drill, const char *verdict);
/* A string of the case with this id; NULL if there is no such case or key. */
const char *drill_case(const Drill *drill, const char *id, const char *key);
/* Whether a case failed with a finding under this requirement. */
bool drill_failed_under(const Drill *drill, const char *requirement);
/* Likewise, or has a warning under it. */
bool drill_found_under(const Drill *drill, const char *requirement);
/* Fails the test if a finding speaks of a difference and does not show it. */
void drill_assert_differences_show(const Drill *drill);
/* What the report says that the device follows, or NULL. */
const char *drill_reading(const Drill *drill, const char *id);

/* The path of one of the reference node's device files. It is never freed. */
const char *node_file(const char *name);
/*
 * A scratch copy of one, under the same name, with each pair of strings after the name being a
 * text in it and its replacement.
 */
const char *node_file_with(const char *name, ...) G_GNUC_NULL_TERMINATED;

/*
 * Whether a schema in docs/schemas accepts each YAML file that a glob in the source tree matches,
 * after an edit by sed. Call it only if need_schema_tools.
 */
bool schema_accepts(const char *schema, const char *files, const char *edit);
/* False, with the test skipped, where they are missing. */
bool need_schema_tools(void);

/* False, with the test skipped, where namespaces are forbidden. */
bool need_namespaces(void);

#endif
