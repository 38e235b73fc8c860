/* The ways in which conforming routers differ. docs/protocols/dff.md explains each. */
#ifndef DFF_READINGS_H
#define DFF_READINGS_H

#include "requirement.h"

#include <glib.h>

typedef enum {
    ANSWER_NONE,
    ANSWER_LENGTH_2_DROPPED,
    ANSWER_LENGTH_2_FORWARDED,
    ANSWER_DUPLICATE_RETURNED,
    ANSWER_DUPLICATE_GOES_ON,
    ANSWER_FAILED_RETURN_ENDS,
    ANSWER_FAILED_RETURN_RETRIED,
    ANSWER_ZERO_DROPPED,
    ANSWER_ZERO_DELIVERED,
    ANSWER_OPTIONS_DROPPED,
    ANSWER_OPTIONS_FORWARDED,
    ANSWER_LIST_SHORTENED,
    ANSWER_LIST_FULL,
    ANSWER_ROUTES_REORDERED,
    ANSWER_RESERVED_DROPPED,
    ANSWER_RESERVED_KEPT,
    ANSWER_RESERVED_CLEARED,
    ANSWER_SHORT_HOPS_DROPPED,
    ANSWER_SHORT_HOPS_FORWARDED,
    ANSWER_TIME_EXCEEDED_SENT,
    ANSWER_DUP_PER_COPY,
    ANSWER_DUP_REMEMBERED,
    ANSWER_PLAIN_FAILURE_ENDS,
    ANSWER_PLAIN_NEXT_ROUTE,
    ANSWER_COUNTER_KEPT,
    ANSWER_ROUTES_KEPT,
    ANSWER_COARSE_TIMER,
    ANSWER_PAN_IDENTIFIER,
    ANSWER_OTHER_ADDRESS,
    ANSWER_COUNT,
} ReadingAnswer;

/* A set of answers. */
typedef guint32 ReadingAnswers;
#define ANSWER_BIT(answer) ((ReadingAnswers)1 << (answer))

/* Answers to one question are next to each other, and give the same pointer. */
const Reading *reading_of(ReadingAnswer answer);
const char *reading_answer_text(ReadingAnswer answer);

#endif
