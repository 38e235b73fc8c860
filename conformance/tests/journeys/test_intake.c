/*
 * What sniffers and radios do to a capture, told by hand. "AB64" is a frame from A to B with Hop
 * Limit 64, of a packet from A to G. Further letters: d (DUP), r (RET), s (the next number), g (to
 * g), b (before its first fragment), m (the sender's last MAC number again), l (770 octets long), t
 * (the tester's), e (in an EDFE exchange, with no source), q (in a second PAN), i (sent to the
 * other PAN), w (to PAN 0xffff), and F, M, L (a first, middle and last fragment). "AB" alone has no
 * DFF. Lower-case routers have an EUI-64.
 *
 * "ack" and "nack" answer the last frame, "ack:XY" is an Enh-Ack from X to Y, and "lease:Xy" gives
 * the short address X to y. "+N" and "-N" move the clock by N ms, and "~N" does so for one frame.
 * "stop" and "go" halt it and start it again, and "coarse" cuts the stamps to whole seconds.
 */
#include "dff_sniffed.h"

#include <string.h>

#define YEARS_8 "268000000000"

enum {
    FIRST_PAN = 0xABCD,
    SECOND_PAN = 0x1234,
};

typedef struct {
    Journeys *journeys;
    GString *blamed;
    guint64 frame;
    gint64 clock;
    gint64 wildness;
    bool is_stopped;
    bool is_coarse;
    uint8_t numbers[2][26];
    uint8_t last_number;
    uint16_t tags[26];
    guint count;
    guint delivered;
    guint duplicates;
    guint confirmed;
    guint failures;
    guint fragments;
    guint suspects;
    gint64 longest;
    gint64 time_of_day; /* of the first journey */
} Sniffer;

#define START (1700000000 * G_TIME_SPAN_SECOND)

static void count_journey(Journey *journey, gpointer context)
{
    Sniffer *sniffer = context;
    sniffer->count++;
    sniffer->delivered += journey->outcome == JOURNEY_DELIVERED;
    sniffer->duplicates += MAX(journey->deliveries, 1) - 1;
    sniffer->confirmed += journey->confirmed_deliveries;
    sniffer->failures += journey->failures;
    sniffer->fragments += journey->fragments;
    sniffer->longest = MAX(sniffer->longest, journey->ended - journey->began);
    sniffer->time_of_day = journey->stream ? sniffer->time_of_day : journey->time_of_day;
}

static Sniffer *sniffer_new(gint64 hold_ms)
{
    Sniffer *sniffer = g_new0(Sniffer, 1);
    sniffer->blamed = g_string_new(NULL);
    sniffer->clock = START;
    sniffer->journeys = journeys_new(&(JourneySettings){.hold_time = hold_ms * 1000,
                                                        .complete = true,
                                                        .on_end = count_journey,
                                                        .context = sniffer});
    return sniffer;
}

static void sniffer_free(Sniffer *sniffer)
{
    journeys_free(sniffer->journeys);
    g_string_free(sniffer->blamed, TRUE);
    g_free(sniffer);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sniffer, sniffer_free)

static DffAddress address_of(char letter)
{
    uint8_t number = (uint8_t)(g_ascii_toupper(letter) - 'A' + 1);
    return g_ascii_islower(letter) ? (DffAddress){8, {2, [7] = number}}
                                   : (DffAddress){2, {0, number}};
}

