/* Writes a capture of a rough mesh, for tests and benchmarks. */
#include "rough_mesh.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    g_autoptr(GString) said = g_string_new(NULL);
    int status = rough_mesh_capture(argc, argv, said);
    fputs(said->str, stderr);
    return status;
}
