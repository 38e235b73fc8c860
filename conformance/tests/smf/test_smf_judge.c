/* What the judge makes of deeds that none of the reference node's quirks does. */
#include "bundled_registry.h"
#include "smf_fit.h"
#include "smf_test_packet.h"
#include "support.h"

static const SmfRoles ipv6_cast = {.version = 6,
                                   .sources = {{16, {0x20, [15] = 1}}, {16, {0x20, [15] = 2}}},
                                   .gateways = {{{16, {0x20, [15] = 3}}, {4, {10, 0, 0, 3}}}}};
static const DffAddress everyone = {6, {0x33, 0x33}};

typedef struct {
    DeviceFile *device;
    SmfJudge *judge;
    SmfRoles cast;
    WireBuffer packet; /* the last to arrive */
} Bench;

static void set_up(Bench *bench, gconstpointer file)
{
    g_autofree char *path =
        g_strconcat(SOURCE_DIR "/conformance/node/devices/", file, ".yaml", NULL);
    bench->device = device_file_load(&bundled_registry, path, NULL);
    SmfConfig config = smf_device_config(bench->device);
    bench->judge = smf_judge_new(&config, smf_device_election(bench->device));
    bench->cast = ipv6_cast;
}

static void tear_down(Bench *bench, gconstpointer unused G_GNUC_UNUSED)
{
    smf_judge_free(bench->judge);
    device_file_free(bench->device);
}

#define BENCH_TEST(name) static void name(Bench *bench, gconstpointer unused G_GNUC_UNUSED)

static WireBuffer packet_for(const Bench *bench, const SmfPacketPlan *plan)
{
    WireBuffer packet = {0};
    smf_write_packet(bench->device, &bench->cast, plan, &packet);
    return packet;
}

static void arrive(Bench *bench, const SmfPacketPlan *plan)
{
    SmfSender sender = smf_device_sender(bench->device, &bench->device->neighbors[0].mac);
    bench->packet = packet_for(bench, plan);
    g_assert_true(smf_judge_arrive(
        bench->judge, (SmfSpan){bench->packet.data, bench->packet.length}, &sender, 0));
}

/* The device transmits the packet of this plan, one hop on. */
static SmfFinding see(Bench *bench, SmfPacketPlan plan, DffTime now)
{
    plan.hop_limit--;
    WireBuffer packet = packet_for(bench, &plan);
    return smf_judge_see(bench->judge, (SmfSpan){packet.data, packet.length}, &everyone, now);
}

static void forward(Bench *bench, SmfPacketPlan plan)
{
    arrive(bench, &plan);
    g_assert_cmpint(see(bench, plan, 0).kind, ==, SMF_ALLOWED);
}

static SmfPacketPlan with_option(const char *hex)
{
    SmfPacketPlan plan = smf_plain_plan;
    g_autoptr(GByteArray) data = support_hex(hex ? hex : "00");
    plan.mark = hex ? SMF_MARK_GIVEN : SMF_MARK_NONE;
    plan.option_length = (uint8_t)data->len;
    memcpy(plan.option, data->data, data->len);
    return plan;
}

static void assert_finds(SmfFinding result, SmfRequirement requirement, const char *text)
{
    g_assert_cmpstr(catalogue_requirement(&smf_catalogue, result.requirement).id, ==,
                    catalogue_requirement(&smf_catalogue, requirement).id);
    assert_contains(result.text, text);
}

BENCH_TEST(test_altered_packets)
{
    SmfPacketPlan elsewhere = smf_plain_plan;
    SmfPacketPlan alerted = smf_plain_plan;
    elsewhere.to = SMF_TO_GROUP;
    alerted.router_alert = true;
    arrive(bench, &smf_plain_plan);
    assert_finds(see(bench, elsewhere, 0), SREQ_INTACT, "its destination address");
    arrive(bench, &alerted);
    assert_finds(see(bench, smf_plain_plan, 0), SREQ_ONCE, "twice");
    assert_finds(see(bench, with_option(NULL), 0), SREQ_INTACT, "other header fields or options");
    assert_finds(smf_judge_see(bench->judge, (SmfSpan){bench->packet.data, 50}, &everyone, 0),
                 SREQ_INTACT, "cut short");
}

BENCH_TEST(test_option_removed)
{
    arrive(bench, &smf_plain_plan);
    assert_finds(see(bench, with_option(NULL), 0), SREQ_OPTION_KEPT, "removed");
}

BENCH_TEST(test_needless_mark)
{
    arrive(bench, &smf_plain_plan);
    assert_finds(see(bench, with_option("800102"), 0), SREQ_INTACT, "needs no SMF_DPD option");
}

BENCH_TEST(test_padding_must_be_zeros)
{
    SmfPacketPlan unmarked = with_option(NULL);
    SmfPacketPlan marked = with_option("0005 060708");
    arrive(bench, &unmarked);
    marked.hop_limit--;
    WireBuffer packet = packet_for(bench, &marked);
    packet.data[SMF_IPV6_HEADER_SIZE + 15] = 1;
    assert_finds(smf_judge_see(bench->judge, (SmfSpan){packet.data, packet.length}, &everyone, 0),
                 SREQ_OPTION_FORMAT, "padding");
}

