#include "commands.h"
#include "output_file.h"
#include "plus_plus_claim.h"
#include "report_print.h"

static void list_cases(const Suite *suite, DffProfile profile, GString *out)
{
    guint width = 0;
    for (guint i = 0; i < suite->selected->len; i++) {
        width = MAX(width, print_width(((Vector *)g_ptr_array_index(suite->selected, i))->id));
    }
    const char *heading = "";
    for (guint i = 0; i < suite->selected->len; i++) {
        const Vector *vector = g_ptr_array_index(suite->selected, i);
        const char *section = vector_section(vector, profile);
        if (!g_str_equal(section, heading)) {
            print_plain(out, i ? "\n%s %s\n" : "%s %s\n", section,
                        specification_section_title(profile, section));
            heading = section;
        }
        g_string_append(out, "  ");
        print_padded(out, vector->id, width + 2);
        print_plain(out, "%s", vector->title);
        for (guint mode = 0; device_mode_names[mode]; mode++) {
            if (vector->modes == 1U << mode) {
                print_plain(out, " [%s]", device_mode_names[mode]);
            }
        }
        if (!(vector->profiles & 1U << DFF_PROFILE_RFC6971)) {
            print_plain(out, " [%s]", device_profile_names[DFF_PROFILE_DRAFT03]);
        }
        for (GStrv tag = vector->tags; tag && *tag; tag++) {
            print_plain(out, " [tag:%s]", *tag);
        }
        g_string_append_c(out, '\n');
    }
    print_plain(out, "\n%u case%s\n", suite->selected->len, plural(suite->selected->len));
}

static guint list_covering(const Suite *suite, RequirementId id, GString *out)
{
    guint count = 0;
    for (guint i = 0; i < suite->selected->len; i++) {
        const Vector *vector = g_ptr_array_index(suite->selected, i);
        for (guint j = 0; j < vector->requirements->len; j++) {
            if (g_array_index(vector->requirements, RequirementId, j) == id) {
                print_plain(out, count++ ? ", %s" : "    cases: %s", vector->id);
            }
        }
    }
    return count;
}

static void list_requirements(const Suite *suite, const DeviceFile *device, GString *out)
{
    DffProfile profile = device ? device->format.profile : DFF_PROFILE_RFC6971;
    guint covered = 0;
    guint unobservable = 0;
    guint gaps = 0;
    for (RequirementId id = REQ_NONE + 1; id < REQ_COUNT; id++) {
        Requirement requirement = requirement_get(id, profile);
        if (device && !(requirement_applies(id, profile, device->format.mode == WIRE_ROUTE_OVER) &&
                        device_is_held_to(device, id))) {
            continue;
        }
        g_string_append_printf(out, "%-28s section %-7s %s\n    %s\n", requirement.id,
                               requirement.section, requirement_level_name(requirement.level),
                               requirement.rule);
        if (list_covering(suite, id, out)) {
            covered++;
        } else if (requirement.unobservable) {
            g_string_append_printf(out, "    not observable: %s", requirement.unobservable);
            unobservable++;
        } else {
            g_string_append(out, "    no case");
            gaps++;
        }
        g_string_append_c(out, '\n');
    }
    g_string_append_printf(out,
                           "\n%u requirements: %u with cases, %u not observable, %u with neither\n",
                           covered + unobservable + gaps, covered, unobservable, gaps);
}

int command_list(const ListOptions *options, GError **error)
{
    g_autoptr(DeviceFile) device =
        options->device ? device_file_load(options->device, error) : NULL;
    g_autoptr(Suite) suite = *error ? NULL : suite_load(&options->selection, device, error);
    if (!suite) {
        return EXIT_BAD_INPUT;
    }
    g_autoptr(GString) out = g_string_new(NULL);
    if (options->requirements) {
        list_requirements(suite, device, out);
    } else {
        list_cases(suite, device ? device->format.profile : DFF_PROFILE_RFC6971, out);
    }
    return output_file_write("-", out, error) ? EXIT_PASSED : EXIT_BAD_INPUT;
}
