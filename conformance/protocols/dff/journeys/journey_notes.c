/* What a reader should know of the capture before trusting the journeys. */
#include "journey_state.h"

#define COARSE_TICK (100 * G_TIME_SPAN_MILLISECOND)

static void add_occurrences(GPtrArray *notes, const Occurrences *occurrences, const char *what,
                            const char *consequence)
{
    if (occurrences->count == 0) {
        return;
    }
    g_autofree char *how_often =
        occurrences->count == 1
            ? g_strdup("")
            : g_strdup_printf(" %" G_GUINT64_FORMAT " times, first", occurrences->count);
    g_ptr_array_add(notes, g_strdup_printf("%s%s at frame %" G_GUINT64_FORMAT ". %s", what,
                                           how_often, occurrences->first_frame, consequence));
}

static void add_clock_notes(const Journeys *journeys, GPtrArray *notes)
{
    const SteadyClock *clock = &journeys->clock;
    if (journeys->has_script) {
        g_ptr_array_add(notes, g_strdup("This is the capture of a run. The tester's frames break "
                                        "rules on purpose, and are not judged."));
    } else if (clock->has_repeated && clock->least_tick == 0) {
        g_ptr_array_add(notes, g_strdup("The capture has no usable time: its clock stands still. "
                                        "Rules that depend on time are not checked."));
    } else if (steady_clock_grain(clock) >= COARSE_TICK) {
        g_ptr_array_add(notes,
                        g_strdup_printf("The capture's clock is coarse: it moves by %g s or "
                                        "more. Rules that need a finer time are not checked.",
                                        (double)clock->least_tick / G_USEC_PER_SEC));
    } else {
        add_occurrences(notes, &clock->halts, "The capture's clock stands still",
                        "With no usable time there, rules that depend on it are not checked.");
    }
    add_occurrences(notes, &clock->steps, "The capture's clock steps or wraps",
                    "No violation rests on the time across that.");
    add_occurrences(notes, &clock->wild_stamps, "The capture's clock gives a wild timestamp",
                    "The time of the next frame is used instead.");
}

GPtrArray *journeys_notes(const Journeys *journeys)
{
    GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
    if (journeys->streams == 0) {
        return notes;
    }
    add_clock_notes(journeys, notes);
    if (journeys->pan_count > 1) {
        g_ptr_array_add(notes, g_strdup_printf("DFF frames come from %u PANs. A short address is a "
                                               "different router in each.",
                                               journeys->pan_count));
    }
    add_occurrences(notes, &journeys->new_leases, "A short address is leased anew",
                    "A device whose short address has changed is listed by its EUI-64.");
    guint64 let_go = journeys->table.let_go;
    if (let_go) {
        g_ptr_array_add(
            notes, g_strdup_printf("%" G_GUINT64_FORMAT " %s let go early, at the limit of %d "
                                   "journeys or %d transmissions followed at once. Their later "
                                   "frames count as further journeys, and are not checked against "
                                   "what caused them.",
                                   let_go, let_go == 1 ? "journey was" : "journeys were",
                                   MAX_LIVE_JOURNEYS, MAX_LIVE_TRANSMISSIONS));
    }
    add_occurrences(notes, &journeys->overlong, "A journey grows too long to follow",
                    "Its later frames are not checked against what caused them.");
    if (journeys_router_count(journeys) == JOURNEYS_MAX_ROUTERS) {
        g_ptr_array_add(
            notes, g_strdup_printf("Only the first %d routers are judged.", JOURNEYS_MAX_ROUTERS));
    }
    return notes;
}

guint64 journeys_let_go(const Journeys *journeys)
{
    return journeys->table.let_go;
}

guint journeys_pan_count(const Journeys *journeys)
{
    return journeys->pan_count;
}
