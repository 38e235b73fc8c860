/* The catalogue of what RFC 6971 requires. */
#ifndef DFF_REQUIREMENTS_H
#define DFF_REQUIREMENTS_H

#include "dff_packet.h"
#include "requirement.h"

typedef enum {
    REQ_NONE,
#define RULE(name, ...) REQ_##name,
#include "dff_requirements.def"
#undef RULE
    REQ_COUNT,
} DffRequirement;

/* With the section, level and wording that it has in `profile`. */
Requirement dff_requirement(DffRequirement id, DffProfile profile);
/* Whether the profile has the rule, and it is not about the other mode. */
bool dff_requirement_applies(DffRequirement id, DffProfile profile, bool route_over);
/* Whether it is one of the DFF++ paper, which binds only a device that claims DFF++. */
bool dff_requirement_is_plus_plus(DffRequirement id);
/* REQ_NONE if no requirement has this id. */
DffRequirement dff_requirement_find(const char *id);

const char *dff_specification_name(DffProfile profile);
const char *dff_specification_section_title(DffProfile profile, const char *section);

#endif
