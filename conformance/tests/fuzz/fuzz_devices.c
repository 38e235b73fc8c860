/*
 * Device files. One that is accepted, for the pipe, sets up both the tester and the reference node
 * for a case, which must not fail.
 */
#include "bundled_registry.h"
#include "fuzz.h"
#include "inner_device.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(DeviceFile) device = device_file_load(&bundled_registry, path, &error);
    fuzz_check_error(device, error, path);
    if (!device || !device->link.row->uses_streams) {
        return 0;
    }
    g_autoptr(GBytes) bytes = g_bytes_new_static(data, size);
    g_autoptr(RunReport) report = inner_play(device, inner_case(device, g_bytes_hash(bytes)), NULL);
    inner_assert_no_failure(report);
    return 0;
}

void fuzz_add_seeds(GPtrArray *seeds)
{
    fuzz_add_files(seeds, "conformance/node/devices/*.yaml");
    fuzz_add_files(seeds, "conformance/shim/*.yaml");
}
