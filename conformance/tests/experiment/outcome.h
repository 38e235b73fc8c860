/* Runs `dffdrill experiment`, and reads what it wrote. */
#ifndef OUTCOME_H
#define OUTCOME_H

#include "drill.h"

/* Returns the folder that it wrote to, which is new. The test fails unless it exits with 0. */
const char *experiment_run(const char *const *options);
#define EXPERIMENT(...) experiment_run((const char *const[]){__VA_ARGS__, NULL})

char *outcome_file(const char *folder, const char *name);

/* Each row of a CSV file, as a GHashTable from a column's name to its text. */
GPtrArray *outcome_rows(const char *folder, const char *name);
const char *cell(const GPtrArray *rows, guint row, const char *column);
double number(const GPtrArray *rows, guint row, const char *column);

#endif
