/* SPDX-License-Identifier: MIT */
/*
 * DFF++ (Yi, Clausen and Herberg, "Depth First Forwarding for Low Power and Lossy Networks:
 * Application and Extension", 2014, section IV): a Next Hop policy that takes up the search where
 * the last packet for the same destination left it.
 */
#ifndef DFF_PLUS_PLUS_H
#define DFF_PLUS_PLUS_H

#include "dff_router.h"

DFF_BEGIN_DECLS

typedef struct {
    const DffRouter *router;
    DffPolicy route;     /* rank 0 is the RIB's Next Hop, or DFF_HOP_NONE */
    DffPolicy neighbors; /* all of them, in the order in which plain DFF would try them */
    bool fourth_step;    /* ends the list with the neighbours that the last packet tried */

    const DffSearch *last; /* private, as is the next */
    unsigned neighbor_count;
} DffPlusPlus;

/* For `config.rules.policy` of `state->router`. It keeps `state`. */
DffPolicy dff_plus_plus_policy(DffPlusPlus *state);

DFF_END_DECLS
#endif
