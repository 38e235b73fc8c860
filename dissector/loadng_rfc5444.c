/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Draft -15, in RFC 5444 messages. packetbb shows their structure, and this adds their meaning.
 * packetbb has no table to join, so this stands in for it while a message type is set.
 */
#include "handle_swap.h"
#include "packet-loadng.h"

#include <epan/exceptions.h>
#include <epan/prefs.h>
#include <epan/show_exception.h>
#include <wsutil/report_message.h>

#define MANET_PORT 269
#define MESSAGE_HEADER_SIZE 4

/* The flags of RFC 5444 section 5. */
enum {
    PACKET_HAS_SEQ = 0x08,
    PACKET_HAS_TLVS = 0x04
};
enum {
    HAS_ORIGINATOR = 0x80,
    HAS_HOP_LIMIT = 0x40,
    HAS_HOP_COUNT = 0x20,
    HAS_SEQ = 0x10
};
enum {
    HEAD = 0x80,
    FULL_TAIL = 0x40,
    ZERO_TAIL = 0x20,
    ONE_PREFIX = 0x10,
    MANY_PREFIXES = 0x08
};
enum {
    EXTENSION = 0x80,
    ONE_INDEX = 0x40,
    TWO_INDEXES = 0x20,
    VALUE = 0x10,
    LONG_VALUE = 0x08
};

enum {
    TLV_METRIC = 128,
    TLV_FLAGS = 129
}; /* message TLVs */
enum {
    TLV_ADDR_TYPE = 128
}; /* address TLV, with these extensions: */
enum {
    ADDR_DESTINATION = 0,
    ADDR_ERROR_CODE = 1
};

/* Offsets and lengths in octets. */
typedef struct {
    int count;
    int head, head_length;
    int tail, tail_length; /* `tail` is 0 for a tail of zeros */
    int mids, mid_length;
} AddressBlock;

typedef struct {
    int start;
    uint8_t type, extension;
    int first, last; /* the addresses that it is about */
    int value, length;
} Tlv;

/* By loadng.type. 0, which is HELLO's, stands for none. */
static unsigned pref_types[LOADNG_RREP_ACK + 1];
static const char *const pref_names[] = {"rreq_type", "rrep_type", "rerr_type", "rrep_ack_type"};

static dissector_handle_t packetbb_handle;
static dissector_handle_t hook_handle;
static dissector_handle_t messages_handle;

static int find_type(uint8_t message_type)
{
    for (int type = 0; type <= LOADNG_RREP_ACK && message_type != 0; type++) {
        if (pref_types[type] == message_type) {
            return type;
        }
    }
    return -1;
}

/* Passes over octets that packetbb has shown, and returns where they begin. */
static int skip(LoadngMessage *message, int length, const char *what)
{
    int offset = loadng_offset(message);
    if (loadng_need(message, length * 8, what)) {
        tvb_ensure_bytes_exist(message->tvb, offset, length);
        message->bit += length * 8;
    }
    return offset;
}

static int take(LoadngMessage *message, int length, const char *what)
{
    int offset = skip(message, length, what);
    if (message->malformed) {
        return 0;
    }
    return length == 1 ? tvb_get_uint8(message->tvb, offset) : tvb_get_ntohs(message->tvb, offset);
}

static Tlv take_tlv(LoadngMessage *message)
{
    Tlv tlv = {.start = loadng_offset(message)};
    tlv.type = (uint8_t)take(message, 1, "a TLV");
    int flags = take(message, 1, "a TLV");
    tlv.extension = (uint8_t)(flags & EXTENSION ? take(message, 1, "a TLV") : 0);
    tlv.first = flags & (ONE_INDEX | TWO_INDEXES) ? take(message, 1, "a TLV") : 0;
    tlv.last = flags & TWO_INDEXES ? take(message, 1, "a TLV") : tlv.first;
    tlv.length = flags & VALUE ? take(message, flags & LONG_VALUE ? 2 : 1, "a TLV") : 0;
    tlv.value = skip(message, tlv.length, "a TLV's value");
    return tlv;
}

