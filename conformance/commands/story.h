/* Random vectors, which leave every expectation to the judge. */
#ifndef STORY_H
#define STORY_H

#include "bench.h"

/* A few packets and a few dozen events, all of which the bench can play. */
Vector *story_invent(GRand *random, const Bench *bench);

Vector *story_copy(const Vector *story);
/* Takes out `count` steps, and any others that made no sense without them. */
void story_remove_steps(Vector *story, guint first, guint count);
/* Gives one more of a step's fields its plain value. False once `which` is past the last field. */
bool story_simplify_step(Step *step, guint which);

/* Makes a packet an ordinary one that stands on its own. */
void story_simplify_packet(Vector *story, guint index);

/* Appends the YAML that vector_load reads back as this story. */
void story_write(const Vector *story, const char *origin, GString *out);

#endif
