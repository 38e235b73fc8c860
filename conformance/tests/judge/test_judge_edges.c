/* The judges' rarer paths: odd addresses, changed cargo, and a router's last hop. */
#include "dff_sequence.h"
#include "dff_sniffed.h"

#define SHORT(number) ((DffAddress){2, {0, number}})

enum {
    ORIGINATOR = 1,
    RELAY,
    NEXT,
    DESTINATION,
};

typedef struct {
    Journeys *journeys;
    JourneyHop hop;
    HopAnalysis analysis;
} Capture;

static void open_capture(Capture *capture, G_GNUC_UNUSED gconstpointer unused)
{
    capture->journeys = journeys_new(&(JourneySettings){.complete = true});
    capture->hop = (JourneyHop){.packet = {SHORT(ORIGINATOR), SHORT(DESTINATION), 65, {0}},
                                .mac_sequence = -1,
                                .payload_digest = 1};
}

static void close_capture(Capture *capture, G_GNUC_UNUSED gconstpointer unused)
{
    journeys_free(capture->journeys);
}

/* The next frame, with a Hop Limit one lower. Gives the id of its first finding, or "". */
static const char *sees(Capture *capture, DffAddress sender, DffAddress receiver)
{
    JourneyHop *hop = &capture->hop;
    hop->frame++;
    hop->time += 2000;
    hop->packet.hop_limit--;
    hop->sender = sender;
    hop->receiver = receiver;
    journeys_take(capture->journeys, &(SniffedFrame){*hop, SNIFFED_HOP, .pan = NO_PAN},
                  &capture->analysis);
    return capture->analysis.finding_count
               ? dff_requirement(capture->analysis.findings[0].requirement, hop->profile).id
               : "";
}

static const char *id_of(DffRequirement requirement)
{
    return dff_requirement(requirement, DFF_PROFILE_RFC6971).id;
}

#define STORY(name) static void name(Capture *capture, G_GNUC_UNUSED gconstpointer unused)
#define assert_hop(sender, receiver, id)                                                           \
    g_assert_cmpstr(sees(capture, SHORT(sender), SHORT(receiver)), ==, id)

STORY(test_deep_hops_left_out_by_a_relay)
{
    capture->hop.packet.hop_limit = 10;
    assert_hop(ORIGINATOR, RELAY, "");
    capture->hop.short_hops = true;
    assert_hop(RELAY, NEXT, id_of(REQ_MESH_FIELDS));
    assert_hop(NEXT, DESTINATION, ""); /* it passes on the form that it was given */
}

STORY(test_deep_hops_left_out_by_the_originator)
{
    capture->hop.packet.hop_limit = 10;
    capture->hop.short_hops = true;
    assert_hop(ORIGINATOR, RELAY, id_of(REQ_MESH_FIELDS));
}

STORY(test_destination_changed)
{
    assert_hop(ORIGINATOR, RELAY, "");
    capture->hop.packet.destination = SHORT(9);
    assert_hop(RELAY, NEXT, id_of(REQ_IDENTITY_KEPT));
    g_assert_true(capture->analysis.findings[0].is_violation);
}

STORY(test_originator_changed)
{
    assert_hop(ORIGINATOR, RELAY, "");
    capture->hop.packet.originator = SHORT(9);
    assert_hop(RELAY, NEXT, id_of(REQ_IDENTITY_KEPT));
}

STORY(test_cut_payload_is_not_a_changed_one)
{
    assert_hop(ORIGINATOR, RELAY, "");
    capture->hop.payload_digest = 0;
    assert_hop(RELAY, NEXT, "");
    capture->hop.payload_digest = 1;
    assert_hop(NEXT, DESTINATION, "");
    g_assert_cmpint(capture->analysis.journey->outcome, ==, JOURNEY_DELIVERED);
}

STORY(test_groups_are_no_routers)
{
    const DffAddress groups[] = {{2, {0xFF, 0xFF}}, {6, {0x33, 0x33, 0, 0, 0, 1}}, {0, {0}}};
    for (size_t i = 0; i < G_N_ELEMENTS(groups); i++) {
        capture->hop.packet.header.seq++;
        sees(capture, SHORT(ORIGINATOR), groups[i]);
        g_assert_cmpuint(capture->analysis.receiver, ==, NO_ROUTER);
        g_assert_cmpint(capture->analysis.journey->outcome, ==, JOURNEY_LAST_SEEN);
    }
    g_assert_cmpuint(journeys_router_count(capture->journeys), ==, 1);
    g_assert_cmpuint(journeys_router_resolve(capture->journeys, NO_ROUTER), ==, NO_ROUTER);
}

STORY(test_no_link_addresses_no_blame)
{
    const DffAddress none = {0};
    g_assert_cmpstr(sees(capture, none, none), ==, "");
    capture->hop.packet.header.dup = true;
    g_assert_cmpstr(sees(capture, none, none), ==, "");
    g_assert_cmpuint(capture->analysis.sender, ==, NO_ROUTER);
    g_assert_cmpuint(capture->analysis.journey->frames, ==, 2);
}

STORY(test_alias)
{
    const DffAddress eui64 = {8, {2, 1, 2, 3, 4, 5, 6, 7}};
    const DffAddress broadcast = {2, {0xFF, 0xFF}};
    Journeys *journeys = capture->journeys;
    assert_hop(ORIGINATOR, RELAY, "");
    RouterId relay = capture->analysis.receiver;
    journeys_alias(journeys, &broadcast, &SHORT(RELAY));
    journeys_alias(journeys, &SHORT(RELAY), &broadcast);
    journeys_alias(journeys, &eui64, &SHORT(RELAY));
    journeys_alias(journeys, &SHORT(RELAY), &eui64);
    g_assert_cmpstr(sees(capture, eui64, SHORT(NEXT)), ==, "");
    g_assert_cmpuint(capture->analysis.cause_frame, ==, 1);
    g_assert_cmpuint(journeys_router_resolve(journeys, relay), ==, capture->analysis.sender);
}