static void add_message_tlv(LoadngMessage *message, const Tlv *tlv)
{
    tvbuff_t *tvb = message->tvb;
    if (tlv->type == TLV_METRIC) {
        loadng_add_number(message, FIELD_METRIC_TYPE, tlv->extension, tlv->start,
                          tlv->value - tlv->start);
        if (tlv->length > 0) {
            proto_tree_add_item(message->tree, loadng_hf[FIELD_METRIC_VALUE], tvb, tlv->value,
                                tlv->length, ENC_NA);
        }
        if (tlv->length > 0 && tlv->length <= 4) {
            uint32_t cost =
                tvb_get_bits32(tvb, (unsigned)tlv->value * 8, tlv->length * 8, ENC_BIG_ENDIAN);
            loadng_add_number(message, FIELD_ROUTE_COST, cost, tlv->value, tlv->length);
        }
    } else if (tlv->type == TLV_FLAGS && tlv->extension == 0 && tlv->length > 0 &&
               message->value[FIELD_TYPE] == LOADNG_RREP) {
        proto_tree_add_bits_item(message->tree, loadng_hf[FIELD_ACK_REQUIRED], tvb,
                                 (unsigned)tlv->value * 8, 1, ENC_BIG_ENDIAN);
    }
}

static void add_address(LoadngMessage *message, LoadngField field, const AddressBlock *block,
                        int index)
{
    DffAddress addr = {.length = message->address_length};
    int mid = block->mids + index * block->mid_length;
    tvb_memcpy(message->tvb, addr.octets, block->head, (size_t)block->head_length);
    tvb_memcpy(message->tvb, addr.octets + block->head_length, mid, (size_t)block->mid_length);
    if (block->tail != 0) {
        tvb_memcpy(message->tvb, addr.octets + block->head_length + block->mid_length, block->tail,
                   (size_t)block->tail_length);
    }
    loadng_add_address(message, field, &addr, mid, block->mid_length);
}

static void add_address_tlv(LoadngMessage *message, const Tlv *tlv, const AddressBlock *block)
{
    uint32_t type = message->value[FIELD_TYPE];
    if (tlv->first > tlv->last || tlv->last >= block->count) {
        loadng_malformed(message, "a TLV's index is outside its address block");
    } else if (tlv->type == TLV_ADDR_TYPE && tlv->extension == ADDR_DESTINATION) {
        /* An RREP_ACK's is the originator of the RREP, as draft -04 calls it. */
        add_address(message, type == LOADNG_RREP_ACK ? FIELD_ORIGINATOR : FIELD_DESTINATION, block,
                    tlv->first);
    } else if (tlv->type == TLV_ADDR_TYPE && tlv->extension == ADDR_ERROR_CODE &&
               type == LOADNG_RERR) {
        add_address(message, FIELD_UNREACHABLE, block, tlv->first);
        if (tlv->length > 0) {
            loadng_add_number(message, FIELD_ERROR_CODE, tvb_get_uint8(message->tvb, tlv->value),
                              tlv->value, 1);
        }
    }
}

/* `block` is NULL for the message's own TLVs. */
static void read_tlv_block(LoadngMessage *message, const AddressBlock *block)
{
    int length = take(message, 2, "a TLV block");
    if (!loadng_need(message, length * 8, "a TLV block")) {
        return;
    }
    int message_end = message->end;
    message->end = loadng_offset(message) + length;
    message->container = "a TLV block";
    while (loadng_offset(message) < message->end) {
        Tlv tlv = take_tlv(message);
        if (message->malformed) {
            break;
        }
        if (block) {
            add_address_tlv(message, &tlv, block);
        } else {
            add_message_tlv(message, &tlv);
        }
    }
    message->end = message_end;
    message->container = "the message";
}

