/* Wireshark as a second witness: it has to read in our frames what we meant by them. */
#include "fixtures.h"
#include "iphc_samples.h"
#include "wire_fragment.h"
#include "wire_mac.h"
#include "wire_nd.h"
#include "wire_zep.h"

#define PAN 0xABCD

/* Options of text2pcap. */
#define LINK_ETHERNET "-l1"
#define LINK_IPV6 "-l229"
#define LINK_WPAN_WITHOUT_FCS "-l230"
#define LINK_ZEP "-u17754,17754"

/* The PAN is named so that no other protocol's heuristic claims a frame. */
#define AS_6LOWPAN "-d wpan.panid==0xabcd,6lowpan "

static bool skip_without_tshark(void)
{
    g_autofree char *tshark = g_find_program_in_path("tshark");
    g_autofree char *text2pcap = g_find_program_in_path("text2pcap");
    if (!tshark || !text2pcap) {
        g_test_skip("tshark or text2pcap is not installed");
    }
    return !tshark || !text2pcap;
}

static void dump_frame(GString *dump, WireSpan frame)
{
    g_string_append(dump, "000000");
    for (size_t i = 0; i < frame.length; i++) {
        g_string_append_printf(dump, " %02x", frame.data[i]);
    }
    g_string_append_c(dump, '\n');
}

/* One line of fields, joined by commas, for each frame. */
static char *dissect(const GString *dump, const char *link, const char *options)
{
    const char *text = support_scratch_path("dump.txt");
    g_assert_true(g_file_set_contents(text, dump->str, -1, NULL));
    const char *capture = support_scratch_path("capture.pcapng");
    g_autoptr(SupportRun) conversion = SUPPORT_RUN("text2pcap", "-q", link, text, capture);
    g_assert_cmpint(conversion->status, ==, 0);

    g_autofree char *quoted = g_shell_quote(capture);
    g_autofree char *command =
        g_strdup_printf("tshark -n -r %s -T fields -E separator=, %s", quoted, options);
    g_auto(GStrv) argv = NULL;
    g_assert_true(g_shell_parse_argv(command, NULL, &argv, NULL));
    g_autoptr(SupportRun) run = support_run((const char *const *)argv);
    g_assert_cmpint(run->status, ==, 0);
    return g_steal_pointer(&run->out);
}

static void assert_same_lines(const char *actual, const char *expected)
{
    g_auto(GStrv) actual_lines = g_strsplit(actual, "\n", -1);
    g_auto(GStrv) expected_lines = g_strsplit(expected, "\n", -1);
    g_assert_cmpuint(g_strv_length(expected_lines), >, 1);
    for (size_t i = 0; i == 0 || expected_lines[i - 1]; i++) {
        g_assert_cmpstr(actual_lines[i], ==, expected_lines[i]);
    }
}

static void dump_in_zep(GString *dump, const WireLowpanLink *link, WireSpan lowpan)
{
    WireMacFrame mac = {
        .source = link->source, .destination = link->destination, .pan = PAN, .payload = lowpan};
    WireBuffer frame = {0};
    WireBuffer datagram = {0};
    wire_mac_write(WIRE_FRAMING_WPAN, &mac, &frame);
    wire_zep_write(&(WireZep){.frame = wire_buffer_span(&frame)}, &datagram);
    g_assert_false(datagram.overflowed);
    dump_frame(dump, wire_buffer_span(&datagram));
}

static void expect_packet(GString *expected, const RandomPacket *packet)
{
    const WireIpv6 *header = &packet->header;
    WireAddressText source = wire_address_text(&header->source);
    WireAddressText destination = wire_address_text(&header->destination);
    g_string_append_printf(expected, "%s,%s,%zu,%u,%u\n", source.text, destination.text,
                           header->payload.length, header->next_header, header->hop_limit);
}

/* A packet has a line only if its FCS and its checksum, which covers the data, are right. */
static void test_random_packets(void)
{
    if (skip_without_tshark()) {
        return;
    }
    g_autoptr(GRand) random = g_rand_new_with_seed(17754);
    g_autoptr(GString) dump = g_string_new("");
    g_autoptr(GString) expected = g_string_new("");
    for (uint16_t tag = 0; tag < 600; tag++) {
        RandomPacket packet = random_packet(random, tag % 3 ? 30 : 700);
        WireCompression compression = tag % 5 ? WIRE_COMPRESSION_IPHC : WIRE_COMPRESSION_NONE;
        WireFragmenter fragmenter = {packet.octets, compression, packet.link, tag, 0};
        size_t room = 48 + random_below(random, 57);
        WireBuffer piece = {0};
        while (wire_fragmenter_next(&fragmenter, room, &piece)) {
            dump_in_zep(dump, &packet.link, wire_buffer_span(&piece));
            wire_buffer_clear(&piece);
        }
        expect_packet(expected, &packet);
    }
    g_autofree char *actual =
        dissect(dump, LINK_ZEP,
                AS_6LOWPAN "-o udp.check_checksum:TRUE -E occurrence=f "
                           "-Y 'wpan.fcs_ok == 1 && "
                           "(udp.checksum.status#2 == 1 || icmpv6.checksum.status == 1)' "
                           "-e ipv6.src -e ipv6.dst -e ipv6.plen -e ipv6.nxt -e ipv6.hlim");
    assert_same_lines(actual, expected->str);
}

