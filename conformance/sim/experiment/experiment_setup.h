/* What is compared, and the topology file of one run. */
#ifndef EXPERIMENT_SETUP_H
#define EXPERIMENT_SETUP_H

#include <glib.h>
#include <stdbool.h>

#define STREAM_PERIOD_MS 5000

/* The groups that a combination can be in. */
enum {
    IN_SIZES = 1 << 0, /* by default, as is the next */
    IN_SWEEPS = 1 << 1,
    IN_PAPER = 1 << 2,
    SENDS_CONTROL = 1 << 3,
};

typedef struct {
    const char *id; /* for options and CSV */
    const char *label;
    const char *program; /* this and the next as a topology file has them */
    const char *routes;
    guint look; /* in a plot: the colour and marker, then the kind of line */
    guint dash;
    guint groups;
} Combination;

extern const Combination combinations[];
extern const guint combination_count;

/* What a part of the experiment can vary. */
typedef enum {
    FACTOR_NODES,
    FACTOR_HOLD_TIME, /* in milliseconds */
    FACTOR_HOP_LIMIT,
    FACTOR_COUNT,
} Factor;

typedef struct {
    const Combination *combination;
    guint factors[FACTOR_COUNT];
    guint neighbors;
    double loss_percent;
    guint retries;
    guint duration_ms;
    guint seed;
} Setup;

char *setup_topology_text(const Setup *setup);

/* "5s" or "100ms" */
char *milliseconds_text(guint milliseconds);
/* As an option would give it. */
char *factor_text(Factor factor, guint value);

#endif
