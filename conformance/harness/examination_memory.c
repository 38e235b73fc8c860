/* How long the device remembers, where the clock can be set and finding out costs no time. */
#include "duration.h"
#include "examination.h"

#define MS G_TIME_SPAN_MILLISECOND
#define SECOND G_TIME_SPAN_SECOND
#define LEAST_HORIZON (2 * G_TIME_SPAN_MINUTE)
#define HORIZON_FACTOR 16

typedef struct {
    Harness *harness;
    Examination *examination;
    const MemoryCheck *check;
    gint64 kept; /* the greatest age at which it has remembered */
    gint64 gone; /* the least at which it had forgotten, or 0 */
    bool is_unclear;
} MemorySearch;

bool examination_jump(Harness *harness, gint64 time)
{
    bool is_ahead = time >= harness_now(harness);
    harness_jump(harness, time);
    harness_listen(harness, 0, NULL);
    const char *unsupported = link_take_unsupported(harness->link);
    return is_ahead && g_strcmp0(unsupported, "time") != 0;
}

/* It begins with empty tables, and on a whole second, at which a coarse clock is right. */
static void try_age(MemorySearch *search, gint64 age)
{
    Harness *harness = search->harness;
    gint64 drained = harness_now(harness) + 2 * MAX(search->check->declared, search->kept);
    bool can_try = !search->is_unclear && examination_goes_on(search->examination) &&
                   examination_jump(harness, (drained / SECOND + 1) * SECOND);
    Recall recall = can_try ? search->check->recall(harness, age) : RECALL_UNCLEAR;
    if (recall == RECALL_KEPT) {
        search->kept = age;
    } else if (recall == RECALL_GONE && age) {
        search->gone = age;
    } else { /* one that knows nothing even at once has a fault for the cases to name */
        search->is_unclear = true;
    }
}

static char *in_words(gint64 time)
{
    return time % SECOND ? g_strdup_printf("%sms", duration_in_ms(time).text)
                         : g_strdup_printf("%" G_GINT64_FORMAT "s", time / SECOND);
}

static void measure(MemorySearch *search)
{
    gint64 horizon = MAX(HORIZON_FACTOR * search->check->declared, LEAST_HORIZON);
    while (!search->is_unclear && !search->gone && search->kept < horizon) {
        try_age(search, MIN(2 * search->kept, horizon));
    }
    while (!search->is_unclear && search->gone - search->kept > MS) {
        try_age(search, (search->kept + search->gone) / 2 / MS * MS);
    }
}

static void say_mismatch(const MemorySearch *search, const char *name, const char *declared)
{
    const MemoryCheck *check = search->check;
    gint64 unit = search->gone >= SECOND ? 10 * MS : MS; /* `<` and `<=` give the same figure */
    g_autofree char *found =
        in_words(search->gone ? (search->gone + unit / 2) / unit * unit : search->kept);
    g_autofree char *place = check->section ? g_strdup_printf("under `%s`", check->section)
                                            : g_strdup("in the device file");
    if (search->gone) {
        examination_say(search->examination, false,
                        "it remembers %s for about %s; `%s` is %s. If that is as it is configured, "
                        "put `%s: %s` %s",
                        check->what, found, name, declared, check->key, found, place);
    } else {
        examination_say(search->examination, false,
                        "it still remembers %s after %s; `%s` is %s. Put its own `%s` %s, or check "
                        "that its timers follow the pipe's `time`",
                        check->what, found, name, declared, check->key, place);
    }
}

void examination_check_memory(Harness *harness, Examination *examination, const MemoryCheck *check)
{
    /* In a run, the cases judge the timers. */
    if (!harness->pace->jump || harness->report || !check->declared || check->kept_at < MS) {
        return;
    }
    MemorySearch search = {.harness = harness, .examination = examination, .check = check};
    try_age(&search, 0);
    try_age(&search, check->kept_at / MS * MS);
    bool fits = !search.gone;
    if (fits && check->gone_at) {
        try_age(&search, (check->gone_at + MS - 1) / MS * MS);
        fits = search.gone != 0;
    }
    if (!fits) {
        measure(&search);
    }
    if (search.is_unclear || !examination_goes_on(examination)) {
        return;
    }
    g_autofree char *name =
        check->section ? g_strjoin(".", check->section, check->key, NULL) : g_strdup(check->key);
    g_autofree char *declared = in_words(check->declared);
    if (fits) {
        examination_say(examination, true, "the time for which it remembers %s fits `%s`, %s",
                        check->what, name, declared);
    } else {
        say_mismatch(&search, name, declared);
    }
}
