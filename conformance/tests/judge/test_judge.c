/* The judge alone, on stories worked out from RFC 6971. The route is by c, then b. */
#include "dff_judge.h"
#include "dff_sequence.h"

enum {
    A,
    B,
    C,
    D,
    DUP = 1,
    RET = 2,
    SECOND = G_USEC_PER_SEC
};

typedef struct {
    DffJudgeRouter router;
    DffJudge *judge;
    DffJudgeEvent event;
    DffRuling ruling;
    GPtrArray *acceptable;
} Court;

static void open_court(Court *court, gconstpointer unused)
{
    static const DffHop route[] = {C, B};
    (void)unused;
    court->router = (DffJudgeRouter){.address = {2, {0, 0x10}},
                                     .neighbor_count = 4,
                                     .neighbor_names = {"a", "b", "c", "d"},
                                     .hold_time = (gint64)5 * SECOND,
                                     .hold_time_tolerance = SECOND / 10};
    court->judge = dff_judge_new(&court->router);
    court->acceptable = g_ptr_array_new_with_free_func(g_free);
    court->event =
        (DffJudgeEvent){.packet = {.originator = {2, {0, 1}}, .destination = {2, {0, 9}}},
                        .route = route,
                        .route_length = 2};
}

static void close_court(Court *court, gconstpointer unused)
{
    (void)unused;
    dff_judge_free(court->judge);
    g_ptr_array_unref(court->acceptable);
}

static void receives(Court *court, DffHop from, int flags, uint8_t hop_limit)
{
    court->event.kind = DFF_EVENT_RECEIVED;
    court->event.from = from;
    court->event.packet.hop_limit = hop_limit;
    court->event.packet.header.dup = flags & DUP;
    court->event.packet.header.ret = flags & RET;
}

/* The id of the first requirement broken, or "". `to` is DFF_HOP_NONE for silence. */
static const char *sends(Court *court, DffHop to, int flags, uint8_t hop_limit)
{
    DffDeed deed = {to == DFF_HOP_NONE ? DEED_NOTHING : DEED_TRANSMITTED, court->event.packet, to};
    deed.packet.hop_limit = hop_limit;
    deed.packet.header.dup = flags & DUP;
    deed.packet.header.ret = flags & RET;
    g_ptr_array_set_size(court->acceptable, 0);
    court->ruling = dff_judge_rule(court->judge, &court->event, &deed, court->acceptable);
    court->event.kind = DFF_EVENT_LINK_FAILED; /* unless the test says otherwise */
    return court->ruling.finding_count
               ? dff_requirement(court->ruling.findings[0].requirement, DFF_PROFILE_RFC6971).id
               : "";
}

#define assert_ruling(court, to, flags, hop_limit, id)                                             \
    g_assert_cmpstr(sends(court, to, flags, hop_limit), ==, id)
#define STORY(name) static void name(Court *court, G_GNUC_UNUSED gconstpointer unused)

static void forward_to_best(Court *court)
{
    receives(court, A, 0, 64);
    assert_ruling(court, C, 0, 63, "");
}

STORY(test_follows_any_order)
{
    receives(court, A, 0, 64);
    assert_ruling(court, D, 0, 63, "DFF-11-ORDER");
    g_assert_true(court->ruling.followed);
    receives(court, D, RET, 60);
    assert_ruling(court, C, 0, 59, "");
    receives(court, C, RET, 50);
    assert_ruling(court, D, 0, 49, "DFF-11-TRIED");
    g_assert_false(court->ruling.followed);
}

STORY(test_lists_every_acceptable_outcome)
{
    forward_to_best(court);
    assert_ruling(court, B, 0, 63, "DFF-10-1");
    g_assert_cmpuint(court->acceptable->len, ==, 2);
    g_assert_cmpstr(court->acceptable->pdata[0], ==, "to b or d: DUP=1, RET=0, Hop Limit 63");
    g_assert_cmpstr(court->acceptable->pdata[1], ==, "to a: DUP=1, RET=1, Hop Limit 62");
}

STORY(test_best_route_is_owed)
{
    receives(court, A, 0, 64);
    assert_ruling(court, A, RET, 63, "DFF-11-BEST");
    receives(court, C, 0, 64);
    assert_ruling(court, C, RET, 63, "DFF-11-ALL-ROUTES");
}

/* A router may keep a poisoned route through a reset, so such a case is played again from scratch.
 */
STORY(test_other_routes_would_excuse)
{
    receives(court, A, 0, 64);
    assert_ruling(court, A, RET, 63, "DFF-11-BEST");
    g_assert_cmpint(ruling_route_rule(&court->ruling), ==, REQ_BEST_ROUTE);
    receives(court, A, 0, 64);
    assert_ruling(court, A, 0, 63, "DFF-11-PREVIOUS");
    g_assert_cmpint(ruling_route_rule(&court->ruling), ==, REQ_NONE);

    court->event.kind = DFF_EVENT_ORIGINATED;
    assert_ruling(court, DFF_HOP_NONE, 0, 0, "DFF-9.1-4");
    g_assert_cmpuint(court->ruling.finding_count, ==, 1);
    g_assert_cmpint(ruling_route_rule(&court->ruling), ==, REQ_BEST_ROUTE);

    /* The draft does not say that the RIB's Next Hops are candidates. */
    court->router.profile = DFF_PROFILE_DRAFT03;
    court->event.kind = DFF_EVENT_ORIGINATED;
    assert_ruling(court, DFF_HOP_NONE, 0, 0, "");
}