static void read_data(Sniffer *sniffer, const char *word, SniffedFrame *frame)
{
    JourneyHop *hop = &frame->hop;
    char *flags = NULL;
    int sender = g_ascii_toupper(word[0]) - 'A';
    hop->packet.hop_limit = (uint8_t)g_ascii_strtoull(word + 2, &flags, 10);
    frame->kind = flags == word + 2 ? SNIFFED_OTHER : SNIFFED_HOP;
    frame->is_edfe = strchr(flags, 'e');
    frame->is_scripted = strchr(flags, 't');
    frame->is_inter_pan = strpbrk(flags, "iw");
    frame->pan = strchr(flags, 'q') ? SECOND_PAN : FIRST_PAN;
    frame->receiver_pan =
        strchr(flags, 'w') ? 0xFFFF : (uint16_t)(FIRST_PAN + SECOND_PAN - frame->pan);
    frame->length = strchr(flags, 'l') ? 770 : 80;
    frame->wants_ack = true;
    if (!frame->is_edfe || frame->kind == SNIFFED_OTHER) {
        hop->sender = address_of(word[0]);
    }
    hop->receiver = address_of(word[1]);
    uint8_t *number = &sniffer->numbers[frame->pan == SECOND_PAN][sender];
    *number = (uint8_t)(*number + !strchr(flags, 'm'));
    hop->mac_sequence = sniffer->last_number = *number;
    hop->packet.originator = address_of('A');
    hop->packet.destination = address_of(strchr(flags, 'g') ? 'g' : 'G');
    hop->packet.header = (DffHeader){
        .dup = strchr(flags, 'd'), .ret = strchr(flags, 'r'), .seq = strchr(flags, 's') != NULL};
    const char *part = strpbrk(flags, "FML");
    hop->payload_digest = part == NULL;
    if (part) {
        uint16_t offset = (uint16_t)(*part == 'F' ? 0 : *part == 'M' ? 80 : 160);
        sniffer->tags[sender] =
            (uint16_t)(sniffer->tags[sender] + (!offset && !strchr(flags, 'm')));
        uint16_t tag = (uint16_t)(sniffer->tags[sender] + (strchr(flags, 'b') != NULL));
        frame->fragment = (SniffedFragment){tag, 240, offset, 80, true, false};
        frame->kind = offset ? SNIFFED_FRAGMENT : SNIFFED_HOP;
    }
}

static void send_frame(Sniffer *sniffer, const char *word)
{
    SniffedFrame frame = {.pan = NO_PAN, .is_wpan = true};
    const char *pair = strchr(word, ':');
    if (g_str_has_prefix(word, "lease")) {
        frame.kind = SNIFFED_LEASE;
        frame.pan = FIRST_PAN;
        frame.lease = address_of(pair[1]).octets[1];
        frame.hop.receiver = address_of(pair[2]);
    } else if (strstr(word, "ack")) {
        frame.kind = SNIFFED_ACK;
        frame.is_nack = *word == 'n';
        frame.hop.mac_sequence = sniffer->last_number;
        frame.hop.sender = pair ? address_of(pair[1]) : (DffAddress){0};
        frame.hop.receiver = pair ? address_of(pair[2]) : (DffAddress){0};
    } else {
        read_data(sniffer, word, &frame);
    }
    frame.hop.frame = ++sniffer->frame;
    frame.hop.time = sniffer->clock + sniffer->wildness;
    frame.hop.time -= sniffer->is_coarse ? frame.hop.time % G_TIME_SPAN_SECOND : 0;
    sniffer->wildness = 0;
    sniffer->clock += sniffer->is_stopped ? 0 : 2000;
    HopAnalysis analysis;
    if (journeys_take(sniffer->journeys, &frame, &analysis) && analysis.finding_count) {
        sniffer->suspects += !analysis.findings[0].is_violation;
        if (analysis.findings[0].is_violation) {
            g_string_append_c(sniffer->blamed, *word);
        }
    }
}

static Sniffer *sniff(const char *frames, gint64 hold_ms)
{
    Sniffer *sniffer = sniffer_new(hold_ms);
    g_auto(GStrv) words = g_strsplit(frames, " ", 0);
    for (GStrv word = words; *word; word++) {
        if (**word == '+' || **word == '-') {
            sniffer->clock += g_ascii_strtoll(*word, NULL, 10) * 1000;
        } else if (**word == '~') {
            sniffer->wildness = g_ascii_strtoll(*word + 1, NULL, 10) * 1000;
        } else if (g_str_equal(*word, "stop") || g_str_equal(*word, "go")) {
            sniffer->is_stopped = **word == 's';
        } else if (g_str_equal(*word, "coarse")) {
            sniffer->is_coarse = true;
        } else if (**word) {
            send_frame(sniffer, *word);
        }
    }
    journeys_finish(sniffer->journeys);
    return sniffer;
}

typedef struct {
    const char *name;
    const char *frames;
    const char *result; /* packets delivered of all, link failures, and who has a violation */
    const char *note;   /* part of the only one; or NULL for none */
    gint64 hold_ms;
} Story;

#define TRIP "AB64 ack BG63 ack "
#define LOOP_FORWARDED "AB64 BD63 DE62 EB61 BF60"

