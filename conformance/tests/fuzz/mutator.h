/* Changes an input at random, in ways that suit both octets and YAML. */
#ifndef MUTATOR_H
#define MUTATOR_H

#include <glib.h>

/* Makes one to three changes. `seeds`, of GBytes, lend their words and lines. */
void mutate(GString *input, const GPtrArray *seeds, GRand *random);

#endif
