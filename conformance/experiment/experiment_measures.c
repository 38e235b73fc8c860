#include "experiment_measures.h"

#include "dff_processed_set.h"

#include <math.h>

static double per_packet(guint64 count, const MeshTotals *totals)
{
    return totals->packets ? (double)count / (double)totals->packets : NAN;
}

static double delivery_ratio(const MeshTotals *totals)
{
    return per_packet(totals->delivered, totals);
}

static double delay_ms(const MeshTotals *totals)
{
    return totals->delivered ? totals->mean_delay * 1000 : NAN;
}

static double path_length(const MeshTotals *totals)
{
    return totals->delivered ? totals->mean_hops : NAN;
}

static double frames_per_packet(const MeshTotals *totals)
{
    return per_packet(totals->frames, totals);
}

static double peak_tuples(const MeshTotals *totals)
{
    return totals->peak_tuples;
}

static double peak_bytes(const MeshTotals *totals)
{
    return (double)(totals->peak_tuples * sizeof(DffTuple));
}

enum {
    SIZES = 1 << FACTOR_NODES,
    SWEEPS = 1 << FACTOR_HOLD_TIME | 1 << FACTOR_HOP_LIMIT,
};

const Measure measures[] = {
    {"delivery_ratio", delivery_ratio, SIZES | SWEEPS, "delivery", "Delivery ratio", "Delivery", 3,
     true},
    {"delay_ms", delay_ms, SIZES, "delay", "Delay of delivered packets (ms)", "Delay (ms)", 1,
     false},
    {"hops", path_length, SIZES, "path-length", "Path length of delivered packets (hops)", "Hops",
     1, false},
    {.column = "frames_per_packet", .of = frames_per_packet},
    {"peak_tuples", peak_tuples, SWEEPS, "tuples", "Peak Processed Set of any router (tuples)",
     "Peak tuples", 0, false},
    {"peak_bytes", peak_bytes, SWEEPS, "bytes", "Peak Processed Set of any router (bytes)",
     "Peak bytes", 0, false},
};
const guint measure_count = G_N_ELEMENTS(measures);

bool measure_is_shown(const Measure *measure, const Part *part)
{
    return measure->shown_in >> part->factor & 1;
}

Estimate measure_point(const Measure *measure, const Part *part, const Run *point)
{
    g_autofree double *values = g_new(double, part->seeds);
    for (guint i = 0; i < part->seeds; i++) {
        values[i] = measure->of(&point[i].totals);
    }
    return estimate_of(values, part->seeds);
}
