/*
 * Stories told by hand. "AB63dr" is a frame from A to B with Hop Limit 63, DUP and RET; further
 * letters are v (version 1), x (a reserved bit), p (another payload), s (the next number), /2
 * (option length 2) and m (the last MAC sequence number again). "+N" lets N ms pass, and "ack" is
 * an ACK. A originates, G is the destination, and lower-case routers have the EUI-64 of the
 * upper-case one.
 */
#include "dff_sniffed.h"

#include <string.h>

typedef struct {
    const char *name;
    const char *frames;
    const char *findings; /* in a complete capture */
    gint64 hold_ms;
} Story;

typedef struct {
    GString *violations;
    GArray *analyses; /* of HopAnalysis */
    Journey last;
    guint suspects;
} Telling;

static DffAddress address_of(char letter)
{
    uint8_t number = (uint8_t)(g_ascii_toupper(letter) - 'A' + 1);
    return g_ascii_islower(letter) ? (DffAddress){8, {2, [7] = number}}
                                   : (DffAddress){2, {0, number}};
}

static void read_frame(const char *word, JourneyHop *hop)
{
    char *flags = NULL;
    hop->frame++;
    hop->sender = address_of(word[0]);
    hop->receiver = address_of(word[1]);
    hop->packet.hop_limit = (uint8_t)g_ascii_strtoull(word + 2, &flags, 10);
    hop->packet.header =
        (DffHeader){strchr(flags, 'v') != NULL, strchr(flags, 'd'), strchr(flags, 'r'),
                    strchr(flags, 'x') != NULL, strchr(flags, 's') != NULL};
    hop->payload_digest = strchr(flags, 'p') ? 2 : 1;
    hop->option_length_2 = strchr(flags, '2');
    hop->mac_sequence = (hop->mac_sequence + !strchr(flags, 'm')) % 256;
}

static Telling tell(const char *frames, gint64 hold_ms, bool complete)
{
    Telling telling = {g_string_new(NULL), g_array_new(FALSE, FALSE, sizeof(HopAnalysis)), {0}, 0};
    Journeys *journeys =
        journeys_new(&(JourneySettings){.hold_time = hold_ms * 1000, .complete = complete});
    JourneyHop hop = {.packet = {.originator = address_of('A'), .destination = address_of('G')}};
    HopAnalysis analysis = {0};
    g_auto(GStrv) words = g_strsplit(frames, " ", 0);
    for (GStrv word = words; *word; word++) {
        hop.time += **word == '+' ? g_ascii_strtoll(*word, NULL, 10) * 1000 : 2000;
        if (g_str_equal(*word, "ack")) {
            SniffedFrame ack = {{++hop.frame, hop.time, .mac_sequence = hop.mac_sequence},
                                SNIFFED_ACK,
                                .pan = NO_PAN,
                                .is_wpan = true};
            journeys_take(journeys, &ack, &analysis);
            telling.last = *analysis.journey;
        } else if (**word != '+') {
            read_frame(*word, &hop);
            journeys_take(journeys,
                          &(SniffedFrame){hop, SNIFFED_HOP, .pan = NO_PAN, .is_wpan = true},
                          &analysis);
            telling.last = *analysis.journey;
            g_array_append_val(telling.analyses, analysis);
            if (analysis.finding_count && analysis.findings[0].is_violation) {
                g_string_append_printf(
                    telling.violations, "%s%c %s", telling.violations->len ? ", " : "", **word,
                    dff_requirement(analysis.findings[0].requirement, DFF_PROFILE_RFC6971).id);
            }
            telling.suspects += analysis.finding_count && !analysis.findings[0].is_violation;
        }
    }
    journeys_free(journeys);
    return telling;
}

static void telling_clear(Telling *telling)
{
    g_string_free(telling->violations, TRUE);
    g_array_unref(telling->analyses);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Telling, telling_clear)

