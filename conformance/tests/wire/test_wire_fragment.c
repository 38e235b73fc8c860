#include "fixtures.h"
#include "iphc_samples.h"
#include "wire_fragment.h"

/* 66 octets. Zeros pad the data, so that its checksum is that of "hi" less twice 16 of length. */
#define HEADER "60000000 001a 11 40"
#define ADDRESSES "fe800000 00000000 000000ff fe000001 fe800000 00000000 000000ff fe000002"
#define UDP "f0b0 f0b1 001a bae9"
#define ZEROS "0000000000000000"
#define PACKET HEADER ADDRESSES UDP ZEROS ZEROS "6869"

#define FIRST "c042 1234 7e33 f3 01 bae9" ZEROS
#define LAST "e042 1234 07" ZEROS "6869"

static WireFragmenter fragmenter_for(const char *packet, WireCompression compression)
{
    return (WireFragmenter){hex(packet), compression, iphc_sample_link(), 0x1234, 0};
}

/* NULL expects no piece. */
static void assert_next(WireFragmenter *fragmenter, size_t room, const char *expected)
{
    WireBuffer out = {0};
    g_assert_cmpint(wire_fragmenter_next(fragmenter, room, &out), ==, expected != NULL);
    assert_written(&out, expected ? expected : "");
}

/* NULL expects no packet. */
static void assert_gives(WireReassembly *reassembly, const WireLowpanLink *link, WireSpan piece,
                         const char *expected)
{
    WireBuffer out = {0};
    g_assert_cmpint(wire_reassemble(reassembly, piece, link, &out), ==, expected != NULL);
    assert_written(&out, expected ? expected : "");
}

static void test_pieces(void)
{
    WireFragmenter fragmenter = fragmenter_for(PACKET, WIRE_COMPRESSION_IPHC);
    assert_next(&fragmenter, 24, "7e33 f3 01 bae9" ZEROS ZEROS "6869");
    assert_next(&fragmenter, 24, NULL);

    fragmenter = fragmenter_for(PACKET, WIRE_COMPRESSION_IPHC);
    assert_next(&fragmenter, 23, FIRST);
    assert_next(&fragmenter, 15, LAST);
    assert_next(&fragmenter, 23, NULL);

    fragmenter = fragmenter_for(PACKET, WIRE_COMPRESSION_NONE);
    assert_next(&fragmenter, 52, "c042 1234 41" HEADER ADDRESSES);
    assert_next(&fragmenter, 28, "e042 1234 05" UDP ZEROS);
    assert_next(&fragmenter, 28, LAST);
}

static void test_too_little_room(void)
{
    WireFragmenter fragmenter = fragmenter_for(PACKET, WIRE_COMPRESSION_IPHC);
    for (size_t room = 0; room < 7; room++) {
        assert_next(&fragmenter, room, NULL);
    }
    assert_next(&fragmenter, 7, "c042 1234 7a33 11"); /* UDP's header has to go uncompressed */
    assert_next(&fragmenter, 12, NULL);
    assert_next(&fragmenter, 13, "e042 1234 05" UDP);

    WireBuffer nearly_full = {.length = WIRE_BUFFER_SIZE - 6};
    g_assert_false(wire_fragmenter_next(&fragmenter, 100, &nearly_full));
    g_assert_cmpuint(fragmenter.offset, ==, 48);
}

static void test_is_fragment(void)
{
    g_assert_false(wire_is_fragment(hex("")));
    for (unsigned octet = 0; octet < 256; octet++) {
        bool expected = (octet >= 0xC0 && octet <= 0xC7) || (octet >= 0xE0 && octet <= 0xE7);
        g_assert_cmpint(wire_is_fragment(with_octet(hex(FIRST), 0, octet)), ==, expected);
    }
}

static void test_reassembly(void)
{
    WireLowpanLink link = iphc_sample_link();
    WireReassembly reassembly = {0};
    assert_gives(&reassembly, &link, hex("41" PACKET), PACKET);
    assert_gives(&reassembly, &link, hex("c042 1234 7e33 f7 01" ZEROS), NULL); /* no checksum */
    assert_gives(&reassembly, &link, hex(LAST), PACKET);
    assert_gives(&reassembly, &link, hex(LAST), NULL);
    assert_gives(&reassembly, &link, hex(FIRST), PACKET);
    /* A checksum that was sent is not touched, even if it is wrong. */
    assert_gives(&reassembly, &link, hex("c042 1234 7e33 f3 01 0000" ZEROS), NULL);
    assert_gives(&reassembly, &link, hex(LAST),
                 HEADER ADDRESSES "f0b0 f0b1 001a 0000" ZEROS ZEROS "6869");
}

static void test_datagrams_are_kept_apart(void)
{
    WireLowpanLink link = iphc_sample_link();
    WireLowpanLink other_source = {address("0x0009"), link.destination, .contexts = NULL};
    WireLowpanLink other_destination = {link.source, address("0x0009"), .contexts = NULL};
    WireReassembly reassembly = {0};
    assert_gives(&reassembly, &link, hex(FIRST), NULL);
    assert_gives(&reassembly, &other_source, hex(LAST), NULL);
    assert_gives(&reassembly, &other_destination, hex(LAST), NULL);
    assert_gives(&reassembly, &link, hex("e041 1234 07" ZEROS "68"), NULL);
    assert_gives(&reassembly, &link, hex(LAST), PACKET);
}

