/* The catalogue of what RFC 6971 requires. */
#ifndef DFF_REQUIREMENTS_H
#define DFF_REQUIREMENTS_H

#include "dff_packet.h"

typedef enum {
    REQ_NONE,
#define RULE(name, ...) REQ_##name,
#include "dff_requirements.def"
#undef RULE
    REQ_COUNT,
} RequirementId;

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

/* With the section, level and wording that it has in `profile`. */
Requirement requirement_get(RequirementId id, DffProfile profile);
/* Whether the profile has the rule, and it is not about the other mode. */
bool requirement_applies(RequirementId id, DffProfile profile, bool route_over);
/* Whether it is one of the DFF++ paper, which binds only a device that claims DFF++. */
bool requirement_is_plus_plus(RequirementId id);
/* REQ_NONE if no requirement has this id. */
RequirementId requirement_find(const char *id);
const char *requirement_level_name(RequirementLevel level);

const char *specification_name(DffProfile profile);
const char *specification_section_title(DffProfile profile, const char *section);
/* Orders section numbers as an outline does: 9.2 before 10, and those of the paper last. */
int specification_section_compare(const char *a, const char *b);

#endif
