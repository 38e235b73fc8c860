#include "loadng_requirements.h"

#include <glib.h>

#define UNSEEN(name, section, end, level, rule, why)                                               \
    [LREQ_##name] = {"LOADNG-" section "-" end, section, LEVEL_##level, rule, why},
#define RULE(name, section, end, level, rule) UNSEEN(name, section, end, level, rule, NULL)
static const Requirement catalogue[LREQ_COUNT] = {
#include "loadng_requirements.def"
};

Requirement loadng_requirement(LoadngRequirement number)
{
    return catalogue[number];
}

const char *loadng_section_title(const char *section)
{
    static const SectionTitle titles[] = {
        {"7", "LOADng Router Sequence Numbers"},
        {"8", "Packet Format"},
        {"8.1", "TLV Block"},
        {"8.2.1", "RREQ and RREP Message Format"},
        {"9", "Route Maintenance"},
        {"10", "Unidirectional Link Handling"},
        {"10.1", "Blacklist Usage"},
        {"11.1", "Identifying Invalid RREQ or RREP Messages"},
        {"11.2", "RREQ and RREP Message Processing"},
        {"11.3", "Updating Routing Tuples In Response to RREQ and RREP"},
        {"12", "Route Requests (RREQs)"},
        {"12.1", "RREQ Generation"},
        {"12.2", "RREQ Processing"},
        {"12.3", "RREQ Forwarding"},
        {"12.4", "RREQ Transmission"},
        {"13", "Route Replies (RREPs)"},
        {"13.1", "RREP Generation"},
        {"13.2", "RREP Processing"},
        {"13.3", "RREP Forwarding"},
        {"14", "Route Errors (RERRs)"},
        {"14.2", "RERR Generation"},
        {"14.3", "RERR Processing"},
        {"14.4", "RERR Forwarding"},
        {"14.5", "RERR Transmission"},
        {"15", "Route Reply Acknowledgments (RREP_ACKs)"},
        {"15.1", "RREP_ACK Generation"},
        {"15.2", "RREP_ACK Processing"},
        {"15.3", "RREP_ACK Forwarding"},
        {"15.4", "RREP_ACK Transmission"},
        {"16.2", "Specifying New Metrics"},
        {"16.3.4", "The <= Comparison Operator"},
    };
    return section_title_among(titles, G_N_ELEMENTS(titles), section);
}
