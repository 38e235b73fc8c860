/* What a device claims about DFF++, and what a run says about it. */
#ifndef PLUS_PLUS_CLAIM_H
#define PLUS_PLUS_CLAIM_H

#include "dff_device.h"
#include "dff_vector.h"
#include "plus_plus_rules.h"
#include "report_model.h"

#define PLUS_PLUS_UNCLAIMED "needs a claim of DFF++: `next_hop_policy` in the device file"

/* True for every requirement of the RFC, and for those of DFF++ that the device claims. */
bool device_is_held_to(const DeviceFile *device, DffRequirement id);
/* Whether its first requirement is one of DFF++. */
bool vector_is_plus_plus(const DffVector *vector);

/* What the DFF++ cases of a run have shown. */
typedef struct {
    bool was_played;
    DffRequirement departure; /* the first from steps 1 to 3 and the choice of tuple */
    bool resumes;
    bool takes_fourth_step;
    bool omits_fourth_step;
} PlusPlusTally;

void plus_plus_tally_add(PlusPlusTally *tally, const ReportCase *report,
                         const PlusPlusSigns *signs);
/* The answer to reading R18. */
char *plus_plus_tally_text(const PlusPlusTally *tally);

#endif
