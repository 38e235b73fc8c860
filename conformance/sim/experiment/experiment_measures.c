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

static double control_frames_per_packet(const MeshTotals *totals)
{
    return per_packet(totals->control_frames, totals);
}

static double control_octets_per_packet(const MeshTotals *totals)
{
    return per_packet(totals->control_octets, totals);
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
    {"delivery_ratio", delivery_ratio, SIZES | SWEEPS, 0, "delivery", "Delivery ratio", "Delivery",
     3, true},
    {"delay_ms", delay_ms, SIZES, 0, "delay", "Delay of delivered packets (ms)", "Delay (ms)", 1,
     false},
    {"hops", path_length, SIZES, 0, "path-length", "Path length of delivered packets (hops)",
     "Hops", 1, false},
    {.column = "frames_per_packet", .of = frames_per_packet},
    {"peak_tuples", peak_tuples, SWEEPS, 0, "tuples", "Peak Processed Set of any router (tuples)",
     "Peak tuples", 0, false},
    {"peak_bytes", peak_bytes, SWEEPS, 0, "bytes", "Peak Processed Set of any router (bytes)",
     "Peak bytes", 0, false},
    {"control_frames_per_packet", control_frames_per_packet, SIZES, SENDS_CONTROL, "control",
     "Control frames for each data packet", "Control", 1, false},
    {.column = "control_octets_per_packet", .of = control_octets_per_packet},
};
const guint measure_count = G_N_ELEMENTS(measures);

bool measure_is_shown(const Measure *measure, const Part *part)
{
    guint groups = 0;
    for (guint c = 0; c < part->compared->len; c++) {
        groups |= ((const Combination *)part->compared->pdata[c])->groups;
    }
    return measure->shown_in >> part->factor & 1 && !(measure->needs & ~groups);
}

Estimate measure_point(const Measure *measure, const Run *point)
{
    g_autofree double *values = g_new(double, point->seeds);
    for (guint i = 0; i < point->seeds; i++) {
        values[i] = measure->of(&point[i].totals);
    }
    return estimate_of(values, point->seeds);
}
