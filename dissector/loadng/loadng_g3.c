/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The messages of G3-PLC (ITU-T G.9903), as open stacks lay them out. */
#include "packet-loadng.h"

#define SHORT_ADDRESS_SIZE 2
#define HOP_SIZE 4

static const LayoutStep *const route = LOADNG_LAYOUT(
    {FIELD_DESTINATION, 0}, {FIELD_ORIGINATOR, 0}, {FIELD_SEQ, 16}, {FIELD_REPAIR, 1},
    {FIELD_UNICAST, 1}, {FIELD_RESERVED, 2}, {FIELD_METRIC_TYPE, 4}, {FIELD_ROUTE_COST, 16},
    {FIELD_HOP_LIMIT, 4}, {FIELD_HOP_COUNT, 4}, {FIELD_WEAK_LINKS, 4}, {FIELD_RESERVED, 4});
static const LayoutStep *const route_error =
    LOADNG_LAYOUT({FIELD_DESTINATION, 0}, {FIELD_ORIGINATOR, 0}, {FIELD_ERROR_CODE, 8},
                  {FIELD_UNREACHABLE, 0}, {FIELD_HOP_LIMIT, 4}, {FIELD_RESERVED, 4});
static const LayoutStep *const path_request = LOADNG_LAYOUT(
    {FIELD_DESTINATION, 0}, {FIELD_ORIGINATOR, 0}, {FIELD_METRIC_TYPE, 8}, {FIELD_RESERVED, 24});
static const LayoutStep *const path_reply =
    LOADNG_LAYOUT({FIELD_DESTINATION, 0}, {FIELD_EXPECTED_ORIGINATOR, 0}, {FIELD_METRIC_TYPE, 8},
                  {FIELD_RESERVED, 8}, {FIELD_ORIGINATOR, 0});
static const LayoutStep *const link_cost = LOADNG_LAYOUT(
    {FIELD_DESTINATION, 0}, {FIELD_ORIGINATOR, 0}, {FIELD_METRIC_TYPE, 4}, {FIELD_RESERVED, 4});
static const LayoutStep *const hop =
    LOADNG_LAYOUT({FIELD_HOP_ADDRESS, 0}, {FIELD_HOP_FLAGS, 8}, {FIELD_HOP_COST, 8});

static const LayoutStep *find_layout(uint8_t type)
{
    switch (type) {
    case LOADNG_RREQ:
    case LOADNG_RREP:
        return route;
    case LOADNG_RERR:
        return route_error;
    case LOADNG_PREQ:
        return path_request;
    case LOADNG_PREP:
        return path_reply;
    case LOADNG_RLCREQ:
    case LOADNG_RLCREP:
        return link_cost;
    default:
        return NULL;
    }
}

bool loadng_g3_has_type(uint8_t type)
{
    return find_layout(type) != NULL;
}

static void read_hops(DissectedMessage *message)
{
    proto_tree *parent = message->tree;
    while (loadng_offset(message) < message->end && loadng_need(message, HOP_SIZE * 8, "a hop")) {
        loadng_open_group(message, FIELD_HOP, HOP_SIZE);
        loadng_read_layout(message, hop);
        message->tree = parent;
    }
}

void loadng_g3_read(DissectedMessage *message)
{
    uint8_t type = tvb_get_uint8(message->tvb, loadng_offset(message));
    const LayoutStep *layout = find_layout(type);
    loadng_add_type(message, type, layout != NULL, loadng_offset(message));
    message->bit += 8;
    message->address_length = SHORT_ADDRESS_SIZE;
    if (layout) {
        loadng_read_layout(message, layout);
    }
    if (type == LOADNG_RLCREP) {
        loadng_read(message, FIELD_LINK_COST, 8);
    } else if (type == LOADNG_PREQ || type == LOADNG_PREP) {
        read_hops(message);
    }
}