static const Story stories[] = {
    {"/clock/sound", TRIP "+60000 " TRIP "+60000 " LOOP_FORWARDED, "2/3 0 B", NULL, 0},
    {"/clock/wraps", TRIP "-4234967 " TRIP, "2/2 0 ", "steps or wraps at frame 5", 0},
    {"/clock/steps-back", TRIP "-3600000 " TRIP "+60000 " TRIP, "3/3 0 ", "steps", 0},
    {"/clock/steps-back-midway", "AB64 ack -9000 BD63 DE62 EB61 BG60", "1/1 0 ", "steps", 5000},
    {"/clock/steps-ahead-midway", "AB64 AB64s +3600000 BD63 BG63s DB62r BG61", "2/2 0 ", NULL,
     5000},
    {"/clock/set-from-1970", "AB64 ack BD63 +" YEARS_8 " DB62r BG61", "1/1 0 ", "steps", 5000},
    {"/clock/fault-after-step", TRIP "-3600000 AB64s BG64s", "2/2 0 B", "steps", 0},
    {"/clock/zero", "stop " TRIP TRIP TRIP, "3/3 0 ", "no usable time", 0},
    {"/clock/zero-proves-no-tuple", "stop " LOOP_FORWARDED, "0/1 0 ", "no usable time", 0},
    {"/clock/zero-still-judges", "stop AB64 BG64", "1/1 0 B", "no usable time", 0},
    {"/clock/halts", TRIP "+60000 stop " TRIP TRIP TRIP "go " TRIP, "5/5 0 ",
     "stands still at frame 5", 0},
    {"/clock/coarse", "coarse AB64 BD63 DE62 +900 EB61 BG60 +1000 XY", "1/1 0 ", "coarse", 0},
    {"/clock/wild-ahead", "AB64 BD63 ~" YEARS_8 " BD63m BG63", "1/1 1 B",
     "wild timestamp at frame 3", 0},
    {"/clock/wild-and-faulty", "AB64 ack ~3600000 BD64 DG63", "1/1 0 B", "wild", 0},
    {"/clock/wild-by-seconds", "AB64 BD63 ~8000 DB62r BG61", "1/1 0 ", "wild", 5000},
    {"/clock/wild-keeps-tuples", "AB64 BD63 ~-3600000 DE62 EB61 BF60", "0/1 0 B", "wild", 0},
    {"/clock/wild-ack", "AB64 ~90000 ack BG63 ack", "1/1 0 ", "wild timestamp at frame 2", 0},
    {"/clock/wild-first-ahead", "~" YEARS_8 " " TRIP, "1/1 0 ", "wild timestamp at frame 1", 0},
    {"/clock/wild-first-behind", "~-86400000 " TRIP, "1/1 0 ", "wild timestamp at frame 1", 0},
    {"/fragments/whole", "AG64F ack AG0M ack AG0L ack", "1/1 0 ", NULL, 0},
    {"/fragments/middle-missed", "AG64F ack AG0L ack", "1/1 0 ", NULL, 0},
    {"/fragments/last-never-sent", "AG64F ack AG0M ack", "0/1 0 ", NULL, 0},
    {"/fragments/last-lost", "AG64F ack AG0M ack AG0L AG0Lm AB64dF", "0/1 1 ", NULL, 0},
    {"/fragments/last-lost-in-silence", "AG64F ack AG0M ack AG0L AG0Lm", "0/1 0 ", NULL, 0},
    {"/fragments/middle-lost", "AG64F ack AG0M AG0Mm AG0Mm AG0Mm AG0L ack", "0/1 0 ", NULL, 0},
    {"/fragments/first-retried", "AG64F AG64Fm AG0M ack AG0L ack", "1/1 0 ", NULL, 0},
    {"/fragments/first-missed", "AB64F AB0L BD0M BD0L DG62F DG0L", "1/1 0 ", NULL, 0},
    {"/fragments/backwards", "ZY ack AG0Lb ack AG0Mb ack AG64F ack", "1/1 0 ", NULL, 0},
    {"/fragments/fault", "AB64F AB0M AB0L BG64F BG0M BG0L", "1/1 0 B", NULL, 0},
    {"/acks/slow-among-others", "AG64l +130 AG64lm +60 XYm +70 XY ack:GA", "1/1 0 ", NULL, 0},
    {"/acks/late", "ZY ack AG64 AG64m +60 XYm +70 XY ack:YX +200 ack", "0/1 0 ", NULL, 0},
    {"/acks/of-others", "AG64 AG64m XY ack AB64d", "0/1 1 ", NULL, 0},
    {"/acks/of-others-just-before", "AG64 XY AG64m ack AB64d", "0/1 1 ", NULL, 0},
    {"/acks/addressed-to-us", "AG64 AG64m XY ack:GA", "1/1 0 ", NULL, 0},
    {"/acks/addressed-to-others", "ZY ack AG64 AG64m ack:YX", "0/1 0 ", NULL, 0},
    {"/acks/refused", "AG64 nack:GA", "0/1 0 ", NULL, 0},
    {"/acks/refused-once", "AG64 nack:GA +1010 AG64m ack:GA", "1/1 0 ", NULL, 0},
    {"/acks/backoff", "AB64 +6060 AB64m ack:BA BG63", "1/1 0 ", NULL, 0},
    {"/acks/long-backoff", "AB64 +64000 AB64m ack:BA BG63", "1/1 0 ", NULL, 0},
    {"/acks/restart-is-no-retry", "AG64 ack +60000 AG64m ack", "2/2 0 ", NULL, 0},
    {"/pans/apart", "AB64 AB64q BG63q BD63 DG62", "2/2 0 ", "2 PANs", 0},
    {"/pans/fault-in-one", "AB64 AB64q BG64q BG63", "2/2 0 B", "2 PANs", 0},
    {"/pans/crossing", "AB64i BD63q DG62q", "1/1 0 ", "2 PANs", 0},
    {"/pans/to-any", "AB64w BG63", "1/1 0 ", NULL, 0},
    {"/leases/swapped", "lease:Bb lease:Cg AB64g BC63g +60000 lease:Cb lease:Bg AC64gs CB63gs",
     "2/2 0 ", "leased anew", 0},
    {"/leases/passed-on", "lease:Bg AB64g lease:Bc lease:Dg AB64gs BD63gs", "2/2 0 ", "leased anew",
     0},
    {"/edfe/fault", "Abe Ab64eg bge bg64eg", "1/1 0 b", NULL, 0},
    {"/edfe/opening-missed", "abe +500 cb0eg", "0/1 0 ", NULL, 0},
    {"/script/breaks-rules", "AB0t BB9t", "0/1 0 ", "tester", 0},
    {"/script/is-a-cause", "AB64t BG64", "1/1 0 B", "tester", 0},
    {"/script/resets", "AB64t BG63 CB64t BG63", "1/1 0 ", "tester", 0},
};

