#include "requirement.h"

#include <glib.h>

Requirement catalogue_requirement(const Catalogue *catalogue, unsigned number)
{
    Requirement found = catalogue->requirements[number];
    if (catalogue->has_draft_wording) {
        found.section = found.draft_section ? found.draft_section : found.section;
        found.level = found.draft_level;
        found.rule = found.draft_rule ? found.draft_rule : found.rule;
    }
    return found;
}

unsigned catalogue_find(const Catalogue *catalogue, const char *id)
{
    for (unsigned number = 1; number < catalogue->count; number++) {
        if (g_str_equal(catalogue->requirements[number].id, id)) {
            return number;
        }
    }
    return 0;
}

const char *catalogue_consequences(const Catalogue *catalogue, const char *id)
{
    for (const Consequences *row = catalogue->consequences; row && row->id; row++) {
        if (g_str_equal(row->id, id)) {
            return row->others;
        }
    }
    return NULL;
}

const char *catalogue_section_title(const Catalogue *catalogue, const char *section)
{
    for (const SectionTitle *row = catalogue->titles; row->title; row++) {
        const char *number = catalogue->has_draft_wording ? row->draft_section : row->section;
        if (g_strcmp0(number, section) == 0) {
            return row->title;
        }
    }
    return "";
}

const char *requirement_level_name(RequirementLevel level)
{
    return level == LEVEL_SHOULD ? "SHOULD" : "MUST";
}

int specification_section_compare(const char *a, const char *b)
{
    if (g_ascii_isalpha(*a) != g_ascii_isalpha(*b)) {
        return g_ascii_isalpha(*a) ? 1 : -1;
    }
    if (g_ascii_isalpha(*a) && *a != *b) {
        return *a < *b ? -1 : 1;
    }
    if (g_ascii_isalpha(*a) && a[1] == '.' && b[1] == '.') {
        a += 2;
        b += 2;
    }
    while (g_ascii_isdigit(*a) && g_ascii_isdigit(*b)) {
        char *after_a = NULL;
        char *after_b = NULL;
        guint64 number_a = g_ascii_strtoull(a, &after_a, 10);
        guint64 number_b = g_ascii_strtoull(b, &after_b, 10);
        if (number_a != number_b) {
            return number_a < number_b ? -1 : 1;
        }
        a = after_a + (*after_a == '.');
        b = after_b + (*after_b == '.');
    }
    return (*a != '\0') - (*b != '\0');
}
