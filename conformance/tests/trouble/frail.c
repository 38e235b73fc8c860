#include "frail.h"

#include <glib/gstdio.h>

const char *frail_file(const char *name, const char *frailty, guint number, const char *old,
                       const char *replacement)
{
    g_autofree char *command =
        g_strdup_printf("timeout: 600ms\ncommand: [\"%s\", %s, \"%u\",",
                        BUILD_DIR "/conformance/tests/trouble/frail_node", frailty, number);
    g_unlink(support_scratch_path("broke"));
    return node_file_with(name, "command: [dffdrill, node,", command, old, replacement, NULL);
}

bool frail_node_broke(void)
{
    return g_file_test(support_scratch_path("broke"), G_FILE_TEST_EXISTS);
}
