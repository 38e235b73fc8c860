#include "mesh_program.h"

#include <string.h>

const char *device_own_name_in(const DeviceFile *model, const char *argument)
{
    const char *equals = strchr(argument, '=');
    const char *name = equals && argument[0] == '-' ? equals + 1 : argument;
    g_autofree char *folder = g_canonicalize_filename(model->folder, NULL);
    g_autofree char *named = g_canonicalize_filename(name, folder);
    g_autofree char *own = g_canonicalize_filename(model->path, NULL);
    return g_str_equal(named, own) ? name : NULL;
}

static bool check_command(const DeviceFile *device, GError **error)
{
    for (GStrv word = device->command; *word; word++) {
        if (device_own_name_in(device, *word)) {
            return true;
        }
    }
    g_set_error(error, INPUT_ERROR, 0,
                "%s: command: expected an argument that names this file; a mesh puts the file "
                "for the node's place there",
                device->path);
    return false;
}

static bool load_device(const Registry *registry, MeshProgram *program, const char *word,
                        const char *folder, GError **error)
{
    g_autofree char *path =
        folder && !g_path_is_absolute(word) ? g_build_filename(folder, word, NULL) : g_strdup(word);
    if (!registry || (!strpbrk(word, "./") && !g_file_test(path, G_FILE_TEST_EXISTS))) {
        g_set_error(error, INPUT_ERROR, 0, "expected " MESH_PROGRAM_WORDS ", found \"%.80s\"",
                    word);
        return false;
    }
    program->device = device_file_load(registry, path, error);
    if (program->device && program->device->protocol->keys != &dff_device_keys) {
        g_set_error(error, INPUT_ERROR, 0, "%s: a command in a mesh must speak DFF; found %s", path,
                    program->device->protocol->name);
        return false;
    }
    if (program->device && !program->device->link.row->uses_streams) {
        g_set_error(error, INPUT_ERROR, 0,
                    "%s: a mesh runs in virtual time; expected the pipe link, found %s", path,
                    program->device->link.row->name);
        return false;
    }
    return program->device && check_command(program->device, error);
}

static bool load(const Registry *registry, MeshProgram *program, const char *word,
                 const char *folder, GError **error)
{
    for (int policy = 0; dff_policy_names[policy]; policy++) {
        if (g_ascii_strcasecmp(word, dff_policy_names[policy]) == 0) {
            program->policy = (NextHopPolicy)policy;
            return true;
        }
    }
    bool is_fault = g_str_has_prefix(word, "fault:");
    if (is_fault || g_str_has_prefix(word, "variant:")) {
        program->quirk = (const DffQuirk *)reference_find_quirk(
            &dff_reference_node, NULL, strchr(word, ':') + 1, is_fault, error);
        return program->quirk != NULL;
    }
    program->is_plain = g_ascii_strcasecmp(word, "plain") == 0;
    return program->is_plain || load_device(registry, program, word, folder, error);
}

MeshProgram *mesh_program_load(const Registry *registry, const char *word, const char *folder,
                               GError **error)
{
    MeshProgram *program = g_new0(MeshProgram, 1);
    if (!load(registry, program, word, folder, error)) {
        mesh_program_free(program);
        return NULL;
    }
    program->name = g_strdup(program->device ? program->device->name : word);
    return program;
}

void mesh_program_free(MeshProgram *program)
{
    g_clear_pointer(&program->device, device_file_free);
    g_free(program->name);
    g_free(program);
}
