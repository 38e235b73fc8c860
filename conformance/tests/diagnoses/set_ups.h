/* A device, a link and a device file, with one thing wrong. */
#ifndef SET_UPS_H
#define SET_UPS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;
    const char *file;     /* of the reference node, which both ends start from */
    const char *says[2];  /* in the one PROBLEM line; with `is_sound`, anywhere */
    const char *edit[4];  /* pairs: a text in the tester's file, and its replacement */
    const char *truth[4]; /* likewise in the node's */
    const char *adds;     /* lines for the tester's file */
    const char *quirk;    /* the node's options */
    const char *air;      /* a mischief of faulty_air */
    bool has_no_node;
    bool is_sound;
    bool gets_nowhere; /* so a run ends with the same words */
} SetUp;

extern const SetUp set_ups[];
extern const size_t set_up_count;

#endif
