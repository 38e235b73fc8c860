/* The seeded faults and the legal variants. Each list ends with an entry that has no name. */
#ifndef QUIRKS_H
#define QUIRKS_H

#include "node.h"

extern const Quirk forwarding_faults[];
extern const Quirk memory_faults[];
extern const Quirk format_faults[];
extern const Quirk plus_plus_faults[];
extern const Quirk legal_variants[];
extern const Quirk format_variants[];

/* Every fault, or every variant, as pointers to Quirk. */
GPtrArray *quirks_list(bool faults);

/* The job's Processed Tuple, or NULL. */
DffTuple *quirk_tuple(Node *node, const DffPacket *packet);
/* Whether the core has decided at this step, and to transmit. */
bool quirk_transmits(const NodeJob *job, DffStep step);
/* Overrules the core. */
void quirk_send(NodeJob *job, DffHop to, bool ret);
/* After a failure of plain forwarding, sends the packet as it was to the next of `candidates`. */
void quirk_forward_plainly_again(Node *node, NodeJob *job,
                                 DffHop (*candidates)(Node *, const DffPacket *, unsigned));
/* The RIB's Next Hops alone. */
DffHop quirk_routed_candidate(Node *node, const DffPacket *packet, unsigned rank);

/* Most quirks need only one of a hook's two parameters. */
#define JOB_HOOK(name) static void name(G_GNUC_UNUSED Node *node, G_GNUC_UNUSED NodeJob *job)
#define ENCODE_HOOK(name)                                                                          \
    static void name(G_GNUC_UNUSED const NodeJob *job, G_GNUC_UNUSED WireDff *packet,              \
                     G_GNUC_UNUSED WireMacFrame *mac)
#define BORDER_HOOK(name) static void name(G_GNUC_UNUSED const Node *node, NodeBorderPlan *plan)

#define FAULT(fault_name, id, text, ...)                                                           \
    {                                                                                              \
        .name = (fault_name), .requirement = (id), .description = (text), __VA_ARGS__              \
    }
#define VARIANT(variant_name, text, ...)                                                           \
    {                                                                                              \
        .name = (variant_name), .description = (text), __VA_ARGS__                                 \
    }

#endif
