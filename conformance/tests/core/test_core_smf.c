#include "smf_samples.h"

#define ROOM 400

SmfBuffer sample(const char *hex)
{
    static uint8_t pool[1000][ROOM];
    static size_t used;
    g_autoptr(GByteArray) octets = support_hex(hex);
    g_assert_true(used < G_N_ELEMENTS(pool) && octets->len <= ROOM);
    if (octets->len) {
        memcpy(pool[used], octets->data, octets->len);
    }
    return (SmfBuffer){pool[used++], octets->len, ROOM};
}

SmfBuffer patched(SmfBuffer packet, size_t at, const char *hex)
{
    g_autoptr(GByteArray) octets = support_hex(hex);
    memcpy(packet.data + at, octets->data, octets->len);
    if (packet.data[0] >> 4 == 4) {
        smf_packet_set_hop_limit(packet.data, packet.data[8]);
    }
    return packet;
}

SmfBuffer sample6(uint8_t next_header, const char *payload)
{
    g_autoptr(GByteArray) octets = support_hex(payload);
    g_autofree char *hex = g_strdup_printf("60000000 %04x %02x 14" SOURCE6 ROUTERS6 "%s",
                                           octets->len, next_header, payload);
    return sample(hex);
}

SmfBuffer sample4(const char *fields, uint8_t protocol, const char *payload)
{
    g_autoptr(GByteArray) octets = support_hex(payload);
    g_autofree char *hex = g_strdup_printf("4500 %04x %s 14 %02x 0000" SOURCE4 ROUTERS4 "%s",
                                           octets->len + 20, fields, protocol, payload);
    return patched(sample(hex), 0, "45");
}

SmfPacket read_sample(SmfBuffer packet)
{
    SmfPacket read;
    g_assert_true(smf_packet_read((SmfSpan){packet.data, packet.length}, SMF_OPTION_TYPE, &read));
    return read;
}

static const char *in_hex(const uint8_t *data, size_t length)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < length; i++) {
        g_string_append_printf(text, "%02x", data[i]);
    }
    return g_intern_string(text->str);
}

void assert_same_octets(const uint8_t *data, size_t length, SmfBuffer expected)
{
    g_assert_cmpstr(in_hex(data, length), ==, in_hex(expected.data, expected.length));
}

void assert_octets(const uint8_t *data, size_t length, const char *hex)
{
    assert_same_octets(data, length, sample(hex));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_packet_tests();
    add_identity_tests();
    add_router_tests();
    return g_test_run();
}
