/* What the two halves of the SMF judge share: the events so far, and the ruling on each. */
#ifndef SMF_STORY_H
#define SMF_STORY_H

#include "smf_judge.h"
#include "smf_specimen.h"

/* Whether an event has left an entry in the device's DPD cache. */
typedef enum {
    SMF_TRACE_NONE,
    SMF_TRACE_PERHAPS,
    SMF_TRACE_SURE,
} SmfTrace;

typedef struct {
    unsigned allowed;           /* of SmfDeed */
    SmfRequirement requirement; /* that any other deed breaks */
    const char *subject;        /* "a link-local packet" */
    SmfChoice choice;
    SmfTrace trace; /* if nothing is transmitted */
    bool is_copy;   /* it is forbidden as a duplicate of a packet that came at `first_came` */
    DffTime first_came;
} SmfRuling;

typedef struct {
    DffTime time;
    SmfSpecimen *arrived; /* NULL for a packet of the device's own */
    GBytes *payload;      /* of its own */
    SmfRuling ruling;
    SmfSpecimen *transmitted; /* or NULL */
    SmfDeed deed;
    GArray *receivers; /* of DffAddress: the link-layer destinations that it went to */
} SmfEvent;

struct SmfJudge {
    SmfConfig config;
    SmfElection election;
    GArray *ips;    /* of DffAddress: those declared, and any that it has sent from */
    GArray *events; /* of SmfEvent */
};

#define smf_event_at(judge, index) (&g_array_index((judge)->events, SmfEvent, index))

/* On a packet that comes after all of the judge's events. */
SmfRuling smf_rule_on_arrival(const SmfJudge *judge, const SmfSpecimen *specimen,
                              const SmfSender *sender);

#endif
