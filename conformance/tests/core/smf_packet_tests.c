/* Reading and changing packets. The octets are worked out from RFC 6621, 8200, 791 and 4302. */
#include "smf_samples.h"

static void test_options(void)
{
    static const struct {
        const char *data;
        SmfOptionDefect defect;
        const char *tagger;
        const char *identifier;
    } rows[] = {
        {"00 0102", SMF_OPTION_SOUND, "", "0102"},
        {"10 aa 05", SMF_OPTION_SOUND, "aa", "05"},
        {"23 c0000201 0005", SMF_OPTION_SOUND, "c0000201", "0005"},
        {"3f" SOURCE6 "07", SMF_OPTION_SOUND, SOURCE6, "07"},
        {"71 aabb 05", SMF_OPTION_SOUND, "aabb", "05"},
        {"81 0203", SMF_OPTION_SOUND, "", ""},
        {"", SMF_OPTION_NO_IDENTIFIER, "", ""},
        {"00", SMF_OPTION_NO_IDENTIFIER, "", ""},
        {"11 aabb", SMF_OPTION_NO_IDENTIFIER, "aabb", ""},
        {"11 aa", SMF_OPTION_TAGGER_CUT, "", ""},
        {"01 0102", SMF_OPTION_TAGGER_LENGTH, "", ""},
        {"24 c000020100 05", SMF_OPTION_TAGGER_LENGTH, "", ""},
        {"33 c0000201 05", SMF_OPTION_TAGGER_LENGTH, "", ""},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GByteArray) data = support_hex(rows[i].data);
        SmfOption option = smf_option_read((SmfSpan){data->data, data->len});
        g_assert_cmpint(option.defect, ==, rows[i].defect);
        g_assert_cmpint(option.is_hash_assist, ==, rows[i].data[0] == '8');
        assert_octets(option.tagger.data, option.tagger.length, rows[i].tagger);
        assert_octets(option.identifier.data, option.identifier.length, rows[i].identifier);
    }
}

static void test_ipv6_chain(void)
{
    SmfBuffer whole = sample6(0, "3c01 00 05020000 0803000102 08020009  2b00 0803000707 00"
                                 "3300 00000000 0000  1104 0000 00001000 00000007");
    whole.length += 3; /* the link's padding */
    SmfPacket packet = read_sample(whole);
    g_assert_cmpuint(packet.octets.length, ==, whole.length - 3);
    assert_octets(packet.option.identifier.data, packet.option.identifier.length, "0102");
    g_assert_true(packet.ipsec == SMF_NEXT_AH && packet.spi == 0x1000 && packet.sequence == 7);
    g_assert_cmpuint(packet.payload_at, ==, 40 + 16 + 8 + 8);

    packet = read_sample(sample6(44, "3200 0109 01020304 aabb"));
    g_assert_true(packet.is_fragment && packet.more_fragments && !packet.ipsec);
    g_assert_true(packet.fragment_offset == 33 && packet.identification == 0x01020304);
    g_assert_false(read_sample(sample6(60, "1100 0803000102 00")).has_option);
}

static void test_ipv4_header(void)
{
    SmfPacket packet = read_sample(sample4("1234 4000", 50, "00001000 00000007"));
    g_assert_true(packet.dont_fragment && !packet.is_fragment && packet.identification == 0x1234);
    g_assert_true(packet.ipsec == SMF_NEXT_ESP && packet.spi == 0x1000 && packet.sequence == 7);
    packet = read_sample(sample4("1234 1001", 50, "aa"));
    g_assert_true(packet.is_fragment && !packet.more_fragments && !packet.ipsec);
    g_assert_cmpuint(packet.fragment_offset, ==, 0x1001);
}

