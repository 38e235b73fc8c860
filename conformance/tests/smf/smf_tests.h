/* The parts of test_smf_tester. */
#ifndef SMF_TESTS_H
#define SMF_TESTS_H

#include "drill.h"

void add_input_tests(void);
void add_live_tests(void);
void add_quirk_tests(void);
void add_wire_tests(void);

/* A scratch IPv6 vector called "story", with these lines under `steps`. The first is line 6. */
const char *smf_events(const char *steps);

#endif
