/* One row for each branch of sections 9 and 10. The candidates are 1, then 2; P_prev_hop is 0. */
#include "dff_rules.h"

#include <glib.h>

enum {
    NEW = -1,
    DUP = 1,
    RET = 2,
    VER = 4,
    OWN = 8,
    MINE = 16,
    GOES_ON = 32,
    ENDS = 64
};

typedef struct {
    const char *name;
    int tried; /* how many candidates are in the tuple, 3 for P_prev_hop too; or NEW */
    int given;
    DffHop from; /* DFF_HOP_SELF to originate, DFF_HOP_NONE for a failure of `lost` */
    DffStep lost;
    DffStep step;
    const char *action;
} Row;

static const Row rows[] = {
    {"originate", NEW, OWN | DUP | RET, DFF_HOP_SELF, 0, DFF_STEP_ORIGINATE, "1 9"},
    {"deliver", NEW, MINE, 0, 0, DFF_STEP_DELIVER, "deliver"},
    {"other-version", 1, VER, 0, 0, DFF_STEP_OTHER_VERSION, "plain"},
    {"new", NEW, RET, 0, 0, DFF_STEP_NEW, "1 8"},
    {"new-from-best", NEW, 0, 1, 0, DFF_STEP_NEW, "2 8"},
    {"loop", 1, 0, 2, 0, DFF_STEP_LOOP, "2 8 RET"},
    {"loop-under-4.2", 1, GOES_ON, 0, 0, DFF_STEP_LOOP, "0 8 RET"},
    {"duplicate-under-9.2", 1, DUP, 0, 0, DFF_STEP_LOOP, "0 8 DUP RET"},
    {"duplicate-under-4.2", 1, DUP | GOES_ON, 0, 0, DFF_STEP_DUPLICATE, "2 8 DUP"},
    {"duplicate-from-last-candidate", 1, DUP | GOES_ON, 2, 0, DFF_STEP_DUPLICATE, "0 8 DUP RET"},
    {"own-duplicate-with-no-candidate", 2, OWN | DUP | GOES_ON, 2, 0, DFF_STEP_DUPLICATE,
     "0 8 DUP RET"},
    {"return", 1, DUP | RET | GOES_ON, 1, 0, DFF_STEP_RETURN, "2 8 DUP"},
    {"return-untried", 1, RET, 2, 0, DFF_STEP_RETURN_UNTRIED, "drop"},
    {"return-upstream", 3, RET, 0, 0, DFF_STEP_RETURN_UPSTREAM, "drop"},
    {"return-exhausted", 2, RET, 2, 0, DFF_STEP_RETURN, "0 8 RET"},
    {"own-return-exhausted", 2, OWN | RET, 2, 0, DFF_STEP_RETURN, "drop"},
    {"failure", 1, 0, DFF_HOP_NONE, DFF_STEP_NEW, DFF_STEP_FAILURE, "2 9 DUP"},
    {"failure-exhausted", 2, 0, DFF_HOP_NONE, DFF_STEP_FAILURE, DFF_STEP_FAILURE, "0 8 DUP RET"},
    {"failure-unknown", NEW, 0, DFF_HOP_NONE, DFF_STEP_NEW, DFF_STEP_FAILURE_UNKNOWN, "drop"},
    {"lost-loop", 1, RET, DFF_HOP_NONE, DFF_STEP_LOOP, DFF_STEP_FAILURE_FINAL, "drop"},
    {"lost-return", 3, RET, DFF_HOP_NONE, DFF_STEP_RETURN, DFF_STEP_FAILURE, "0 8 DUP RET"},
    {"lost-return-ends", 3, RET | ENDS, DFF_HOP_NONE, DFF_STEP_RETURN, DFF_STEP_FAILURE_FINAL,
     "drop"},
    {"lost-return-again", 3, RET, DFF_HOP_NONE, DFF_STEP_FAILURE, DFF_STEP_FAILURE_FINAL, "drop"},
};

static DffHop candidate(void *context, const DffPacket *packet, unsigned rank)
{
    static const DffHop list[] = {DFF_HOP_SELF, 1, 1, 2, DFF_HOP_NONE};
    (void)context, (void)packet;
    return list[rank];
}

static char *describe(const DffAction *action)
{
    static const char *const kinds[] = {[DFF_ACTION_DROP] = "drop",
                                        [DFF_ACTION_DELIVER] = "deliver",
                                        [DFF_ACTION_FORWARD_PLAINLY] = "plain"};
    if (action->kind != DFF_ACTION_TRANSMIT) {
        return g_strdup(kinds[action->kind]);
    }
    return g_strdup_printf("%d %d%s%s", action->next_hop, action->packet.hop_limit,
                           action->packet.header.dup ? " DUP" : "",
                           action->packet.header.ret ? " RET" : "");
}

static void test_row(gconstpointer data)
{
    const Row *row = data;
    DffRules rules = {.policy = {candidate, NULL},
                      .duplicates_go_on = row->given & GOES_ON,
                      .failed_return_ends = row->given & ENDS};
    /* With no tuple, the search holds whatever an earlier packet left there. */
    DffSearch search = {
        row->tried == NEW ? 2 : 0, (uint8_t)(row->tried == NEW ? 3 : row->tried), {1, 2, 0}};
    DffAction lost = {
        .kind = DFF_ACTION_TRANSMIT, .step = row->lost, .search_ended = row->tried == 3};
    DffEvent event = {
        .kind = row->from == DFF_HOP_SELF   ? DFF_EVENT_ORIGINATED
                : row->from == DFF_HOP_NONE ? DFF_EVENT_LINK_FAILED
                                            : DFF_EVENT_RECEIVED,
        .packet = {.hop_limit = 9,
                   .header = {(row->given & VER) != 0, row->given & DUP, row->given & RET, 0, 0}},
        .previous_hop = row->from,
        .for_this_router = row->given & MINE,
        .from_this_router = row->given & OWN,
        .failed = &lost,
    };
    DffAction action = dff_rules_apply(&rules, &event, &search, row->tried != NEW);
    g_autofree char *text = describe(&action);
    g_assert_cmpstr(text, ==, row->action);
    g_assert_cmpint(action.step, ==, row->step);
}

static void test_hop_limit(void)
{
    DffEvent event = {.kind = DFF_EVENT_RECEIVED, .packet.hop_limit = 1};
    DffAction action = dff_rules_apply(&(DffRules){0}, &event, &(DffSearch){0}, false);
    g_assert_cmpint(action.kind, ==, DFF_ACTION_DROP);
    g_assert_cmpint(action.step, ==, DFF_STEP_HOP_LIMIT);
    g_assert_false(action.tuple_written);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autofree char *path = g_strconcat("/rules/", rows[i].name, NULL);
        g_test_add_data_func(path, &rows[i], test_row);
    }
    g_test_add_func("/rules/hop-limit", test_hop_limit);
    return g_test_run();
}