STORY(test_recosted_route_is_not_owed)
{
    forward_to_best(court);
    receives(court, D, 0, 60);
    assert_ruling(court, D, RET, 59, "");

    /* The route works for another destination, and may still be poisoned for this one. */
    court->event.packet.header.seq++;
    court->event.packet.destination.octets[1]++;
    forward_to_best(court);
    court->event.packet.header.seq++;
    court->event.packet.destination.octets[1]--;
    receives(court, A, 0, 64);
    assert_ruling(court, A, RET, 63, "");

    court->event.packet.header.seq++;
    court->event.packet.destination.octets[1] = 77;
    receives(court, A, 0, 64);
    assert_ruling(court, A, RET, 63, "DFF-11-BEST");
}

STORY(test_failed_return_is_tried_once_more_at_most)
{
    forward_to_best(court);
    receives(court, C, RET, 60);
    assert_ruling(court, A, RET, 59, "DFF-11-ALL-ROUTES");
    assert_ruling(court, A, DUP | RET, 58, "DFF-11-ALL-ROUTES");
    g_assert_true(court->ruling.answers & ANSWER_BIT(ANSWER_FAILED_RETURN_RETRIED));
    assert_ruling(court, A, DUP | RET, 57, "DFF-10-8");
}

STORY(test_expiry_has_a_margin)
{
    forward_to_best(court);
    receives(court, D, RET, 60);
    court->event.earliest = court->event.latest = 4899000;
    g_assert_true(dff_judge_allows_silence(court->judge, &court->event));
    assert_ruling(court, C, 0, 59, "DFF-8-HOLD-TIME");

    receives(court, D, RET, 60);
    court->event.latest = 5101000;
    assert_ruling(court, DFF_HOP_NONE, 0, 0, "");
    g_assert_true(court->ruling.expiry_unclear);

    receives(court, D, RET, 60);
    court->event.earliest = 5101000;
    g_assert_false(dff_judge_allows_silence(court->judge, &court->event));
    assert_ruling(court, DFF_HOP_NONE, 0, 0, "DFF-6.2-P_TIME");
}

STORY(test_unseen_failures)
{
    court->event.unseen_links = HOP_BIT(B) | HOP_BIT(C) | HOP_BIT(D);
    receives(court, A, 0, 64);
    assert_ruling(court, A, DUP | RET, 63, "DFF-10-6");
    receives(court, A, 0, 64);
    assert_ruling(court, A, DUP | RET, 62, "");
}

STORY(test_plain_forwarding_keeps_to_the_rib)
{
    court->event.packet.header.version = 1;
    receives(court, A, 0, 64);
    assert_ruling(court, C, 0, 63, "");
    assert_ruling(court, D, 0, 63, "DFF-7-VER");
    assert_ruling(court, B, DUP, 63, "DFF-7-VER");
    assert_ruling(court, B, 0, 63, "");
    assert_ruling(court, C, 0, 63, "DFF-7-VER");
    assert_ruling(court, DFF_HOP_NONE, 0, 0, "");
}

static const char *numbers(SequenceJudge *judge, uint16_t seq)
{
    DffRuling ruling = {0};
    sequence_rule(judge, DFF_PROFILE_RFC6971, seq, &ruling);
    return ruling.finding_count
               ? dff_requirement(ruling.findings[0].requirement, DFF_PROFILE_RFC6971).id
               : "";
}

static void test_sequence_numbers(void)
{
    SequenceJudge judge = {0};
    g_assert_cmpstr(numbers(&judge, 65533), ==, "");
    sequence_note(&judge, 65534);
    g_assert_cmpstr(numbers(&judge, 65535), ==, "");
    g_assert_cmpstr(numbers(&judge, 1), ==, "DFF-12-WRAP");
    sequence_allow_gap(&judge);
    g_assert_cmpstr(numbers(&judge, 3), ==, "");
    g_assert_cmpstr(numbers(&judge, 5), ==, "DFF-12-STEP");
    g_assert_cmpstr(numbers(&judge, 3), ==, "DFF-12-UNIQUE");
    sequence_power_up(&judge);
    g_assert_cmpstr(numbers(&judge, 1), ==, "DFF-12-START");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
#define ADD(path, story) g_test_add("/judge/" path, Court, NULL, open_court, story, close_court)
    ADD("any-order", test_follows_any_order);
    ADD("acceptable-outcomes", test_lists_every_acceptable_outcome);
    ADD("best-route", test_best_route_is_owed);
    ADD("other-routes", test_other_routes_would_excuse);
    ADD("recosted-route", test_recosted_route_is_not_owed);
    ADD("failed-return", test_failed_return_is_tried_once_more_at_most);
    ADD("expiry", test_expiry_has_a_margin);
    ADD("unseen-failures", test_unseen_failures);
    ADD("plain-forwarding", test_plain_forwarding_keeps_to_the_rib);
    g_test_add_func("/judge/sequence-numbers", test_sequence_numbers);
    return g_test_run();
}
