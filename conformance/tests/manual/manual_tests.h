#ifndef MANUAL_TESTS_H
#define MANUAL_TESTS_H

#include "markdown.h"
#include "support.h"

/* The prefix of a tree that `cmake --install` has made, on the first call. */
const char *installed_prefix(void);

void add_link_tests(void);
void add_page_tests(void);

#endif
