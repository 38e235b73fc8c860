/* Puts the totals in the order in which they are reported. */
#ifndef AUDIT_ORDER_H
#define AUDIT_ORDER_H

#include "audit_model.h"

/*
 * Turns the judge's router numbers into indexes, joins what was counted under two addresses of
 * one router, and leaves out routers that no DFF frame names.
 */
void audit_order(Audit *audit, const Journeys *journeys);

/* Violations first, then by router and rule. */
int compare_charges(const Charge *a, const Charge *b);

#endif
