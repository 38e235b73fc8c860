/* Standings, tried on simulated meshes whose truth is known. Each trial's seed settles all of it.
 */
#ifndef STANDINGS_TRIAL_H
#define STANDINGS_TRIAL_H

#include <glib.h>
#include <stdbool.h>

#define TRIAL_SNIFFERS 5
extern const char *const trial_sniffers[TRIAL_SNIFFERS];

typedef struct {
    guint seed;
    guint sniffer; /* an index */
    guint missed;  /* percent */
    guint packets;
    const char *fault; /* or NULL */
    const char *path;  /* for the capture */
} Trial;

typedef struct {
    char arguments[240]; /* of make_capture */
    guint shows_heard;   /* the same, but no more than its findings or ends in the capture */
    guint shows;         /* how often the fault does, to a sniffer that misses nothing */
    bool is_found;
    guint wrongly_accused;
    guint forwarders; /* routers that were heard to send others' packets on */
    guint sound_forwarders;
} TrialResult;

/* The seed chooses the mode, the size of the mesh and the quality of its links. */
TrialResult standings_trial(Trial trial);
/* The faults whose frames can be wrong, and one that swallows. Ends with NULL; free the array. */
const char **trial_faults(void);

#endif
