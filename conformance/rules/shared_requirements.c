#include "shared_requirements.h"

#define RULE(name, text_id, source, number, strength, layer, text)                                 \
    [SHARED_##name] = {(text_id),                                                                  \
                       (number),                                                                   \
                       LEVEL_##strength,                                                           \
                       (text),                                                                     \
                       .traits = LAYER_##layer,                                                    \
                       .specification = (source)},
static const Requirement requirements[SHARED_COUNT] = {
#include "shared_requirements.def"
};

static const SectionTitle no_titles[] = {{0}};

static const Consequences consequences[] = {
    /* A packet that is not taken whole is not passed on whole. */
    {"RFC8200-MTU", "RFC8200-FORWARDING DFF-14.2-BORDER"},
    {0},
};

const Catalogue shared_catalogue = {
    "other specifications", requirements, SHARED_COUNT, no_titles, false, consequences};
