/* What a trial has found, and the verdict that follows. */
#include "trial_state.h"

static char *describe_actual(const Trial *trial, const Exchange *exchange)
{
    const Sighting *sighting = exchange->sighting;
    if (!sighting) {
        return g_strdup(link_is_virtual(trial->bench->rig.link)
                            ? "nothing"
                            : "nothing, though a later probe came out");
    }
    if (!sighting->event || !sighting->event->to) {
        return g_strdup("delivered");
    }
    return g_strdup_printf("to %s: %s", sighting->event->to, sighting->event->summary);
}

void trial_add_findings(Trial *trial, const Exchange *exchange, GPtrArray *acceptable)
{
    const Sighting *sighting = exchange->sighting;
    for (guint i = 0; i < exchange->ruling.breach_count; i++) {
        const Breach *breach = &exchange->ruling.breaches[i];
        Requirement requirement =
            requirement_get(breach->requirement, trial->bench->router.profile);
        ReportFinding *finding = attempt_add_finding(&trial->attempt, requirement, breach->message);
        if (!finding) {
            continue;
        }
        finding->step = (guint)(exchange->step - vector_step(trial->vector, 0)) + 1;
        finding->line = exchange->step->line;
        finding->actual = describe_actual(trial, exchange);
        for (guint j = 0; acceptable && j < acceptable->len; j++) {
            g_ptr_array_add(finding->acceptable, g_strdup(g_ptr_array_index(acceptable, j)));
        }

        ReportEvent *event = sighting ? sighting->event : bench_note(trial->bench, "nothing comes");
        if (event) {
            event->offending = true;
        }
        trial->is_excused |=
            (sighting ? sighting->excuses : trial->bench->excuses) != trial->excuses;
    }
}

const PacketState *trial_state_of(const Trial *trial, const TestPacket *packet)
{
    for (guint i = 0; i < trial->vector->packets->len; i++) {
        if (trial->packets[i].packet == packet) {
            return &trial->packets[i];
        }
    }
    return NULL;
}

static void weigh_stray(Trial *trial, Sighting *stray)
{
    const PacketState *state = trial_state_of(trial, stray->packet);
    if (state && state->was_silent && !link_is_virtual(trial->bench->rig.link)) {
        trial->attempt.doubt =
            "a frame came late, after the tester had taken the device for silent";
        return;
    }
    if (attempt_is_stopped(&trial->attempt)) {
        return;
    }
    guint step = stray->event ? MAX(stray->event->step, 1) - 1 : 0;
    Exchange exchange = {.step = vector_step(trial->vector, step), .sighting = stray};
    if (state && state->unsettled && exchange.step->kind == STEP_WAIT) {
        attempt_stop(&trial->attempt, VERDICT_SKIP,
                     "the device takes a late ACK for a lost one, as it may");
        return;
    }
    if (stray->kind == SIGHTING_OUTSIDE && stray->dff.has_header) {
        check_outside(trial->bench, stray, &exchange.ruling);
    } else if (stray->packet->spec.payload == PAYLOAD_OVER_MTU) {
        ruling_add(&exchange.ruling, REQ_MTU_DISCARD, "a packet that is too big was sent on");
    } else {
        ruling_add(&exchange.ruling,
                   stray->packet->spec.target == TARGET_DEVICE ? REQ_DELIVER : REQ_PROCESSING,
                   "the packet was %s with no event to call for it",
                   stray->kind == SIGHTING_DELIVERY ? "delivered" : "sent again");
    }
    g_autoptr(GPtrArray) acceptable = g_ptr_array_new();
    g_ptr_array_add(acceptable, (gpointer) "nothing more");
    trial_add_findings(trial, &exchange, acceptable);
}

static void weigh_strays(Trial *trial)
{
    while (!g_queue_is_empty(&trial->ledger->strays)) {
        g_autoptr(Sighting) stray = g_queue_pop_head(&trial->ledger->strays);
        weigh_stray(trial, stray);
    }
}

void trial_check_link(Trial *trial)
{
    weigh_strays(trial);
    attempt_check_link(&trial->attempt, trial->bench->rig.link);
}

const Attempt *trial_review(Trial *trial)
{
    Attempt *attempt = &trial->attempt;
    weigh_strays(trial);
    if (!attempt->doubt && trial->is_excused) {
        attempt->doubt = trial->bench->doubts.missed_by_device;
    }
    const Bench *bench = trial->bench;
    attempt->progress = trial->rulings;
    if (!attempt->doubt && attempt->findings->len && !link_is_virtual(bench->rig.link) &&
        3 * bench->probes_looped > bench->probes_out) {
        attempt->doubt = "the device takes each probe for a loop as well, as it would if the link "
                         "delivered the tester's frames twice";
    }
    return attempt;
}