/* A routing header changes from hop to hop; what UDP, TCP, ICMPv6 and a tunnel carry does not. */
static void test_digest(void)
{
    static const uint8_t protocols[] = {6, 17, 41, 58};
    uint8_t payload[11] = {0};
    g_assert_cmpuint(journey_digest(true, 43, payload, sizeof payload), ==, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(protocols); i++) {
        guint32 before = journey_digest(true, protocols[i], payload, sizeof payload);
        payload[i * 3] ^= 1;
        g_assert_cmpuint(before, !=, 0);
        g_assert_cmpuint(before, !=, journey_digest(true, protocols[i], payload, sizeof payload));
    }
}

static void test_outline(void)
{
    static const char *const order[] = {"9", "9.2", "9.10", "10", "A.2", "A.10", "B.1"};
    for (int a = 0; a < (int)G_N_ELEMENTS(order); a++) {
        for (int b = 0; b < (int)G_N_ELEMENTS(order); b++) {
            g_assert_cmpint(specification_section_compare(order[a], order[b]), ==,
                            (a > b) - (a < b));
        }
    }
    g_assert_cmpint(catalogue_find(dff_catalogues, "DFF-99"), ==, REQ_NONE);
    g_assert_cmpstr(catalogue_section_title(dff_catalogues, "99"), ==, "");
}

/* Section 12 counts packets that nobody asked for too, once each and in any order of arrival. */
static void test_unasked_packets_take_numbers(void)
{
    SequenceJudge judge;
    DffRuling ruling = {0};
    sequence_power_up(&judge);
    sequence_note(&judge, 1);
    sequence_note(&judge, 0);
    sequence_note(&judge, 0);
    sequence_rule(&judge, DFF_PROFILE_RFC6971, 2, &ruling);
    g_assert_cmpuint(ruling.finding_count, ==, 0);
    sequence_rule(&judge, DFF_PROFILE_RFC6971, 1, &ruling);
    g_assert_cmpint(ruling.findings[0].requirement, ==, REQ_SEQUENCE_UNIQUE);
}

/* The packet comes from a, goes to b, the only other neighbour, and is lost. */
static DffRuling rule_after_failure(uint8_t hop_limit, DeedKind kind)
{
    DffJudgeRouter router = {
        .address = SHORT(RELAY), .neighbor_count = 2, .neighbor_names = {"a", "b"}};
    g_autoptr(DffJudge) judge = dff_judge_new(&router);
    DffJudgeEvent event = {.kind = DFF_EVENT_RECEIVED,
                           .packet = {SHORT(ORIGINATOR), SHORT(DESTINATION), hop_limit, {0}}};
    DffDeed deed = {DEED_TRANSMITTED, event.packet, 1};
    deed.packet.hop_limit--;
    g_assert_cmpuint(dff_judge_rule(judge, &event, &deed, NULL).finding_count, ==, 0);

    event.kind = DFF_EVENT_LINK_FAILED;
    event.packet = deed.packet;
    deed = (DffDeed){kind, event.packet, 0};
    deed.packet.hop_limit--;
    deed.packet.header.dup = deed.packet.header.ret = true;
    return dff_judge_rule(judge, &event, &deed, NULL);
}

static bool breaks(DffRuling ruling, DffRequirement requirement)
{
    for (guint i = 0; i < ruling.finding_count; i++) {
        if (ruling.findings[i].requirement == requirement) {
            return true;
        }
    }
    return false;
}

/* Section 10 step 6: the way back costs a hop, and the packet is dropped if that leaves none. */
static void test_return_after_failure(void)
{
    g_assert_cmpuint(rule_after_failure(3, DEED_TRANSMITTED).finding_count, ==, 0);
    g_assert_true(breaks(rule_after_failure(3, DEED_NOTHING), REQ_FAILURE_RETURN));
    g_assert_cmpuint(rule_after_failure(2, DEED_NOTHING).finding_count, ==, 0);
    g_assert_true(breaks(rule_after_failure(2, DEED_TRANSMITTED), REQ_FAILURE_RETURN));
}

#define ADD_STORY(path, name) g_test_add(path, Capture, NULL, open_capture, name, close_capture)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD_STORY("/edges/deep-hops/relay", test_deep_hops_left_out_by_a_relay);
    ADD_STORY("/edges/deep-hops/originator", test_deep_hops_left_out_by_the_originator);
    ADD_STORY("/edges/destination-changed", test_destination_changed);
    ADD_STORY("/edges/originator-changed", test_originator_changed);
    ADD_STORY("/edges/cut-payload", test_cut_payload_is_not_a_changed_one);
    ADD_STORY("/edges/groups", test_groups_are_no_routers);
    ADD_STORY("/edges/no-link-addresses", test_no_link_addresses_no_blame);
    ADD_STORY("/edges/alias", test_alias);
    g_test_add_func("/edges/digest", test_digest);
    g_test_add_func("/edges/outline", test_outline);
    g_test_add_func("/edges/unasked-packets", test_unasked_packets_take_numbers);
    g_test_add_func("/edges/return-after-failure", test_return_after_failure);
    return g_test_run();
}
