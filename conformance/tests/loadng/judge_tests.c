/* What the judge allows where no bundled vector goes. */
#include "loadng_judge.h"
#include "loadng_tests.h"

static const DffAddress self = {1, {1}};
static const DffAddress prev = {1, {2}};
static const DffAddress next = {1, {3}};
static const DffAddress source = {1, {4}};
static const DffAddress target = {1, {5}};
static const DffAddress all = {0};

static LoadngJudge *new_judge(bool verified_only)
{
    LoadngTerms terms = {.config = {.interfaces = {&self, 1},
                                    .r_hold_time = 9000,
                                    .b_hold_time = 9000,
                                    .use_bidirectional_link_only = verified_only,
                                    .failures_blacklist = true}};
    return loadng_judge_new(&terms);
}

static LoadngPacket packet(uint8_t type, DffAddress from, DffAddress to, uint16_t seq, uint8_t hops)
{
    return (LoadngPacket){
        .type = type, .originator = from, .destination = to, .seq = seq, .hop_count = hops};
}

static void arrive(LoadngJudge *judge, DffAddress from, LoadngPacket what)
{
    loadng_judge_arrive(judge, &what, &(LoadngLink){.previous_hop = from}, 1);
}

static LoadngRequirement see(LoadngJudge *judge, DffAddress to, LoadngPacket what)
{
    LoadngFinding finding;
    loadng_judge_see(judge, &(LoadngMessage){what, to}, 1, &finding);
    return finding.requirement;
}

static LoadngRequirement end(LoadngJudge *judge)
{
    LoadngFinding finding;
    loadng_judge_end_step(judge, 1, &finding);
    return finding.requirement;
}

#define assert_rule(actual, name) g_assert_cmpint(actual, ==, LREQ_##name)

static void pass_on(LoadngJudge *judge, DffAddress from, DffAddress to, LoadngPacket what)
{
    arrive(judge, from, what);
    what.hop_count++;
    assert_rule(see(judge, to, what), NONE);
    assert_rule(end(judge), NONE);
}

static LoadngJudge *with_route(void)
{
    LoadngJudge *judge = new_judge(true);
    pass_on(judge, prev, all, packet(LOADNG_RREQ, source, target, 1, 2));
    pass_on(judge, next, prev, packet(LOADNG_RREP, target, source, 1, 2));
    return judge;
}

static void test_unverified_route_may_be_used(void)
{
    for (int discovers = 0; discovers < 2; discovers++) {
        g_autoptr(LoadngJudge) judge = new_judge(false);
        pass_on(judge, prev, all, packet(LOADNG_RREQ, source, target, 1, 2));
        loadng_judge_originate(judge, &source, 1);
        assert_rule(end(judge), VERIFIED);
        assert_rule(discovers ? see(judge, all, packet(LOADNG_RREQ, self, source, 9, 1))
                              : see(judge, prev, packet(LOADNG_DATA, self, source, 0, 0)),
                    NONE);
        assert_rule(end(judge), NONE);
    }
}

static void test_a_reading_binds_the_device(void)
{
    LoadngPacket data = packet(LOADNG_DATA, source, target, 0, 0);
    g_autoptr(LoadngJudge) judge = with_route();
    pass_on(judge, next, all, packet(LOADNG_RREQ, target, source, 2, 2));
    arrive(judge, prev, data);
    assert_rule(end(judge), NONE); /* so the RREQ has left the route unverified */
    arrive(judge, prev, data);
    assert_rule(see(judge, next, data), BIDIRECTIONAL);
}

static void test_repair_may_name_the_source(void)
{
    g_autoptr(LoadngJudge) judge = with_route();
    loadng_judge_break_link(judge, &next);
    arrive(judge, prev, packet(LOADNG_DATA, source, target, 0, 0));
    assert_rule(see(judge, all, packet(LOADNG_RREQ, next, target, 9, 1)), RREQ_FIELDS);
    assert_rule(see(judge, all, packet(LOADNG_RREQ, source, target, 9, 1)), NONE);
    assert_rule(end(judge), NONE);
}

static void test_lost_rrep_blacklists(void)
{
    g_autoptr(LoadngJudge) judge = new_judge(true);
    loadng_judge_break_link(judge, &prev);
    arrive(judge, prev, packet(LOADNG_RREQ, source, self, 1, 2));
    assert_rule(end(judge), NONE);
    arrive(judge, prev, packet(LOADNG_RREQ, target, next, 1, 2));
    assert_rule(see(judge, all, packet(LOADNG_RREQ, target, next, 1, 3)), BLACKLIST_DISCARD);
}

static void test_forwarded_fields(void)
{
    static const uint8_t tlvs[][4] = {
        {252, 0, 1, 7}, {252, 0, 1, 8}, {252, LOADNG_DIFUNKNOWN, 1, 7}};
    g_autoptr(LoadngJudge) judge = with_route();
    LoadngPacket rerr = packet(LOADNG_RERR, source, target, 0, 0);
    rerr.tlvs = (LoadngTlvBlock){tlvs[0], 4, 1, 0};
    arrive(judge, next, rerr);
    LoadngPacket changed = rerr;
    for (size_t i = 1; i < G_N_ELEMENTS(tlvs); i++) {
        changed.tlvs.octets = tlvs[i];
        assert_rule(see(judge, prev, changed), RERR_FORWARD);
    }
    changed = rerr;
    changed.error_code = 1;
    assert_rule(see(judge, prev, changed), RERR_FORWARD);
    changed = rerr;
    changed.originator.length = 2;
    assert_rule(see(judge, prev, changed), FORMAT);
    assert_rule(see(judge, prev, rerr), NONE);
}

void add_judge_tests(void)
{
    g_test_add_func("/judge/unverified-route-may-be-used", test_unverified_route_may_be_used);
    g_test_add_func("/judge/a-reading-binds-the-device", test_a_reading_binds_the_device);
    g_test_add_func("/judge/repair-may-name-the-source", test_repair_may_name_the_source);
    g_test_add_func("/judge/lost-rrep-blacklists", test_lost_rrep_blacklists);
    g_test_add_func("/judge/forwarded-fields", test_forwarded_fields);
}
