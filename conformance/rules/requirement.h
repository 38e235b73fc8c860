/* A rule of any specification. */
#ifndef REQUIREMENT_H
#define REQUIREMENT_H

#include <stddef.h>

/* In rising order of severity. */
typedef enum {
    LEVEL_NONE, /* the profile has no such rule */
    LEVEL_SHOULD,
    LEVEL_MUST,
} RequirementLevel;

typedef struct {
    const char *id;
    const char *section;
    RequirementLevel level;
    const char *rule;
    const char *unobservable; /* why no vector can show it, or NULL */
} Requirement;

typedef struct {
    const char *section;
    const char *title;
} SectionTitle;

/* Empty for a section that is not among them. */
const char *section_title_among(const SectionTitle *titles, size_t count, const char *section);

const char *requirement_level_name(RequirementLevel level);
/* Orders section numbers as an outline does: 9.2 before 10, and appendices last. */
int specification_section_compare(const char *a, const char *b);

#endif
