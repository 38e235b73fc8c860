#include "dff_requirements.h"

#include <glib.h>

typedef struct {
    Requirement rfc;
    const char *draft_section;
    RequirementLevel draft_level;
    const char *draft_rule;
} CatalogueEntry;

#define DRAFT(number, strength) .draft_section = (number), .draft_level = LEVEL_##strength
#define UNOBSERVABLE(reason) .rfc.unobservable = (reason)
#define RULE(name, text_id, number, strength, ...)                                                 \
    [REQ_##name] = {.rfc.id = (text_id),                                                           \
                    .rfc.section = (number),                                                       \
                    .rfc.level = LEVEL_##strength,                                                 \
                    .rfc.rule = __VA_ARGS__},
static const CatalogueEntry catalogue[REQ_COUNT] = {
#include "dff_requirements.def"
};

Requirement dff_requirement(DffRequirement id, DffProfile profile)
{
    const CatalogueEntry *entry = &catalogue[id];
    Requirement requirement = entry->rfc;
    if (profile == DFF_PROFILE_DRAFT03) {
        requirement.section = entry->draft_section ? entry->draft_section : requirement.section;
        requirement.level = entry->draft_level;
        requirement.rule = entry->draft_rule ? entry->draft_rule : requirement.rule;
    }
    return requirement;
}

bool dff_requirement_applies(DffRequirement id, DffProfile profile, bool route_over)
{
    const char *section = catalogue[id].rfc.section;
    bool is_of_other_mode = g_str_has_prefix(section, route_over ? "13.2" : "13.1") ||
                            g_str_has_prefix(section, route_over ? "14.2" : "14.1");
    return !is_of_other_mode && dff_requirement(id, profile).level != LEVEL_NONE;
}

bool dff_requirement_is_plus_plus(DffRequirement id)
{
    return id >= REQ_PLUS_ROUTE;
}

DffRequirement dff_requirement_find(const char *id)
{
    for (int i = REQ_NONE + 1; i < REQ_COUNT; i++) {
        if (g_str_equal(catalogue[i].rfc.id, id)) {
            return (DffRequirement)i;
        }
    }
    return REQ_NONE;
}

const char *dff_specification_name(DffProfile profile)
{
    return profile == DFF_PROFILE_DRAFT03 ? "draft-cardenas-dff-03" : "RFC 6971";
}

const char *dff_specification_section_title(DffProfile profile, const char *section)
{
    static const struct {
        const char *rfc;
        const char *draft;
        const char *title;
    } outline[] = {
        {"5", "3", "Protocol Dependencies"},
        {"6.1", "5", "Symmetric Neighbor List"},
        {"6.2", "5.1", "Processed Set"},
        {"7", "6", "Packet Header Fields"},
        {"8", "7", "Protocol Parameters"},
        {"9.1", "8.1", "Data Packets Entering the DFF Routing Domain"},
        {"9.2", "8.2", "Data Packet Processing"},
        {"10", "9", "Unsuccessful Packet Transmission"},
        {"11", "10", "Determining the Next Hop for a Packet"},
        {"12", "13", "Sequence Numbers"},
        {"13.1.2", "", "Route-Over Packet Format"},
        {"13.2.2", "", "Mesh-Under Packet Format"},
        {"14", "", "Scope Limitation of DFF"},
        {"14.1", "", "Scope Limitation in Route-Over"},
        {"14.2", "", "Scope Limitation in Mesh-Under"},
        {"15", "", "MTU Exceedance"},
        {"IV-B", "", "DFF++ (optional; the section is that of its paper)"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(outline); i++) {
        if (g_str_equal(profile == DFF_PROFILE_DRAFT03 ? outline[i].draft : outline[i].rfc,
                        section)) {
            return outline[i].title;
        }
    }
    return "";
}
