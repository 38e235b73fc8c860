#include "capture_decoder.h"

enum {
    MAX_LAYERS = 32
};

static CaptureLayer end_no_packet(CaptureDecoder *decoder)
{
    return capture_end(decoder, SORT_NO_PACKET);
}

static CaptureLayer end_unknown_link(CaptureDecoder *decoder)
{
    return capture_end(decoder, UNREAD_LINK_TYPE);
}

static CaptureLayer (*const peelers[LAYER_COUNT])(CaptureDecoder *) = {
    [LAYER_NO_PACKET] = end_no_packet,
    [LAYER_UNKNOWN_LINK] = end_unknown_link,
    [LAYER_ETHERNET] = capture_peel_ethernet,
    [LAYER_COOKED] = capture_peel_cooked,
    [LAYER_COOKED_2] = capture_peel_cooked_2,
    [LAYER_LOOPBACK] = capture_peel_loopback,
    [LAYER_RADIOTAP] = capture_peel_radiotap,
    [LAYER_WIFI] = capture_peel_wifi,
    [LAYER_IP] = capture_peel_ip,
    [LAYER_IPV4] = capture_peel_ipv4,
    [LAYER_IPV6] = capture_peel_ipv6,
    [LAYER_GRE] = capture_peel_gre,
    [LAYER_UDP] = capture_peel_udp,
    [LAYER_WPAN_TAP] = capture_peel_wpan_tap,
    [LAYER_WPAN_PHY] = capture_peel_wpan_phy,
    [LAYER_WPAN_WITH_FCS] = capture_peel_wpan_fcs,
    [LAYER_WPAN] = capture_peel_wpan,
    [LAYER_LOWPAN] = capture_peel_lowpan,
};

CaptureDecoder *capture_decoder_new(const CaptureSettings *settings, GError **error)
{
    CaptureKeys *keys = capture_keys_new(settings, error);
    if (!keys) {
        return NULL;
    }
    CaptureDecoder *decoder = g_new0(CaptureDecoder, 1);
    decoder->keys = keys;
    decoder->aliases = capture_aliases_new();
    decoder->format.mode = WIRE_MESH_UNDER;
    decoder->format.profile = settings->profile;
    decoder->format.dispatch = settings->dispatch ? settings->dispatch : DFF_DISPATCH;
    for (size_t i = 0; i < WIRE_LOWPAN_CONTEXTS; i++) {
        decoder->format.contexts[i] = settings->contexts[i];
    }
    trailers_init(&decoder->trailers);
    return decoder;
}

void capture_decoder_free(CaptureDecoder *decoder)
{
    capture_keys_free(decoder->keys);
    g_hash_table_unref(decoder->aliases);
    g_free(decoder);
}

WireBuffer *capture_room(CaptureDecoder *decoder)
{
    uintptr_t offset = (uintptr_t)decoder->in.rest.data - (uintptr_t)decoder->rooms[0].data;
    WireBuffer *room = &decoder->rooms[offset <= WIRE_BUFFER_SIZE ? 1 : 0];
    wire_buffer_clear(room);
    return room;
}

static CaptureSort peel(CaptureDecoder *decoder, guint file, const CaptureRecord *record,
                        JourneyHop *hop)
{
    hop->sender = hop->receiver = (DffAddress){0};
    hop->mac_sequence = -1;
    decoder->hop = hop;
    decoder->in = (WireReader){record->bytes, false};
    decoder->missing = record->missing;
    decoder->plain_sort = SORT_NOT_IP;
    decoder->sniffer = (SnifferId){file, record->interface, 0};
    decoder->has_unknown_context = false;

    CaptureLayer layer = record->layer;
    for (unsigned depth = 0; depth < MAX_LAYERS; depth++) {
        layer = peelers[layer](decoder);
        if (layer == LAYER_END) {
            return decoder->sort;
        }
    }
    return UNREAD_PACKING;
}

void capture_decoder_preview(CaptureDecoder *decoder, guint file, const CaptureRecord *record)
{
    JourneyHop hop;
    CaptureCounts counts = decoder->counts;
    decoder->is_preview = true;
    peel(decoder, file, record, &hop);
    decoder->is_preview = false;
    decoder->hop = NULL;
    decoder->counts = counts;
}

CaptureFrameKind capture_decoder_read(CaptureDecoder *decoder, guint file,
                                      const CaptureRecord *record, JourneyHop *hop)
{
    CaptureSort sort = peel(decoder, file, record, hop);
    decoder->counts.sorts[sort]++;
    switch (sort) {
    case SORT_HOP:
        decoder->counts.notices[NOTICE_UNKNOWN_CONTEXT] += decoder->has_unknown_context;
        return CAPTURE_HOP;
    case SORT_ACK:
        return CAPTURE_ACK;
    case SORT_ALIAS:
        return CAPTURE_ALIAS;
    default:
        return sort < FIRST_UNREAD ? CAPTURE_OTHER : CAPTURE_UNREAD;
    }
}
