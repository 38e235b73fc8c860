#include "audit_sample.h"

typedef struct {
    SampleClaim claim;
    guint64 arrival;
    gpointer item;
} SampleEntry;

struct Sample {
    GSequence *entries;
    guint limit;
    guint64 arrivals;
    SampleClaim weakest; /* of the entries, once they are as many as the limit */
    GDestroyNotify free_item;
};

bool claim_is_stronger(SampleClaim claim, SampleClaim other)
{
    return claim.tier != other.tier ? claim.tier < other.tier : claim.rank < other.rank;
}

static int compare_entries(gconstpointer one, gconstpointer other, G_GNUC_UNUSED gpointer unused)
{
    const SampleEntry *a = one;
    const SampleEntry *b = other;
    if (claim_is_stronger(b->claim, a->claim)) {
        return 1;
    }
    return claim_is_stronger(a->claim, b->claim) || a->arrival < b->arrival ? -1 : 1;
}

static GSequenceIter *last_entry(const Sample *sample)
{
    return g_sequence_iter_prev(g_sequence_get_end_iter(sample->entries));
}

Sample *sample_new(guint limit, GDestroyNotify free_item)
{
    Sample *sample = g_new(Sample, 1);
    *sample = (Sample){.entries = g_sequence_new(g_free), .limit = limit, .free_item = free_item};
    return sample;
}

bool sample_wants(const Sample *sample, SampleClaim claim)
{
    return sample->arrivals < sample->limit || claim_is_stronger(claim, sample->weakest);
}

void sample_add(Sample *sample, SampleClaim claim, gpointer item)
{
    SampleEntry *entry = g_new(SampleEntry, 1);
    *entry = (SampleEntry){claim, sample->arrivals++, item};
    g_sequence_insert_sorted(sample->entries, entry, compare_entries, NULL);
    if (sample->arrivals > sample->limit) {
        GSequenceIter *last = last_entry(sample);
        sample->free_item(((SampleEntry *)g_sequence_get(last))->item);
        g_sequence_remove(last);
    }
    sample->weakest = ((SampleEntry *)g_sequence_get(last_entry(sample)))->claim;
}

static void collect(gpointer entry, gpointer items)
{
    g_ptr_array_add(items, ((SampleEntry *)entry)->item);
}

GPtrArray *sample_finish(Sample *sample)
{
    GPtrArray *items = g_ptr_array_new_with_free_func(sample->free_item);
    g_sequence_foreach(sample->entries, collect, items);
    g_sequence_free(sample->entries);
    g_free(sample);
    return items;
}
