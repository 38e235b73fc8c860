/* The unusual and the malformed ways of writing a packet's headers. */
#include "test_packet.h"

#include <string.h>

enum {
    HEADER_LENGTH_AT = WIRE_IPV6_HEADER_SIZE + 1,
    OPTIONS_AT = WIRE_IPV6_HEADER_SIZE + 2,
};

/* An experimental type (RFC 4727) that a router is to skip, and that does not change en route. */
static const uint8_t foreign_option[] = {0x1E, 4, DFF_OPTION_TYPE, 3, 0x30, 0x5A};
static const uint8_t padding_option[] = {0x01, 0};

bool form_fits_mode(PacketForm form, WireMode mode)
{
    bool is_mesh_form = form == FORM_SHORT_HOPS || form >= FORM_CUT_MESH_HEADER;
    return form == FORM_PLAIN || is_mesh_form == (mode == WIRE_MESH_UNDER);
}

static void shape_headers(PacketForm form, WireDff *dff)
{
    WireSpan foreign = {foreign_option, sizeof foreign_option};
    WireSpan padding = {padding_option, sizeof padding_option};
    if (form != FORM_PLAIN) {
        dff->options_before = dff->options_after = (WireSpan){0};
    }
    switch (form) {
    case FORM_FLOW_LABEL:
        dff->flow_label = 0xD1FF3;
        break;
    case FORM_OPTION_LENGTH_2:
        dff->option_length = 2;
        break;
    case FORM_OPTION_LENGTH_4:
        dff->option_length = 4;
        break;
    case FORM_OPTION_BEFORE:
        dff->options_before = foreign;
        break;
    case FORM_OPTION_AFTER:
        dff->options_after = foreign;
        break;
    case FORM_PADDING_BEFORE:
        dff->options_before = padding;
        break;
    case FORM_SHORT_HOPS:
        dff->short_hops = true;
        break;
    default:
        break;
    }
}

/* `header_end` is where the DFF header of a mesh-under packet ends. */
static void damage(PacketForm form, size_t header_end, size_t fields_size, WireBuffer *packet)
{
    static const uint8_t length_0[] = {DFF_OPTION_TYPE, 0, 0x01, 2, 0, 0};
    static const uint8_t length_1[] = {DFF_OPTION_TYPE, 1, 0, 0x01, 1, 0};
    static const uint8_t overrun[] = {0x01, 0, DFF_OPTION_TYPE, DFF_FIELDS_SIZE, 0, 0};
    switch (form) {
    case FORM_OPTION_LENGTH_0:
        memcpy(packet->data + OPTIONS_AT, length_0, sizeof length_0);
        break;
    case FORM_OPTION_LENGTH_1:
        memcpy(packet->data + OPTIONS_AT, length_1, sizeof length_1);
        break;
    case FORM_OPTION_OVERRUN:
        memcpy(packet->data + OPTIONS_AT, overrun, sizeof overrun);
        break;
    case FORM_HEADER_OVERRUN:
        packet->data[HEADER_LENGTH_AT] = (uint8_t)((packet->length - OPTIONS_AT) / 8 + 1);
        break;
    case FORM_CUT_MESH_HEADER:
        packet->length = header_end - fields_size - 2;
        break;
    case FORM_CUT_AFTER_DISPATCH:
        packet->length = header_end - fields_size;
        break;
    case FORM_CUT_SEQUENCE:
        packet->length = header_end - 1;
        break;
    default:
        break;
    }
}

void test_packet_write_copy(const WireFormat *format, const TestPacket *packet,
                            const DffVectorStep *step, WireBuffer *out)
{
    WireDff dff;
    const char *defect = NULL;
    wire_dff_read(format, bytes_span(packet->original), &dff, &defect);
    dff.packet.hop_limit = step->hop_limit;
    dff.packet.header = step->header;
    dff.packet.header.seq = packet->identity.header.seq;
    shape_headers(step->form, &dff);

    wire_buffer_clear(out);
    wire_dff_write(format, &dff, out);
    damage(step->form, out->length - dff.body.length,
           format->profile == DFF_PROFILE_DRAFT03 ? DFF_DRAFT03_FIELDS_SIZE : DFF_FIELDS_SIZE, out);
}
