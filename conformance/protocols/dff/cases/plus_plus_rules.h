/*
 * Holds a router's choices to section IV-B of the DFF++ paper. See docs/reference/dff-plus-plus.md.
 */
#ifndef PLUS_PLUS_RULES_H
#define PLUS_PLUS_RULES_H

#include "dff_judge.h"

/* What the choices so far have shown. */
typedef struct {
    bool tested[REQ_COUNT]; /* a choice came up in which the requirement could be broken */
    bool resumes;           /* it began with a Next Hop that an earlier search had to look for */
    bool takes_fourth_step;
    bool omits_fourth_step;
    bool too_near_expiry; /* so that a choice could not be judged */
} PlusPlusSigns;

typedef struct PlusPlusRules PlusPlusRules;

/* `router` and `signs` must outlive it. The hold time must be known. */
PlusPlusRules *plus_plus_rules_new(const DffJudgeRouter *router, PlusPlusSigns *signs);
void plus_plus_rules_free(PlusPlusRules *rules);

/*
 * Takes a deed that RFC 6971 allows, and gives the requirement that it breaks, if any. It follows
 * new packets, and returns and failures of the last Next Hop; after anything else it is silent.
 */
DffFinding plus_plus_rules_apply(PlusPlusRules *rules, const DffJudgeEvent *event,
                                 const DffDeed *deed);

#endif
