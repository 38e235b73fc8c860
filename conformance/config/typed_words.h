/* Words as people type them, in a file or on the command line. */
#ifndef TYPED_WORDS_H
#define TYPED_WORDS_H

#include <glib.h>
#include <stdbool.h>

/* 20%, 20 % or 0.2, as a number from 0 to 1. A bare 1 could be either, and is refused. */
bool share_parse(const char *text, double *share);

/* The one of `known` that `word` is most likely a misspelling of, or NULL. */
const char *nearest_word(const char *word, const char *const *known);
/* A new string: "did you mean" with that word, or else `advice`. */
char *guess_or_advice(const char *word, const char *const *known, const char *advice);
/* Sets "unknown NOUN", and then that. */
void refuse_unknown(const char *noun, const char *word, const char *const *known,
                    const char *advice, GError **error);

#endif