static void read_address_block(LoadngMessage *message)
{
    const char *what = "an address block";
    AddressBlock block = {.count = take(message, 1, what)};
    int flags = take(message, 1, what);
    block.head_length = flags & HEAD ? take(message, 1, what) : 0;
    block.head = skip(message, block.head_length, what);
    block.tail_length = flags & (FULL_TAIL | ZERO_TAIL) ? take(message, 1, what) : 0;
    block.tail = flags & FULL_TAIL ? skip(message, block.tail_length, what) : 0;
    block.mid_length = message->address_length - block.head_length - block.tail_length;
    if (block.mid_length < 0) {
        loadng_malformed(message, "an address block's head and tail are longer than an address");
        return;
    }
    block.mids = skip(message, block.count * block.mid_length, what);
    if (flags & (ONE_PREFIX | MANY_PREFIXES)) {
        skip(message, flags & ONE_PREFIX ? 1 : block.count, what);
    }
    read_tlv_block(message, &block);
}

static void require(LoadngMessage *message, LoadngField field)
{
    if (!message->has[field]) {
        loadng_malformed(message,
                         wmem_strdup_printf(message->pinfo->pool, "the %s has no %s", message->name,
                                            proto_registrar_get_abbrev(loadng_hf[field])));
    }
}

static void read_header(LoadngMessage *message, uint8_t type)
{
    int start = skip(message, 1, "the message header");
    loadng_add_type(message, type, true, start);
    proto_item_append_text(message->last, ", as message type %u", pref_types[type]);
    int flags = take(message, 1, "the message header");
    int size = take(message, 2, "the message header");
    if (size < MESSAGE_HEADER_SIZE) {
        loadng_malformed(message, "it is shorter than a message header");
    }
    if (!loadng_need(message, (size - MESSAGE_HEADER_SIZE) * 8, "the message")) {
        return;
    }
    message->end = start + size;
    message->container = "the message";
    proto_item_set_len(message->item,
                       MIN(size, tvb_captured_length_remaining(message->tvb, start)));
    loadng_add_address_length(message, (uint8_t)((flags & 0x0F) + 1), start + 1);
    if ((flags & HAS_ORIGINATOR) && type == LOADNG_RREP_ACK) {
        skip(message, message->address_length, "the message header");
    } else if (flags & HAS_ORIGINATOR) {
        loadng_read_layout(message, LOADNG_LAYOUT({FIELD_ORIGINATOR, 0}));
    }
    if (flags & HAS_HOP_LIMIT) {
        loadng_read(message, FIELD_HOP_LIMIT, 8);
    }
    if (flags & HAS_HOP_COUNT) {
        loadng_read(message, FIELD_HOP_COUNT, 8);
    }
    if (flags & HAS_SEQ) {
        loadng_read(message, FIELD_SEQ, 16);
    }
}

static void read_message(LoadngMessage *message, uint8_t type)
{
    read_header(message, type);
    read_tlv_block(message, NULL);
    while (!message->malformed && loadng_offset(message) < message->end) {
        read_address_block(message);
    }
    require(message, type == LOADNG_RERR ? FIELD_UNREACHABLE : FIELD_ORIGINATOR);
    if (type != LOADNG_RERR) {
        require(message, FIELD_SEQ);
    }
    if (type != LOADNG_RREP_ACK) {
        require(message, FIELD_DESTINATION);
    }
}

/* The next three never throw, and give -1 if there is no such message in the captured octets. */
static int first_message(tvbuff_t *tvb)
{
    if (tvb_captured_length(tvb) == 0) {
        return -1;
    }
    uint8_t flags = tvb_get_uint8(tvb, 0);
    int offset = flags & PACKET_HAS_SEQ ? 3 : 1;
    if (flags >> 4 != 0) { /* another version */
        return -1;
    }
    if (flags & PACKET_HAS_TLVS) {
        return tvb_bytes_exist(tvb, offset, 2) ? offset + 2 + tvb_get_ntohs(tvb, offset) : -1;
    }
    return offset;
}

static int next_message(tvbuff_t *tvb, int offset)
{
    int size =
        tvb_bytes_exist(tvb, offset, MESSAGE_HEADER_SIZE) ? tvb_get_ntohs(tvb, offset + 2) : 0;
    return size >= MESSAGE_HEADER_SIZE ? offset + size : -1;
}

