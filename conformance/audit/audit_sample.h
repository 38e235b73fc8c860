/* Keeps the most wanted of any number of items, in bounded memory. */
#ifndef AUDIT_SAMPLE_H
#define AUDIT_SAMPLE_H

#include <glib.h>
#include <stdbool.h>

/*
 * The lowest tier is wanted most; within it the lowest rank, and then the earliest. An item's rank
 * is the number of its sort that came before it, so that no sort crowds out another in its tier.
 */
typedef struct {
    guint tier;
    guint64 rank;
} SampleClaim;

typedef struct Sample Sample;

Sample *sample_new(guint limit, GDestroyNotify free_item);
/* Ask first: it spares making an item that would be dropped at once. */
bool sample_wants(const Sample *sample, SampleClaim claim);
void sample_add(Sample *sample, SampleClaim claim, gpointer item);
/* Frees the sample, and gives its items, most wanted first, in an array that frees them. */
GPtrArray *sample_finish(Sample *sample);

bool claim_is_stronger(SampleClaim claim, SampleClaim other);

#endif
