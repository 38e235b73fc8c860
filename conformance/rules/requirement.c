#include "requirement.h"

#include <glib.h>

const char *section_title_among(const SectionTitle *titles, size_t count, const char *section)
{
    for (size_t i = 0; i < count; i++) {
        if (g_str_equal(section, titles[i].section)) {
            return titles[i].title;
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