static int loadng_message_from(tvbuff_t *tvb, int offset)
{
    for (; offset >= 0 && tvb_bytes_exist(tvb, offset, 1); offset = next_message(tvb, offset)) {
        if (find_type(tvb_get_uint8(tvb, offset)) >= 0) {
            return offset;
        }
    }
    return -1;
}

static int dissect_messages(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    (void)data;
    for (int offset = loadng_message_from(tvb, first_message(tvb)); offset >= 0;
         offset = loadng_message_from(tvb, next_message(tvb, offset))) {
        LoadngMessage message;
        loadng_open(&message, LOADNG_DRAFT15, tvb, pinfo, tree, offset,
                    (int)tvb_reported_length(tvb));
        read_message(&message, (uint8_t)find_type(tvb_get_uint8(tvb, offset)));
        loadng_close(&message);
    }
    return (int)tvb_captured_length(tvb);
}

static int dissect_packetbb_and_loadng(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                                       void *data)
{
    if (loadng_message_from(tvb, first_message(tvb)) < 0) {
        return call_dissector_only(packetbb_handle, tvb, pinfo, tree, data);
    }
    TRY
    {
        call_dissector_only(packetbb_handle, tvb, pinfo, tree, data);
    }
    CATCH_BOUNDS_ERRORS /* the messages before the fault are still good */
    {
        show_exception(tvb, pinfo, tree, EXCEPT_CODE, GET_MESSAGE);
    }
    ENDTRY;
    call_dissector_only(messages_handle, tvb, pinfo, tree, data);
    return (int)tvb_captured_length(tvb);
}

static void hook_packetbb(void)
{
    bool wanted = false;
    for (size_t i = 0; i < G_N_ELEMENTS(pref_types); i++) {
        wanted = wanted || pref_types[i] != 0;
    }
    if (wanted && packetbb_handle) {
        handle_swap("udp.port", packetbb_handle, hook_handle);
    }
}

static void unhook_packetbb(void)
{
    handle_swap("udp.port", hook_handle, packetbb_handle);
}

void loadng_rfc5444_check_preferences(void)
{
    for (int type = 0; type <= LOADNG_RREP_ACK; type++) {
        unsigned value = pref_types[type];
        if (value > UINT8_MAX) {
            report_failure("loadng.%s is %u, but a message type is at most 255. It has no effect.",
                           pref_names[type], value);
        } else if (value != 0 && find_type((uint8_t)value) != type) {
            report_failure("loadng.%s is %u, and so is loadng.%s. It has no effect.",
                           pref_names[type], value, pref_names[find_type((uint8_t)value)]);
        }
    }
}

void loadng_rfc5444_register(int proto, module_t *preferences)
{
    static const char *const titles[] = {"RFC 5444 type of an RREQ", "RFC 5444 type of an RREP",
                                         "RFC 5444 type of an RERR",
                                         "RFC 5444 type of an RREP_ACK"};
    /* In name only, so that it adds no layer, and Decode As still shows and saves "PacketBB". */
    int proto_hook = proto_register_protocol_in_name_only(
        "PacketBB, with or without LOADng", "PacketBB", "loadng_packetbb",
        proto_get_id_by_filter_name("packetbb"), FT_PROTOCOL);
    hook_handle = create_dissector_handle(dissect_packetbb_and_loadng, proto_hook);
    messages_handle = create_dissector_handle(dissect_messages, proto);
    register_init_routine(hook_packetbb);
    register_cleanup_routine(unhook_packetbb);
    for (size_t i = 0; i < G_N_ELEMENTS(pref_types); i++) {
        prefs_register_uint_preference(preferences, pref_names[i], titles[i],
                                       "The message type in draft -15, or 0. None was assigned.",
                                       10, &pref_types[i]);
    }
}

void loadng_rfc5444_handoff(void)
{
    packetbb_handle = dissector_get_default_uint_handle("udp.port", MANET_PORT);
}
