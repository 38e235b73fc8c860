#include "fixtures.h"

static WireRange range(const char *text)
{
    WireRange parsed = {0};
    g_assert_true(wire_range_parse(text, false, &parsed));
    return parsed;
}

static void test_parse_and_text(void)
{
    static const struct {
        const char *text;
        bool prefer_ipv6;
        const char *octets;
        const char *canonical;
    } cases[] = {
        {"0x0010", false, "0010", "0x0010"},
        {"0XaBcD", true, "abcd", "0xabcd"},
        {"0x7", false, "0007", "0x0007"},
        {"02:00:00:00:00:1F", true, "02000000001f", "02:00:00:00:00:1f"},
        {"02-00-00-00-00-1f", false, "02000000001f", "02:00:00:00:00:1f"},
        {"11:12:13:14:15:16:17:18", false, "1112131415161718", "11:12:13:14:15:16:17:18"},
        {"01:02:03:04:05:06:07:08", true, "0001 0002 0003 0004 0005 0006 0007 0008",
         "1:2:3:4:5:6:7:8"},
        {"01-02-03-04-05-06-07-08", true, "0102030405060708", "01:02:03:04:05:06:07:08"},
        {"00124B0001020A0B", false, "00124b0001020a0b", "00:12:4b:00:01:02:0a:0b"},
        {"0x00124b0001020a0b", false, "00124b0001020a0b", "00:12:4b:00:01:02:0a:0b"},
        {"0012:4b00:0102:0a0b", false, "00124b0001020a0b", "00:12:4b:00:01:02:0a:0b"},
        {"02000000001f", false, "02000000001f", "02:00:00:00:00:1f"},
        {"0200.0000.001f", false, "02000000001f", "02:00:00:00:00:1f"},
        {"2001:DB8:0::10", false, "20010db8 00000000 00000000 00000010", "2001:db8::10"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        DffAddress parsed;
        g_assert_true(wire_address_parse(cases[i].text, cases[i].prefer_ipv6, &parsed));
        assert_octets(((WireSpan){parsed.octets, parsed.length}), hex(cases[i].octets));
        assert_address(&parsed, cases[i].canonical);
    }
    assert_address(&(DffAddress){0}, "");
}

static void test_bad_addresses(void)
{
    g_auto(GStrv) texts =
        g_strsplit("|0|0x|0x12345|0x-1|0x 1|0x1g|16|02:00:00:00:00|"
                   "02:00:00:00:00:1|02:00:00:00:00:10:|02:00-00:00:00:10|"
                   "02.00.00.00.00.10|02:00:00:00:00:00:10|0x:00:00:00:00:10|"
                   "0x124b0001020a0b|00124b0001020a0b0c|0x02:00:00:00:00:10|0200.0000.|"
                   "2001:db8::1::2|fe80::1%eth0|192.0.2.1",
                   "|", -1);
    for (char **text = texts; *text; text++) {
        DffAddress parsed;
        g_assert_false(wire_address_parse(*text, false, &parsed));
        g_assert_false(wire_address_parse(*text, true, &parsed));
    }
}

static void test_ranges(void)
{
    static const char *const cases[][3] = {
        {"0x0010", "0x0010", "0x0010"},
        {"0x0100-0x01ff", "0x0100", "0x01ff"},
        {" 0X01A0 - 0X01FF ", "0x01a0", "0x01ff"},
        {"02-00-00-00-00-10", "02:00:00:00:00:10", "02:00:00:00:00:10"},
        {"02-00-00-00-00-10-02-00-00-00-00-2F", "02:00:00:00:00:10", "02:00:00:00:00:2f"},
        {"02-00-00-00-00-10 - 02:00:00:00:00:2f", "02:00:00:00:00:10", "02:00:00:00:00:2f"},
        {"02-00-00-00-00-00-00-01-02-00-00-00-00-00-00-ff", "02:00:00:00:00:00:00:01",
         "02:00:00:00:00:00:00:ff"},
        {"2001:db8::1-2001:db8::ff", "2001:db8::1", "2001:db8::ff"},
        {"2001:db8::1234/117", "2001:db8::1000", "2001:db8::17ff"},
        {"2001:db8::1/128", "2001:db8::1", "2001:db8::1"},
        {"2001:db8::/0", "::", "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        WireRange parsed = range(cases[i][0]);
        assert_address(&parsed.first, cases[i][1]);
        assert_address(&parsed.last, cases[i][2]);
    }
    WireRange parsed;
    g_assert_true(wire_range_parse("01:02:03:04:05:06:07:08-2001:db8::", true, &parsed));
    assert_address(&parsed.first, "1:2:3:4:5:6:7:8");
}

static void test_bad_ranges(void)
{
    g_auto(GStrv) texts = g_strsplit("|-|0x1-|-0x1|0x2-0x1|0x1-0x2-0x3|0x1-2001:db8::1|0x0010/8|"
                                     "::/|::/129|::/-1|::/6x|/64|::/64/64|"
                                     "02-00-00-00-00-10-02-00-00-00-00-00-00-ff|"
                                     "0x000000000000000000000000000000000000000000000000001-0x2",
                                     "|", -1);
    for (char **text = texts; *text; text++) {
        WireRange parsed;
        g_assert_false(wire_range_parse(*text, false, &parsed));
    }
}

static bool contains(const char *range_text, const char *address_text)
{
    WireRange parsed = range(range_text);
    DffAddress member = address(address_text);
    return wire_range_contains(&parsed, &member);
}

static bool overlaps(const char *a_text, const char *b_text)
{
    WireRange a = range(a_text);
    WireRange b = range(b_text);
    g_assert_cmpint(wire_range_overlaps(&a, &b), ==, wire_range_overlaps(&b, &a));
    return wire_range_overlaps(&a, &b);
}

static void test_membership(void)
{
    g_assert_true(contains("0x00f0-0x0110", "0x00f0"));
    g_assert_true(contains("0x00f0-0x0110", "0x0110"));
    g_assert_false(contains("0x00f0-0x0110", "0x00ef"));
    g_assert_false(contains("0x00f0-0x0110", "0x0111"));
    g_assert_false(contains("::/0", "0x0100"));
    g_assert_true(overlaps("0x10-0x20", "0x20-0x30"));
    g_assert_true(overlaps("0x10-0x40", "0x20-0x30"));
    g_assert_false(overlaps("0x10-0x1f", "0x20-0x30"));
    g_assert_false(overlaps("0x0-0xffff", "::/0"));
}

static void test_groups(void)
{
    static const char *const unicast_and_group[][2] = {
        {"0x7fff", "0x8000"},
        {"0x00ff", "0xffff"},
        {"02:00:00:00:00:01", "33:33:00:00:00:01"},
        {"fe:00:00:00:00:00:00:01", "01:00:00:00:00:00:00:01"},
        {"fe80::1", "ff02::1"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(unicast_and_group); i++) {
        DffAddress unicast = address(unicast_and_group[i][0]);
        DffAddress group = address(unicast_and_group[i][1]);
        g_assert_false(wire_address_is_group(&unicast));
        g_assert_true(wire_address_is_group(&group));
    }
}

static void test_interface_identifiers(void)
{
    DffAddress prefix = address("2001:db8:1:2:ffff:ffff:ffff:ffff");
    DffAddress link = address("0x1234");
    DffAddress ipv6 = wire_address_to_ipv6(&prefix, &link);
    assert_address(&ipv6, "2001:db8:1:2:0:ff:fe00:1234");
    link = wire_address_from_ipv6(&ipv6);
    assert_address(&link, "0x1234");

    link = address("34:56:78:9a:bc:de"); /* the example in RFC 2464 section 4 */
    ipv6 = wire_address_to_ipv6(NULL, &link);
    assert_address(&ipv6, "fe80::3656:78ff:fe9a:bcde");
    link = wire_address_from_ipv6(&ipv6);
    assert_address(&link, "34:56:78:ff:fe:9a:bc:de");
    ipv6 = wire_address_to_ipv6(NULL, &link);
    assert_address(&ipv6, "fe80::3656:78ff:fe9a:bcde");
}

static void test_take(void)
{
    WireReader reader = {.rest = hex("1234 56")};
    DffAddress taken = wire_take_address(&reader, WIRE_SHORT_SIZE);
    assert_address(&taken, "0x1234");
    g_assert_false(reader.overrun);
    g_assert_cmpuint(wire_take_address(&reader, WIRE_SHORT_SIZE).length, ==, 0);
    g_assert_true(reader.overrun);

    reader = (WireReader){.rest = hex("00000000 00000000 00000000 00000000 00")};
    g_assert_cmpuint(wire_take_address(&reader, DFF_ADDRESS_MAX + 1).length, ==, 0);
    g_assert_true(reader.overrun);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/address/parse-and-text", test_parse_and_text);
    g_test_add_func("/address/bad", test_bad_addresses);
    g_test_add_func("/address/groups", test_groups);
    g_test_add_func("/address/interface-identifiers", test_interface_identifiers);
    g_test_add_func("/address/take", test_take);
    g_test_add_func("/range/parse", test_ranges);
    g_test_add_func("/range/bad", test_bad_ranges);
    g_test_add_func("/range/membership", test_membership);
    return g_test_run();
}
