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

extern const Catalogue loadng_catalogue;

#endif