static const Story stories[] = {
    {"/legal/a2", "AB64 BD63 BD63m BE63d BA62dr AC61d CF60d FG59d", "", 0},
    {"/legal/a4", "AB64 BD63 DA62 AD61r DB60r BE59 EG58", "", 0},
    {"/legal/ack-heard-by-sniffer-only", "AC64 ack AB64d CF63 BD63d", "", 0},
    {"/legal/two-copies-in-a-queue", "AB64 AC64d CB63d BC62dr BD63", "", 0},
    {"/legal/duplicate-goes-on", "AB64 BD63 AC64d CB63d BE62d", "", 0},
    {"/legal/retry-taken-for-a-loop", "AB64 AB64m BD63 BA63r AC62", "", 0},
    {"/legal/retry-renumbered", "AB64 BD63 BD63 DG62", "", 0},
    {"/legal/lost-return-tried-once", "AB64 BD63 DB62r BA61r BA60dr", "", 0},
    {"/legal/dup-remembered", "AB64 BD63 BE63d DB62r BF61d", "", 0},
    {"/legal/tuple-may-have-expired", "AB64 BD63 +300 DE62 EB61 BD60", "", 0},
    {"/legal/late-return", "AB64 BD63 +9000 DB62r BD61r", "", 0},
    {"/legal/other-version", "AB64vr BD63vr DB62vr BD61vr", "", 0},
    {"/legal/other-version-second-route", "AB64v BD63v BE63v", "", 0},
    {"/legal/short-and-long-address", "AB64 bD63 DE62 EG61", "", 0},
    {"/legal/starts-in-mid-journey", "BD63 DB62r BA61r", "", 0},
    {"/legal/number-used-again", "AB64 BG63 +6000 AB64 BG63", "", 0},
    {"/fault/no-decrement", "AB64 BD64 DG63", "B DFF-9.2-3", 0},
    {"/fault/two-decrements", "AB64 BD62 DG61", "B DFF-9.2-3", 0},
    {"/fault/hop-limit-wraps", "AB1 BD0 DE255", "B DFF-9.2-4, D DFF-9.2-4", 0},
    {"/fault/clears-dup", "AC64 AB64d BD63 DG62", "B DFF-7-DUP", 0},
    {"/fault/sets-dup", "AB64 BD63d DG62d", "B DFF-7-DUP", 0},
    {"/fault/failure-no-dup", "AB64 BD63 BE63 EG62", "B DFF-10-1", 0},
    {"/fault/loop-forwarded", "AB64 BD63 DE62 EB61 BF60", "B DFF-9.2-6", 0},
    {"/fault/loop-forwarded-late", "AB64 BD63 +300 DE62 EB61 BF60", "B DFF-9.2-6", 5000},
    {"/fault/tried-again", "AB64 BD63 DB62r BD61", "B DFF-11-TRIED", 0},
    {"/fault/stranger-return", "AB64 BD63 DE62 EB61r BF60", "E DFF-9.2-5.2, B DFF-9.2-6.2.1", 0},
    {"/fault/never-expires", "AB64 BD63 +2000 DB62r BA61r", "B DFF-8-HOLD-TIME", 1000},
    {"/fault/version-cleared", "AB64v BD63", "B DFF-7-VER", 0},
    {"/fault/other-version-marked", "AB64v BD63v BE63vd", "B DFF-7-VER", 0},
    {"/fault/payload-changed", "AB64 BD63p DG62p", "B DFF-13.2.2-LOWPAN", 0},
    {"/fault/renumbered", "AB64 BD63s DG62s", "B DFF-7-IDENTITY", 0},
    {"/fault/reserved-bit", "AB64x BD63x", "A DFF-13.2.2-RESERVED", 0},
    {"/fault/length-2", "AB64/2 BD63/2", "A DFF-13.1.2-LENGTH", 0},
    {"/fault/number-used-twice", "AB64 BG63 AB64p", "A DFF-12-UNIQUE", 0},
    {"/fault/destination-forwards", "AG64 GB63", "G DFF-9.2-2", 0},
    {"/fault/from-nowhere", "AB64 DG62", "D DFF-9.2", 0},
};

static void test_story(gconstpointer data)
{
    const Story *story = data;
    g_auto(Telling) telling = tell(story->frames, story->hold_ms, true);
    g_assert_cmpstr(telling.violations->str, ==, story->findings);
}

