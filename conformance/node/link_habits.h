/* Legal variants of the node's link layer. They serve every protocol, and may be combined. */
#ifndef LINK_HABITS_H
#define LINK_HABITS_H

#include "node.h"

typedef enum {
    HABIT_HALF_DUPLEX,
    HABIT_LOSSY,
    HABIT_FIXED_PEER,
    HABIT_OWN_CHANNEL,
    HABIT_NEW_DSN,
    HABIT_FRAMES_2015,
    HABIT_LQI_MODE,
    HABIT_BUSY_AIR,
    HABIT_CHECKSUM_OFFLOAD,
    HABIT_COUNT,
} LinkHabit;

typedef struct {
    bool has[HABIT_COUNT];
} LinkHabits;

extern const QuirkLabel link_habit_labels[HABIT_COUNT];

/* Takes the habits out of a list of names joined by commas. Returns the rest, or NULL for none. */
char *link_habits_take(const char *names, LinkHabits *habits);

#endif