static void test_story(gconstpointer data)
{
    const Story *story = data;
    g_autoptr(Sniffer) sniffer = sniff(story->frames, story->hold_ms);
    g_autofree char *result = g_strdup_printf("%u/%u %u %s", sniffer->delivered, sniffer->count,
                                              sniffer->failures, sniffer->blamed->str);
    g_assert_cmpstr(result, ==, story->result);
    g_assert_cmpuint(sniffer->suspects, ==, 0);
    g_autoptr(GPtrArray) notes = journeys_notes(sniffer->journeys);
    g_assert_cmpuint(notes->len, ==, story->note != NULL);
    if (story->note && notes->len && !strstr(notes->pdata[0], story->note)) {
        g_test_fail_printf("the note is: %s", (char *)notes->pdata[0]);
    }
    if (strstr(story->name, "/wild")) {
        g_assert_cmpint(sniffer->longest, <, G_TIME_SPAN_SECOND);
        g_assert_cmpint(ABS(sniffer->time_of_day - START), <, G_TIME_SPAN_SECOND);
    }
}

static void test_bounds_on_deliveries(void)
{
    g_autoptr(Sniffer) unheard = sniff("AC64 AB64d +20 CG63 ack BG63d", 0);
    g_assert_cmpuint(unheard->duplicates, ==, 1);
    g_assert_cmpuint(unheard->confirmed, ==, 1);
    g_autoptr(Sniffer) heard = sniff("AC64 AB64d +20 CG63 ack BG63d ack", 0);
    g_assert_cmpuint(heard->confirmed, ==, 2);
    g_autoptr(Sniffer) partial = sniff("AC64F AC0L AB64dF AB0L CG63F CG0L BG63dF ack BG0M ack", 0);
    g_assert_cmpuint(partial->duplicates, ==, 0);
    g_assert_cmpuint(partial->fragments, ==, 4);
}

