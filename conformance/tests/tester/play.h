/* `dffdrill run` on the reference node, with no process started and each vector read once. */
#ifndef PLAY_H
#define PLAY_H

#include "drill.h"

/* As the options of the same names. Only `device`, a pipe device's file, is needed. */
typedef struct {
    const char *device;
    const char *fault;
    const char *variant;
    const char *cases[3]; /* patterns */
    const char *exclude;
    bool strict;
} Play;

/* The result is that of RUN, except that the JSON report has no events. */
Drill *drill_play(Play play);
#define PLAY(...) drill_play((Play){__VA_ARGS__})

#endif
