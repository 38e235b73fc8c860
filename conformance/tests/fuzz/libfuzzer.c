/* Gives libFuzzer a target's seeds, and our mutator beside its own. */
#include "fuzz.h"
#include "mutator.h"

#include <signal.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

static GPtrArray *seeds;

/* g_error ends with a trap, and libFuzzer saves the input only on an abort. */
static void abort_on_trap(G_GNUC_UNUSED int number)
{
    abort();
}

/* Writes the seeds into the folder that DFFDRILL_CORPUS names. */
int LLVMFuzzerInitialize(G_GNUC_UNUSED int *argc, G_GNUC_UNUSED char ***argv)
{
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    signal(SIGTRAP, abort_on_trap);
    seeds = g_ptr_array_new();
    fuzz_add_seeds(seeds);
    const char *corpus = g_getenv("DFFDRILL_CORPUS");
    for (guint i = 0; corpus && i < seeds->len; i++) {
        g_autofree char *path = g_strdup_printf("%s/seed-%u", corpus, i);
        gsize size = 0;
        const char *seed = g_bytes_get_data(g_ptr_array_index(seeds, i), &size);
        g_assert_true(g_file_set_contents_full(path, seed, (gssize)size, 0, 0644, NULL));
    }
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    if (seed & 1) {
        return LLVMFuzzerMutate(data, size, room);
    }
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) input = g_string_new_len((const char *)data, (gssize)size);
    mutate(input, seeds, random);
    memcpy(data, input->str, MIN(input->len, room));
    return MIN(input->len, room);
}
