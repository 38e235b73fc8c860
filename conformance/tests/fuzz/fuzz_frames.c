/*
 * Frames, to every reader in wire/, to the capture decoder and to the reference node. An input is
 * an octet of settings, then records: first layer, octets missing, length (2 octets), the frame.
 * With 255 for the octets missing, the frame is whole and has a declared FCS.
 */
#include "capture_decoder.h"
#include "fuzz.h"
#include "node.h"
#include "wire_nd.h"
#include "wire_zep.h"

enum {
    RECORDS_IN_A_SEED = 4,
    SEEDS_FROM_A_FILE = 12,
};

/* What has been read can be written, and then reads the same. */
static void read_packet(const WireFormat *format, WireSpan bytes)
{
    WireDff dff;
    const char *defect = NULL;
    WireDffResult result = wire_dff_read(format, bytes, &dff, &defect);
    g_assert_true(result != WIRE_DFF_MALFORMED || defect);
    if (result != WIRE_DFF_OK) {
        return;
    }
    WireBuffer out;
    wire_buffer_clear(&out);
    wire_dff_other_options(&dff, &out);
    wire_buffer_clear(&out);
    wire_dff_datagram(format, &dff, &out);
    wire_buffer_clear(&out);
    wire_dff_write(format, &dff, &out);
    if (dff.has_header && !out.overflowed) {
        WireDff again;
        g_assert_cmpint(wire_dff_read(format, wire_buffer_span(&out), &again, &defect), ==,
                        WIRE_DFF_OK);
        g_assert_true(dff_address_equal(&again.packet.originator, &dff.packet.originator));
        g_assert_true(dff_address_equal(&again.packet.destination, &dff.packet.destination));
        g_assert_cmpuint(again.packet.hop_limit, ==, dff.packet.hop_limit);
        g_assert_cmpuint(again.packet.header.seq, ==, dff.packet.header.seq);
        g_assert_true(wire_span_equal(again.body, dff.body));
    }
}

static void read_with_wire(const DeviceFile *device, WireSpan bytes)
{
    WireNd nd;
    DffHeader header;
    bool says_length_2 = false;
    wire_zep_read(bytes, &(WireZep){0});
    wire_nd_read(bytes, &nd);
    wire_dff_find_option(bytes, &header, &says_length_2);
    read_packet(&device->format, bytes);

    WireMacFrame mac;
    if (!wire_mac_read(device->format.framing, bytes, &mac) || mac.kind != WIRE_MAC_DATA) {
        return;
    }
    read_packet(&device->format, mac.payload);
    WireBuffer out;
    WireLowpanLink link = wire_dff_lowpan_link(&device->format, &mac.source, &mac.destination);
    wire_buffer_clear(&out);
    if (wire_lowpan_read(mac.payload, &link, 0, &out) >= WIRE_LOWPAN_NOT_IPV6) {
        g_assert_cmpuint(out.length, ==, 0);
    }
    wire_buffer_clear(&out);
    wire_lowpan_read_start(mac.payload, &link, &out);
}

static void give_to_node(Node *node, WireSpan frame, bool acknowledges)
{
    node->kind->receive(node, frame);
    if (node->kind->receive_outside) {
        node->kind->receive_outside(node, frame);
    }
    while (node->frames.length) {
        g_bytes_unref(g_queue_pop_head(&node->frames));
        node->kind->settle(node, acknowledges);
    }
}

static CaptureDecoder *new_decoder(const DeviceFile *device, bool has_key)
{
    static const uint8_t keys[1][CAPTURE_KEY_SIZE] = {{0xC0, 0xC1}};
    CaptureSettings settings = {.profile = device->format.profile,
                                .keys = keys,
                                .key_count = has_key,
                                .contexts[1] = {device->self.ip, 61}};
    return capture_decoder_new(&settings, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    WireReader in = {{data, size}, false};
    unsigned settings = wire_take_u8(&in);
    const DeviceFile *device = fuzz_device(settings & 0x1F);
    g_autoptr(Node) node = device->protocol->node->start(device, NULL);
    CaptureDecoder *decoder = new_decoder(device, settings & 0x20);

    while (in.rest.length) {
        CaptureRecord record = {.layer = 1 + wire_take_u8(&in) % (LAYER_COUNT - 1)};
        record.missing = wire_take_u8(&in);
        record.fcs_size = record.missing == UINT8_MAX ? TRAILER_LONG_SIZE : 0;
        record.missing %= UINT8_MAX;
        size_t length = wire_take_be16(&in);
        WireSpan frame = wire_take(&in, MIN(length, in.rest.length));
        g_autofree uint8_t *exact = g_memdup2(frame.data, frame.length);
        record.bytes = (WireSpan){exact ? exact : data + size, frame.length};

        CaptureFrame read;
        if (settings & 0x40) {
            capture_decoder_preview(decoder, 0, &record);
        }
        for (bool has_more = true; has_more;) {
            has_more = capture_decoder_read(decoder, 0, &record, &read);
            if (read.sniffed.kind == SNIFFED_HOP) {
                g_assert_cmpuint(read.sniffed.hop.packet.originator.length, >, 0);
                g_assert_cmpuint(read.sniffed.hop.packet.destination.length, >, 0);
            }
        }
        if (record.layer == LAYER_WPAN_WITH_FCS) {
            record.bytes.length -= MIN(record.bytes.length, 2);
        }
        read_with_wire(device, record.bytes);
        give_to_node(node, record.bytes, settings & 0x80);
    }
    capture_decoder_free(decoder);
    return 0;
}

static bool put_records(CaptureFile *file, WireBuffer *seed)
{
    for (int i = 0; i < RECORDS_IN_A_SEED; i++) {
        const CaptureRecord *record = capture_file_next(file);
        if (!record) {
            return i > 0;
        }
        wire_put_u8(seed, record->layer - 1);
        wire_put_u8(seed, 0);
        wire_put_be16(seed, (unsigned)record->bytes.length);
        wire_put_span(seed, record->bytes);
    }
    return true;
}

void fuzz_add_seeds(GPtrArray *seeds)
{
    g_auto(GStrv) paths = fuzz_find("pcaps/*.pcap*");
    for (GStrv path = paths; *path; path++) {
        CaptureFile *file = capture_file_open(*path, NULL);
        g_assert_nonnull(file);
        WireBuffer seed = {.length = 1};
        for (int i = 0; i < SEEDS_FROM_A_FILE && put_records(file, &seed); i++, seed.length = 1) {
            for (seed.data[0] = 0; seed.data[0] < fuzz_device_count(); seed.data[0]++) {
                g_ptr_array_add(seeds, g_bytes_new(seed.data, seed.length));
            }
        }
        capture_file_close(file);
    }
}
