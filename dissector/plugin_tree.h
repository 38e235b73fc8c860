/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How each protocol declares its fields, and shows what does not stand in the frame. */
#ifndef PLUGIN_TREE_H
#define PLUGIN_TREE_H

#include "dff_compat.h"

/* Rows of hf_register_info, and last one of ei_register_info. */
/* clang-format off */
#define HF(id, name, filter, type, display, strings, mask, help) \
    {&(id), {name, filter, type, display, strings, mask, help, HFILL}}
#define HF_PLAIN(id, name, filter, type, help) HF(id, name, filter, type, BASE_NONE, NULL, 0, help)
#define HF_NUMBER(id, name, filter, type, help) HF(id, name, filter, type, BASE_DEC, NULL, 0, help)
#define HF_HEX(id, name, filter, mask) HF(id, name, filter, FT_UINT8, BASE_HEX, NULL, mask, NULL)
#define EXPERT(id, filter, group, severity, text) {&(id), {filter, group, severity, text, EXPFILL}}
/* clang-format on */

static inline proto_item *generated(proto_item *item)
{
    proto_item_set_generated(item);
    return item;
}

static inline proto_item *add_number(proto_tree *tree, int hf, tvbuff_t *tvb, uint32_t value)
{
    return generated(proto_tree_add_uint(tree, hf, tvb, 0, 0, value));
}

static inline void add_text(proto_tree *tree, int hf, tvbuff_t *tvb, const char *text)
{
    generated(proto_tree_add_string(tree, hf, tvb, 0, 0, text));
}

/* Nothing for frame 0. */
static inline void add_link(proto_tree *tree, int hf, tvbuff_t *tvb, uint32_t frame)
{
    if (frame != 0) {
        add_number(tree, hf, tvb, frame);
    }
}

#endif
