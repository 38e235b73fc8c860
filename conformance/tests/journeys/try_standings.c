/*
 * Prints a line for each trial, for scripts/trial-standings:
 *   try_standings FILE FIRST-SEED COUNT MISSED PACKETS sound|faulty|FAULT
 * With `sound`, MISSED is the most, and the seed chooses less.
 */
#include "standings_trial.h"

#include <stdio.h>

static guint number(const char *text)
{
    return (guint)g_ascii_strtoull(text, NULL, 10);
}

int main(int argc, char **argv)
{
    if (argc != 7) {
        fputs("usage: try_standings FILE FIRST-SEED COUNT MISSED PACKETS sound|faulty|FAULT\n",
              stderr);
        return 2;
    }
    g_autofree const char **faults = trial_faults();
    for (guint seed = number(argv[2]); seed < number(argv[2]) + number(argv[3]); seed++) {
        Trial trial = {seed,   seed % TRIAL_SNIFFERS, number(argv[4]), number(argv[5]), argv[6],
                       argv[1]};
        if (g_str_equal(argv[6], "sound")) {
            trial.fault = NULL;
            trial.missed = trial.missed * (seed / TRIAL_SNIFFERS % 4 + 1) / 4;
        } else if (g_str_equal(argv[6], "faulty")) {
            trial.fault = faults[seed / TRIAL_SNIFFERS % g_strv_length((GStrv)faults)];
        }
        TrialResult result = standings_trial(trial);
        printf("%s %u %s %u %d %u %u %u %u %s\n", trial_sniffers[trial.sniffer], trial.missed,
               trial.fault ? trial.fault : "-", result.shows, result.is_found,
               result.wrongly_accused, result.forwarders, result.sound_forwarders,
               result.shows_heard, result.arguments);
    }
    return 0;
}