static void test_malformed(void)
{
    const SmfBuffer rows[] = {
        sample("60000000 0000 11"),
        patched(sample6(17, ""), 0, "50"),
        patched(sample6(17, "aa"), 4, "0002"),
        sample6(0, "1100 0100"),
        sample6(0, "1101 0104 00000000"),
        sample6(0, "1100 0105 00000000"),
        sample6(0, "1100 0103 000000 08"),
        sample6(60, "0000 0104 00000000 1100 0104 00000000"),
        sample6(50, "00001000 000000"),
        sample6(51, "1104 0000 00001000 000000"),
        patched(sample4("0000 0000", 17, "aa"), 0, "44"),
        patched(sample4("0000 0000", 17, "aa"), 0, "46"),
        patched(sample4("0000 0000", 17, "aa"), 2, "0016"),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        SmfPacket packet;
        if (smf_packet_read((SmfSpan){rows[i].data, rows[i].length}, SMF_OPTION_TYPE, &packet)) {
            g_test_fail_printf("row %zu was read", i);
        }
    }
}

/* The words of the first add up to 0x1fce0, which folds to 0xfce1. */
static void test_checksum(void)
{
    SmfBuffer packet = sample("4500 0014 0000 0000 1411 031e c0000201 e00001ba");
    g_assert_true(smf_packet_checksum_is_good(packet.data));
    smf_packet_set_hop_limit(packet.data, 19);
    assert_octets(packet.data, packet.length, "4500 0014 0000 0000 1311 041e c0000201 e00001ba");
    packet.data[5] = 1;
    g_assert_false(smf_packet_checksum_is_good(packet.data));
}

static void test_adding_the_option(void)
{
    static const struct {
        uint8_t next_header;
        const char *before;
        const char *data;
        const char *after;
    } rows[] = {
        {17, "aabb", "00010203", "1100 0804 00010203 aabb"},
        {17, "aabb", "000102", "1100 0803 000102 00 aabb"},
        {17, "aabb", "0001", "1100 0802 0001 0100 aabb"},
        {0, "1100 05020000 0100 aabb", "0001", "1101 05020000 0100 0802 0001 01020000 aabb"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        SmfBuffer packet = sample6(rows[i].next_header, rows[i].before);
        SmfBuffer data = sample(rows[i].data);
        SmfBuffer after = sample6(0, rows[i].after);
        SmfSpan span = {data.data, data.length};
        g_assert_cmpuint(smf_packet_add_option(packet.data, after.length - 1, 8, span), ==, 0);
        packet.length = smf_packet_add_option(packet.data, after.length, 8, span);
        assert_same_octets(packet.data, packet.length, after);
    }
}

static void test_length_fields_do_not_overflow(void)
{
    static uint8_t packet[70000];
    SmfSpan data = {packet + 69000, 4};
    memcpy(packet, sample6(17, "").data, SMF_IPV6_HEADER_SIZE);
    g_assert_cmpuint(smf_packet_add_option(packet, sizeof packet, 8, (SmfSpan){data.data, 256}), ==,
                     0);
    patched((SmfBuffer){.data = packet}, 4, "fff8");
    g_assert_cmpuint(smf_packet_add_option(packet, sizeof packet, 8, data), ==, 0);
    patched((SmfBuffer){.data = packet}, 4, "0800 00");
    packet[SMF_IPV6_HEADER_SIZE + 1] = 255;
    g_assert_cmpuint(smf_packet_add_option(packet, sizeof packet, 8, data), ==, 0);
}

void add_packet_tests(void)
{
    g_test_add_func("/packet/options", test_options);
    g_test_add_func("/packet/ipv6-chain", test_ipv6_chain);
    g_test_add_func("/packet/ipv4-header", test_ipv4_header);
    g_test_add_func("/packet/malformed", test_malformed);
    g_test_add_func("/packet/checksum", test_checksum);
    g_test_add_func("/packet/adding-the-option", test_adding_the_option);
    g_test_add_func("/packet/length-fields-do-not-overflow", test_length_fields_do_not_overflow);
}
