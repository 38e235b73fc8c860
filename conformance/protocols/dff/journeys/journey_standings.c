/* Weighs each router's errors against what the sniffer's misses explain. */
#include "dff_standings.h"
#include "journey_state.h"

#include <math.h>

/* That any sound router of a capture is accused, were misses as bad as we allow for. */
#define RISK 1e-3
/* A full queue, or a channel that is never clear. */
#define LEAST_END_RATE 0.08
#define SWALLOWED_SHARE 0.6
#define MISFILED_SHARE 0.7
#define MISFILED_SURPRISE 4
/* Of a router's transmissions, times the square of the share missed. */
#define COINCIDENCE_RATE 0.25
#define COUNTER_SLACK 0.25

enum {
    ENOUGH_CHANCES = 10,
    WORRYING_COUNT = 4,
    CONVINCING_COUNT = 8,
    ENOUGH_FOR_A_TRAIL = 15,
    TRAIL_ONE_IN = 15,
};

const char *standing_name(Standing standing)
{
    static const char *const names[STANDING_COUNT] = {"faulty", "swallows", "unheard", "sound"};
    return names[standing];
}

/* Chernoff's bound on the chance of `count` or more in `tries`, as minus its logarithm. */
static double surprise(guint64 count, guint64 tries, double rate)
{
    double share = tries ? (double)count / (double)tries : 0;
    if (share <= rate) {
        return 0;
    }
    double rest = share < 1 ? (1 - share) * log((1 - share) / (1 - rate)) : 0;
    return (double)tries * (share * log(share / rate) + rest);
}

static double needed_surprise(const Journeys *journeys)
{
    return log(journeys_router_count(journeys) / RISK);
}

static guint64 all_chances(const Evidence *evidence)
{
    guint64 sum = 0;
    for (Situation situation = 0; situation < SITUATION_COUNT; situation++) {
        sum += evidence->chances[situation][0] + evidence->chances[situation][1];
    }
    return sum;
}

typedef struct {
    guint64 heard;
    guint64 missed;
} Hearing;

/* Some radios draw their numbers by lot, or count for each neighbour apart. */
static Hearing hearing_of(const Evidence *evidence)
{
    const Counter *mac = &evidence->mac_numbers;
    Hearing by_packets = {evidence->answered + evidence->own_numbers.steps,
                          evidence->answered_unheard + evidence->own_numbers.missed};
    bool is_counter =
        mac->steps >= ENOUGH_CHANCES &&
        counter_missed_at_most(mac) <=
            share_at_most(by_packets.missed, by_packets.heard + by_packets.missed) + COUNTER_SLACK;
    return is_counter ? (Hearing){mac->steps, mac->missed} : by_packets;
}

/* The share of its own frames, or of those sent to it, that the sniffer may have missed. */
static double missed_around(const Evidence *evidence)
{
    Hearing own = hearing_of(evidence);
    guint64 forwarded = all_chances(evidence) - evidence->chances[SITUATION_OWN][0];
    return MAX(share_at_most(own.missed, own.heard + own.missed),
               share_at_most(evidence->uncaused, evidence->uncaused + forwarded));
}

/* The transmissions that some errors are counted among. */
typedef enum {
    AMONG_LIKE_ANSWERS,  /* to one situation, and all with RET or all without */
    AMONG_ITS_SITUATION, /* either way, for errors against one rule */
    AMONG_ALL,
} Among;

typedef struct {
    const RouterError *error; /* the commonest; or NULL */
    guint64 count;
    guint64 chances;
    double rate; /* at which misses would explain it */
    double surprise;
    Among among;
} Accusation;

/* The rates bound what sound routers show in simulated meshes; `scripts/trial-standings` checks. */
static double error_rate(Likeness likeness, double missed)
{
    static const double rates[LIKENESS_COUNT][2] = {
        {0.01, 0.08}, {0.02, 0.25}, {0.04, 0.5}, {0.12, 0.7}};
    return rates[likeness][0] + rates[likeness][1] * missed;
}

/*
 * Answers whose cause was missed are filed under a wrong situation, which may hold nothing else.
 * They are few beside the answers of their sort whose cause was heard.
 */
static bool outnumbers_misfiled(const Evidence *evidence, const Accusation *accusation)
{
    const RouterError *error = accusation->error;
    guint64 answers = accusation->count;
    if (3 * (guint64)error->firm >= 2 * accusation->count) { /* the situation itself is real */
        answers += evidence->chances[error->situation][0] + evidence->chances[error->situation][1];
        if (surprise(accusation->count, answers, accusation->rate) >= MISFILED_SURPRISE) {
            return true;
        }
        answers = accusation->count;
    }
    for (Situation situation = SITUATION_NEW; situation < SITUATION_COUNT; situation++) {
        answers += evidence->chances[situation][accusation->error->is_return];
    }
    return surprise(accusation->count, answers, accusation->rate * MISFILED_SHARE) >=
           MISFILED_SURPRISE;
}