static void test_slots_are_taken_over(void)
{
    WireLowpanLink link = iphc_sample_link();
    WireReassembly reassembly = {0};
    for (unsigned tag = 0; tag <= WIRE_REASSEMBLY_SLOTS; tag++) {
        assert_gives(&reassembly, &link, with_octet(hex(FIRST), 3, tag), NULL);
    }
    for (unsigned tag = 1; tag <= WIRE_REASSEMBLY_SLOTS; tag++) {
        assert_gives(&reassembly, &link, with_octet(hex(LAST), 3, tag), PACKET);
    }
    assert_gives(&reassembly, &link, with_octet(hex(LAST), 3, 0), NULL);
}

static void test_contradiction_starts_afresh(void)
{
    WireLowpanLink link = iphc_sample_link();
    WireReassembly reassembly = {0};
    assert_gives(&reassembly, &link, hex("e042 1234 06 ffffffffffffffff" ZEROS "ffff"), NULL);
    assert_gives(&reassembly, &link, hex(FIRST), NULL);
    assert_gives(&reassembly, &link, hex(LAST), PACKET);
}

static void test_bad_fragments(void)
{
    WireLowpanLink link = iphc_sample_link();
    WireReassembly reassembly = {0};
    assert_gives(&reassembly, &link, hex(FIRST), NULL);
    assert_gives(&reassembly, &link, hex(LAST "00"), NULL);
    assert_gives(&reassembly, &link, hex("e042 1234 ff" ZEROS), NULL);
    assert_gives(&reassembly, &link, hex("e042 1234 00" PACKET), NULL);
    assert_gives(&reassembly, &link, hex("c042 1234 42" PACKET), NULL);
    assert_gives(&reassembly, &link, hex("c000 1234 41" PACKET), NULL);
    assert_gives(&reassembly, &link, with_octet(hex("c042 9999 41" PACKET), 5, 0x45), NULL);
    for (size_t length = 0; length < hex(FIRST).length; length++) {
        assert_gives(&reassembly, &link, first_octets(hex(FIRST), length), NULL);
    }
    for (size_t length = 0; length < hex(LAST).length; length++) {
        assert_gives(&reassembly, &link, first_octets(hex(LAST), length), NULL);
    }
    assert_gives(&reassembly, &link, hex(LAST), PACKET);
}

/* Shuffles the pieces, and repeats some. Only the last new one may complete the packet. */
static void assert_any_order(GRand *random, WireReassembly *reassembly, WireFragmenter *fragmenter,
                             size_t room)
{
    WireSpan pieces[WIRE_BUFFER_SIZE / 8];
    size_t count = 0;
    WireBuffer out = {0};
    while (wire_fragmenter_next(fragmenter, room, &out)) {
        g_assert_cmpuint(out.length, <=, room);
        size_t place = random_below(random, count + 1);
        pieces[count] = copy_of(wire_buffer_span(&out));
        WireSpan displaced = pieces[place];
        pieces[place] = pieces[count];
        pieces[count++] = displaced;
        wire_buffer_clear(&out);
    }
    g_assert_cmpuint(fragmenter->offset, ==, fragmenter->ipv6.length);
    for (size_t i = 0; i < count; i++) {
        if (i && g_rand_boolean(random)) {
            assert_gives(reassembly, &fragmenter->link, pieces[random_below(random, i)], NULL);
        }
        g_assert_cmpint(wire_reassemble(reassembly, pieces[i], &fragmenter->link, &out), ==,
                        i + 1 == count);
    }
    assert_octets(wire_buffer_span(&out), fragmenter->ipv6);
}

static void test_any_order(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4944);
    WireReassembly reassembly = {0};
    for (uint16_t tag = 0; tag < 2000; tag++) {
        RandomPacket packet = random_packet(random, tag % 3 ? 100 : 1400);
        WireCompression compression = tag % 4 ? WIRE_COMPRESSION_IPHC : WIRE_COMPRESSION_NONE;
        WireFragmenter fragmenter = {packet.octets, compression, packet.link, tag, 0};
        assert_any_order(random, &reassembly, &fragmenter, 44 + random_below(random, 80));
    }
}

static void test_greatest_datagram(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2047);
    WireReassembly reassembly = {0};
    WireBuffer packet = {0};
    wire_put_span(&packet, hex("60000000 07d7 3b 40" ADDRESSES));
    while (packet.length < 2047) {
        wire_put_u8(&packet, random_below(random, 256));
    }
    WireFragmenter fragmenter = {.ipv6 = wire_buffer_span(&packet), .link = iphc_sample_link()};
    assert_any_order(random, &reassembly, &fragmenter, 13);

    wire_put_u8(&packet, 0);
    fragmenter = (WireFragmenter){.ipv6 = wire_buffer_span(&packet), .link = iphc_sample_link()};
    assert_next(&fragmenter, 100, NULL);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/fragment/pieces", test_pieces);
    g_test_add_func("/fragment/too-little-room", test_too_little_room);
    g_test_add_func("/fragment/is-fragment", test_is_fragment);
    g_test_add_func("/reassembly/worked-example", test_reassembly);
    g_test_add_func("/reassembly/datagrams-are-kept-apart", test_datagrams_are_kept_apart);
    g_test_add_func("/reassembly/slots-are-taken-over", test_slots_are_taken_over);
    g_test_add_func("/reassembly/contradiction-starts-afresh", test_contradiction_starts_afresh);
    g_test_add_func("/reassembly/bad-fragments", test_bad_fragments);
    g_test_add_func("/reassembly/any-order", test_any_order);
    g_test_add_func("/reassembly/greatest-datagram", test_greatest_datagram);
    return g_test_run();
}
