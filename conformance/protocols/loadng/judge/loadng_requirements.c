#include "loadng_requirements.h"

#include <stddef.h>

#define UNSEEN(name, section, end, level, rule, why)                                               \
    [LREQ_##                                                                                       \
        name] = {"LOADNG-" section "-" end, section, LEVEL_##level, rule, .unobservable = (why)},
#define RULE(name, section, end, level, rule) UNSEEN(name, section, end, level, rule, NULL)
#define G3_RULE(name, section, end, level, rule)                                                   \
    [LREQ_G3_##name] = {"G3-" end, section, LEVEL_##level, rule},
static const Requirement requirements[LREQ_COUNT] = {
#include "loadng_g3_requirements.def"
#include "loadng_requirements.def"
};

static const SectionTitle titles[] = {
    {"7", .title = "LOADng Router Sequence Numbers"},
    {"8", .title = "Packet Format"},
    {"8.1", .title = "TLV Block"},
    {"8.2.1", .title = "RREQ and RREP Message Format"},
    {"9", .title = "Route Maintenance"},
    {"10", .title = "Unidirectional Link Handling"},
    {"10.1", .title = "Blacklist Usage"},
    {"11.1", .title = "Identifying Invalid RREQ or RREP Messages"},
    {"11.2", .title = "RREQ and RREP Message Processing"},
    {"11.3", .title = "Updating Routing Tuples In Response to RREQ and RREP"},
    {"12", .title = "Route Requests (RREQs)"},
    {"12.1", .title = "RREQ Generation"},
    {"12.2", .title = "RREQ Processing"},
    {"12.3", .title = "RREQ Forwarding"},
    {"12.4", .title = "RREQ Transmission"},
    {"13", .title = "Route Replies (RREPs)"},
    {"13.1", .title = "RREP Generation"},
    {"13.2", .title = "RREP Processing"},
    {"13.3", .title = "RREP Forwarding"},
    {"14", .title = "Route Errors (RERRs)"},
    {"14.2", .title = "RERR Generation"},
    {"14.3", .title = "RERR Processing"},
    {"14.4", .title = "RERR Forwarding"},
    {"14.5", .title = "RERR Transmission"},
    {"15", .title = "Route Reply Acknowledgments (RREP_ACKs)"},
    {"15.1", .title = "RREP_ACK Generation"},
    {"15.2", .title = "RREP_ACK Processing"},
    {"15.3", .title = "RREP_ACK Forwarding"},
    {"15.4", .title = "RREP_ACK Transmission"},
    {"16.2", .title = "Specifying New Metrics"},
    {"16.3.4", .title = "The <= Comparison Operator"},
    {"G.1", .title = "Messages"},
    {"G.2", .title = "Relaying"},
    {"G.3", .title = "Numbers and Copies"},
    {"G.4", .title = "Route Requests"},
    {"G.5", .title = "Route Replies"},
    {"G.6", .title = "Broken Links"},
    {"G.7", .title = "Paths and Link Costs"},
    {0},
};

static const Consequences consequences[] = {
    /* Cases use an RERR to take a route away, or to show that the device took the packet. */
    {"LOADNG-14.3-EXPIRE", "LOADNG-14.3-MATCH LOADNG-8.1-DROP"},
    /* A missing RREP_ACK is how a neighbour gets onto the blacklist. */
    {"LOADNG-15-PENDING", "LOADNG-10.1-* LOADNG-15.2-*"},
    {"LOADNG-15.2-MATCH", "LOADNG-15.2-BIDIRECTIONAL"},
    /* A repair begins with a new RREQ. */
    {"G3-NEW-FIELDS", "G3-REPAIR"},
    {0},
};

const Catalogue loadng_catalogue = {
    "draft-clausen-lln-loadng-04", requirements, LREQ_COUNT, titles, false, consequences};
const Catalogue loadng_g3_catalogue = {"G3-PLC LOADng", requirements, LREQ_COUNT,
                                       titles,          false,        consequences};