/* In a long capture the least excess is significant, and the rates are not that exact. */
static bool stands_out(const Accusation *accusation)
{
    return (double)accusation->count >=
           MIN(2 * accusation->rate, 0.9) * (double)accusation->chances;
}

static void weigh(const Evidence *evidence, Accusation accusation, Likeness likeness,
                  Accusation *plainest)
{
    accusation.chances =
        accusation.count +
        evidence->chances[accusation.error->situation][accusation.error->is_return];
    accusation.surprise = surprise(accusation.count, accusation.chances, accusation.rate);
    bool is_plainer =
        (accusation.count >= CONVINCING_COUNT) != (plainest->count >= CONVINCING_COUNT)
            ? accusation.count > plainest->count
            : accusation.surprise > plainest->surprise;
    if (stands_out(&accusation) && is_plainer &&
        (likeness < LIKE_A_MISS || outnumbers_misfiled(evidence, &accusation))) {
        *plainest = accusation;
    }
}

/* One bug may break one rule here and another there. 0 unless this is the commonest of them. */
static guint64 count_with_kin(const Evidence *evidence, const RouterError *error)
{
    guint64 count = 0;
    for (guint i = 0; i < evidence->errors->len; i++) {
        const RouterError *kin = &g_array_index(evidence->errors, RouterError, i);
        if (kin->situation == error->situation && kin->is_return == error->is_return) {
            if (kin->counts[LIKE_NO_MISS] > error->counts[LIKE_NO_MISS]) {
                return 0;
            }
            count += kin->counts[LIKE_NO_MISS];
        }
    }
    return count;
}

/* A few errors in one situation may be chance, unless there are more in others. */
static bool has_enough_errors(const Evidence *evidence, const Accusation *accusation)
{
    guint64 plain = 0;
    for (guint i = 0; evidence->errors && i < evidence->errors->len; i++) {
        plain += g_array_index(evidence->errors, RouterError, i).counts[LIKE_NO_MISS];
    }
    return accusation->count >= CONVINCING_COUNT || plain >= CONVINCING_COUNT + WORRYING_COUNT;
}

static Accusation plainest_accusation(const Evidence *evidence)
{
    Accusation plainest = {0};
    double missed = evidence->errors ? missed_around(evidence) : 1;
    for (guint i = 0; evidence->errors && i < evidence->errors->len; i++) {
        const RouterError *error = &g_array_index(evidence->errors, RouterError, i);
        Accusation accusation = {error, count_with_kin(evidence, error),
                                 .rate = error_rate(LIKE_NO_MISS, missed)};
        weigh(evidence, accusation, LIKE_NO_MISS, &plainest);
        guint64 count = 0;
        for (Likeness likeness = 0; likeness < LIKENESS_COUNT; likeness++) {
            accusation.count = count += error->counts[likeness];
            accusation.rate = error_rate(likeness, missed);
            /* A packet that was renamed has not gone on under its old name too. */
            if (error->requirement == REQ_IDENTITY_KEPT && likeness > LIKE_NO_MISS) {
                accusation.count = MIN(count, evidence->unanswered);
                accusation.rate = error_rate(likeness, MIN(missed, 0.2));
            }
            weigh(evidence, accusation, likeness, &plainest);
        }
    }
    return plainest;
}

/* A way to count together what one bug may spread over several rules, answers or situations. */
typedef struct {
    Among among;
    Likeness likest;
    Situation last; /* the later ones are only inferred, and collect missed causes */
    double rate[2]; /* as in error_rate */
} ErrorPool;

static const ErrorPool pools[] = {
    {AMONG_ITS_SITUATION, LIKE_A_COMMON_MISS, SITUATION_FAILURE, {0.03, 0.7}},
    {AMONG_ALL, LIKE_A_RARE_MISS, SITUATION_RETURN, {0.003, 0.04}},
};

/* The pool that `member` is in. */
static Accusation gather(const Evidence *evidence, const ErrorPool *pool, const RouterError *member,
                         double missed)
{
    Accusation sum = {.among = pool->among, .rate = pool->rate[0] + pool->rate[1] * missed};
    guint64 most = 0;
    guint64 packets = 0;
    for (guint i = 0; i < evidence->errors->len; i++) {
        const RouterError *error = &g_array_index(evidence->errors, RouterError, i);
        /* Meters that send one reading twice have a rate of their own. */
        if (error->situation > pool->last || error->requirement == REQ_IDENTITY_KEPT ||
            (pool->among == AMONG_ITS_SITUATION && (error->situation != member->situation ||
                                                    error->requirement != member->requirement))) {
            continue;
        }
        guint64 count = 0;
        for (Likeness likeness = 0; likeness <= pool->likest; likeness++) {
            count += error->counts[likeness];
        }
        sum.count += count;
        packets += MIN(count, error->packets);
        sum.error = count > most ? error : sum.error;
        most = MAX(most, count);
    }
    const guint32 *right = evidence->chances[member->situation];
    sum.chances = sum.count +
                  (pool->among == AMONG_ALL ? all_chances(evidence) : (guint64)right[0] + right[1]);
    /* One missed frame makes an error of the answer to each later copy of that packet. */
    sum.surprise =
        surprise(sum.count, sum.chances, sum.rate) * (double)packets / (double)MAX(sum.count, 1);
    return sum;
}

