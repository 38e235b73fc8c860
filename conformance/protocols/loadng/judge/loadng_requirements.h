/* The catalogue of draft-clausen-lln-loadng-04. */
#ifndef LOADNG_REQUIREMENTS_H
#define LOADNG_REQUIREMENTS_H

#include "requirement.h"

typedef enum {
    LREQ_NONE,
#define RULE(name, ...) LREQ_##name,
#define UNSEEN RULE
#include "loadng_requirements.def"
#undef UNSEEN
#undef RULE
    LREQ_COUNT,
} LoadngRequirement;

Requirement loadng_requirement(LoadngRequirement number);
/* Empty for a section that has no requirement. */
const char *loadng_section_title(const char *section);

#endif
