#ifndef JOURNEY_ERRORS_H
#define JOURNEY_ERRORS_H

#include "journey_state.h"

/* Counts the transmission in question as a chance that its sender took rightly, or as an error. */
void evidence_note_answer(const View *view, const Explanation *explanation,
                          const HopAnalysis *analysis, Evidence *evidence);

#endif
