/*
 * What a case may rest on besides frames. The device file claims that each works. Until that has
 * been seen, silence may be the file's fault or a hook's, and is held neither for nor against the
 * device.
 */
#ifndef AIDS_H
#define AIDS_H

#include "attempt.h"

typedef enum {
    AID_ECHO,
    AID_SEND_HOOK,
    AID_LINK_DOWN_HOOK, /* when a frame has come over the link that it was to cut */
    AID_COUNT,
} Aid;

/*
 * The aid works if a frame of the case's comes in this step; for the echo, only if that is the
 * reply. A hook that is absent is no aid.
 */
void attempt_rely_on(Attempt *attempt, Aid aid);
/* For the harness: a frame of the case's has come. */
void attempt_confirm_aids(Attempt *attempt, const Observation *observation);
/* Has the protocol try out those of the attempt's aids that have not yet worked, once in a run. */
void attempt_try_aids(Attempt *attempt);
/* Why its verdict shows nothing, as a static string; or NULL. */
const char *attempt_lacks_aid(const Attempt *attempt);

#endif
