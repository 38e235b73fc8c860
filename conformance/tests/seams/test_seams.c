/*
 * That a protocol or a link needs only its own files and one row, and what each row must keep to.
 */
#include "seams_tests.h"

const char toy_dffdrill[] = TOY_DFFDRILL;

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_toy_tests();
    add_contract_tests();
    add_layout_tests();
    return g_test_run();
}
