/*
 * Whether the tester's own load explains a verdict. It does if the case goes well on a drained
 * device, and wrong again once that has been filled. The load is then limited for good.
 */
#include "case_play.h"

#define REFILLS 2

/* A broken rule, or a probe that was dropped; or NULL. */
static const char *symptom_of(const Attempt *attempt)
{
    const ReportFinding *failure = attempt_failure(attempt);
    if (attempt->findings->len && !attempt->doubt && !attempt_lacks_aid(attempt)) {
        return (failure ? failure : (ReportFinding *)attempt->findings->pdata[0])->requirement;
    }
    return attempt->missed_probe ? "probe" : NULL;
}

/* The attempt that went wrong under the least load, or NULL if the case is none the worse. */
static const Attempt *find_strained(const Harness *harness, CaseAttempts *attempts)
{
    Verdict verdict = attempts->count ? case_attempts_verdict(attempts, harness) : VERDICT_SKIP;
    const Attempt *least = NULL;
    for (guint i = 0; i < attempts->count && verdict != VERDICT_PASS && verdict != VERDICT_SKIP;
         i++) {
        const Attempt *attempt = attempts->made[i];
        if (symptom_of(attempt) && (!least || attempt->load < least->load)) {
            least = attempt;
        }
    }
    return least;
}

static bool is_worth_a_trial(const Harness *harness, const Attempt *strained)
{
    /* Where the first failure ends the round, it counts for nothing but a reading. */
    return strained && strained->load > LEAST_LOAD &&
           (!harness->stops_at_failure || strained->may_be_full) &&
           !g_ptr_array_find_with_equal_func(harness->load.innocent, symptom_of(strained),
                                             g_str_equal, NULL);
}

static bool goes_wrong_when_full(Harness *harness, CaseAttempts *attempts, guint load)
{
    bool goes_wrong = false;
    harness->load.limit = 0;
    for (int i = 0; i < REFILLS && !goes_wrong && harness_has_device(harness); i++) {
        load += load / 3; /* probes need not take the same room as the cases did */
        harness->setup->missed_probe = false;
        for (guint sent = 0; sent < 2 * load && load_now(harness) < load && !goes_wrong; sent++) {
            goes_wrong = !harness_probe(harness, NULL) || harness->setup->missed_probe;
        }
        if (!goes_wrong) {
            Attempt *attempt = case_attempts_begin(attempts, harness);
            attempt_play(attempt);
            goes_wrong = symptom_of(attempt) != NULL;
            case_attempts_set_aside(attempts);
        }
    }
    return goes_wrong && harness_can_wait(harness);
}

static void excuse_hangs(CaseAttempts *attempts)
{
    for (guint i = 0; i < attempts->set_aside->len; i++) {
        Attempt *attempt = attempts->set_aside->pdata[i];
        if (attempt->may_be_full) {
            g_clear_pointer(&attempt->breakdown, g_free);
        }
    }
}

static void play_drained(Harness *harness, CaseAttempts *attempts, bool is_last_turn)
{
    case_attempts_set_aside(attempts);
    case_play_make_room(harness, true);
    case_play_repeat(harness, attempts, is_last_turn);
}

void load_trial(Harness *harness, CaseAttempts *attempts, bool is_last_turn)
{
    const Attempt *strained = find_strained(harness, attempts);
    guint limit_before = harness->load.limit;
    while (!attempts->unsure && is_worth_a_trial(harness, strained) &&
           harness_has_device(harness)) {
        guint limit = harness->load.limit = strained->load * 3 / 4;
        play_drained(harness, attempts, is_last_turn);
        const Attempt *again = find_strained(harness, attempts);
        if (again && (again->load <= LEAST_LOAD || again->load >= strained->load ||
                      again->progress == strained->progress)) {
            g_ptr_array_add(harness->load.innocent, g_strdup(symptom_of(again)));
            break;
        }
        if (again) { /* a case with many rounds fills the tables by itself */
            strained = again;
            continue;
        }
        if (!attempts->count || case_attempts_verdict(attempts, harness) == VERDICT_INCONCLUSIVE) {
            break;
        }
        case_attempts_set_aside(attempts);
        if (goes_wrong_when_full(harness, attempts, strained->load)) {
            limit_before = limit;
            excuse_hangs(attempts);
        } else if (strained->findings->len && !strained->doubt) {
            const ReportFinding *finding = strained->findings->pdata[0];
            attempts->unsure =
                g_strdup_printf("a failure that came under load could not be repeated (%s: %s)",
                                finding->requirement, finding->message);
        }
        harness->load.limit = limit_before;
        play_drained(harness, attempts, is_last_turn);
        strained = limit_before == limit ? find_strained(harness, attempts) : NULL;
        strained = strained && strained->load * 3 / 4 < limit ? strained : NULL;
    }
    harness->load.limit = limit_before;
}

/* A pass may be owed to it too: a router with no room remembers nothing that it could misuse. */
bool load_was_too_great(const Harness *harness, const CaseAttempts *attempts)
{
    guint limit = harness->load.limit;
    for (guint i = 0; limit && !attempts->unsure && i < attempts->count; i++) {
        const Attempt *attempt = attempts->made[i];
        if (attempt->load > limit + limit / 4 && attempt->load_limit != limit) {
            return true;
        }
    }
    return false;
}
