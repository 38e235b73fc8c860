/* Does a part's runs in threads. */
#ifndef EXPERIMENT_POOL_H
#define EXPERIMENT_POOL_H

#include "experiment_part.h"

/* Fills in each run's totals. After interrupt_requested() they are not to be used. */
bool pool_run_part(Part *part, guint jobs, GError **error);

#endif
