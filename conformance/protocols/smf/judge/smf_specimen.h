/* A packet, in the forms in which the judge compares it with others. */
#ifndef SMF_SPECIMEN_H
#define SMF_SPECIMEN_H

#include "smf_router.h"

#include <glib.h>

typedef struct {
    SmfPacket packet; /* it points into `octets` */
    SmfBasis basis;
    bool has_name;
    SmfIdentity name; /* by its identifier, which a router may go by even in H-DPD */

    GBytes *octets;
    GBytes *unaged;  /* with no hop limit */
    GBytes *content; /* with nothing that may change en route */
    GBytes *body;    /* nor its SMF_DPD option, nor padding */
    GBytes *datum;   /* the content, with no IPv4 Identification or offset */
} SmfSpecimen;

/* NULL if it is not a valid IP packet. */
SmfSpecimen *smf_specimen_new(const SmfConfig *config, SmfSpan octets);
void smf_specimen_free(SmfSpecimen *specimen);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SmfSpecimen, smf_specimen_free)

bool smf_span_equal(SmfSpan a, SmfSpan b);
/* Whether both lack the option, or have the same one. */
bool smf_same_option(const SmfSpecimen *a, const SmfSpecimen *b);
/* How `b`'s body differs from `a`'s: "its source address: expected ..., found ...". */
char *smf_body_difference(const SmfSpecimen *a, const SmfSpecimen *b);

#endif
