#include "installed.h"

const char *keep(char *text)
{
    const char *kept = g_intern_string(text);
    g_free(text);
    return kept;
}

void assert_exit(const SupportRun *run, int status)
{
    if (run->status != status) {
        g_error("exit code %d, not %d:\n%s%s", run->status, status, run->out, run->err);
    }
}

const char *must_succeed(SupportRun *run)
{
    assert_exit(run, 0);
    const char *out = g_intern_string(run->out);
    support_run_free(run);
    return out;
}

const char *installed(const char *path)
{
    static const char *prefix;
    if (!prefix) {
        const char *stage = support_scratch_path("stage");
        prefix = support_scratch_path("moved");
        MUST("env", JOIN("DESTDIR=", stage), CMAKE, "--install", BUILD_DIR, "--prefix", "/opt/dff");
        MUST("mv", JOIN(stage, "/opt/dff"), prefix);
        /* This fails if anything was put outside the prefix. */
        MUST("rmdir", JOIN(stage, "/opt"), stage);
        MUST("chmod", "755", support_scratch_path(""));
    }
    return JOIN(prefix, "/", path);
}

bool need_program(const char *name)
{
    g_autofree char *path = g_find_program_in_path(name);
    if (!path) {
        g_test_skip(JOIN(name, " is not installed"));
    }
    return path != NULL;
}
