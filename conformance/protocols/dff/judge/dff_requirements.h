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

extern const Catalogue dff_catalogues[]; /* by DffProfile */

Requirement dff_requirement(DffRequirement id, DffProfile profile);
/* Whether the profile has the rule, and it is not about the other mode. */
bool dff_requirement_applies(DffRequirement id, DffProfile profile, bool route_over);
/* Whether it is one of the DFF++ paper, which binds only a device that claims DFF++. */
bool dff_requirement_is_plus_plus(DffRequirement id);

#endif
