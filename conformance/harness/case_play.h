/* Playing one case until its verdict is settled. */
#ifndef CASE_PLAY_H
#define CASE_PLAY_H

#include "case_attempts.h"

/* Wakes the device if it needs that. False, with Harness.down set, once no case can be played. */
bool harness_has_device(Harness *harness);
/* Between cases: as load_await_room, or by starting the command again where that is quicker. */
void case_play_make_room(Harness *harness, bool wants_all);
/* Once there is room for it in the device. NULL if there is no device. */
Attempt *case_play_begin(Harness *harness, CaseAttempts *attempts);
/* After an attempt's last step. Stops the run if it gets nowhere. */
void case_play_account(Harness *harness, const Attempt *attempt);
/* Adds attempts for as long as the verdict is open. */
void case_play_repeat(Harness *harness, CaseAttempts *attempts, bool is_last_turn);

/* load_trial.c: plays the case again on a drained device, if full tables may explain its verdict.
 */
void load_trial(Harness *harness, CaseAttempts *attempts, bool is_last_turn);
/* Whether the case was played under a load that has since been found too great. */
bool load_was_too_great(const Harness *harness, const CaseAttempts *attempts);

#endif
