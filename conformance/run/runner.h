/* Runs cases against a device, and settles each one's verdict. */
#ifndef RUNNER_H
#define RUNNER_H

#include "bench.h"

typedef void (*RunProgress)(guint done, guint total, const char *id);

/* Adds a case for each of `vectors`, in their order, then the notes and readings. */
void runner_run(Bench *bench, const GPtrArray *vectors, RunProgress progress, RunReport *report);

/* A report with no cases yet: the device, and the requirements of its mode and profile. */
RunReport *run_report_for(const DeviceFile *device);

#endif