static void test_routers_have_their_pan(void)
{
    g_autoptr(Sniffer) sniffer = sniff("AB64 AB64q AB64si AB63sw XY YXq", 0);
    g_assert_cmpuint(journeys_router_count(sniffer->journeys), ==, 4);
    for (RouterId id = 0; id < 4; id++) {
        g_assert_cmpint(journeys_router_pan(sniffer->journeys, id), ==,
                        id < 2 ? FIRST_PAN : SECOND_PAN);
    }
}

typedef struct {
    guint packets;
    guint hops;
    guint faulty; /* the router on the line that does not decrement; 0 for none */
    bool is_past_limit;
} Flood;

/* Every packet makes one hop along a line before any makes the next. */
static void test_flood(gconstpointer data)
{
    const Flood *flood = data;
    g_autoptr(Sniffer) sniffer = sniffer_new(0);
    SniffedFrame frame = {
        {.route_over = true, .mac_sequence = -1, .payload_digest = 1}, SNIFFED_HOP, .pan = NO_PAN};
    JourneyHop *hop = &frame.hop;
    hop->packet.originator = (DffAddress){16, {0x20, 1, [15] = 0x77}};
    hop->packet.destination = (DffAddress){16, {0x20, 1, [15] = 0x78}};
    guint violations = 0;
    guint others = 0;
    for (guint router = 0; router < flood->hops; router++) {
        hop->sender = (DffAddress){6, {2, [5] = (uint8_t)router}};
        hop->receiver = (DffAddress){6, {2, [5] = (uint8_t)(router + 1)}};
        hop->packet.hop_limit = (uint8_t)(64 - router + (flood->faulty && router >= flood->faulty));
        for (guint packet = 0; packet < flood->packets; packet++) {
            HopAnalysis analysis;
            hop->frame++;
            hop->time += 10;
            hop->packet.originator.octets[8] = (uint8_t)(packet / 100);
            hop->packet.originator.octets[9] = (uint8_t)(packet / 25600);
            hop->packet.header.seq = (uint16_t)packet;
            journeys_take(sniffer->journeys, &frame, &analysis);
            if (analysis.finding_count) {
                bool is_right = router == flood->faulty && analysis.findings[0].is_violation;
                violations += is_right;
                others += !is_right;
            }
        }
    }
    guint64 let_go = journeys_let_go(sniffer->journeys);
    g_assert_cmpuint(others, ==, 0);
    g_assert_cmpint(let_go > 0, ==, flood->is_past_limit);
    g_assert_cmpuint(violations, >=, flood->faulty ? flood->packets - let_go : 0);
    g_assert_cmpint(violations > flood->packets / 2, ==, flood->faulty > 0);
    g_autoptr(GPtrArray) notes = journeys_notes(sniffer->journeys);
    g_autofree char *note = g_strdup_printf("%" G_GUINT64_FORMAT " journeys were let go", let_go);
    g_assert_cmpint(notes->len && g_str_has_prefix(notes->pdata[0], note), ==, let_go > 0);
}

int main(int argc, char **argv)
{
    static const Flood at_the_limit = {30000, 2, 1, false};
    static const Flood many = {36000, 3, 2, true};
    static const Flood long_paths = {9500, 17, 0, false};
    static const Flood many_long = {16000, 20, 19, true};
    g_test_init(&argc, &argv, NULL);
    g_test_set_nonfatal_assertions();
    for (size_t i = 0; i < G_N_ELEMENTS(stories); i++) {
        g_test_add_data_func(stories[i].name, &stories[i], test_story);
    }
    g_test_add_func("/bounds-on-deliveries", test_bounds_on_deliveries);
    g_test_add_func("/routers-have-their-pan", test_routers_have_their_pan);
    g_test_add_data_func("/limits/at-the-limit", &at_the_limit, test_flood);
    g_test_add_data_func("/limits/many", &many, test_flood);
    g_test_add_data_func("/limits/long-paths", &long_paths, test_flood);
    g_test_add_data_func("/limits/many-long", &many_long, test_flood);
    return g_test_run();
}
