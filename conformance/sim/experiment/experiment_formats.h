/* A finished part as CSV, as plots and as a table for the terminal. */
#ifndef EXPERIMENT_FORMATS_H
#define EXPERIMENT_FORMATS_H

#include "experiment_measures.h"

void format_runs_csv(GString *out, const Part *part);
void format_means_csv(GString *out, const Part *part);
void format_plot(GString *out, const Part *part, const Measure *measure);
void format_table(GString *out, const Part *part);

#endif
