/* How two values differ, for a finding: a frame's summary leaves most of its octets out. */
#ifndef DIFFERENCE_H
#define DIFFERENCE_H

#include "dff_packet.h"

typedef struct {
    char text[112];
} DifferenceText;

/* "expected 0x01 at offset 19, found 0x00", and the lengths if they differ. Empty if equal. */
DifferenceText difference_of_octets(const uint8_t *expected, size_t expected_length,
                                    const uint8_t *found, size_t found_length);
/* Of any two spans that have `data` and `length`. */
#define DIFFERENCE_OF_SPANS(expected, found)                                                       \
    difference_of_octets((expected).data, (expected).length, (found).data, (found).length)
/* "expected 0x0010, found 0x0011" */
DifferenceText difference_of_addresses(const DffAddress *expected, const DffAddress *found);

#endif
