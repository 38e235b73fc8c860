/* Control checks: whether the means by which a case makes the device originate work at all. */
#ifndef DFF_EXAMINATION_H
#define DFF_EXAMINATION_H

#include "dff_run.h"

/* Each tries a routed address and a neighbour's own, with packets that belong to no case. */
bool dff_answers_echo(DffRun *run);
bool dff_sends_when_asked(DffRun *run);

#endif
