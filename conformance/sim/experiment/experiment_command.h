/* `dffdrill experiment`: the DFF++ paper's comparison, and sweeps of RFC 6971's two parameters. */
#ifndef EXPERIMENT_COMMAND_H
#define EXPERIMENT_COMMAND_H

#include "experiment_options.h"

int command_experiment(const ExperimentOptions *options, GError **error);

#endif