static Accusation plainest_pool(const Evidence *evidence)
{
    Accusation plainest = {0};
    double missed = evidence->errors ? missed_around(evidence) : 1;
    for (guint i = 0; evidence->errors && i < evidence->errors->len; i++) {
        for (const ErrorPool *pool = pools; pool < pools + G_N_ELEMENTS(pools); pool++) {
            Accusation each =
                gather(evidence, pool, &g_array_index(evidence->errors, RouterError, i), missed);
            if (each.count >= CONVINCING_COUNT && stands_out(&each) &&
                each.surprise > plainest.surprise) {
                plainest = each;
            }
        }
    }
    return plainest;
}

/* In a long capture, two misses at once come to fill a situation that the router never meets. */
static bool outnumbers_coincidences(const Evidence *evidence, const Accusation *accusation)
{
    double missed = missed_around(evidence);
    return is_about_contents(accusation->error->requirement) ||
           (double)accusation->count >=
               COINCIDENCE_RATE * missed * missed * (double)all_chances(evidence);
}

static bool convinces(const Journeys *journeys, const Evidence *evidence,
                      const Accusation *accusation)
{
    return has_enough_errors(evidence, accusation) &&
           accusation->surprise >= needed_surprise(journeys) &&
           outnumbers_coincidences(evidence, accusation);
}

/* One error in one situation says most about the bug, so the pools come second. */
static Accusation accuse(const Journeys *journeys, const Evidence *evidence)
{
    Accusation single = plainest_accusation(evidence);
    if (convinces(journeys, evidence, &single)) {
        return single;
    }
    Accusation pooled = plainest_pool(evidence);
    return convinces(journeys, evidence, &pooled) ? pooled : single;
}

static guint64 ends_and_answers(const Evidence *evidence)
{
    return evidence->given - evidence->turned_up;
}

/* How often a packet would seem to end at a sound router. It takes a router that can be heard. */
static double end_rate(const Evidence *evidence)
{
    /* A packet that goes on past the next router would have turned up, had its hop been missed. */
    guint64 heard = evidence->answered_onward + evidence->own_numbers.steps;
    guint64 unheard = evidence->answered_unheard + evidence->own_numbers.missed;
    double missed = MIN(evidence_missed_at_most(evidence), share_at_most(unheard, heard + unheard));
    if (evidence->ended >= ENOUGH_FOR_A_TRAIL &&
        evidence_trail_length(evidence) * TRAIL_ONE_IN < evidence->ended) {
        missed = MIN(missed,
                     share_at_most(evidence->acks_due - evidence->acks_heard, evidence->acks_due));
    }
    /* What waits long in its queue comes out as another journey, with no cause. */
    guint64 late = 4 * evidence->uncaused >= evidence->ended ? evidence->uncaused : 0;
    double by_others =
        (evidence->ends_by_senders + (double)late) / (double)MAX(ends_and_answers(evidence), 1);
    return 1 - (1 - LEAST_END_RATE) * (1 - missed) * (1 - MIN(by_others, 1));
}

static void describe_error(const Accusation *accusation, RouterStanding *out)
{
    static const char *const situations[SITUATION_COUNT] = {
        [SITUATION_OWN] = "packets of its own",
        [SITUATION_NEW] = "new packets",
        [SITUATION_NEW_DUPLICATE] = "new packets with DUP=1",
        [SITUATION_AGAIN] = "packets that came to it again",
        [SITUATION_AGAIN_DUPLICATE] = "packets with DUP=1 that came to it again",
        [SITUATION_RETURN] = "packets that were returned to it",
        [SITUATION_FAILURE] = "link failures",
        [SITUATION_FAILED_RETURN] = "returns that a link lost",
    };
    const RouterError *error = accusation->error;
    out->requirement = error->requirement;
    out->first_frame = error->first_frame;
    out->first_stream = error->first_stream;
    g_snprintf(
        out->evidence, sizeof out->evidence,
        "It went wrong after %" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT
        " %s%s; missed frames would explain about %.0f. In frame %" G_GUINT64_FORMAT ", %s",
        accusation->count, accusation->chances,
        accusation->among == AMONG_ALL ? "packets that it handled" : situations[error->situation],
        error->is_return && accusation->among == AMONG_LIKE_ANSWERS
            ? ", where it sent the packet back"
            : "",
        ceil(accusation->rate * (double)accusation->chances), error->first_frame, error->message);
}

