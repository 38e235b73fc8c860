/* Vector files. One that is accepted is played against the reference node, which must not fail. */
#include "bundled_registry.h"
#include "fuzz.h"
#include "inner_device.h"

static void play(const Case *vector, unsigned first_device)
{
    for (unsigned i = 0; i < fuzz_device_count(); i++) {
        const DeviceFile *device = fuzz_device(first_device + i);
        if (inner_case_is_for(vector, device)) {
            g_autoptr(RunReport) report = inner_play(device, vector, NULL);
            inner_assert_no_failure(report);
            return;
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    bool is_foreign = true;
    for (const ProtocolRow *row = bundled_registry.protocols; row->name && is_foreign; row++) {
        g_autoptr(GError) error = NULL;
        is_foreign = false;
        g_autoptr(Case) vector = case_load(&bundled_registry, path, row, &is_foreign, &error);
        if (!is_foreign) {
            fuzz_check_error(vector, error, path);
        }
        if (vector) {
            play(vector, (unsigned)size);
        }
    }
    return 0;
}

void fuzz_add_seeds(GPtrArray *seeds)
{
    for (const ProtocolRow *row = bundled_registry.protocols; row->name; row++) {
        for (const char *const *folder = row->cases->folders; *folder; folder++) {
            g_autofree char *pattern = g_strdup_printf("vectors/%s/*.yaml", *folder);
            fuzz_add_files(seeds, pattern);
        }
    }
}