#define SAMPLE_FIELDS                                                                              \
    "-e ipv6.tclass -e ipv6.flow -e ipv6.plen -e ipv6.nxt -e ipv6.hlim -e ipv6.src -e ipv6.dst "   \
    "-e ipv6.opt.type -e ipv6.opt.length -e udp.srcport -e udp.dstport -e udp.length"

/* Checks the samples themselves: Wireshark has to see the same in both forms of each. */
static void test_samples(void)
{
    if (skip_without_tshark()) {
        return;
    }
    WireLowpanLink link = iphc_sample_link();
    g_autoptr(GString) compressed = g_string_new("");
    g_autoptr(GString) plain = g_string_new("");
    for (size_t i = 0; i < iphc_sample_count; i++) {
        WireMacFrame mac = {.source = link.source, .destination = link.destination, .pan = PAN};
        WireBuffer frame = {0};
        mac.payload = iphc_sample_lowpan(&iphc_samples[i]);
        wire_mac_write(WIRE_FRAMING_WPAN, &mac, &frame);
        dump_frame(compressed, wire_buffer_span(&frame));
        dump_frame(plain, iphc_sample_ipv6(&iphc_samples[i]));
    }
    g_autofree char *expected = dissect(plain, LINK_IPV6, SAMPLE_FIELDS);
    g_autofree char *actual =
        dissect(compressed, LINK_WPAN_WITHOUT_FCS,
                AS_6LOWPAN "-o 6lowpan.context0:2001:db8:0:1::/64 "
                           "-o 6lowpan.context1:2001:db8:fff0::/44 "
                           "-o 6lowpan.context2:2001:db8:2:3:4:5:6:0/112 " SAMPLE_FIELDS);
    assert_contains(expected, "ff3e:40:2001:db8:0:1:1234:5678");
    assert_same_lines(actual, expected);
}

static void expect_link_address(GString *expected, const DffAddress *link_address)
{
    WireAddressText text = wire_address_text(link_address);
    g_string_append_printf(expected, link_address->length == WIRE_SHORT_SIZE ? "%s,," : ",%s,",
                           text.text);
}

/* Each version, with each pair of addressing modes, with and without PAN id compression. */
static void test_mac_addressing(void)
{
    if (skip_without_tshark()) {
        return;
    }
    WireSpan pattern = hex("0000 07 101112131415161718191a1b1c1d1e1f2021222324252627");
    g_autoptr(GString) dump = g_string_new("");
    g_autoptr(GString) expected = g_string_new("");
    for (unsigned control = 0; control < 0x10000; control += 0x40) {
        if (control & 0x0380) {
            continue;
        }
        WireSpan octets = with_octet(with_octet(pattern, 0, control | 1), 1, control >> 8);
        WireMacFrame frame;
        dump_frame(dump, octets);
        if (wire_mac_read(WIRE_FRAMING_WPAN, octets, &frame)) {
            expect_link_address(expected, &frame.destination);
            expect_link_address(expected, &frame.source);
            g_string_append_printf(expected, "%zu\n", frame.payload.length);
        }
    }
    g_autofree char *actual =
        dissect(dump, LINK_WPAN_WITHOUT_FCS,
                "--disable-protocol 6lowpan --disable-protocol zbee_nwk "
                "--disable-protocol zbee_nwk_gp --disable-protocol lwm -Y data "
                "-e wpan.dst16 -e wpan.dst64 -e wpan.src16 -e wpan.src64 -e data.len");
    assert_same_lines(actual, expected->str);
}

static void test_neighbor_discovery(void)
{
    if (skip_without_tshark()) {
        return;
    }
    WireNd asked = {true, address("02:00:00:00:00:01"), address("2001:db8::1"),
                    address("2001:db8::abcd:ef01")};
    DffAddress target_mac = address("02:00:00:00:00:02");
    g_autoptr(GString) dump = g_string_new("");
    WireBuffer frame = {0};
    wire_nd_write_solicitation(&asked.source_mac, &asked.source_ip, &asked.target, &frame);
    dump_frame(dump, wire_buffer_span(&frame));
    wire_buffer_clear(&frame);
    wire_nd_write_advertisement(&asked, &target_mac, &frame);
    dump_frame(dump, wire_buffer_span(&frame));
    g_autofree char *actual =
        dissect(dump, LINK_ETHERNET,
                "-Y 'icmpv6.checksum.status == 1 && !_ws.expert' -e eth.dst -e ipv6.dst "
                "-e icmpv6.nd.ns.target_address -e icmpv6.nd.na.target_address "
                "-e icmpv6.opt.linkaddr");
    assert_same_lines(actual,
                      "33:33:ff:cd:ef:01,ff02::1:ffcd:ef01,2001:db8::abcd:ef01,,02:00:00:00:00:01\n"
                      "02:00:00:00:00:01,2001:db8::1,,2001:db8::abcd:ef01,02:00:00:00:00:02\n");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    /* Personal preferences and plugins could change what tshark reads. */
    g_setenv("HOME", support_scratch_path(""), TRUE);
    g_setenv("WIRESHARK_CONFIG_DIR", support_scratch_path(""), TRUE);
    g_test_add_func("/tshark/random-packets", test_random_packets);
    g_test_add_func("/tshark/iphc-samples", test_samples);
    g_test_add_func("/tshark/mac-addressing", test_mac_addressing);
    g_test_add_func("/tshark/neighbor-discovery", test_neighbor_discovery);
    return g_test_run();
}