static void describe_ends(const Evidence *evidence, RouterStanding *out)
{
    out->first_frame = evidence->first_ended;
    out->first_stream = evidence->first_ended_stream;
    g_snprintf(out->evidence, sizeof out->evidence,
               "%" G_GUINT64_FORMAT " of the %" G_GUINT64_FORMAT
               " packets that it had to send on were not seen again; missed frames would explain "
               "about %.0f",
               evidence->ended, evidence->given,
               ceil(end_rate(evidence) * (double)evidence->given));
}

static void describe_dups(const Evidence *evidence, RouterStanding *out)
{
    out->first_frame = evidence->first_unproved_dup;
    out->first_stream = evidence->unproved_dup_stream;
    g_snprintf(out->evidence, sizeof out->evidence,
               "It set DUP on %" G_GUINT64_FORMAT
               " packets with no failure in the capture. That is a bug, "
               "unless its first choice is a link that fails without a frame",
               evidence->unproved_dups);
}

static void describe_violation(const Evidence *evidence, RouterStanding *out)
{
    const RouterError *first = evidence->first_violation;
    out->requirement = first->requirement;
    out->first_frame = first->first_frame;
    out->first_stream = first->first_stream;
    g_snprintf(out->evidence, sizeof out->evidence,
               "It has %" G_GUINT64_FORMAT " violation%s that no missed frame explains. In frame "
               "%" G_GUINT64_FORMAT ", %s",
               evidence->violations, evidence->violations == 1 ? "" : "s", first->first_frame,
               first->message);
}

RouterStanding journeys_standing(const Journeys *journeys, RouterId router)
{
    const Evidence *evidence = &routers_get(&journeys->routers, router)->evidence;
    Hearing hearing = hearing_of(evidence);
    guint64 known = hearing.heard + hearing.missed;
    guint64 chances = all_chances(evidence);
    RouterStanding out = {STANDING_UNHEARD, REQ_NONE,
                          .heard = known ? (double)hearing.heard / (double)known : -1};
    Accusation accusation = accuse(journeys, evidence);
    /* Where nearly all turn up, it sends from another address or on another channel. */
    bool ends_most =
        (double)evidence->ended >= SWALLOWED_SHARE * (double)ends_and_answers(evidence) &&
        4 * evidence->ended >= evidence->given;
    if (convinces(journeys, evidence, &accusation)) {
        out.standing = STANDING_FAULTY;
        describe_error(&accusation, &out);
    } else if (evidence->violations) {
        out.standing = STANDING_FAULTY;
        describe_violation(evidence, &out);
    } else if (ends_most && surprise(evidence->ended, ends_and_answers(evidence),
                                     end_rate(evidence)) >= needed_surprise(journeys)) {
        out.standing = STANDING_SWALLOWS;
        describe_ends(evidence, &out);
    } else if (accusation.count >= WORRYING_COUNT &&
               accusation.surprise >= needed_surprise(journeys) / 2) {
        describe_error(&accusation, &out);
    } else if (ends_most && evidence->ended >= WORRYING_COUNT) {
        describe_ends(evidence, &out);
    } else if (evidence->unproved_dups >= ENOUGH_CHANCES &&
               evidence->unproved_dups > evidence->chances[SITUATION_NEW][0]) {
        describe_dups(evidence, &out);
    } else {
        out.standing = chances >= ENOUGH_CHANCES ? STANDING_SOUND : STANDING_UNHEARD;
        g_snprintf(out.evidence, sizeof out.evidence,
                   "%" G_GUINT64_FORMAT " of its transmissions could be checked%s", chances,
                   chances >= ENOUGH_CHANCES ? ", and they show no fault" : ", which is too few");
    }
    return out;
}

SnifferHearing journeys_hearing(const Journeys *journeys)
{
    SnifferHearing out = {.acks_without_frame = journeys->evidence.acks_without_frame};
    Hearing all = {0};
    for (RouterId id = 0; id < journeys_router_count(journeys); id++) {
        const Router *router = routers_get(&journeys->routers, id);
        Hearing own = hearing_of(&router->evidence);
        all.heard += own.heard;
        all.missed += own.missed;
        out.deaf_routers += !router->has_sent && own.missed >= WORRYING_COUNT;
        out.hops_without_cause += router->evidence.uncaused;
    }
    out.heard = all.heard ? (double)all.heard / (double)(all.heard + all.missed) : -1;
    return out;
}
