/* SMF's part of a run, and of one attempt at a case. */
#ifndef SMF_ATTEMPT_H
#define SMF_ATTEMPT_H

#include "smf_fit.h"
#include "smf_test_frame.h"
#include "smf_test_packet.h"

typedef struct {
    Harness head;  /* first, so that the two convert */
    uint16_t host; /* an odd stride visits every host number before it repeats */
    uint16_t stride;
    gint64 clock_stride;   /* in a long wait, and else 0 */
    uint8_t probe_version; /* of IP; 0 for any */
    SmfRoles probe;        /* the last */
    WireBuffer probe_answer;
} SmfRun;

typedef struct {
    Attempt head; /* first, so that the two convert */
    SmfRun *run;
    const DeviceFile *device;
    guint next_scene;
    gint64 began;
    bool is_finished;
    const SmfVector *vector;
    SmfConfig config;
    SmfJudge *judge;
    SmfRoles roles;
    guint event_count;
    guint scene_of_event[SMF_MAX_STEPS];
    guint first_forwarded;    /* the event, or G_MAXUINT */
    GBytes *last_transmitted; /* an IP packet, or NULL */
} SmfAttempt;

/* smf_exchange.c */
SmfRoles smf_fresh_roles(Harness *harness, uint8_t version);
SmfSender smf_sender_in_role(const DeviceFile *device, SmfFrom role);
/* `padding` fills a short frame, unless it is SMF_UNSET. */
void smf_inject(Harness *harness, const DffAddress *from, WireSpan packet, int padding);
void smf_originate(Harness *harness, WireSpan payload);
/* How long a packet may be held back: as declared, or more if the probes have shown it. */
gint64 smf_max_delay(const Harness *harness);
/* For smf_protocol. A probe is a plain packet; a device that is no relay is asked to send one. */
void smf_observe(Harness *harness, Observation *observation);
guint32 smf_send_probe(Harness *harness, guint number);
gint64 smf_stride(const Harness *harness, gint64 span);

/* smf_verdict.c */
void smf_weigh_frame(SmfAttempt *attempt, const Observation *observation,
                     const SmfTestFrame *frame);
void smf_weigh_silence(SmfAttempt *attempt);
/* What is wrong with the addresses of a frame from the device, or NULL. */
char *smf_frame_finding(const DeviceFile *device, const SmfTestFrame *frame);

/* smf_examination.c */
void smf_examine(Harness *harness, Examination *examination);

/* smf_play.c */
void smf_begin(Attempt *head);
bool smf_play(Attempt *head);
void smf_finish(Attempt *head);
void smf_end(Attempt *head);

#endif
