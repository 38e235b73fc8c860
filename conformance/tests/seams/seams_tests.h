#ifndef SEAMS_TESTS_H
#define SEAMS_TESTS_H

#include "drill.h"

extern const char toy_dffdrill[];

void add_contract_tests(void);
void add_layout_tests(void);
void add_toy_tests(void);

#endif
