/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the reader should know about the capture itself (dff.note.*), each at its first frame. */
#include "packet-dff.h"

#include <epan/expert.h>

static expert_field ei_dff_note_trailer = EI_INIT;

void dff_notes_add_trailer(proto_tree *tree, packet_info *pinfo, tvbuff_t *tvb,
                           const Trailer *trailer)
{
    if (trailer->is_first) {
        int start = (int)tvb_reported_length(tvb) - trailer->size;
        bool is_there = tvb_bytes_exist(tvb, start, trailer->size);
        proto_tree_add_expert_format(
            tree, pinfo, &ei_dff_note_trailer, tvb, is_there ? start : 0,
            is_there ? trailer->size : 0,
            "The link type says that there is no FCS, but frames end with %s, which is left out",
            trailer->is_ti ? "a TI CC24xx trailer" : "an FCS");
    }
}

void dff_notes_register(int proto_dff)
{
    static ei_register_info ei[] = {
        EXPERT(ei_dff_note_trailer, "dff.note.trailer", PI_PROTOCOL, PI_NOTE,
               "Frames end with a trailer that the link type denies"),
    };
    expert_register_field_array(expert_register_protocol(proto_dff), ei, G_N_ELEMENTS(ei));
}
