/* What a trial has found, and the verdict that follows. */
#include "trial_state.h"

static char *describe_actual(const Trial *trial, const Exchange *exchange)
{
    const DffObservation *observation = exchange->observation;
    if (!observation) {
        return g_strdup(link_is_virtual(trial->bench->rig.link)
                            ? "nothing"
                            : "nothing, though a later probe came out");
    }
    if (!observation->event || !observation->event->to) {
        return g_strdup("delivered");
    }
    return g_strdup_printf("to %s: %s", observation->event->to, observation->event->summary);
}

void trial_add_findings(Trial *trial, const Exchange *exchange, GPtrArray *acceptable)
{
    const DffObservation *observation = exchange->observation;
    for (guint i = 0; i < exchange->ruling.breach_count; i++) {
        const DffFinding *breach = &exchange->ruling.breaches[i];
        Requirement requirement =
            dff_requirement(breach->requirement, trial->bench->router.profile);
        ReportFinding *finding = attempt_add_finding(&trial->head, requirement, breach->message);
        if (!finding) {
            continue;
        }
        finding->step = (guint)(exchange->step - vector_step(trial->vector, 0)) + 1;
        finding->line = exchange->step->line;
        finding->actual = describe_actual(trial, exchange);
        for (guint j = 0; acceptable && j < acceptable->len; j++) {
            g_ptr_array_add(finding->acceptable, g_strdup(g_ptr_array_index(acceptable, j)));
        }

        ReportEvent *event =
            observation ? observation->event : bench_note(trial->bench, "nothing comes");
        if (event) {
            event->offending = true;
        }
        trial->is_excused |=
            (observation ? observation->excuses : trial->bench->excuses) != trial->excuses;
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

static void weigh_stray(Trial *trial, DffObservation *stray)
{
    const PacketState *state = trial_state_of(trial, stray->packet);
    if (state && state->was_silent && !link_is_virtual(trial->bench->rig.link)) {
        trial->head.doubt = "a frame came late, after the tester had taken the device for silent";
        return;
    }
    if (attempt_is_stopped(&trial->head)) {
        return;
    }
    guint step = stray->event ? MAX(stray->event->step, 1) - 1 : 0;
    Exchange exchange = {.step = vector_step(trial->vector, step), .observation = stray};
    if (state && state->unsettled && exchange.step->kind == STEP_WAIT) {
        attempt_stop(&trial->head, VERDICT_SKIP,
                     "the device takes a late ACK for a lost one, as it may");
        return;
    }
    if (stray->kind == OBSERVED_OUTSIDE && stray->dff.has_header) {
        check_outside(trial->bench, stray, &exchange.ruling);
    } else if (stray->packet->spec.payload == PAYLOAD_OVER_MTU) {
        ruling_add(&exchange.ruling, REQ_MTU_DISCARD, "a packet that is too big was sent on");
    } else {
        ruling_add(&exchange.ruling,
                   stray->packet->spec.target == TARGET_DEVICE ? REQ_DELIVER : REQ_PROCESSING,
                   "the packet was %s with no event to call for it",
                   stray->kind == OBSERVED_DELIVERY ? "delivered" : "sent again");
    }
    g_autoptr(GPtrArray) acceptable = g_ptr_array_new();
    g_ptr_array_add(acceptable, (gpointer) "nothing more");
    trial_add_findings(trial, &exchange, acceptable);
}

static void weigh_strays(Trial *trial)
{
    while (!g_queue_is_empty(&trial->ledger->strays)) {
        g_autoptr(DffObservation) stray = g_queue_pop_head(&trial->ledger->strays);
        weigh_stray(trial, stray);
    }
}

void trial_check_link(Trial *trial)
{
    weigh_strays(trial);
    attempt_check_link(&trial->head, trial->bench->rig.link);
}

const Attempt *trial_review(Trial *trial)
{
    Attempt *attempt = &trial->head;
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
