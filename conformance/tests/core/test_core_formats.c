/* The octets here are worked out from figures 1 and 3 of RFC 6971, and figure 2 of the draft. */
#include "dff_packet.h"
#include "support.h"

#include <string.h>

typedef size_t (*Reader)(const uint8_t *, size_t, DffHeader *);
typedef size_t (*Writer)(const DffHeader *, uint8_t *, size_t);

static size_t draft_read(const uint8_t *data, size_t length, DffHeader *header)
{
    return dff_fields_read(DFF_PROFILE_DRAFT03, data, length, header);
}

static size_t draft_write(const DffHeader *header, uint8_t *out, size_t capacity)
{
    return dff_fields_write(DFF_PROFILE_DRAFT03, header, out, capacity);
}

static void check(Reader read, Writer write, const char *hex, DffHeader wanted)
{
    g_autoptr(GByteArray) octets = support_hex(hex);
    DffHeader header = {3, true, true, 15, 0xDEAD};
    g_assert_cmpuint(read(octets->data, octets->len, &header), ==, octets->len);
    g_assert_cmpint(header.version, ==, wanted.version);
    g_assert_cmpint(header.dup, ==, wanted.dup);
    g_assert_cmpint(header.ret, ==, wanted.ret);
    g_assert_cmpint(header.reserved, ==, wanted.reserved);
    g_assert_cmpint(header.seq, ==, wanted.seq);

    uint8_t out[8];
    size_t written = write(&wanted, out, octets->len);
    g_assert_cmpuint(written, ==, octets->len);
    g_assert_cmpint(memcmp(out, octets->data, written), ==, 0);
    for (size_t length = 0; length < octets->len; length++) {
        g_assert_cmpuint(read(octets->data, length, &header), ==, 0);
        g_assert_cmpuint(write(&wanted, out, length), ==, 0);
    }
}

static void test_option(void)
{
    check(dff_option_read, dff_option_write, "ee 03 20 1234",
          (DffHeader){.dup = true, .seq = 0x1234});
    check(dff_option_read, dff_option_write, "ee 03 10 ffff",
          (DffHeader){.ret = true, .seq = 65535});
    check(dff_option_read, dff_option_write, "ee 03 89 0001",
          (DffHeader){.version = 2, .reserved = 9, .seq = 1});
}

static void test_lowpan(void)
{
    check(dff_lowpan_read, dff_lowpan_write, "43 30 8000",
          (DffHeader){.dup = true, .ret = true, .seq = 32768});
    check(dff_lowpan_read, dff_lowpan_write, "43 46 0000",
          (DffHeader){.version = 1, .reserved = 6});
}

static void test_draft(void)
{
    check(draft_read, draft_write, "92 34", (DffHeader){.dup = true, .seq = 0x1234});
    check(draft_read, draft_write, "5f ff", (DffHeader){.ret = true, .seq = 8191});
    check(draft_read, draft_write, "20 00", (DffHeader){.reserved = 1});
}

static void test_other_headers_are_refused(void)
{
    DffHeader header;
    g_assert_cmpuint(dff_option_read((const uint8_t[]){0xEE, 2, 0, 0, 0}, 5, &header), ==, 0);
    g_assert_cmpuint(dff_option_read((const uint8_t[]){0xEE, 4, 0, 0, 0, 0}, 6, &header), ==, 0);
    g_assert_cmpuint(dff_option_read((const uint8_t[]){0x63, 3, 0, 0, 0}, 5, &header), ==, 0);
    g_assert_cmpuint(dff_lowpan_read((const uint8_t[]){0x41, 0, 0, 0}, 4, &header), ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/formats/option", test_option);
    g_test_add_func("/formats/lowpan", test_lowpan);
    g_test_add_func("/formats/draft", test_draft);
    g_test_add_func("/formats/others-refused", test_other_headers_are_refused);
    return g_test_run();
}
