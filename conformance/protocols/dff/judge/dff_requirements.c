#include "dff_requirements.h"

#include <glib.h>

#define DRAFT(number, strength) .draft_section = (number), .draft_level = LEVEL_##strength
#define UNOBSERVABLE(reason) .unobservable = (reason)
#define RULE(name, text_id, number, strength, ...)                                                 \
    [REQ_##name] = {(text_id), (number), LEVEL_##strength, .rule = __VA_ARGS__},
static const Requirement requirements[REQ_COUNT] = {
#include "dff_requirements.def"
};

static const SectionTitle titles[] = {
    {"3", "Applicability Statement", NULL},
    {"5", "Protocol Dependencies", "3"},
    {"6.1", "Symmetric Neighbor List", "5"},
    {"6.2", "Processed Set", "5.1"},
    {"7", "Packet Header Fields", "6"},
    {"8", "Protocol Parameters", "7"},
    {"9.1", "Data Packets Entering the DFF Routing Domain", "8.1"},
    {"9.2", "Data Packet Processing", "8.2"},
    {"10", "Unsuccessful Packet Transmission", "9"},
    {"11", "Determining the Next Hop for a Packet", "10"},
    {"12", "Sequence Numbers", "13"},
    {"13.1.2", "Route-Over Packet Format", NULL},
    {"13.2.2", "Mesh-Under Packet Format", NULL},
    {"14", "Scope Limitation of DFF", NULL},
    {"14.1", "Scope Limitation in Route-Over", NULL},
    {"14.2", "Scope Limitation in Mesh-Under", NULL},
    {"15", "MTU Exceedance", NULL},
    {"IV-B", "DFF++ (optional; the section is that of its paper)", NULL},
    {0},
};

static const Consequences consequences[] = {
    /* Nearly every case begins with a new packet, and has several neighbours send. */
    {"DFF-6.1-ADDRESSES", "DFF-8-* DFF-9.2* DFF-10-* DFF-11-*"},
    {"DFF-9.2-5.5", "DFF-6.2-* DFF-7-VER DFF-8-* DFF-9.2-2 DFF-9.2-5 DFF-9.2-6.1.2 DFF-9.2-6.2.7"},
    /* With no tuple, a lost packet is dropped, and the search begins again. */
    {"DFF-9.2-5.1", "DFF-10-2"},
    {"DFF-9.2-6", "DFF-9.2-6.* DFF-10-2 DFF-11-TRIED DFF-11-ONCE"},
    {"DFF-9.2-6.1", "DFF-9.2-6.1.?"},
    /* A Next Hop that the tuple lacks is tried again, and a return from it is dropped. */
    {"DFF-9.2-5.4", "DFF-11-TRIED DFF-9.2-6.2.7"},
    {"DFF-11-TRIED", "DFF-9.2-6.2.7"},
    {"DFF-11-ALL-ROUTES", "DFF-11-ORDER"},
    /* The tester has a packet forwarded before it asks for the device's first. */
    {"DFF-12-STEP", "DFF-12-START"},
    /* The first of each says what DFF wants in a field that the second describes. */
    {"DFF-14.1-OUTER", "RFC2473-INNER"},
    {"DFF-14.2-BORDER", "DFF-13.2.2-FIELDS"},
    {"DFF-15-3", "RFC4443-ERROR"},
    {0},
};

const Catalogue dff_catalogues[] = {
    [DFF_PROFILE_RFC6971] = {"RFC 6971", requirements, REQ_COUNT, titles, false, consequences},
    [DFF_PROFILE_DRAFT03] = {"draft-cardenas-dff-03", requirements, REQ_COUNT, titles, true,
                             consequences},
};

Requirement dff_requirement(DffRequirement id, DffProfile profile)
{
    return catalogue_requirement(&dff_catalogues[profile], id);
}

bool dff_requirement_applies(DffRequirement id, DffProfile profile, bool route_over)
{
    const char *section = requirements[id].section;
    bool is_of_other_mode = g_str_has_prefix(section, route_over ? "13.2" : "13.1") ||
                            g_str_has_prefix(section, route_over ? "14.2" : "14.1");
    return !is_of_other_mode && dff_requirement(id, profile).level != LEVEL_NONE;
}

bool dff_requirement_is_plus_plus(DffRequirement id)
{
    return id >= REQ_PLUS_ROUTE;
}