BENCH_TEST(test_defective_option_may_be_replaced)
{
    SmfPacketPlan defective = with_option("00");
    arrive(bench, &defective);
    g_assert_cmpint(see(bench, with_option("000001"), 0).kind, ==, SMF_ALLOWED);
    arrive(bench, &defective);
    g_assert_cmpint(see(bench, with_option("000002"), 0).kind, ==, SMF_ALLOWED);
}

/* The device's max_packet_lifetime is 10 s. */
BENCH_TEST(test_age_of_a_copy)
{
    static const struct {
        DffTime age;
        SmfFindingKind kind;
        SmfRequirement requirement;
    } rows[] = {{2000, SMF_FORBIDDEN, SREQ_IPV6_OPTION},
                {2001, SMF_FORBIDDEN, SREQ_LIFETIME},
                {9999, SMF_FORBIDDEN, SREQ_LIFETIME},
                {10000, SMF_TOO_LATE, SREQ_LIFETIME}};
    forward(bench, smf_plain_plan);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        arrive(bench, &smf_plain_plan);
        SmfFinding result = see(bench, smf_plain_plan, rows[i].age);
        g_assert_true(result.kind == rows[i].kind && result.requirement == rows[i].requirement);
    }
}

BENCH_TEST(test_late_frame_goes_to_its_own_step)
{
    SmfPacketPlan spent = smf_plain_plan;
    spent.hop_limit = 1;
    arrive(bench, &spent);
    arrive(bench, &smf_plain_plan);
    SmfFinding result = see(bench, spent, 0);
    g_assert_true(result.event == 0 && result.requirement == SREQ_HOP_LIMIT);
}

BENCH_TEST(test_tagger_may_stand_for_the_source)
{
    SmfPacketPlan plan = with_option("10aa05");
    forward(bench, plan);
    plan.source = SMF_SOURCE_SECOND;
    arrive(bench, &plan);
    g_assert_cmpint(smf_judge_conclude(bench->judge).choice, ==, SMF_CHOICE_NAMESAKE);
    g_assert_false(smf_judge_is_waiting(bench->judge));
}

/* A router that goes by the Identifier has kept the namesake's hop limit. */
BENCH_TEST(test_namesake_may_raise_the_guard)
{
    SmfPacketPlan plan = smf_plain_plan;
    SmfPacketPlan namesake = smf_plain_plan;
    namesake.payload++;
    namesake.hop_limit += 2;
    forward(bench, plan);
    forward(bench, namesake);
    plan.hop_limit++;
    arrive(bench, &plan);
    g_assert_false(smf_judge_is_waiting(bench->judge));
}

/* RFC 4302 has the offset zeroed, so a plain hash takes these two for one. */
BENCH_TEST(test_ipv4_hash_may_miss_the_offset)
{
    SmfPacketPlan plan = smf_plain_plan;
    bench->cast = (SmfRoles){.version = 4, .sources = {{4, {10, 0, 0, 1}}}};
    plan.is_fragment = true;
    plan.offset = 64;
    forward(bench, plan);
    plan.offset = 128;
    arrive(bench, &plan);
    g_assert_false(smf_judge_is_waiting(bench->judge));
}

BENCH_TEST(test_own_packets)
{
    SmfPacketPlan own = smf_plain_plan;
    smf_judge_originate(bench->judge, (SmfSpan){own.option, 1}, 0);
    g_assert_cmpint(smf_judge_conclude(bench->judge).kind, ==, SMF_UNTELLING);
    g_assert_cmpint(see(bench, own, 0).kind, ==, SMF_ALLOWED);
    smf_judge_originate(bench->judge, (SmfSpan){own.option, 1}, 0);
    assert_finds(smf_judge_conclude(bench->judge), SREQ_ASSIST, "was not sent");
    own.hop_limit = 2;
    g_assert_cmpint(see(bench, own, 0).kind, ==, SMF_UNTELLING);
    arrive(bench, &smf_plain_plan); /* from the address that it has been seen to use */
    assert_finds(see(bench, smf_plain_plan, 0), SREQ_OWN_IP, "own IP address");
}

int main(int argc, char **argv)
{
    static const struct {
        const char *path;
        const char *file;
        void (*test)(Bench *, gconstpointer);
    } tests[] = {
        {"/judge/altered-packets", "smf-pipe", test_altered_packets},
        {"/judge/option-removed", "smf-pipe", test_option_removed},
        {"/judge/padding-must-be-zeros", "smf-pipe", test_padding_must_be_zeros},
        {"/judge/needless-mark", "smf-hash", test_needless_mark},
        {"/judge/defective-option-may-be-replaced", "smf-pipe",
         test_defective_option_may_be_replaced},
        {"/judge/age-of-a-copy", "smf-pipe", test_age_of_a_copy},
        {"/judge/late-frame-goes-to-its-own-step", "smf-pipe",
         test_late_frame_goes_to_its_own_step},
        {"/judge/tagger-may-stand-for-the-source", "smf-pipe",
         test_tagger_may_stand_for_the_source},
        {"/judge/namesake-may-raise-the-guard", "smf-pipe", test_namesake_may_raise_the_guard},
        {"/judge/ipv4-hash-may-miss-the-offset", "smf-hash", test_ipv4_hash_may_miss_the_offset},
        {"/judge/own-packets", "smf-hash", test_own_packets},
    };
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++) {
        g_test_add(tests[i].path, Bench, tests[i].file, set_up, tests[i].test, tear_down);
    }
    return g_test_run();
}
