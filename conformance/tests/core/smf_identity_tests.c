/* Tables 2 to 5, and what goes into a hash. */
#include "smf_digest.h"
#include "smf_samples.h"

#define MARK "0803000102 00"
#define FRAGMENT "0009 00000001"
#define ESP "00001000 00000007"
#define ZEROS_8 "0000000000000000"

static SmfBasis basis_of(SmfBuffer packet, SmfProfile profile)
{
    SmfPacket read = read_sample(packet);
    g_assert_cmpint(smf_basis(&read, SMF_DPD_HASH, profile), ==, SMF_BY_HASH);
    return smf_basis(&read, SMF_DPD_IDENTIFIER, profile);
}

static void test_tables(void)
{
    const struct {
        SmfBuffer packet;
        SmfBasis basis;
    } rows[] = {
        {sample6(44, "1100" FRAGMENT), SMF_BY_FRAGMENT}, /* table 2, row by row */
        {sample6(44, "3200" FRAGMENT ESP), SMF_BY_FRAGMENT},
        {sample6(50, ESP), SMF_BY_IPSEC},
        {sample6(0, "2c00" MARK "1100" FRAGMENT), SMF_INVALID},
        {sample6(0, "3200" MARK ESP), SMF_INVALID},
        {sample6(17, "aa"), SMF_UNMARKED},
        {sample6(0, "1100" MARK), SMF_BY_OPTION},
        {sample6(0, "1100 0803800102 00"), SMF_UNUSABLE},
        {sample6(0, "1100 080100 010100"), SMF_UNUSABLE},
        {sample4("0001 6000", 17, "aa"), SMF_INVALID}, /* table 4 */
        {sample4("0001 4001", 17, "aa"), SMF_INVALID},
        {sample4("0001 4000", 17, "aa"), SMF_BY_HASH},
        {sample4("0001 4000", 50, ESP), SMF_BY_IPSEC},
        {sample4("0001 0001", 50, ESP), SMF_BY_FRAGMENT},
        {sample4("0001 2000", 50, ESP), SMF_BY_FRAGMENT},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_assert_cmpint(basis_of(rows[i].packet, SMF_PROFILE_RFC6621), ==, rows[i].basis);
        g_assert_cmpint(basis_of(rows[i].packet, SMF_PROFILE_DRAFT11), ==,
                        rows[i].basis == SMF_BY_HASH ? SMF_BY_IDENTIFICATION : rows[i].basis);
    }
}

static void collect(void *array, const uint8_t *data, size_t length)
{
    g_byte_array_append(array, data, (guint)length);
}

static void assert_hashed_as(SmfBuffer packet, const char *hex)
{
    g_autoptr(GByteArray) octets = g_byte_array_new();
    SmfPacket read = read_sample(packet);
    smf_add_immutable(&read, &(SmfHash){.add = collect, .context = octets});
    assert_octets(octets->data, octets->len, hex);
}

static void test_mutable_fields_are_zero(void)
{
    assert_hashed_as(
        patched(sample6(0,
                        "2b00 3e02aaaa 0500  3c00 3e02bbbb 0000  2c00 3e01cc 1e01dd  3c00" FRAGMENT
                        "3e02eeee"),
                0, "6abcdef1"),
        "60000000 0024 00 00" SOURCE6 ROUTERS6 "2b00 3e020000 0500  3c00 3e02bbbb 0000"
        "2c00 3e0100 1e01dd  3c00" FRAGMENT "3e02eeee");
    /* No Operation, Router Alert, Record Route, and End of Options with an octet after it. */
    assert_hashed_as(
        patched(sample4("1234 6005", 17, "01 94040000 0705aabbcc 00 dd  ee"), 0, "48b8"),
        "4800 0021 1234 2005 00 11 0000" SOURCE4 ROUTERS4 "01 94040000 0000000000 00 dd  ee");
    const char *const bad_lengths[] = {"0701aabb", "0705aabb", "01010107"};
    for (size_t i = 0; i < G_N_ELEMENTS(bad_lengths); i++) {
        g_autofree char *hex = g_strconcat("4600 0018 0000 0000 00 11 0000" SOURCE4 ROUTERS4,
                                           i == 2 ? "01010100" : "00000000", NULL);
        assert_hashed_as(patched(sample4("0000 0000", 17, bad_lengths[i]), 0, "46"), hex);
    }
}

