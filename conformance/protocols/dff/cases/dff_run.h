/* DFF's bench as the runner's rig. */
#ifndef DFF_RUN_H
#define DFF_RUN_H

#include "bench.h"

/* Adds a case for each of `vectors`, in their order, then the notes and readings. */
void dff_run(Bench *bench, const GPtrArray *vectors, RunProgress progress, RunReport *report);

/* dff_probe.c */
bool dff_probe(const DeviceFile *device, const GPtrArray *cases, ProbeSheet *sheet, GError **error);

#endif
