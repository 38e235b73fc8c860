/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rfc5444.h"

/* The flags of section 5. */
enum {
    PACKET_HAS_SEQ = 0x08,
    PACKET_HAS_TLVS = 0x04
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
    LONG_VALUE = 0x08,
    MULTIVALUE = 0x04
};

typedef struct {
    tvbuff_t *tvb;
    packet_info *pinfo;
    int offset;
    int end; /* of `container` */
    const char *container;
    int address_length;
    Rfc5444Visit *visit;
    void *context;
    const char *flaw;
    bool is_cut; /* by the capture's snapshot length */
} Reader;

static bool has_stopped(const Reader *reader)
{
    return reader->flaw || reader->is_cut;
}

static void reject(Reader *reader, const char *flaw)
{
    if (!has_stopped(reader)) {
        reader->flaw = flaw;
    }
}

static bool need(Reader *reader, int length, const char *what)
{
    if (reader->offset + length > reader->end) {
        reject(reader, wmem_strdup_printf(reader->pinfo->pool, "%s ends inside %s",
                                          reader->container, what));
    }
    return !has_stopped(reader);
}

/* Returns where the octets begin. */
static int skip(Reader *reader, int length, const char *what)
{
    int offset = reader->offset;
    if (need(reader, length, what)) {
        reader->is_cut = !tvb_bytes_exist(reader->tvb, offset, length);
        reader->offset += length;
    }
    return offset;
}

static int take(Reader *reader, int length, const char *what)
{
    int offset = skip(reader, length, what);
    if (has_stopped(reader)) {
        return 0;
    }
    return length == 1 ? tvb_get_uint8(reader->tvb, offset) : tvb_get_ntohs(reader->tvb, offset);
}

static Rfc5444Tlv take_tlv(Reader *reader, const Rfc5444Block *block)
{
    Rfc5444Tlv tlv = {.block = block, .start = reader->offset};
    tlv.type = (uint8_t)take(reader, 1, "a TLV");
    int flags = take(reader, 1, "a TLV");
    tlv.is_multivalue = flags & MULTIVALUE;
    tlv.extension = (uint8_t)(flags & EXTENSION ? take(reader, 1, "a TLV") : 0);
    if (flags & (ONE_INDEX | TWO_INDEXES)) {
        tlv.first = take(reader, 1, "a TLV");
        tlv.last = flags & TWO_INDEXES ? take(reader, 1, "a TLV") : tlv.first;
    } else if (block) {
        tlv.last = block->count - 1;
    }
    tlv.length = flags & VALUE ? take(reader, flags & LONG_VALUE ? 2 : 1, "a TLV") : 0;
    tlv.value = skip(reader, tlv.length, "a TLV's value");
    if (block && (tlv.first > tlv.last || tlv.last >= block->count)) {
        reject(reader, "a TLV's index is outside its address block");
    }
    return tlv;
}

static void read_tlv_block(Reader *reader, const Rfc5444Block *block)
{
    int length = take(reader, 2, "a TLV block");
    if (!need(reader, length, "a TLV block")) {
        return;
    }
    int message_end = reader->end;
    reader->end = reader->offset + length;
    reader->container = "a TLV block";
    while (reader->offset < reader->end) {
        Rfc5444Tlv tlv = take_tlv(reader, block);
        if (has_stopped(reader)) {
            break;
        }
        reader->visit(reader->context, &tlv);
    }
    reader->end = message_end;
    reader->container = "the message";
}

static void read_address_block(Reader *reader)
{
    const char *what = "an address block";
    Rfc5444Block block = {.count = take(reader, 1, what)};
    int flags = take(reader, 1, what);
    block.head_length = flags & HEAD ? take(reader, 1, what) : 0;
    block.head = skip(reader, block.head_length, what);
    block.tail_length = flags & (FULL_TAIL | ZERO_TAIL) ? take(reader, 1, what) : 0;
    block.tail = flags & FULL_TAIL ? skip(reader, block.tail_length, what) : 0;
    block.mid_length = reader->address_length - block.head_length - block.tail_length;
    if (block.mid_length < 0) {
        reject(reader, "an address block's head and tail are longer than an address");
        return;
    }
    block.mids = skip(reader, block.count * block.mid_length, what);
    if (flags & (ONE_PREFIX | MANY_PREFIXES)) {
        skip(reader, flags & ONE_PREFIX ? 1 : block.count, what);
    }
    read_tlv_block(reader, &block);
}

static void read_header(Reader *reader)
{
    const char *what = "the message header";
    int start = skip(reader, 1, what);
    int flags = take(reader, 1, what);
    int size = take(reader, 2, what);
    if (!need(reader, size - RFC5444_MESSAGE_HEADER_SIZE, "the message")) {
        return;
    }
    reader->end = start + size;
    reader->container = "the message";
    reader->address_length = (flags & RFC5444_ADDRESS_LENGTH) + 1;
    skip(reader,
         (flags & RFC5444_HAS_ORIGINATOR ? reader->address_length : 0) +
             (flags & RFC5444_HAS_HOP_LIMIT ? 1 : 0) + (flags & RFC5444_HAS_HOP_COUNT ? 1 : 0) +
             (flags & RFC5444_HAS_SEQ ? 2 : 0),
         what);
}

const char *rfc5444_visit_tlvs(tvbuff_t *tvb, packet_info *pinfo, int message, Rfc5444Visit *visit,
                               void *context)
{
    Reader reader = {.tvb = tvb,
                     .pinfo = pinfo,
                     .offset = message,
                     .end = (int)tvb_reported_length(tvb),
                     .container = "the packet",
                     .visit = visit,
                     .context = context};
    read_header(&reader);
    read_tlv_block(&reader, NULL);
    while (!has_stopped(&reader) && reader.offset < reader.end) {
        read_address_block(&reader);
    }
    return reader.flaw;
}

int rfc5444_mid(const Rfc5444Block *block, int index)
{
    return block->mids + index * block->mid_length;
}

DffAddress rfc5444_address(tvbuff_t *tvb, const Rfc5444Block *block, int index)
{
    int tail_at = block->head_length + block->mid_length;
    DffAddress addr = {.length = (uint8_t)(tail_at + block->tail_length)};
    tvb_memcpy(tvb, addr.octets, block->head, (size_t)block->head_length);
    tvb_memcpy(tvb, addr.octets + block->head_length, rfc5444_mid(block, index),
               (size_t)block->mid_length);
    if (block->tail != 0) {
        tvb_memcpy(tvb, addr.octets + tail_at, block->tail, (size_t)block->tail_length);
    }
    return addr;
}

static int if_captured(tvbuff_t *tvb, int message)
{
    return tvb_bytes_exist(tvb, message, 1) ? message : -1;
}

int rfc5444_first_message(tvbuff_t *tvb)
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
        if (!tvb_bytes_exist(tvb, offset, 2)) {
            return -1;
        }
        offset += 2 + tvb_get_ntohs(tvb, offset);
    }
    return if_captured(tvb, offset);
}

int rfc5444_next_message(tvbuff_t *tvb, int message)
{
    if (!tvb_bytes_exist(tvb, message, RFC5444_MESSAGE_HEADER_SIZE)) {
        return -1;
    }
    int size = tvb_get_ntohs(tvb, message + 2);
    return size >= RFC5444_MESSAGE_HEADER_SIZE ? if_captured(tvb, message + size) : -1;
}
