/* Compressed packets and what they stand for, both worked out from RFC 6282. */
#ifndef IPHC_SAMPLES_H
#define IPHC_SAMPLES_H

#include "wire_lowpan.h"

typedef struct {
    const char *name;
    bool is_written;        /* it is also the encoding that wire_lowpan_write has to choose */
    const char *compressed; /* hex: dispatch and compressed headers */
    const char *header;     /* hex: the IPv6 header before its addresses */
    const char *source;
    const char *destination;
    const char *more_headers; /* hex: what else `compressed` stands for */
    const char *data;         /* hex: the end of both forms */
} IphcSample;

extern const IphcSample iphc_samples[];
extern const size_t iphc_sample_count;

/* From 0x0001 to 0x0002, with contexts 0, 1 and 2. */
WireLowpanLink iphc_sample_link(void);
WireSpan iphc_sample_lowpan(const IphcSample *sample);
WireSpan iphc_sample_ipv6(const IphcSample *sample);

#endif