/* The digests of "abc" in RFC 3174 and RFC 1321. */
static void test_digests(void)
{
    static const char *const expected[] = {"a9993e364706816aba3e25717850c26c9cd0d89d",
                                           "d6963f7d28e17f72"};
    for (SmfProfile profile = 0; profile <= SMF_PROFILE_DRAFT11; profile++) {
        SmfHash hash = smf_digest_new(profile);
        for (int round = 0; round < 2; round++) {
            uint8_t digest[SMF_DIGEST_MAX];
            hash.add(hash.context, (const uint8_t *)"abc", 3);
            assert_octets(digest, hash.finish(hash.context, digest), expected[profile]);
        }
        smf_digest_free(&hash);
    }
}

static SmfBuffer with_long_identifier(const char *end)
{
    g_autofree char *hex = g_strconcat("1104 0824 00" ZEROS_8 ZEROS_8 ZEROS_8 ZEROS_8, end, NULL);
    return sample6(0, hex);
}

static void test_all_these_differ(void)
{
    const SmfBuffer packets[] = {
        sample6(0, "1100" MARK),
        patched(sample6(0, "1100" MARK), 23, "02"),
        patched(sample6(0, "1100" MARK), 39, "06"),
        sample6(0, "1100 0804 00000102"),
        sample6(0, "1100 0803 100102 00"),
        with_long_identifier("000001"),
        with_long_identifier("000002"),
        sample6(44, "1100 0009 00000001"),
        sample6(44, "1100 0809 00000001"),
        sample6(44, "1100 0009 01000001"),
        sample6(50, ESP),
        sample6(50, "01001000 00000007"),
        sample6(50, "00001000 01000007"),
        sample6(51, "11040000" ESP),
        sample4("0001 2001", 17, "aa"),
        sample4("0001 2001", 6, "aa"),
        sample4("0001 0000", 17, "aa"),
        sample4("0001 0000", 17, "ab"),
        sample4("0101 0000", 17, "aa"),
    };
    SmfHash hash = smf_digest_new(SMF_PROFILE_RFC6621);
    SmfIdentity identities[G_N_ELEMENTS(packets)];
    for (size_t i = 0; i < G_N_ELEMENTS(packets); i++) {
        SmfPacket read = read_sample(packets[i]);
        g_assert_true(smf_identify(&read, basis_of(packets[i], 0), &hash, &identities[i]));
        for (size_t j = 0; j <= i; j++) {
            g_assert_cmpint(smf_identity_equal(&identities[i], &identities[j]), ==, i == j);
        }
    }
    smf_digest_free(&hash);
}

static void test_with_no_hash(void)
{
    SmfPacket marked = read_sample(sample6(0, "1100" MARK));
    SmfPacket lengthy = read_sample(with_long_identifier("000001"));
    SmfIdentity identity;
    g_assert_true(smf_identify(&marked, SMF_BY_OPTION, &(SmfHash){0}, &identity));
    g_assert_false(smf_identify(&marked, SMF_BY_HASH, &(SmfHash){0}, &identity));
    g_assert_false(smf_identify(&lengthy, SMF_BY_OPTION, &(SmfHash){0}, &identity));
}

void add_identity_tests(void)
{
    g_test_add_func("/identity/tables", test_tables);
    g_test_add_func("/identity/mutable-fields-are-zero", test_mutable_fields_are_zero);
    g_test_add_func("/identity/digests", test_digests);
    g_test_add_func("/identity/all-these-differ", test_all_these_differ);
    g_test_add_func("/identity/with-no-hash", test_with_no_hash);
}
