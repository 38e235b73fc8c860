#include "capture_trailer.h"

#include <zlib.h>

#include "wire_mac.h"

enum {
    MEMORY_FRAMES = 256,
    PREVIEW_FRAMES = 128,
    TI_LEAST_FRAMES = 2,
    TI_WEAKEST_RSSI = -110,
    TI_STRONGEST_RSSI = 80, /* some sniffers leave the radio's offset in */
    ZEROED_LEAST_FRAMES = 3,
};

void trailers_init(Trailers *trailers)
{
    trailers->sniffer_count = 0;
    for (unsigned value = 0; value < 256; value++) {
        uint8_t octets[TRAILER_FCS_STRIDE] = {(uint8_t)value};
        for (size_t zeros = 0; zeros < TRAILER_FCS_STRIDE; zeros++) {
            trailers->fcs_table[zeros][value] = wire_wpan_fcs((WireSpan){octets, 1 + zeros});
        }
    }
}

/* When the table is full, each further sniffer starts afresh in its last place. */
Sniffer *trailers_add_sniffer(Trailers *trailers, const SnifferId *id)
{
    trailers->sniffer_count = MIN(trailers->sniffer_count + 1, TRAILER_MAX_SNIFFERS);
    Sniffer *sniffer = &trailers->sniffers[trailers->sniffer_count - 1];
    *sniffer = (Sniffer){.id = *id};
    return sniffer;
}

/* wire_wpan_fcs, eight octets at a step. Over a frame and its right FCS it comes to zero. */
bool trailer_is_crc16(const Trailers *trailers, WireSpan frame)
{
    const uint16_t(*table)[256] = trailers->fcs_table;
    const uint8_t *at = frame.data;
    size_t left = frame.length;
    unsigned crc = 0;
    for (; left >= TRAILER_FCS_STRIDE; left -= TRAILER_FCS_STRIDE, at += TRAILER_FCS_STRIDE) {
        crc = table[7][at[0] ^ (crc & 0xFF)] ^ table[6][at[1] ^ crc >> 8] ^ table[5][at[2]] ^
              table[4][at[3]] ^ table[3][at[4]] ^ table[2][at[5]] ^ table[1][at[6]] ^
              table[0][at[7]];
    }
    for (; left; left--, at++) {
        crc = crc >> 8 ^ table[0][*at ^ (crc & 0xFF)];
    }
    return crc == 0;
}

bool trailer_is_crc32(WireSpan frame)
{
    if (frame.length <= TRAILER_LONG_SIZE) {
        return false;
    }
    size_t covered = frame.length - TRAILER_LONG_SIZE;
    guint32 sent;
    memcpy(&sent, frame.data + covered, sizeof sent);
    return GUINT32_FROM_LE(sent) == crc32_z(0, frame.data, covered);
}

static bool is_like_ti(WireSpan frame)
{
    int rssi = frame.data[frame.length - TRAILER_SIZE];
    return frame.data[frame.length - 1] & TRAILER_TI_CRC_OK &&
           (rssi <= TI_STRONGEST_RSSI || rssi - 256 >= TI_WEAKEST_RSSI);
}

FrameEnd trailers_frame_end(const Trailers *trailers, WireSpan frame)
{
    if (frame.length <= TRAILER_SIZE) {
        return (FrameEnd){0};
    }
    return (FrameEnd){trailer_is_crc16(trailers, frame), trailer_is_crc32(frame),
                      is_like_ti(frame)};
}

/* A TI trailer is hardly ever a right FCS. Of damaged FCSs, three in eight look like one. */
static bool writes_ti(const Sniffer *sniffer)
{
    return sniffer->like_ti >= TI_LEAST_FRAMES && sniffer->like_ti * 3 >= sniffer->frames * 2 &&
           sniffer->right * 64 < sniffer->like_ti;
}

/* Some zero only what their own radio sent. A rare zero is a frame that faded out. */
static bool writes_zeros(const Sniffer *sniffer)
{
    return sniffer->zeroed * 2 > sniffer->frames ||
           (sniffer->zeroed >= ZEROED_LEAST_FRAMES && sniffer->zeroed * 8 >= sniffer->frames);
}

/* What the trailer would be, if the sniffer were one that writes such. */
static TrailerKind appearance(const Trailers *trailers, const Sniffer *sniffer, WireSpan frame)
{
    if (frame.length <= TRAILER_SIZE) {
        return TRAILER_DAMAGED;
    }
    /* The usual size goes first: now and then a CRC-32 ends with a right CRC-16 by chance. */
    if (sniffer->has_long_fcs && trailer_is_crc32(frame)) {
        return TRAILER_LONG_FCS;
    }
    if (trailer_is_crc16(trailers, frame)) {
        return TRAILER_FCS;
    }
    const uint8_t *trailer = frame.data + frame.length - TRAILER_SIZE;
    bool is_zeroed = trailer[0] == 0 && trailer[1] == 0;
    bool is_usual = is_zeroed ? writes_zeros(sniffer) : writes_ti(sniffer);
    if (!is_usual && !sniffer->has_long_fcs && trailer_is_crc32(frame)) {
        return TRAILER_LONG_FCS;
    }
    if (is_zeroed) {
        return TRAILER_ZEROED;
    }
    return trailer[1] & TRAILER_TI_CRC_OK ? TRAILER_TI : TRAILER_DAMAGED;
}

static void learn(Sniffer *sniffer, TrailerKind kind, WireSpan frame)
{
    if (sniffer->frames == MEMORY_FRAMES) {
        sniffer->frames /= 2;
        sniffer->right /= 2;
        sniffer->zeroed /= 2;
        sniffer->like_ti /= 2;
    }
    sniffer->frames++;
    if (kind == TRAILER_FCS || kind == TRAILER_LONG_FCS) {
        sniffer->right++;
        sniffer->has_long_fcs = kind == TRAILER_LONG_FCS;
    } else if (kind == TRAILER_ZEROED) {
        sniffer->zeroed++;
    } else if (kind == TRAILER_TI) {
        sniffer->like_ti += is_like_ti(frame);
    }
}

void trailers_preview(const Trailers *trailers, Sniffer *sniffer, WireSpan frame)
{
    if (sniffer->previewed < PREVIEW_FRAMES) {
        learn(sniffer, appearance(trailers, sniffer, frame), frame);
        sniffer->previewed++;
    }
}

TrailerKind trailers_judge(const Trailers *trailers, Sniffer *sniffer, WireSpan frame)
{
    TrailerKind kind = appearance(trailers, sniffer, frame);
    if (sniffer->previewed) {
        sniffer->previewed--;
    } else {
        learn(sniffer, kind, frame);
    }
    bool is_unusual = (kind == TRAILER_TI && !writes_ti(sniffer)) ||
                      (kind == TRAILER_ZEROED && !writes_zeros(sniffer));
    return is_unusual ? TRAILER_DAMAGED : kind;
}
