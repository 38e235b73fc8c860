/* The rules of any specification. Each protocol gives the data. */
#ifndef REQUIREMENT_H
#define REQUIREMENT_H

#include <stdbool.h>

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
    unsigned traits;          /* the protocol's own bits for whom it binds; 0 for all */
    /* In a draft that has rules of its own. Where a text is NULL, the one above holds. */
    RequirementLevel draft_level;
    const char *draft_section;
    const char *draft_rule;
    const char *specification; /* NULL for that of its catalogue */
} Requirement;

typedef struct {
    const char *section;
    const char *title;
    const char *draft_section; /* NULL if the draft has none like it */
} SectionTitle;

/* A bug against one rule that makes the cases of others fail too. */
typedef struct {
    const char *id;
    const char *others; /* patterns of ids, with spaces between */
} Consequences;

typedef struct {
    const char *specification;
    const Requirement *requirements;  /* numbered from 1 */
    unsigned count;                   /* one more than the last number */
    const SectionTitle *titles;       /* ends with a row of zeros */
    bool has_draft_wording;           /* so the `draft_` fields hold */
    const Consequences *consequences; /* ends with a row of zeros; or NULL */
} Catalogue;

/* With the section, level and wording that it has in this specification. */
Requirement catalogue_requirement(const Catalogue *catalogue, unsigned number);
/* 0 if no requirement has this id. */
unsigned catalogue_find(const Catalogue *catalogue, const char *id);
/* The `others` of that requirement; or NULL. */
const char *catalogue_consequences(const Catalogue *catalogue, const char *id);
/* Empty for a section that has no requirement. */
const char *catalogue_section_title(const Catalogue *catalogue, const char *section);

/* A place where a specification allows more than one behaviour. */
typedef struct {
    const char *id; /* "R2", as the docs have it */
    const char *place;
    const char *question;
} Reading;

const char *requirement_level_name(RequirementLevel level);
/* Orders section numbers as an outline does: 9.2 before 10, and appendices last. */
int specification_section_compare(const char *a, const char *b);

#endif