static void test_missed_frames_make_suspects(void)
{
    g_auto(Telling) near = tell("AB64 BD63d", 0, false);
    g_assert_cmpstr(near.violations->str, ==, "");
    g_assert_cmpuint(near.suspects, ==, 1);

    g_auto(Telling) gap = tell("AB64 DG62", 0, false);
    g_assert_cmpuint(gap.suspects, ==, 0);
    g_assert_cmpuint(g_array_index(gap.analyses, HopAnalysis, 1).flags, ==,
                     HOP_CAUSE_NOT_CAPTURED | HOP_DELIVERY);
    g_assert_cmpuint(gap.last.path_length, ==, 3);

    g_auto(Telling) reroute = tell("AB64 BD63 BE63 EG62", 0, false);
    g_assert_cmpuint(reroute.suspects, ==, 1);
    g_assert_cmpuint(reroute.last.failures, ==, 1);
    g_assert_cmpuint(reroute.last.path_length, ==, 3);

    g_auto(Telling) proved = tell("BD0", 0, false);
    g_assert_cmpstr(proved.violations->str, ==, "B DFF-9.2-4");
}

static void test_flags_and_causes(void)
{
    static const guint flags[] = {HOP_ORIGINATION,
                                  HOP_MAC_RETRY,
                                  HOP_REROUTE,
                                  HOP_DUPLICATE_BRANCH | HOP_DELIVERY,
                                  0,
                                  HOP_LOOP,
                                  HOP_DELIVERY | HOP_DUPLICATE_DELIVERY};
    static const guint64 causes[] = {0, 1, 1, 1, 3, 6, 7};
    g_auto(Telling) telling = tell("AC64 AC64m AB64d CG63 ack BC63d CB62dr BG61d ack", 0, true);
    for (guint i = 0; i < G_N_ELEMENTS(flags); i++) {
        g_assert_cmphex(g_array_index(telling.analyses, HopAnalysis, i).flags, ==, flags[i]);
        g_assert_cmpuint(g_array_index(telling.analyses, HopAnalysis, i).cause_frame, ==,
                         causes[i]);
    }
    g_assert_cmpuint(telling.last.deliveries, ==, 2);
    g_assert_cmpuint(telling.last.path_length, ==, 2);
}

static void test_outcomes(void)
{
    static const struct {
        const char *frames;
        JourneyOutcome outcome;
        guint32 stream;
    } rows[] = {
        {"AB64 BG63", JOURNEY_DELIVERED, 0},
        {"AB64 ack BG63 BG63m BD63d", JOURNEY_LAST_SEEN, 0},
        {"AB2 BD1", JOURNEY_HOP_LIMIT, 0},
        {"AB64 BA63r", JOURNEY_RETURNED, 0},
        {"AB64 BG63 +6000 AB64", JOURNEY_LAST_SEEN, 1},
        {"AB64 +6000 BG63", JOURNEY_DELIVERED, 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_auto(Telling) telling = tell(rows[i].frames, 0, false);
        g_assert_cmpint(telling.last.outcome, ==, rows[i].outcome);
        g_assert_cmpuint(telling.last.stream, ==, rows[i].stream);
    }
}

/* Whatever the frames, nothing may overrun; the sanitizers are the judge of that. */
static void test_random_frames(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(6971);
    g_autoptr(GString) frames = g_string_new("AB9");
    for (int i = 0; i < 20000; i++) {
        g_string_append_printf(
            frames, " %c%c%d%c%c", "ABCDGbc"[g_rand_int_range(random, 0, 7)],
            "ABCDGbd"[g_rand_int_range(random, 0, 7)], g_rand_int_range(random, 0, 6),
            "dr-"[g_rand_int_range(random, 0, 3)], "drvxpms---"[g_rand_int_range(random, 0, 10)]);
        g_string_append(frames,
                        g_rand_int_range(random, 0, i < 15000 ? 40 : 4000) ? "" : " +30000");
    }
    g_auto(Telling) telling = tell(frames->str, 1000, true);
    g_assert_cmpuint(telling.analyses->len, ==, 20001);
    g_assert_cmpuint(telling.last.last_frame, ==, 20001);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_set_nonfatal_assertions();
    for (size_t i = 0; i < G_N_ELEMENTS(stories); i++) {
        g_test_add_data_func(stories[i].name, &stories[i], test_story);
    }
    g_test_add_func("/missed-frames", test_missed_frames_make_suspects);
    g_test_add_func("/flags-and-causes", test_flags_and_causes);
    g_test_add_func("/outcomes", test_outcomes);
    g_test_add_func("/random-frames", test_random_frames);
    return g_test_run();
}
