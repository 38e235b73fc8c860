/* Tables with a frame and its expected fields in each row, read by one run of tshark. */
#ifndef ROWS_H
#define ROWS_H

#include "tshark.h"

/* In a frame, each stands for a length that reaches to the frame's end. */
#define IPV6_LENGTH "PPPP"
#define IPV4_LENGTH "TTTT"
#define UDP_LENGTH "UUUU"
#define MESSAGE_SIZE "MMMM" /* RFC 5444 */

typedef struct {
    const char *frame;    /* as for capture_write */
    const char *expected; /* as tshark_fields prints it, less any `|` at the end */
} Row;

#define ROWS(...) ((const Row[]){__VA_ARGS__, {NULL, NULL}})

const char *rows_capture(LinkType link, const Row *rows);
void rows_check(LinkType link, const char *options, const char *fields, const Row *rows);

#endif
